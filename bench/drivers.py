"""A script that makes a library answer in the competitions' format.

    python drivers.py FOLDER NAME SEED FILE

The library is imported from FOLDER. The file is read by satcore, which is far quicker than Python.
"""

import os
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import satcore
from satcore._formats import constraints
from satcore._formats.objective import Objective
from satcore._formats.reading import Reading

UNSAT = ["s UNSATISFIABLE"]
Terms = dict[int, int]  # the weight of each variable


class Row(NamedTuple):
    terms: Terms
    least: int
    most: int


class Problem:
    def __init__(self, path: str, seed: int) -> None:
        self.reading, self.seed = Reading(path, with_objective=True), seed
        formula = self.reading.whole()
        self.clauses, self.variables = list(formula.clauses()), range(1, formula.num_vars + 1)
        self.constraints = list(constraints.constraints_in(formula.records))
        self.objective = self.reading.objective or Objective()

    def as_sums(self) -> tuple[range, list[list[int]], list[Row], Terms]:
        """The variables, clauses, sums and terms to minimize. Soft clauses get variables."""
        rows, clauses, objective = [], list(self.clauses), self.objective
        for kind, bound, when, literals, weights in self.constraints:
            if kind == constraints.XOR or when:
                raise SystemExit("this peer takes neither XORs nor conditions")
            terms, constant = _over_variables(zip(literals, weights, strict=True))
            reach = sum(map(abs, terms.values())) + abs(bound := bound - constant)
            least = -reach if kind == constraints.AT_MOST else bound
            rows.append(Row(terms, least, reach if kind == constraints.AT_LEAST else bound))
        sign, last = -1 if objective.maximizing else 1, len(self.variables)
        costs = [(x, sign * w) for x, w in zip(objective.literals, objective.weights, strict=True)]
        for clause, weight in zip(objective.clauses(), objective.soft_weights, strict=True):
            if len(clause) != 1:
                clauses.append([*clause, last := last + 1])
            costs.append((-clause[0] if len(clause) == 1 else last, weight))
        return range(1, last + 1), clauses, rows, _over_variables(costs)[0]

    def answer(self, true: Iterable[int] | None, optimal: bool = True) -> list[str]:
        """With the literals that a model makes true, of which the positive ones are enough."""
        if true is None:
            return UNSAT
        true = set(true)
        model = [each if each in true else -each for each in self.variables]
        values = f"v {' '.join(map(str, model))} 0"
        if self.reading.objective is None:
            return ["s SATISFIABLE", values]
        cost = self.objective.cost(set(model).__contains__)
        return [f"o {cost}", "s OPTIMUM FOUND" if optimal else "s SATISFIABLE", values]


def _over_variables(terms: Iterable[tuple[int, int]]) -> tuple[Terms, int]:
    """A sum of weighted literals, as one of variables and a constant."""
    weights, constant = Counter[int](), 0
    for literal, weight in terms:
        weights[abs(literal)] += weight if literal > 0 else -weight
        constant += weight * (literal < 0)
    return {variable: weight for variable, weight in weights.items() if weight}, constant


def in_one_way(way: str, problem: Problem) -> list[str]:
    """satcore itself, in one of the ways that a script may ask."""
    clauses, switch, solver = problem.clauses, len(problem.variables) + 1, satcore.Solver()
    if way == "solve":
        return problem.answer(satcore.solve(clauses).model)
    if way == "scope":
        solver.push()
    solver.add_clauses([[-switch, *each] for each in clauses] if way == "switch" else clauses)
    return problem.answer(solver.solve([switch] * (way == "switch")).model)


def pysat(name: str, problem: Problem) -> list[str]:
    solver = import_module("pysat.solvers").Solver(name)
    if name.startswith("cadical"):
        solver.configure({"seed": problem.seed})
    solver.append_formula(problem.clauses)
    return problem.answer(solver.get_model() if solver.solve() else None)


def cryptominisat(problem: Problem) -> list[str]:
    solver = import_module("pycryptosat").Solver()
    solver.add_clauses(problem.clauses)
    for xor in problem.constraints:
        parity = xor.bound + sum(literal < 0 for literal in xor.literals)
        solver.add_xor_clause(list(map(abs, xor.literals)), parity % 2 == 1)
    found, model = solver.solve()
    return problem.answer([index for index, value in enumerate(model) if value] if found else None)


def cpsat(problem: Problem) -> list[str]:
    """At SIGINT it gives its best model."""
    library = import_module("ortools.sat.python.cp_model")
    model, solver = library.CpModel(), library.CpSolver()
    solver.parameters.num_workers, solver.parameters.random_seed = 1, problem.seed
    solver.parameters.absolute_gap_limit = 0  # the gap is measured in floats
    variables, clauses, rows, costs = problem.as_sums()
    booleans = {each: model.new_bool_var("") for each in variables}

    def total(terms: Terms) -> Any:
        return library.LinearExpr.weighted_sum(
            [booleans[each] for each in terms], [*terms.values()]
        )

    for clause in clauses:
        model.add_bool_or([booleans[each] if each > 0 else ~booleans[-each] for each in clause])
    for terms, least, most in rows:
        model.add_linear_constraint(total(terms), least, most)
    if costs:
        model.minimize(total(costs))
    if (status := solver.solve(model)) not in (library.OPTIMAL, library.FEASIBLE):
        return UNSAT if status == library.INFEASIBLE else ["s UNKNOWN"]
    true = (each for each in variables if solver.value(booleans[each]))
    return problem.answer(true, status == library.OPTIMAL)


def exact(problem: Problem) -> list[str]:
    solver = import_module("exact").Exact([("verbosity", "0"), ("seed", str(problem.seed))])
    variables, clauses, rows, costs = problem.as_sums()
    for clause in clauses:
        terms, constant = _over_variables((literal, 1) for literal in clause)
        rows.append(Row(terms, 1 - constant, len(clause)))
    for name in map(str, variables):
        solver.addVariable(name)
    for terms, least, most in rows:
        solver.addConstraint([(w, str(x)) for x, w in terms.items()], True, least, True, most)
    if costs:
        solver.setObjective([(w, str(x)) for x, w in costs.items()])
    exhausted = solver.runFull(bool(costs)) == "UNSAT"  # there is no model, or no better one
    if not solver.hasSolution():
        return UNSAT if exhausted else ["s UNKNOWN"]
    values = zip(variables, solver.getLastSolutionFor([*map(str, variables)]), strict=True)
    return problem.answer((each for each, value in values if value), exhausted or not costs)


def maxsat(name: str, problem: Problem) -> list[str]:
    """Each variable gets one soft unit, since hermax keeps only the last weight of a unit."""
    _, clauses, rows, costs = problem.as_sums()
    if rows:
        raise SystemExit("this peer takes no sums")
    formula = import_module("pysat.formula").WCNF()
    formula.extend(clauses)
    for variable, weight in costs.items():
        formula.append([-variable if weight > 0 else variable], weight=abs(weight))
    if name == "RC2":
        module = import_module("pysat.examples.rc2")
        kind = module.RC2Stratified if len(set(formula.wght)) > 1 else module.RC2
        return problem.answer(kind(formula, "g4", adapt=True, exhaust=True, minz=True).compute())
    (solver := getattr(import_module("hermax.non_incremental"), name)(formula)).solve()
    if (status := solver.get_status().name) not in ("OPTIMUM", "UNSAT"):
        return ["s UNKNOWN"]
    return problem.answer(solver.get_model() if status == "OPTIMUM" else None)


def _counted(count: Any, how: str = "exact") -> Iterator[str]:
    yield from ("s SATISFIABLE" if count else "s UNSATISFIABLE", "c s type mc")
    yield (
        f"c s {how} arb int {count}"
        if type(count) is int
        else f"c s {how} arb float {float(count)}"
    )


def ganak(problem: Problem) -> Iterator[str]:
    library, weights = import_module("pyganak"), problem.reading.weights()
    counter = library.WeightedCounter() if weights else library.Counter()
    counter.new_vars(len(problem.variables))
    counter.add_clauses(problem.clauses)
    if shown := problem.reading.projection.variables:
        counter.set_sampling_set(list(shown))
    for literal, weight in weights.items():
        counter.set_lit_weight(literal, float(weight))
    return _counted(counter.count())


def tididi(problem: Problem) -> Iterator[str]:
    shown, weights = list(problem.reading.projection.variables or ()), problem.reading.weights()
    settings = {
        "num_vars": len(problem.variables),
        "show": shown or None,
        "weights": weights or None,
    }
    mode = f"{'p' * bool(shown)}{'w' * bool(weights)}mc"
    # It takes no literal twice, and no tautology.
    clauses = [[*each] for each in map(set, problem.clauses) if each.isdisjoint(-x for x in each)]
    return _counted(import_module("tididi_cnf").count(clauses, mode=mode, **settings).count)


def approxmc(problem: Problem) -> Iterator[str]:
    counter = import_module("pyapproxmc").Counter(seed=problem.seed)
    counter.add_clauses(problem.clauses)
    shown = problem.reading.projection.variables
    cells, hashes = counter.count(*([list(shown)] if shown else []))
    return _counted(cells << hashes, "approx")


# The package on PyPI, and the function.
DRIVERS: dict[str, tuple[str, Callable[[Problem], Iterable[str]]]] = {
    **{way: ("", partial(in_one_way, way)) for way in ("solve", "Solver", "scope", "switch")},
    **{
        name: ("python-sat", partial(pysat, name))
        for name in ("cadical195", "cadical300", "glucose4", "maplechrono", "minisat22")
    },
    "cryptominisat": ("pycryptosat", cryptominisat),
    "cpsat": ("ortools", cpsat),
    "exact": ("exact", exact),
    "rc2": ("python-sat", partial(maxsat, "RC2")),
    "uwrmaxsat": ("hermax", partial(maxsat, "UWrMaxSATCompetition")),
    "evalmaxsat": ("hermax", partial(maxsat, "EvalMaxSAT")),
    "ganak": ("pyganak", ganak),
    "tididi": ("tididi-cnf", tididi),
    "approxmc": ("pyapproxmc", approxmc),
}


def main(folder: str, name: str, seed: str, path: str) -> None:
    sys.path[:1] = [folder] if folder else []
    sys.set_int_max_str_digits(0)
    with open(os.dup(1), "w") as output:
        os.dup2(2, 1)  # what a peer prints by itself must not pass for the answer
        print(*DRIVERS[name][1](Problem(path, int(seed))), sep="\n", file=output)


if __name__ == "__main__":
    main(*sys.argv[1:])
