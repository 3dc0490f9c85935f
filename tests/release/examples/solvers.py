"""Solvers, and formulas with sums."""

import itertools
import random

import satcore
from release import inputs_of
from release.examples.registry import PATIENCE, made_by, models_of, pigeonhole, raised_by


@made_by(lambda: satcore.Solver())
def solver_empty(solver):
    assert type(solver) is satcore.Solver
    assert (solver.num_vars, solver.options, models_of(solver)) == (0, satcore.Options(), [[]])


def refuted_solver():
    solver = satcore.Solver(pigeonhole(3))
    solver.solve()
    return solver


@made_by(refuted_solver)
def solver_refuted(solver):
    assert (solver.num_vars, solver.solve([1]).core) == (12, ())


def scoped_solver():
    solver = satcore.Solver([[1, 2, 3]])
    with solver.scope():
        solver.add_clause([-3])
        solver.solve()
    for literal in (-1, -2):
        solver.push()
        solver.add_clause([literal])
        solver.solve()
    solver.new_var()
    return solver


@made_by(scoped_solver)
def solver_with_scopes(solver):
    assert (solver.num_vars, solver.backbone()) == (4, [-1, -2, 3])
    solver.pop()
    assert solver.backbone() == [-1]
    solver.pop()
    assert len(models_of(solver)) == 14
    assert type(raised_by(solver.pop)) is satcore.SatcoreError
    assert solver.new_var() == 5


def parity_solver():
    solver = satcore.Solver()
    solver.add_xor(range(1, 10))
    solver.add_xor([1, -2], False)
    solver.push()
    solver.add_xor(range(3, 10), True)
    return solver


@made_by(parity_solver)
def solver_with_xors(solver):
    assert (solver.num_vars, models_of(solver)) == (9, [])
    solver.pop()
    every = map(list, itertools.product(*((-v, v) for v in range(1, 10))))
    odd = [model for model in every if sum(x > 0 for x in model) % 2 and model[0] * model[1] < 0]
    assert models_of(solver) == odd
    # Its hidden variables are not those of the stored XOR.
    solver.add_xor(range(2, 10))
    assert models_of(solver) == [model for model in odd if model[0] < 0]


def steered_solver():
    solver = satcore.Solver([[-3, -4], [-5, -6], [1, 2, 7]])
    solver.set_phases([-1, 2, 3, 4, 5, 6, -7])
    solver.prioritize([4, 5])
    return solver


@made_by(steered_solver)
def solver_with_phases(solver):
    assert solver.solve().model == [-1, 2, -3, 4, 5, -6, -7]


def stopped_solver():
    """It has learned clauses, and has removed variables that only its stack can give a value."""
    solver = satcore.Solver(
        inputs_of("1.0.0") / "searched.cnf", simplify_interval=10, walk=False, seed=7
    )
    stats = solver.solve(conflict_limit=200).stats
    assert stats.eliminated > 0
    assert stats.conflicts >= 200
    return solver


def searched_formula():
    """Random 3-SAT, satisfiable, and a chain of definitions that are easy to eliminate."""
    rng = random.Random(3)
    triples = (rng.sample(range(1, 151), 3) for _ in range(630))
    clauses = [[rng.choice((v, -v)) for v in triple] for triple in triples]
    for gate in range(151, 161):
        clauses += [[-gate, gate - 1], [-gate, gate - 100], [gate, 1 - gate, 100 - gate]]
    return satcore.CNF(clauses)


@made_by(stopped_solver)
def solver_in_mid_search(solver):
    clauses = satcore.read_dimacs(inputs_of("1.0.0") / "searched.cnf")
    assert solver.num_vars == 160
    assert solver.options == satcore.Options(simplify_interval=10, walk=False, seed=7)
    assert solver.solve(conflict_limit=0).stats.learned_clauses > 100
    assert satcore.check_model(clauses, solver.solve(time_limit=PATIENCE).model)
    assert not any(solver.solve([-x for x in clause], time_limit=PATIENCE) for clause in clauses)


@made_by(lambda: satcore.Solver([[1, 2], [-1]], algorithm="grasp", max_learned_size=4))
def solver_of_a_textbook(solver):
    assert (solver.options.algorithm, solver.options.max_learned_size) == ("grasp", 4)
    assert solver.solve().model == [-1, 2]


@made_by(lambda: satcore.Solver([[10**9, 2], [-2]], threads=2))
def solver_with_threads_and_a_large_variable(solver):
    assert (solver.options.threads, solver.num_vars) == (2, 10**9)
    assert solver.solve([-(10**9)], time_limit=PATIENCE).core == (-(10**9),)


def with_attributes(kind):
    from release import subclasses

    instance = getattr(subclasses, kind)([[1], [-2]])
    instance.names, instance.slot, instance.itself = {1: "rain"}, 3, instance
    return instance


@made_by(lambda: with_attributes("NamedSolver"))
def solver_subclass(solver):
    assert (type(solver).__name__, solver.names, solver.slot) == ("NamedSolver", {1: "rain"}, 3)
    assert solver.itself is solver
    assert solver.backbone() == [1, -2]


WEIGHTS = [5, -3, 2**40, 7, 1, 1, 2, 4]


def constrain(target):
    target.add_clause([1, 2, 8])
    target.add_at_most(range(1, 9), 10, weights=WEIGHTS, when=[9])
    target.add_exactly(range(1, 10), 5)
    target.add_xor(range(1, 8), parity=False)
    return target


def constrained_models():
    """Those of `constrain`, by brute force."""
    return [
        [variable if true else -variable for variable, true in enumerate(row, 1)]
        for row in itertools.product((0, 1), repeat=9)
        if (row[0] or row[1] or row[7])
        and (not row[8] or sum(itertools.compress(WEIGHTS, row)) <= 10)
        and sum(row) == 5
        and sum(row[:7]) % 2 == 0
    ]


@made_by(lambda: constrain(satcore.CNF()))
def cnf_with_constraints(cnf):
    assert (type(cnf), len(cnf), cnf.num_vars) == (satcore.CNF, 1, 9)
    assert models_of(satcore.Solver(cnf)) == constrained_models() != []


def constrained_solver():
    solver = constrain(satcore.Solver(proof_format="dsr", simulate=False))
    solver.push()
    solver.add_at_least([4, 5, 6, 7], 3)
    solver.solve()
    return solver


@made_by(constrained_solver)
def solver_with_constraints(solver):
    assert solver.options == satcore.Options(proof_format="dsr", simulate=False)
    every = constrained_models()
    assert models_of(solver) == [m for m in every if sum(x > 0 for x in m[3:7]) >= 3] != []
    solver.pop()
    assert models_of(solver) == every


def wishful_solver():
    solver = satcore.Solver([[1, 2]])
    solver.add_soft([-1], weight=2**40)
    solver.add_soft([-2], weight=3)
    solver.push()
    solver.add_soft([1, -2], weight=2**41)
    return solver


@made_by(wishful_solver)
def solver_with_soft_clauses(solver):
    assert solver.minimize().cost == 2**40
    solver.pop()
    assert solver.minimize().cost == 3
