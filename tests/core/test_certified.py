"""Parity, counting and symmetry with a proof: they fire, and a checker accepts what they write."""

import io
import random
import re

import pytest
from test_structure import ladder_pigeonhole, only

import satcore
from support import constraints, formulas, specialists
from support.oracles import dratify_accepts, satisfies
from support.redundancy import first_false_step, split_witness, steps_of

DSR = {"proof_format": "dsr"}
# No search refutes the large formulas here within this many conflicts.
SHORT = {"conflict_limit": 5000}
TINY = {"simplify_interval": 0, "lucky": False, "binary": False}


def refuted(clauses, **keywords):
    """The statistics and the proof, which our checker has accepted."""
    proof = io.BytesIO()
    result = satcore.solve(clauses, proof=proof, **keywords)
    assert result.status.name == "UNSAT"
    verdict = satcore.check_proof(clauses, proof.getvalue())
    assert verdict, verdict.reason
    return result.stats, proof.getvalue()


def shuffled(clauses):
    return formulas.shuffled(random.Random(1), clauses)


def odd_matching(vertices):
    groups = [
        sum.literals for sum in constraints.regular_subgraph(random.Random(4), vertices, 2, 1)
    ]
    return groups + [pair for group in groups for pair in formulas.at_most(1, group)]


def halves(groups, size):
    """At most half of each group is true, but more than half in one of other groups."""
    variables, clauses = list(range(1, groups * size + 1)), []
    for sign in (1, -1):
        random.Random(sign).shuffle(variables)
        for start in range(0, len(variables), size):
            bound = size // 2 - (sign < 0 and not start)
            clauses += formulas.at_most(bound, [sign * v for v in variables[start : start + size]])
    return clauses


def dominoes_on_a_chain(length):
    """Too many for its squares. Each takes two, so its clause counts twice."""
    pigeons, holes = length + 1, 2 * length + 1
    rows = formulas.pigeonhole(pigeons, holes - 1)[:pigeons]
    covers = [[x for row in rows for x in row[max(at - 1, 0) : at + 1]] for at in range(holes)]
    return rows + [pair for cover in covers for pair in formulas.at_most(1, cover)]


@pytest.mark.parametrize("degree", [4, 8])
def test_a_contradictory_system_of_xors(degree):
    clauses = shuffled(formulas.tseitin(random.Random(0), 60, degree, True))
    assert refuted(clauses, conflict_limit=20_000, **only("parity"))[0].parity_facts == 1


def test_long_xors_that_are_given_whole():
    rng, cnf = random.Random(0), satcore.CNF()
    for _ in range(60):
        cnf.add_xor(formulas.signed(rng, rng.sample(range(1, 41), 20)))
    assert refuted(cnf, conflict_limit=20_000)[0].parity_facts == 1


def test_exactly_ones_as_xors():
    assert refuted(odd_matching(101), conflict_limit=10_000)[0].exact_parities >= 101


def test_units_and_equivalences_from_xors():
    """One or two free charges make a row of as many variables, which the other clauses deny."""
    for charges in (1, 2):
        system = formulas.tseitin(random.Random(0), 60, 4, False)
        first = formulas.largest_variable(system) + 1
        free = list(range(first, first + charges))
        at_vertex = sorted({abs(literal) for literal in system[0]})
        parity = (sum(literal < 0 for literal in system[0]) + 1) % 2
        system[:8] = formulas.xor_clauses(at_vertex + free, parity)
        for sign in (1, -1):  # the charges add up to an even number, but these make that odd
            system += [[*clause, sign * (first + 5)] for clause in formulas.xor_clauses(free, 1)]
        assert refuted(system, **SHORT, **only("parity"))[0].parity_facts


def charged(seed):
    rng = random.Random(seed)
    return formulas.charged_graphs(rng, 6, 30, 12) + formulas.random_ksat(rng, 12, 30)


@pytest.mark.parametrize("threads", [1, 2])
def test_rows_that_the_search_relies_on(threads):
    proved = 0
    for seed in range(4):
        clauses, proof = charged(seed), io.BytesIO()
        result = satcore.solve(clauses, proof=proof, threads=threads, conflict_limit=20_000)
        assert result.status == satcore.solve(clauses).status
        assert (
            satisfies(result.model, clauses)
            if result
            else satcore.check_proof(clauses, proof.getvalue())
        )
        proved += not result and result.stats.proved_rows
    assert proved


COUNTED = {
    "pigeons": lambda: formulas.pigeonhole(12, 11),
    "ladder": lambda: ladder_pigeonhole(12, 11),
    "chessboard": lambda: formulas.chessboard(14, 14, [(0, 0), (13, 13)]),
    "halves": lambda: halves(14, 6),
    "dominoes": lambda: dominoes_on_a_chain(9),
}


@pytest.mark.parametrize("name", COUNTED)
def test_a_refutation_by_counting(name):
    stats, _ = refuted(shuffled(COUNTED[name]()), conflict_limit=30_000, **only("counting"))
    assert stats.counting_refutations == 1


def test_a_refutation_that_is_too_long_to_check_is_left_to_the_search():
    clauses, proof = ladder_pigeonhole(61, 60), io.BytesIO()
    options = {"simplify_interval": 0, "conflict_limit": 10, **only("counting")}
    assert satcore.solve(clauses, **options).stats.counting_refutations == 1
    assert satcore.solve(clauses, proof=proof, **options).status.name == "UNKNOWN"
    assert len(proof.getvalue()) < 2_000_000


@pytest.mark.parametrize(
    ("clauses", "technique", "counter"),
    [
        (formulas.tseitin(random.Random(0), 8, 4, True), "parity", "parity_facts"),
        (odd_matching(7), "parity", "exact_parities"),
        (formulas.pigeonhole(4, 3), "counting", "counting_refutations"),
        (halves(3, 4), "counting", "counting_refutations"),
    ],
    ids=["xors", "exactly-ones", "pigeons", "halves"],
)
def test_another_checker_takes_them_for_plain_drat(clauses, technique, counter):
    stats, proof = refuted(clauses, **TINY, **only(technique))
    assert stats[counter]
    assert dratify_accepts(clauses, proof.decode())


SYMMETRIC = {
    "pigeons": (lambda: formulas.pigeonhole(21, 20), "symmetry_units"),
    "clique": (
        lambda: specialists.hidden_clique(random.Random(0), 60, 16, 0.1, 15),
        "symmetry_units",
    ),
    "grid": (lambda: specialists.rectangle_free(9, 9), "symmetry_clauses"),
    "split": (
        lambda: specialists.split(formulas.pigeonhole(15, 14)),
        "hidden_symmetry_refutations",
    ),
}


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", SYMMETRIC)
def test_symmetry_is_on_with_dsr(name, threads):
    make, counter = SYMMETRIC[name]
    stats, _ = refuted(shuffled(make()), threads=threads, **DSR, **SHORT, **only("symmetry"))
    assert stats[counter]


def test_every_step_holds_by_the_definition_whatever_the_answer():
    witnesses = hidden = 0
    for seed in range(120):
        rng, proof = random.Random(seed), io.BytesIO()
        clauses = specialists.disguised(rng)
        if len(clauses) < 100:
            stats = satcore.solve(clauses, proof=proof, **TINY, **DSR, **only("symmetry")).stats
            steps = steps_of(proof.getvalue().decode())
            assert first_false_step(clauses, steps) is None, seed
            witnesses += sum(split_witness(literals)[0] != literals for _, literals in steps)
            hidden += stats.hidden_symmetry_refutations
    assert witnesses > 100
    assert hidden


def test_a_core_under_assumptions_is_proved():
    clauses, proof = formulas.pigeonhole(12, 11), io.BytesIO()
    clauses[:12] = [[*row, -200] for row in clauses[:12]]
    result = satcore.solve(clauses, assumptions=[300, 200], proof=proof, **DSR, **SHORT)
    assert (result.core, result.stats.symmetry_units > 0) == ((200,), True)
    assert satcore.check_proof([*clauses, [200]], proof.getvalue())


def test_drat_has_no_witness():
    stats, proof = refuted(formulas.pigeonhole(7, 6), **TINY)
    assert stats.symmetries == 0
    assert all(len(set(literals)) == len(literals) for _, literals in steps_of(proof.decode()))


def test_a_solver_adds_no_variable_to_its_proof():
    """A later clause could name it."""
    clauses, proof = formulas.pigeonhole(7, 6), io.BytesIO()
    assert not satcore.Solver(clauses, proof=proof, **TINY, **DSR).solve()
    steps = steps_of(proof.getvalue().decode())
    assert formulas.largest_variable([literals for _, literals in steps]) <= 42
    assert satcore.check_proof(clauses, proof.getvalue())


@pytest.mark.parametrize("format", ["drat", "dsr"])
def test_a_stop_leaves_only_steps_that_hold(format):
    clauses = formulas.chessboard(24, 24, [(0, 0), (23, 23)])
    for seconds in (0.002, 0.01, 0.03, 0.06):
        proof = io.BytesIO()
        satcore.solve(clauses, proof=proof, proof_format=format, time_limit=seconds, **TINY)
        assert "fails" not in satcore.check_proof(clauses, proof.getvalue()).reason


def test_a_row_that_is_one_given_xor_outlasts_its_clauses():
    """Vivification drops clauses of the XOR, and the matrix then implies a literal by it."""
    text = """
        -10 5 0 14 -4 10 0 4 15 0 -4 -15 0 5 15 16 0 5 -15 -16 0 -5 -15 16 0 -16 17 0 16 -17 0 -14
        -6 0 19 -17 -7 0 19 17 7 0 -26 -5 0 27 1 5 0 -27 -5 0 -2 26 0 1 -27 29 0 1 27 -29 0 -1 27
        29 0 -1 -27 -29 0 2 29 30 0 2 -29 -30 0 -2 -29 30 0 -2 29 -30 0 -32 4 0 -35 -6 0 36 -7 5 0
        -36 -5 0 -36 7 0 -19 -4 0 -19 -38 0 -4 -38 0 36 38 39 0 40 33 -34 0 41 35 0 -42 -37 0 -17
        30 0 -40 1 0 -41 30 0 29 -35 0 32 35 0 34 6 0 -33 -39 0
    """
    clauses = [list(map(int, clause.split())) for clause in re.split(r"\b0\b", text)[:-1]]
    proof, options = io.BytesIO(), {"eliminate": False, "mode": "stable", "simplify_interval": 0}
    options["lookahead"] = False
    result = satcore.solve(clauses, assumptions=[-1], proof=proof, **options)
    assert result.stats.proved_rows
    assert "no conflict" in satcore.check_proof(clauses, proof.getvalue()).reason
