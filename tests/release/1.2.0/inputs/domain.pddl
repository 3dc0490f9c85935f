(define (domain tolls) (:requirements :strips :action-costs)
  (:predicates (at ?p) (road ?p ?q)) (:functions (total-cost) (toll ?p ?q))
  (:action go :parameters (?p ?q) :precondition (and (at ?p) (road ?p ?q))
    :effect (and (at ?q) (not (at ?p)) (increase (total-cost) (toll ?p ?q)))))
