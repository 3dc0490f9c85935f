"""The proof checker on random proofs, against a naive checker, dratify and another solver."""

import random
import re

import dratify
import pycosat
import pytest
from pysat.solvers import Solver
from test_check_proofs import as_binary, as_text

from fuzzing.mutation import ROUNDS
from satcore._checking.proofs import check_proof
from satcore._formats import streams


def propagate(clauses, assumed=()):
    """The true literals, or None on a conflict."""
    true = set(assumed)
    if any(-literal in true for literal in true):
        return None
    while True:
        before = len(true)
        for clause in clauses:
            if not clause & true:
                unassigned = [literal for literal in clause if -literal not in true]
                if not unassigned:
                    return None
                if len(unassigned) == 1:
                    true.add(unassigned[0])
        if len(true) == before:
            return true


class NaiveChecker:
    """DRAT by its definition, forwards, keeping clauses that are unit under propagation."""

    def __init__(self, formula):
        self.clauses = [set(clause) for clause in formula]

    def is_refuted(self):
        return propagate(self.clauses) is None

    def is_rup(self, clause):
        return propagate(self.clauses, [-literal for literal in clause]) is None

    def allows(self, lemma):
        if self.is_rup(lemma):
            return True
        return bool(lemma) and all(
            self.is_rup({*lemma, *(clause - {-lemma[0]})})
            for clause in self.clauses
            if -lemma[0] in clause and lemma[0] not in clause
        )

    def apply(self, kind, literals):
        if kind == "a":
            self.clauses.append(set(literals))
        elif set(literals) in self.clauses:
            true = propagate(self.clauses)
            if len({literal for literal in literals if -literal not in true}) > 1:
                self.clauses.remove(set(literals))


def random_clause(rng, names, size):
    return [rng.choice(names) * rng.choice([1, -1]) for _ in range(size)]


def random_case(rng):
    """A formula, steps that mostly hold, the first that does not, and whether they refute it."""
    count = rng.randint(3, 8)
    names = rng.sample(range(1, rng.choice([12, 2**30])), count + 2)
    formula = [
        random_clause(rng, names[:count], rng.choice([2, 3, 3, 3, 4, 4, 5]))
        for _ in range(rng.randint(count, 7 * count))
    ]
    naive = NaiveChecker(formula)
    steps, first_false = [], None
    lying, deleting = rng.choice([0, 0, 0.05, 0.3]), rng.choice([0.02, 0.1, 0.4])
    for _ in range(150):
        if naive.is_refuted():
            break
        kind, literals = "a", random_clause(rng, names, rng.choice([1, 2, 2, 3, 4]))
        if rng.random() < deleting:
            kind = "d"
        if naive.clauses and rng.random() < (0.9 if kind == "d" else 0.05):
            literals = list(rng.choice(naive.clauses))
            rng.shuffle(literals)
        if kind == "a" and not naive.allows(literals):
            if rng.random() >= lying:
                continue
            first_false = first_false or len(steps) + 1
        steps.append((kind, literals))
        naive.apply(kind, literals)
    return formula, steps, first_false, naive.is_refuted()


def is_satisfiable(clauses):
    numbers = {}
    dense = [
        [numbers.setdefault(abs(x), len(numbers) + 1) * (1 if x > 0 else -1) for x in clause]
        for clause in clauses
    ]
    return pycosat.solve(dense) != "UNSAT"


def test_random_proofs_against_the_definition(monkeypatch):
    outcomes = set()
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        formula, steps, first_false, refuted = random_case(rng)
        monkeypatch.setattr(streams, "BLOCK_SIZE", rng.choice([1, 5, 1000]))
        verdict = check_proof(formula, rng.choice([as_text, as_binary])(steps))
        # A repeated first literal may also be read as a witness, after a shorter clause.
        may_be_dsr = any(kind == "a" and clause[0] in clause[1:] for kind, clause in steps)
        if verdict and may_be_dsr and not refuted:
            without_repeats = [(kind, list(dict.fromkeys(clause))) for kind, clause in steps]
            assert not check_proof(formula, as_text(without_repeats)), seed
        else:
            outcomes.add((bool(verdict), first_false is None, refuted))
            assert refuted or not verdict, seed
        if verdict:
            assert not is_satisfiable([formula[index] for index in verdict.core]), seed
        elif first_false:
            assert re.match(rf"step {first_false}\b", verdict.reason), seed
        else:
            assert not refuted, seed
            assert "no conflict" in verdict.reason, seed
    assert len(outcomes) == 5  # of eight: the rest would be wrong verdicts


def test_a_repeated_first_literal_ends_the_clause_and_starts_a_witness():
    formula = [[1, -2], [-1, -2], [2, 3], [1, 2, -3], [-1, 2, -3]]
    assert check_proof(formula, as_text([("a", [2, 2, -4])]))  # the unit 2, which refutes it
    assert "no conflict" in check_proof(formula, as_text([("a", [2, -4])])).reason


def solver_proof(rng):
    """An unsatisfiable formula that takes some search, and another solver's steps for it."""
    while True:
        formula = [random_clause(rng, range(1, 51), 3) for _ in range(240)]
        with Solver("glucose4", bootstrap_with=formula, with_proof=True) as solver:
            if not solver.solve():
                lines = [line.split() for line in solver.get_proof()]
                steps = [
                    ("d", words[1:-1]) if words[0] == "d" else ("a", words[:-1]) for words in lines
                ]
                return formula, [(kind, list(map(int, words))) for kind, words in steps]


def dratify_accepts(formula, steps):
    text = f"p cnf 50 {len(formula)}\n" + as_text([("a", clause) for clause in formula]).decode()
    return dratify.check_proof(dratify.parse_dimacs(text), as_text(steps).decode()).ok


@pytest.mark.parametrize("seed", range(ROUNDS // 60))
def test_a_solvers_proof_and_its_mutants_against_dratify(seed):
    rng = random.Random(seed)
    formula, steps = solver_proof(rng)
    core = check_proof(formula, as_binary(steps)).core
    assert not is_satisfiable([formula[index] for index in core])
    for _ in range(10):
        mutant = [(kind, list(clause)) for kind, clause in steps] + [("a", [])]
        clause = rng.choice([clause for _, clause in mutant if clause])
        clause[rng.randrange(len(clause))] *= -1
        assert check_proof(formula, as_text(mutant)) or not dratify_accepts(formula, mutant)
    while not is_satisfiable(formula):
        formula.pop(rng.randrange(len(formula)))
    assert not check_proof(formula, as_text(steps))
    assert not dratify_accepts(formula, steps)


def test_no_bytes_refute_a_satisfiable_formula():
    alphabet = b"ad\0\0\0\1\2\3\4\5\6\7\x80\xff" + b"0123 0 -\n\nc"
    for seed in range(5 * ROUNDS):
        rng = random.Random(seed)
        steps = [(rng.choice("aad"), random_clause(rng, [1, 2, 3, 4], n % 4)) for n in range(1, 9)]
        proof = bytearray(rng.choice([as_text, as_binary])(steps))
        for _ in range(rng.randrange(6)):
            at = rng.randrange(len(proof))
            proof[at : at + rng.randrange(2)] = rng.choices(alphabet, k=rng.randrange(7))
        verdict = check_proof([[1, 2], [-1, 2], [1, -2], [-1, 3, 4]], proof)
        assert not verdict, seed
        assert verdict.reason.isprintable(), seed
