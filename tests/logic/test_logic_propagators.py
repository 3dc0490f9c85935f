"""Propagators by name give the models that their rules would."""

import pickle
from itertools import pairwise

import pytest

import satcore
from satcore import logic
from satcore.logic import AtLeast, Propagator, Solver, Var
from support.named import listed

XS = [Var(("seat", number)) for number in range(8)]
APART = [~(x & y) for x, y in pairwise(XS)]


class Checker(Propagator):
    def __init__(self, clause):
        self.clause = clause

    def check(self, model):
        return [self.clause(x, y) for x, y in pairwise(XS) if model[x] and model[y]]


class Follower(Propagator):
    """It has no `check`, so its other methods must do all the work."""

    def __init__(self):
        self.levels, self.causes = [logic.solve([]).model], {}

    def on_assign(self, values):
        self.levels[-1].update(values)

    def on_level(self):
        self.levels.append(self.levels[-1].copy())

    def on_backtrack(self, level):
        del self.levels[level + 1 :]

    def propagate(self):
        values = self.levels[-1]
        pairs = [*pairwise(XS), *pairwise(reversed(XS))]
        new = {~y: x for x, y in pairs if values.get(x) and values.get(y, True)}
        self.causes |= new
        return list(new)

    def reason(self, literal):
        return self.causes[literal] >> literal


@pytest.mark.parametrize(
    "make",
    [
        lambda: Checker(lambda x, y: [~x, ~y]),
        lambda: Checker(lambda x, y: ~x | logic.FALSE | ~y),
        lambda: Checker(lambda x, y: ~(x & y)),
        Follower,
    ],
)
def test_models_while_it_is_connected_and_after(make):
    rule = AtLeast(2, XS[:6])  # the last two are only observed
    solver = Solver(rule)
    solver.connect(make(), XS)
    assert listed(solver.models()) == listed(logic.models([rule, *APART]))
    assert solver.minimal_core([XS[0], XS[3] & XS[7], XS[4]]) == (XS[3] & XS[7], XS[4])
    for duplicate in Solver.copy, pickle.dumps:
        with pytest.raises(satcore.SatcoreError, match="disconnect"):
            duplicate(solver)
    solver.disconnect()
    assert listed(solver.models()) == listed(logic.models(rule))


def test_it_decides():
    class Decider(Follower):
        def decide(self):
            return next((x for x in XS[1::3] if x not in self.levels[-1]), None)

    solver = Solver(AtLeast(1, XS))
    solver.connect(Decider(), [x.name for x in XS])
    model = solver.solve().model
    assert [model[x] for x in XS] == [False, True, False, False, True, False, False, True]


@pytest.mark.parametrize(
    ("method", "answer", "error", "message"),
    [
        ("check", [XS[0] ^ XS[1]], TypeError, "gives clauses"),
        ("check", [[1, 2]], TypeError, "not int"),
        ("check", False, TypeError, "a list or None"),
        ("check", ~XS[0], TypeError, "a list or None"),
        ("check", [[Var("other")]], ValueError, "'other'"),
        ("check", [[XS[0], XS[1] == XS[2]]], TypeError, "Const"),
        ("check", [{XS[0]: False}], TypeError, "keys or for an assignment"),
        ("propagate", {XS[0]: False}, TypeError, "keys or for an assignment"),
        ("propagate", [True], TypeError, "Const"),
        ("decide", False, TypeError, "Const"),
        ("propagate", [XS[7]], ValueError, "observes"),
        ("decide", XS[0] | XS[1], TypeError, "its negation"),
    ],
)
def test_an_answer_that_makes_no_sense_leaves_the_solver_usable(method, answer, error, message):
    solver, propagator = Solver(AtLeast(2, XS)), Propagator()
    setattr(propagator, method, lambda *_: answer)
    solver.connect(propagator, XS[:4])
    with pytest.raises(error, match=message):
        solver.solve()
    solver.disconnect()
    assert solver.solve()
