"""DSR and LSR: chosen cases, mutated proofs, and proofs that are written with hints."""

import collections
import gzip
import io
import random
import re

import pytest
from test_check_proofs import SQUARE, as_binary, as_text

import satcore
from fuzzing.mutation import ROUNDS
from satcore._checking.proofs import check_and_export
from support import formulas, specialists
from support.oracles import peer_satisfiable
from support.redundancy import first_false_step, split_witness, steps_of

# Pigeon p in hole h is 3 * p + h + 1. The witnesses swap holes, so that pigeon 0 takes the first.
PIGEONS = formulas.pigeonhole(4, 3)
TWO_PIGEONS = PIGEONS[:2] + PIGEONS[4:]  # satisfiable, so every step is checked
SWAP_LAST = [2, 1, 2, 2, 3, 2, 5, 6, 6, 5, 8, 9, 9, 8, 11, 12, 12, 11]
SWAP_FIRST = [1, 1, 1, 2, 1, 4, 5, 5, 4, 7, 8, 8, 7, 10, 11, 11, 10]
STEPS = [("a", SWAP_LAST), ("a", SWAP_FIRST), ("a", [5]), ("a", [])]


def with_hints(clauses, proof):
    hinted = io.BytesIO()
    assert check_and_export(clauses, proof, None, hinted)
    return hinted.getvalue()


@pytest.mark.parametrize("encode", [as_text, as_binary])
def test_swaps_are_witnesses(encode):
    assert satcore.check_proof(PIGEONS, encode(STEPS))
    assert "no conflict" in satcore.check_proof(TWO_PIGEONS, encode(STEPS[:2])).reason
    assert "step 1" in satcore.check_proof(TWO_PIGEONS, encode([("a", [2, 1])])).reason


def test_the_binary_form_of_dsr_trim():
    proof = b"".join(b"\1" + as_binary([step])[1:] for step in STEPS)
    assert satcore.check_proof(PIGEONS, b"\2\x40\0" + proof)


def test_the_binary_lsr_of_dsr_trim():
    """Its deletions have a number of their own, here that of a clause which is still needed."""
    steps = [("\3", [6, 1, 0, 1, 2]), ("\4", [6, 1, 2]), ("\3", [7, 0, 6, 4, 5])]
    assert satcore.check_proof(SQUARE, as_binary([("\4", [5, 3]), *steps]))
    assert (
        "names clause 2" in satcore.check_proof(SQUARE, as_binary([("\4", [5, 2]), *steps])).reason
    )


@pytest.mark.parametrize(
    "witness", [SWAP_FIRST[:5] + SWAP_FIRST[7:], SWAP_FIRST[:-1], [*SWAP_FIRST[:-1], -10]]
)
def test_a_wrong_witness_is_named(witness):
    verdict = satcore.check_proof(TWO_PIGEONS, as_text([STEPS[0], ("a", witness)]))
    assert (
        verdict.reason
        == "step 2 (line 2) fails: the clause 1 0 is not RUP, and its witness does not hold"
    )


def test_a_witness_must_keep_the_lemmas_too():
    """The same swap would give pigeon 1 the first hole as well."""
    second = [4, 4, 4, 1, 2, 2, 1, 5, 4, 7, 8, 8, 7, 10, 11, 11, 10]
    clauses = [*TWO_PIGEONS, [-3], [-6]]
    assert "no conflict" in satcore.check_proof(clauses, as_text([("a", second)])).reason
    assert "step 2" in satcore.check_proof(clauses, as_text([STEPS[1], ("a", second)])).reason


def test_a_witness_that_undoes_its_own_clause_does_not_hold():
    """The pivot is made true, and then replaced by itself."""
    assert not satcore.check_proof([[1, 2]], b"3 3 3 3 3 0\n-3 -3 -3 3 3 0\n0\n")
    assert not satcore.check_proof([[1, 2]], b"2 3 3 3 3 3 0 0\n3 -3 -3 -3 3 3 0 0\n4 0 2 3 0\n")


@pytest.mark.parametrize("source", [bytes, io.BytesIO, "path"])
def test_drat_may_still_write_a_pivot_twice(source, tmp_path):
    clauses = [[a, b, c] for a in (1, -1) for b in (2, -2) for c in (3, -3)]
    proof = b"2 2 1 0\n1 1 0\n2 2 0\n"
    (tmp_path / "proof.gz").write_bytes(gzip.compress(proof))
    assert satcore.check_proof(
        clauses, tmp_path / "proof.gz" if source == "path" else source(proof)
    )


def test_lrat_may_still_write_a_pivot_twice():
    assert satcore.check_proof(SQUARE, b"6 3 3 1 0 1 2 0\n7 1 0 1 2 0\n8 0 7 4 5 0\n")


# With hints


def test_a_proof_with_hints_has_only_what_is_needed():
    text = with_hints(SQUARE, b"3 4 1 0\n1 0\n0\n")
    assert text == b"5 d 3 0\n6 1 0 1 2 0\n6 d 1 2 0\n7 0 6 4 5 0\n"


def test_a_formula_that_needs_no_proof_gets_one():
    assert with_hints([[1], [-1], [2]], b"") == b"3 d 3 0\n4 0 1 2 0\n"
    assert with_hints([[1], []], b"") == b"2 d 1 0\n3 0 2 0\n"


def test_lsr_must_name_every_clause_that_the_witness_changes():
    lines = with_hints(PIGEONS, as_text(STEPS)).decode().splitlines()
    assert satcore.check_proof(PIGEONS, "\n".join(lines).encode())
    at = next(number for number, line in enumerate(lines) if " -" in line.partition(" 0 ")[2])
    lines[at] = re.sub(r" -\d+( \d+)* 0$", " 0", lines[at])
    assert (
        "which its hints leave out"
        in satcore.check_proof(PIGEONS, "\n".join(lines).encode()).reason
    )


def test_the_command_writes_hints_only_for_a_verified_proof(command, dimacs, tmp_path):
    formula, proof, hinted = (
        dimacs(formulas.pigeonhole(9, 8)),
        tmp_path / "p",
        tmp_path / "p.lsr.gz",
    )
    done = command(formula, "--proof", proof, "--proof-format", "dsr")
    assert (done.returncode, "c switched off for the proof: simulate," in done.stdout) == (
        20,
        True,
    )
    assert (
        command("check", dimacs(PIGEONS[1:], "other.cnf"), proof, "--lrat", hinted).returncode == 1
    )
    assert not hinted.exists()
    for _ in range(2):  # an earlier one is replaced without a word
        done = command("check", formula, proof, "--lrat", hinted)
        assert (done.returncode, done.stderr) == (0, "")
    assert gzip.decompress(hinted.read_bytes()).endswith(b" 0\n")
    assert command("check", formula, hinted).returncode == 0
    assert "has hints already" in command("check", formula, hinted, "--lrat", tmp_path / "x").stderr
    assert "would overwrite" in command("check", formula, proof, "--lrat", proof).stderr


@pytest.mark.parametrize(
    "words",
    [
        "check f --model m --lrat x",
        "check f p --lrat -",
        "check f p --lrat x --core ./x",
        "f p --proof q",
        "f --proof -",
        "f --proof p --proof-format lrat",
        "f --proof other.cnf",
    ],
)
def test_bad_usage(command, words, tmp_path):
    assert command(*words.split(), cwd=tmp_path).returncode == 2


# Mutated proofs


def refutation(rng, most_clauses):
    """A formula, and the solver's steps for it, of which some have a witness."""
    while True:
        clauses, proof = specialists.disguised(rng), io.StringIO()
        options = {"proof": proof, "proof_format": "dsr", "simplify_interval": 0}
        if len(clauses) <= most_clauses and not satcore.solve(clauses, **options):
            steps = steps_of(proof.getvalue())
            if any(split_witness(literals)[0] != literals for _, literals in steps):
                return clauses, steps


def mutant(rng, steps):
    """With a few literals changed, most often in a witness, or steps dropped."""
    steps = [(kind, list(literals)) for kind, literals in steps]
    witnessed = [x for _, x in steps if len(set(x)) < len(x)] or [x for _, x in steps]
    for _ in range(rng.randint(0, 3)):
        literals = rng.choice(witnessed if rng.random() < 0.7 else [x for _, x in steps])
        at = rng.randrange(len(literals) + 1)
        other = [rng.choice(literals or [1]) * rng.choice((1, -1))]
        edits = [(1, other), (2, []), (1, []), (0, other * 2), (len(literals), [])]
        length, new = rng.choice(edits)
        literals[at : at + length] = new
    return [step for step in steps if rng.random() > 0.01]


def satisfiable_part(rng, clauses):
    """With clauses dropped or widened until it has a model: so the proof comes close to holding."""
    clauses, variables = list(clauses), formulas.largest_variable(clauses)
    while not peer_satisfiable(clauses):
        at = rng.randrange(len(clauses))
        clauses[at] = [*clauses[at], rng.choice((1, -1)) * rng.randint(1, variables + 1)]
        if rng.random() < 0.5:
            clauses[at] = [1, -1]  # which keeps the numbers of the others
    return clauses


def test_no_mutated_proof_refutes_a_satisfiable_formula():
    reasons = collections.Counter()
    for seed in range(ROUNDS // 20):
        rng = random.Random(seed)
        clauses, steps = refutation(rng, 400)
        hinted = steps_of(
            re.sub(r"(?m)^\d+ d.*\n", "", with_hints(clauses, as_text(steps)).decode())
        )
        for _ in range(5):
            weaker = satisfiable_part(rng, clauses)
            for original, encode in ((steps, as_text), (steps, as_binary), (hinted, as_text)) * 2:
                verdict = satcore.check_proof(weaker, encode(mutant(rng, original)))
                assert not verdict, seed
                reasons.update(re.findall("witness does not hold|hints", verdict.reason)[:1])
    assert min(reasons["witness does not hold"], reasons["hints"]) > ROUNDS // 10


def test_mutated_proofs_fail_where_the_definition_says():
    outcomes = collections.Counter()
    for seed in range(ROUNDS // 4):
        rng = random.Random(seed)
        clauses, steps = refutation(rng, 60)
        changed = [step for step in mutant(rng, steps) if step[0] == "a"] + [("a", [])]
        false_step = first_false_step(clauses, changed)
        verdict = satcore.check_proof(clauses, as_text(changed))
        outcomes[bool(verdict), false_step is None] += 1
        if not verdict:
            assert f"step {false_step} " in verdict.reason, seed
    assert outcomes[True, True] > 10
    assert outcomes[False, False] > 10
