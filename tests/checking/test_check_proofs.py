"""check_proof on chosen cases."""

import gzip
import io
import itertools
import lzma
from array import array

import pytest

from satcore._checking.proofs import check_proof
from satcore._core.check import Checker, TextParser
from support.memory import MEGABYTE, PRELUDE, measures_memory
from support.processes import ctrl_c_once_busy

# Every pair of values of 1 and 2 is ruled out. Clause 2 plays no part.
SQUARE = [[1, 2], [1, -2], [3, 4], [-1, 2], [-1, -2]]
CUBE = [list(clause) for clause in itertools.product([1, -1], [2, -2], [3, -3])]
CUBE_STEPS = [("a", [1, 2]), ("d", [3, 2, 1]), ("a", [1]), ("a", [2])]


def as_text(steps):
    lines = (["d"] * (kind == "d") + [*map(str, clause), "0\n"] for kind, clause in steps)
    return "".join(map(" ".join, lines)).encode()


def as_binary(steps):
    proof = bytearray()
    for kind, clause in steps:
        proof += kind.encode()
        for literal in clause:
            number = 2 * abs(literal) + (literal < 0)
            while number > 127:
                proof.append(number & 127 | 128)
                number >>= 7
            proof.append(number)
        proof.append(0)
    return bytes(proof)


both_forms = pytest.mark.parametrize("encode", [as_text, as_binary])


@both_forms
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress])
def test_a_proof_is_bytes_a_file_or_a_path(encode, pack, tmp_path):
    proof = pack(encode(CUBE_STEPS))
    path = tmp_path / "proof"
    path.write_bytes(proof)
    for given in [proof, io.BytesIO(proof), path, str(path)]:
        verdict = check_proof(CUBE, given)
        assert (bool(verdict), verdict.reason, verdict.core) == (True, "", tuple(range(8)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32-le"])
def test_text_as_people_save_it(encoding):
    text = "d 7 0\r\nc caf\xe9\r\n1\t2 0 1\r\n0 c done\r\n2 0"
    assert check_proof(CUBE, text.encode(encoding))
    assert check_proof(CUBE, io.StringIO(text))


@pytest.mark.parametrize("first", [[16, 24, 5], [16, -24, 16, 24], [], range(1, 100_000)])
def test_binary_that_starts_like_text(first):
    assert check_proof(CUBE, as_binary([("d", first), *CUBE_STEPS]))  # b"d 0\n", b"d 1 0"


def test_a_formula_that_propagation_refutes_needs_no_steps(tmp_path):
    assert check_proof([[5, 6], [1], [-1, 2], [-2], [7]], b"").core == (1, 2, 3)
    assert check_proof([[1, 2], []], b"").core == (1,)
    with pytest.raises(FileNotFoundError):
        check_proof([[]], tmp_path / "missing")
    with pytest.raises(TypeError, match="a proof is"):
        check_proof([[]], ["0"])


@both_forms
def test_a_proof_cut_anywhere_is_rejected(encode):
    proof = encode(CUBE_STEPS).rstrip(b"\n")
    for length in range(len(proof)):
        verdict = check_proof(CUBE, proof[:length])
        assert (bool(verdict), verdict.core) == (False, None)
        assert "cut short" in verdict.reason
    assert "archive is incomplete" in check_proof(CUBE, gzip.compress(proof)[:14]).reason


@pytest.mark.parametrize(
    ("formula", "proof", "reason"),
    [
        ([], b"0\n", "step 1 (line 1) fails: the empty clause does not follow"),
        (
            CUBE[1:],
            b"c\n1 -2 0\nd 9 0\n\n3 0 0",
            "step 3 (line 5) fails: the clause 3 0 is neither",
        ),
        (CUBE[1:], b"a\2\0a\0", "step 1 fails: the clause 1 0"),
        (CUBE, b"1 2 0\n1 x 0", "step 2 (line 2) is malformed: expected a literal"),
        (CUBE, b"2147483648 0", "found '2147483648'"),
        (CUBE, b"4294967297 0", "found '4294967297'"),
        (CUBE, b"1 -0", "found '-0'"),
        (CUBE, b"a\2\4\0x", "step 2 is malformed: expected 'a' or 'd' at byte 4"),
        (CUBE, b"a\1\0", "expected a literal at byte 1"),
        (CUBE, b"a\x82\x80\x80\x80\x10\0", "expected a literal at byte 5"),
        (CUBE, b"a" + b"\x80" * 99, "expected a literal at byte 5"),
    ],
)
def test_the_reason_names_the_first_step_that_fails(formula, proof, reason):
    verdict = check_proof(formula, proof)
    assert not verdict
    assert reason in verdict.reason
    assert reason in repr(verdict)


def test_a_false_step_that_does_not_matter_is_passed_over():
    assert check_proof(SQUARE, b"-3 0\n1 0\n").core == (0, 1, 3, 4)
    assert check_proof(SQUARE, b"-3 0\n-4 0\n").reason.startswith("step 1 ")


@both_forms
def test_rat_on_the_largest_variable(encode):
    new = 2**31 - 1  # defined as 1 and 2; the conflict needs these clauses, which are not RUP
    steps = [("a", [-new, 1]), ("a", [-new, 2]), ("a", [new, -1, -2]), ("a", [-new])]
    steps += [("d", [-1, -2, 3]), ("d", [-1, -2, -3]), ("a", [-1]), ("a", [2])]
    assert check_proof(CUBE, encode(steps))


def test_the_pivot_is_the_first_literal():
    assert "no conflict" in check_proof([[-1, 2]], b"3 1 0\n").reason
    assert "step 1" in check_proof([[-1, 2]], b"1 3 0\n").reason


def test_clauses_are_a_multiset():
    assert check_proof([*SQUARE, [2, 1, 1]], b"d 1 2 0\n1 0\n")
    assert not check_proof([*SQUARE, [2, 1, 1]], b"d 1 2 0\nd 2 1 0\n1 0\n")


@pytest.mark.parametrize(
    ("formula", "proof"),
    [([[1]], b"d 1 0\n-1 0\n0\n"), ([[1], [-1, 2]], b"d -1 2 0\n-2 0\n0\n")],
)
def test_a_deleted_reason_does_not_let_its_opposite_in_as_rat(formula, proof):
    assert "step 2" in check_proof(formula, proof).reason


def test_a_long_clause_takes_linear_time():
    count = 300_000
    formula = [range(1, count + 1), *([-variable] for variable in range(2, count + 1)), [-1]]
    assert len(check_proof(formula, b"").core) == count + 1


def test_the_core_is_written_as_it_was_given(tmp_path):
    formula = [[2, 1, 2], *SQUARE[1:]]
    expected = "p cnf 2 4\n2 1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"
    text, binary, path = io.StringIO(), io.BytesIO(), tmp_path / "core.cnf.gz"
    assert not check_proof(formula, b"", core=path)
    assert not path.exists()
    for core in [text, binary, path]:
        assert check_proof(formula, b"1 0\n", core=core)
    assert text.getvalue() == expected
    assert binary.getvalue() == gzip.decompress(path.read_bytes()) == expected.encode()


def test_the_core_never_overwrites_an_input(tmp_path):
    path = tmp_path / "proof"
    path.write_bytes(b"1 0\n")
    with pytest.raises(FileExistsError), path.open("rb") as file:
        check_proof(SQUARE, file, core=path)
    assert path.read_bytes() == b"1 0\n"


def test_ctrl_c_from_another_thread_stops_a_long_check():
    """Each lemma propagates the whole chain: minutes of work, unless the GIL is free."""
    length = 200_000
    checker = Checker(False)
    checker.add_inputs(array("i", [x for n in range(1, length) for x in (-n, n + 1, 0)]))
    # Each has a variable of its own, so that no lemma follows from an earlier one.
    TextParser(checker).feed(
        b"".join(b"%d -1 %d 0\n" % (length + n, length) for n in range(1, length))
    )
    sender = ctrl_c_once_busy()
    with pytest.raises(KeyboardInterrupt) as caught:
        checker.first_failure(2**62)
    sender.join()
    assert "poll" in str(caught.getrepr(style="native"))


@measures_memory
@pytest.mark.parametrize("megabytes", [8, 20, 50])
def test_running_out_of_memory_is_an_exception(megabytes, python):
    script = """
    import itertools
    from satcore import check_proof

    class Proof:
        names = itertools.count(10)
        def read(self, size):
            return b"".join(b"%d 1 2 0\\n" % next(self.names) for _ in range(1000))

    cap(int(sys.argv[1]))
    try:
        check_proof([[1, 2]], Proof())
    except MemoryError:
        print("out of memory")
    print(bool(check_proof([[1], [-1]], b"")))
    """
    assert python(PRELUDE + script, megabytes * MEGABYTE).splitlines() == ["out of memory", "True"]


@pytest.mark.parametrize(
    ("proof", "hint"), [(b"c x\ns SATISFIABLE\nv 1 0\n", "as a model"), (b"", "is empty")]
)
def test_what_is_no_proof_at_all_gets_a_hint(proof, hint):
    assert hint in check_proof([[1, 2]], proof).reason
