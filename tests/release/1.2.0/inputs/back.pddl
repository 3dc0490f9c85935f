(define (problem back) (:domain town) (:objects home shop - place)
  (:init (at shop) (road home shop)) (:goal (at home)))
