"""Each format refuses an input that is too large, by name and without filling the memory."""

import gzip

import pytest

from support.memory import MEGABYTE, capped_command, measures_memory

pytestmark = measures_memory

CAP = 100 * MEGABYTE
# A 32nd of the real limits, so that the tests reach them sooner.
SMALL_LIMITS = (
    "from satcore._formats import streams; "
    "streams.UNPACKED_ALLOWANCE //= 32; streams.MAX_GZIP_EXPANSION //= 32"
)
# The start of a file, a row of it, and the start and one term of a row.
FORMATS = {
    "knf": (b"p knf 9 9\n", b"k 2 1 2 3 0\n", b"k 2", b" 1"),
    "cnf+": (b"p cnf+ 9 9\n", b"w 4*1 3*2 2*3 >= 4\n", b"w", b" 4*1"),
    "opb": (b"* #variable= 9 #constraint= 9\n", b"+2 x1 +1 x2 +1 x3 >= 2 ;\n", b"min:", b" +2 x1"),
    "wcnf": (b"p wcnf 9 9 99\n", b"4 1 2 0\n", b"4", b" 1"),
    "wcnf of 2022": (b"h 1 2 0\n", b"4 1 2 0\n", b"h", b" 1"),
    "icnf": (b"p inccnf\n", b"1 2 3 0\n", b"a", b" 1"),
    "pcnf": (b"p pcnf 9 9 1\n", b"vp 1 2 3 0\n", b"vp", b" 1"),
}


def bomb(folder, start, filler):
    """An archive of a few megabytes, in which the filler goes on for two gigabytes."""
    member = gzip.compress(filler * (MEGABYTE // len(filler)))
    (folder / "bomb").write_bytes(gzip.compress(start) + member * 2048)
    return folder / "bomb"


def refusal(*arguments):
    code, output, errors = capped_command(CAP, *arguments, setup=SMALL_LIMITS)
    assert code == 1
    assert "s SAT" not in output
    return (output + errors).strip()


@pytest.mark.parametrize("name", FORMATS)
@pytest.mark.parametrize("endless", ["file", "row", "word"])
def test_an_endless_input(name, endless, tmp_path):
    header, row, opening, term = FORMATS[name]
    start, filler = {"file": (b"", row), "row": (opening, term), "word": (opening + term, b"7")}[
        endless
    ]
    message = refusal(bomb(tmp_path, header + start, filler), "-q")
    assert "times its size" in message


@pytest.mark.parametrize(
    "text",
    [
        "p knf 9999999999 1\n",
        "p knf 2 1\nk 1 1 9999999999 0\n",
        "p knf 2 1\nk {huge} 1 2 0\n",
        "p cnf+ 2 1\nw {huge}*1 >= 1\n",
        "p cnf+ 2 1\n1 2 <= {huge}\n",
        "* #variable= 9999999999 #constraint= 1\n+1 x1 >= 1 ;\n",
        "+1 x9999999999 >= 1 ;\n",
        "+{huge} x1 >= 1 ;\n",
        "p wcnf 9999999999 1 5\n",
        "h 1 0\n{huge} 1 0\n",
        "p inccnf\na 9999999999 0\n",
    ],
)
def test_a_number_out_of_range(text, dimacs):
    message = refusal(dimacs(text.format(huge="9" * 100_000)), "-q")
    assert "line" in message
    assert len(message) < 1000


@pytest.mark.parametrize(
    "text",
    [
        "p knf 1000000000 1\nk 2 1 2 1000000000 0\n",
        "p cnf+ 1000000000 1\nw 2*1 3*1000000000 >= 3\n",
        "min: +1 x1000000000 ;\n+2 x1 +1 x1000000000 >= 1 ;\n",
        "p wcnf 1000000000 1 5\n2 1000000000 0\n",
        "p inccnf\n1000000000 0\na 999999999 0\n",
    ],
)
def test_a_large_variable_costs_no_memory(text, dimacs):
    assert capped_command(64 * MEGABYTE, dimacs(text), "-n")[0] in (10, 30)


@pytest.mark.parametrize(
    ("start", "filler"),
    [
        pytest.param(b"3 3 3", b" 4 5", id="a witness in DSR"),
        pytest.param(b"a\6\6\6", b"\x08\x0a", id="a witness in binary DSR"),
        pytest.param(b"2 3 3 3", b" 4 5", id="a witness in LSR"),
        pytest.param(b"2 2 1 0 1 0\n3 4 0", b" 1", id="hints"),
        pytest.param(b"3 3 3 4 ", b"5", id="a word"),
    ],
)
def test_an_endless_proof(start, filler, dimacs, tmp_path):
    message = refusal("check", dimacs([[1, 2]]), bomb(tmp_path, start, filler))
    assert "times its size" in message
