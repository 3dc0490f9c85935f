import itertools
import random

import pytest

import satcore

cp = pytest.importorskip("cpmpy")
Status = cp.solvers.solver_interface.ExitStatus


@pytest.fixture(autouse=True)
def _registered():
    satcore.compat.cpmpy.register()


def random_constraint(rng, numbers, flags):
    (x, y, z), (p, q) = rng.sample(numbers, 3), rng.sample(flags, 2)
    a, b, k = (rng.randint(-3, 3) for _ in range(3))
    return rng.choice(
        [
            a * x + b * y <= k,
            p.implies(a * x + b * y == k),
            (x + 2 <= y) | (y + 1 <= x),
            x - y >= k,
            x + y + z != k,
            cp.AllDifferent(x, y, z),
            cp.Xor([p, ~q, x > k]),
            cp.max([x, y]) == z,
            (x * y > k) == q,
        ]
    )


@pytest.mark.parametrize("seed", range(60))
def test_solutions_and_optima_agree_with_brute_force(seed):
    rng = random.Random(seed)
    lows = [rng.randint(-3, 1) for _ in range(3)]
    numbers = [cp.intvar(low, low + rng.randint(0, 4)) for low in lows]
    variables = numbers + (flags := list(cp.boolvar(2)))
    constraints = [random_constraint(rng, numbers, flags) for _ in range(rng.randint(1, 3))]
    weights = [rng.choice((-2, -1, 1, 3)) for _ in variables]
    objective, costs = cp.sum(w * each for w, each in zip(weights, variables, strict=True)), {}
    for values in itertools.product(*(range(each.lb, each.ub + 1) for each in variables)):
        for variable, value in zip(variables, values, strict=True):
            variable._value = bool(value) if variable.is_bool() else value
        if all(each.value() for each in constraints):
            costs[values] = objective.value()
    solver = cp.SolverLookup.get("satcore", cp.Model(constraints, objective <= 100))
    found = []
    solver.solveAll(display=lambda: found.append(tuple(each.value() for each in variables)))
    assert sorted(found) == sorted(costs)
    solver.maximize(objective)
    assert solver.solve() == bool(costs)
    assert solver.objective_value() == max(costs.values(), default=None)
    assert solver.solveAll() == list(costs.values()).count(solver.objective_value())


def test_cores_hints_and_options():
    x, (p, q, r) = cp.intvar(0, 9), cp.boolvar(3)
    solver = cp.SolverLookup.get("satcore", cp.Model(p.implies(x > 5), q.implies(x < 3), r | ~r))
    assert not solver.solve(assumptions=[r, p, q])
    assert {each.name for each in solver.get_core()} == {p.name, q.name}
    assert x.value() is None
    solver.solution_hint([x, p], [7, True])
    assert solver.solve(seed=5)
    assert (x.value(), solver.native_model.options.seed) == (7, 5)
    with pytest.raises(cp.exceptions.NotSupportedError, match="native_model"):
        solver.solve(seed=6)


def test_a_limit_is_no_answer():
    model = cp.Model(cp.sum(cp.boolvar(60)) >= 1)
    assert model.solveAll(solver="satcore", time_limit=1) > 0
    assert model.status().exitstatus is Status.FEASIBLE
    assert model.solveAll(solver="satcore", solution_limit=3) == 3
