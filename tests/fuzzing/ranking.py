"""Objectives in order of priority, and models in order of cost, against brute force."""

import itertools
import pickle
import random
from unittest import mock

import satcore
from fuzzing.objectives import random_goal
from satcore import logic
from satcore._solver import ranking
from support import formulas


def check_ranking(seed):
    """Returns the names of what it has tried."""
    rng = random.Random(seed)
    size = rng.randint(1, 7)
    variables = range(1, size + 1)
    clauses = [
        formulas.signed(rng, rng.choices(variables, k=rng.randint(1, 3)))
        for _ in range(rng.randint(0, 2 * size))
    ]
    counted, most = rng.sample(variables, rng.randint(0, size)), rng.randint(1, 4)
    goal = random_goal(rng, size)
    later = [random_goal(rng, size).terms for _ in range(rng.randint(1, 3))]
    models = [
        model
        for model in itertools.product(*([-each, each] for each in variables))
        if all(set(model) & set(each) for each in clauses + [[a] for a in goal.assumptions])
        and sum(each in model for each in counted) <= most
    ]
    way = rng.choice((ByNumber, ByNumber, ByName))(variables, threads=rng.choice((1,) * 19 + (2,)))
    way.fill(clauses, counted, most, goal.soft, in_scope=rng.random() < 0.3)
    if rng.random() < 0.1:
        way.solver = pickle.loads(pickle.dumps(way.solver))
    if rng.random() < 0.5:
        _check_priorities(way, goal, later, models)
        tried = "priorities"
    else:
        shown = rng.choice((None, rng.sample(variables, rng.randint(0, size))))
        with mock.patch.object(ranking, "LEAST_CONFLICTS", rng.choice((0, 1, 2000))):
            _check_order(way, goal, shown, models)
        tried = "ranking"
    assert len(list(way.solver.models(assumptions=way.literals(goal.assumptions)))) == len(models)
    return [tried, type(way).__name__, "SAT" if models else "UNSAT"]


def _check_priorities(way, goal, later, models):
    def costs(model):
        rest = (sum(terms[each] for each in terms if each in model) for terms in later)
        return (goal.value(model), *rest)

    seen, optimize = [], way.solver.maximize if goal.maximizing else way.solver.minimize
    result = optimize(
        way.terms(goal.terms),
        then=map(way.terms, later),
        assumptions=way.literals(goal.assumptions),
        on_solution=seen.append,
    )
    assert bool(result) == bool(models)
    if not models:
        return
    assert result.costs == (max if goal.maximizing else min)(map(costs, models))
    assert (result.optimal, result.stopped_by, result.bound) == (True, None, result.cost)
    order = [each.costs for each in seen]
    assert order == sorted(set(order), reverse=not goal.maximizing)
    assert order[-1] == result.costs
    for each in (*seen, result, pickle.loads(pickle.dumps(result))):
        assert each.costs == costs(_checked_model(way, goal, each, models))
        assert not each.optimal or each.costs == result.costs


def _check_order(way, goal, shown, models):
    def cost(model):
        broken = sum(weight for clause, weight in goal.soft if not set(clause) & set(model))
        return broken + sum(goal.terms[each] for each in goal.terms if each in model)

    def key(model):
        return model if shown is None else tuple(model[each - 1] for each in shown)

    cheapest = {key(model): cost(model) for model in sorted(models, key=cost, reverse=True)}
    project = None if shown is None else way.literals(shown)
    assumptions = way.literals(goal.assumptions)
    results = list(way.solver.best(way.terms(goal.terms), project=project, assumptions=assumptions))
    assert [each.cost for each in results] == sorted(cheapest.values())
    for each in results:
        model = _checked_model(way, goal, each, models)
        assert each.cost == cost(model) == cheapest.pop(key(model))
        assert each.optimal == (each.cost == results[0].cost)


def _checked_model(way, goal, result, models):
    model = way.model(result)
    assert model in models
    broken = [index for index, (clause, _) in enumerate(goal.soft) if not set(clause) & set(model)]
    assert list(result.broken) == way.broken(broken, goal.soft)
    return model


class ByNumber:
    def __init__(self, variables, **options):
        self.solver = satcore.Solver([[each, -each] for each in variables], **options)

    def fill(self, clauses, counted, most, soft, in_scope):
        if in_scope:
            self.solver.push()
        self.solver.add_clauses(clauses)
        self.solver.add_at_most(counted, most)
        for clause, weight in soft:
            self.solver.add_soft(clause, weight)

    def literals(self, literals):
        return literals

    terms = literals

    def model(self, result):
        return tuple(result.model)

    def broken(self, indices, soft):
        return indices


class ByName:
    def __init__(self, variables, **options):
        self.variables = variables
        self.solver = logic.Solver([each | ~each for each in self.literals(variables)], **options)

    def fill(self, clauses, counted, most, soft, in_scope):
        if in_scope:
            self.solver.push()
        self.solver.add(logic.Or(self.literals(clause)) for clause in clauses)
        self.solver.add(logic.AtMost(most, self.literals(counted)))
        for clause, weight in soft:
            self.solver.add_soft(logic.Or(self.literals(clause)), weight)

    def literals(self, literals):
        return [logic.Var(each) if each > 0 else ~logic.Var(-each) for each in literals]

    def terms(self, terms):
        return dict(zip(self.literals(terms), terms.values(), strict=True))

    def model(self, result):
        return tuple(each if result.model[each] else -each for each in self.variables)

    def broken(self, indices, soft):
        return [logic.Or(self.literals(soft[index][0])) for index in indices]
