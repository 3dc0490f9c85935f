"""LRAT: chosen cases, and random proofs and their mutants against the definition."""

import gzip
import io
import itertools
import os
import random
import re
from array import array

import pytest
from test_check_fuzz import is_satisfiable, random_clause
from test_check_proofs import CUBE, CUBE_STEPS, SQUARE, as_binary

from fuzzing.mutation import ROUNDS, mutated
from satcore._checking.proofs import check_proof
from satcore._core.check import HintChecker, TextParser
from satcore._formats import streams, text
from support.processes import ctrl_c_once_busy

# A step is (number, clause, hints), or ("d", numbers).
SQUARE_STEPS = [(6, [1], [1, 2]), ("d", [1, 2]), (7, [], [6, 4, 5])]


def lrat_text(steps):
    lines, last = [], 0
    for step in steps:
        last = last if step[0] == "d" else step[0]
        words = ["d", *step[1]] if step[0] == "d" else [*step[1], 0, *step[2]]
        lines.append(" ".join(map(str, [last, *words, "0\n"])))
    return "".join(lines).encode()


def lrat_binary(steps):
    return b"".join(
        as_binary([step if step[0] == "d" else ("a", [step[0], *step[1], 0, *step[2]])])
        for step in steps
    )


both_forms = pytest.mark.parametrize("encode", [lrat_text, lrat_binary])


@both_forms
@pytest.mark.parametrize("first", [[], [("d", [3])], [("d", [])]])
def test_a_proof_and_its_core(encode, first):
    core = io.StringIO()
    verdict = check_proof(SQUARE, gzip.compress(encode(first + SQUARE_STEPS)), core=core)
    assert (bool(verdict), verdict.core) == (True, (0, 1, 3, 4))
    assert core.getvalue() == "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_text_as_people_save_it(encoding):
    proof = "c caf\xe9\r\n\r\n 6\t1 0 1 2 0 c why\r\n6 d 1 2 0\r\n7 0 6\r\n4 5 0"
    assert check_proof(SQUARE, proof.encode(encoding))


@both_forms
@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        ([(6, [], [])], "step 1 .*the empty clause: its hints lead to no conflict"),
        ([(6, [], [1, 2])], "hint 1 is neither unit nor false"),
        ([(6, [1], [1])], "the clause 1 0: .* for RAT they leave out clause 4"),
        ([(6, [1], [1, 9])], "names clause 9, which is deleted or was never added"),
        ([(6, [1], [6])], "names clause 6"),
        ([("d", [2]), (6, [1], [1, 2])], "step 2 .*names clause 2"),
        ([(6, [1], [1, 2]), (6, [2], [6, 4])], "6 is not a free number"),
        ([(6, [-3], [-1])], "hint -1 names no further clause"),
        ([(6, [-3], [-3])], "the hints after -3 lead to no conflict"),
        ([(6, [1, -2], [-4, -4])], "hint -4 names no further clause"),
        (SQUARE_STEPS[:2], "ends after 2 steps with no empty clause"),
        ([(6, [1], [1, 2]), ("d", [-1])], "step 2 .*malformed: expected the number of a clause"),
        ([(6, [1], [1, 2**60])], "malformed: expected the number of a clause"),
        ([(6, [2**31], [1])], "malformed: expected a literal"),
        ([(5, [1], [1, 2])], "LRAT would not give a new clause the number 5"),
    ],
)
def test_the_reason_names_the_step_and_the_hint(encode, steps, reason):
    verdict = check_proof(SQUARE, encode(steps))
    assert not verdict
    assert re.search(reason, verdict.reason)


def test_hints_are_checked_even_if_propagation_refutes_the_formula():
    assert check_proof([[1], [-1, 2], [-2]], b"4 0 1 2 3 0\n")
    assert not check_proof([[1], [-1, 2], [-2]], b"4 0 1 3 0\n")


@both_forms
def test_a_proof_cut_anywhere_is_rejected(encode):
    proof = encode(SQUARE_STEPS).rstrip(b"\n")
    for length in range(len(proof)):
        assert "cut short" in check_proof(SQUARE, proof[:length]).reason


@both_forms
def test_numbers_may_be_large_unordered_and_used_again(encode):
    new, large = 2**31 - 1, 2**60 - 1
    steps = [(large, [new, -1], []), (8, [-new, 1], [-large]), (6, [new], [large, 1, 2])]
    steps += [("d", [3, 3, 99]), (3, [1], [6, 8]), (2**32 + 3, [], [3, 4, 5])]
    assert check_proof(SQUARE, encode(steps)).core == (0, 1, 3, 4)


@pytest.mark.parametrize("lemmas", [0, 1, 20])
def test_binary_hints_that_look_like_deletions(lemmas):
    """The hint 50 is the byte `d`."""
    formula = [*[[7, 8]] * 49, [1], [-1, 2], [-2]]
    steps = [(53 + n, [2], [50, 51]) for n in range(lemmas)]
    assert check_proof(formula, lrat_binary([*steps, (99, [], [50, 51, 52])]))
    assert not check_proof(formula, lrat_binary([*steps, (99, [], [50, 52])]))


@both_forms
def test_a_long_first_step(encode, monkeypatch):
    monkeypatch.setattr(text, "MAX_LINE", 1 << 19)
    count = 150_000
    unused = [("d", range(6, count + 6)), (count + 6, [1], [1, 2]), (9**9, [], [count + 6, 4, 5])]
    assert check_proof(SQUARE + [[7]] * count, encode(unused))
    count = 250_000
    chain = [[1], *([-n, n + 1] for n in range(1, count)), [-count]]
    assert check_proof(chain, encode([(count + 2, [], range(1, count + 2))]))
    assert not check_proof(chain, encode([(count + 2, [], range(1, count + 1))]))


def test_drat_that_looks_a_little_like_lrat():
    assert check_proof(CUBE, b"1 2 0 1 0\n2 0\n")
    assert check_proof(CUBE, b"99 0 1 2 0 1 0 2 0")
    assert check_proof(CUBE, as_binary([("a", [99]), ("d", [99]), ("a", [100]), *CUBE_STEPS]))


@pytest.mark.parametrize("proof", [b"a\2\4\0a\2\0", b"1 0\n0\n", b"6 1 0 1 2 0\n7 0 6 4 5 0\n"])
def test_a_whole_proof_needs_no_end_of_its_pipe_or_its_archive(proof):
    reader, writer = os.pipe()
    with open(reader, "rb") as source, open(writer, "wb", buffering=0) as still_open:
        still_open.write(proof)
        assert check_proof(SQUARE, source)
    assert check_proof(SQUARE, gzip.compress(proof)[:-4])


def test_ctrl_c_stops_a_long_step():
    """Each hint reads the whole of a long clause: minutes of work."""
    length = 200_000
    checker = HintChecker()
    checker.add_inputs(array("i", [*range(1, length + 1), 0]))
    step = lrat_text([(2, range(1, length), [1] * 2_000_000)])
    sender = ctrl_c_once_busy()
    with pytest.raises(KeyboardInterrupt) as caught:
        TextParser(checker).feed(step)
    sender.join()
    assert "poll" in str(caught.getrepr(style="native"))


def follow(clauses, false, hints):
    """By the definition: True for a conflict, False for none, None for a bad hint."""
    for hint in itertools.takewhile(lambda hint: hint > 0, hints):
        if hint not in clauses or len(rest := clauses[hint] - false) > 1:
            return None
        if not rest:
            return True
        false.add(-rest.pop())
    return False


def holds(clauses, lemma, hints):
    false = set(lemma)
    if any(-literal in false for literal in false):
        return True
    if (outcome := follow(clauses, false, hints)) is not False or not lemma:
        return bool(outcome)
    named = [(-hint, hints[at + 1 :]) for at, hint in enumerate(hints) if hint < 0]
    if sorted(n for n, _ in named) != sorted(n for n in clauses if -lemma[0] in clauses[n]):
        return False
    for number, rest in named:
        assumed = false | (clauses[number] - {-lemma[0]})
        if not any(-x in assumed for x in assumed) and not follow(clauses, assumed, rest):
            return False
    return True


def refutes(formula, steps):
    clauses = dict(enumerate(map(set, formula), 1))
    for number, literals, *hints in steps:
        if number == "d":
            clauses = {n: clause for n, clause in clauses.items() if n not in literals}
        elif number in clauses or not holds(clauses, literals, *hints):
            return False
        elif not literals:
            return True
        else:
            clauses[number] = set(literals)
    return False


def propagation(clauses, false):
    """The hints that unit propagation gives, and whether they end in a conflict."""
    hints, before = [], None
    while before != len(hints):
        before = len(hints)
        for number, clause in clauses.items():
            if len(rest := clause - false) <= 1 and not any(-x in false for x in rest):
                hints.append(number)
                if not rest:
                    return hints, True
                false.add(-rest.pop())
    return hints, False


def random_proof(rng):
    """A formula, and steps that hold, RAT among them. About half of them end in a refutation."""
    count = rng.randint(3, 6)
    formula = [
        random_clause(rng, range(1, count + 1), rng.choice([2, 3, 3, 4]))
        for _ in range(rng.randint(2 * count, 6 * count))
    ]
    clauses, steps, number = dict(enumerate(map(set, formula), 1)), [], len(formula)
    for _ in range(60):
        number += rng.choice([1, 1, 1, 7])
        if steps and clauses and rng.random() < 0.1:
            steps.append(("d", [gone := rng.choice(list(clauses))]))
            del clauses[gone]
        lemma = random_clause(rng, range(1, count + 3), rng.choice([0, 1, 1, 2, 2, 3]))
        hints, conflict = propagation(clauses, false := set(lemma))
        for other, clause in clauses.items() if lemma and not conflict else ():
            if -lemma[0] in clause:
                hints += [-other, *propagation(clauses, false | (clause - {-lemma[0]}))[0]]
        if holds(clauses, lemma, hints):
            steps.append((number, lemma, hints))
            clauses[number] = set(lemma)
            if not lemma:
                break
    return formula, steps


def mutant_of(rng, steps):
    steps = [(step[0], *map(list, step[1:])) for step in steps]
    at = rng.randrange(len(steps))
    numbers = rng.choice(steps[at][1:])
    place = rng.randrange(len(numbers) + 1)
    if rng.random() < 0.2:
        steps[at : at + 1] = rng.choice([[], [steps[at]] * 2, [rng.choice(steps), steps[at]]])
    else:
        others = [[], [rng.randint(1, 9)], numbers[place : place + 1] * 2]
        if steps[at][0] != "d":
            others.append([-number for number in numbers[place : place + 1]])
        numbers[place : place + 1] = rng.choice(others)
    return steps


def test_random_proofs_and_their_mutants_against_the_definition(monkeypatch):
    outcomes = set()
    for seed in range(ROUNDS // 4):
        rng = random.Random(seed)
        formula, steps = random_proof(rng)
        monkeypatch.setattr(streams, "BLOCK_SIZE", rng.choice([7, 1000, 1000]))
        for case in [steps, *(mutant_of(rng, steps) for _ in range(6))]:
            if len(case) < 2:  # nothing would be left to tell it from DRAT by
                continue
            verdict = check_proof(formula, rng.choice([lrat_text, lrat_binary])(case))
            assert bool(verdict) == refutes(formula, case), seed
            assert not verdict or not is_satisfiable([formula[n] for n in verdict.core]), seed
            has_rat = any(hint < 0 for step in case if step[0] != "d" for hint in step[2])
            outcomes.add((bool(verdict), has_rat))
    assert len(outcomes) == 4


def test_no_mutant_refutes_a_satisfiable_formula():
    """The proof is that of a formula that differs in a few literals, so it very nearly holds."""
    fragments = [b"0", b" 0 ", b"\0", b"-", b"d", b" d ", b"a", b"\n", b"\x80", b"1", b"\2"]
    tried = 0
    for seed in range(ROUNDS // 4):
        rng = random.Random(seed)
        formula, steps = random_proof(rng)
        if not refutes(formula, steps):
            continue
        while not is_satisfiable(formula):
            clause = rng.choice(formula)
            clause[rng.randrange(len(clause))] *= -1
        for _ in range(15):
            encode = rng.choice([lrat_text, lrat_binary])
            for proof in encode(mutant_of(rng, steps)), mutated(rng, encode(steps), fragments):
                verdict = check_proof(formula, proof)
                assert not verdict, seed
                assert verdict.reason.isprintable(), seed
                tried += 1
    assert tried > ROUNDS
