(define (problem drive) (:domain tolls) (:objects home park shop)
  (:init (at home) (road home park) (road park shop)
    (= (toll home park) 3) (= (toll park shop) 4) (= (total-cost) 0))
  (:goal (at shop)) (:metric minimize (total-cost)))
