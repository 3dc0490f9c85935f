"""What an action of PDDL means: its cost, its disjunctions and its conditional effects."""

import copy
import dataclasses
import itertools
import pickle
import random

import pytest

from satcore.planning import Action, PddlError, Plan, parse_pddl, solve

ROADS = """(define (domain roads) (:predicates (at ?x) (road ?x ?y) (rested))
  (:functions (total-cost) - number (toll ?x ?y) - number)
  (:action drive :parameters (?x ?y) :precondition (and (at ?x) (road ?x ?y))
    :effect (and (not (at ?x)) (at ?y)
                 (increase (total-cost) (toll ?x ?y)) (increase (total-cost) 1)))
  (:action rest :effect (rested)))"""
TRIP = """(define (problem trip) (:domain roads) (:objects a b c)
  (:init (at a) (road a b) (road b c) (road a c)
    (= (total-cost) 0) (= (toll a b) 1) (= (toll b c) 2.0) (= (toll a c) 50))
  (:goal (at c)) (:metric minimize (total-cost)))"""


def costs(problem):
    return {str(action): action.cost for action in problem.actions}


def test_costs_are_added_up_and_do_not_steer_the_search():
    problem = parse_pddl(ROADS, TRIP)
    assert costs(problem) == {"(drive a b)": 2, "(drive a c)": 51, "(drive b c)": 3, "(rest)": 0}
    assert {type(cost) for cost in costs(problem).values()} == {int}
    plan = solve(problem).plan
    assert (str(plan), plan.cost) == ("(drive a c)", 51)


def test_an_action_whose_cost_has_no_value_is_refused_unless_it_is_ruled_out():
    trip = TRIP.replace("(= (toll a c) 50)", "")
    with pytest.raises(PddlError, match=r"1 action is .* \(drive a c\) needs \(toll a c\)"):
        solve(parse_pddl(ROADS, trip))
    plan = solve(parse_pddl(ROADS, trip.replace("(road a c)", ""))).plan
    assert (len(plan), plan.cost) == (2, 5)


def test_without_costs_each_action_counts_one():
    problem = parse_pddl(
        "(define (domain d) (:predicates (p)) (:action do :effect (p)))",
        "(define (problem p) (:init) (:goal (p)))",
    )
    assert solve(problem).plan.cost == 1


def test_decimal_costs_add_up_as_written():
    assert Plan([[Action("a", cost=0.1)], [Action("b", cost=0.2)]]).cost == 0.3
    assert Plan([]).cost == 0


def test_copies_and_pickles_keep_the_costs():
    problem = parse_pddl(ROADS, TRIP)
    early = pickle.dumps(problem)
    expected = costs(problem)
    for twin in pickle.loads(early), pickle.loads(pickle.dumps(problem)), copy.deepcopy(problem):
        assert costs(twin) == expected
    assert dataclasses.replace(Action("a", cost=3), name="b") == Action("b", cost=3) != Action("b")


@pytest.mark.parametrize(
    ("cost", "kind"),
    [(-1, ValueError), (float("nan"), ValueError), ("2", TypeError), (True, TypeError)],
)
def test_a_bad_cost_is_refused(cost, kind):
    with pytest.raises(kind, match="cost must be"):
        Action("a", cost=cost)


def random_condition(rng, depth):
    """Its text, and a function that says whether it holds in a state."""
    if depth == 0 or rng.random() < 0.2:
        name = rng.choice("pqrs")
        return f"({name})", lambda state: (name,) in state
    word, count, meaning = rng.choice(
        [
            ("and", rng.randint(0, 3), all),
            ("or", rng.randint(0, 3), any),
            ("not", 1, lambda values: not values[0]),
            ("imply", 2, lambda values: values[0] <= values[1]),
        ]
    )
    operands = [random_condition(rng, depth - 1) for _ in range(count)]
    text = f"({word} {' '.join(text for text, _ in operands)})"
    return text, lambda state: meaning([holds(state) for _, holds in operands])


def test_the_cases_of_an_action_do_what_its_formulas_say():
    rng, applied = random.Random(5), 0
    facts = [(name,) for name in "pqrs"]
    states = [set(itertools.compress(facts, bits)) for bits in itertools.product([0, 1], repeat=4)]
    for _ in range(200):
        precondition, applies = random_condition(rng, 3)
        whens = [(*random_condition(rng, 2), *rng.choices("pqrs", k=2), cost) for cost in (1, 2)]
        effect = " ".join(
            f"(when {text} (and ({added}) (not ({deleted})) (increase (total-cost) {cost})))"
            for text, _, added, deleted, cost in whens
        )
        problem = parse_pddl(
            f"""(define (domain d) (:predicates (p) (q) (r) (s))
                (:action do :precondition {precondition}
                  :effect (and (increase (total-cost) 4) {effect}))
                (:action reset :effect (and (not (p)) (not (q)) (not (r)) (not (s)))))""",
            "(define (problem p) (:init (p) (q) (r) (s)) (:goal (p)))",
        )
        for state in states:
            fired = [rest for _, holds, *rest in whens if holds(state)]
            after = state - {(each[1],) for each in fired} | {(each[0],) for each in fired}
            expected = {(frozenset(after), 4 + sum(each[2] for each in fired))}
            assert {
                (frozenset(state - action.deletes | action.adds), action.cost)
                for action in problem.actions
                if action.name == ("do",)
                and action.requires <= state
                and not action.forbids & state
            } == (expected if applies(state) else set())
            applied += applies(state)
    assert 1000 < applied < 2200


@pytest.mark.parametrize(
    ("part", "pattern"),
    [(":precondition", "(or (p{0}) (q{0}))"), (":effect", "(when (p{0}) (q{0}))")],
)
def test_an_action_of_too_many_cases_is_refused(part, pattern):
    predicates = " ".join(f"(p{n}) (q{n})" for n in range(40))
    formula = " ".join(map(pattern.format, range(40)))
    with pytest.raises(PddlError, match="split action do into more than 256 cases"):
        parse_pddl(
            f"(define (domain d) (:predicates {predicates}) (:action do {part} (and {formula})))",
            "(define (problem p) (:init) (:goal (p0)))",
        )
