(define (problem walk) (:domain town) (:objects home park shop - place)
  (:init (at home) (road home park) (road park shop)) (:goal (at shop)))
