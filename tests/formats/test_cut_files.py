"""A file that was cut short is refused, in every format that has a count and by every call."""

import bz2
import gzip
import io
import lzma
import random
import warnings

import pytest

import satcore
from satcore import DimacsError, DimacsWarning
from satcore._cli.main import main
from support import formulas
from support.problems import random_problem

PACKERS = [bytes, gzip.compress, bz2.compress, lzma.compress]


def dimacs_text(rng, header="p cnf 120 {}"):
    """With numbers of several digits, xor lines, and clauses that share or span lines."""
    rows = [f"x{rng.randint(1, 120)} -{rng.randint(1, 120)} 0\n" for _ in range(rng.randint(0, 2))]
    gaps = rng.choice([" ", " \n"])
    for clause in formulas.random_ksat(rng, 120, rng.randint(2, 5)):
        # Once a clause has spanned lines, the end of a line cannot pass for that of a clause.
        rows.append("".join(f"{literal}{gaps[-1]}" for literal in clause) + "0" + rng.choice(gaps))
    return "\n".join([header.format(len(rows)), "".join(rows) + "\n"])


TEXTS = {
    "cnf": dimacs_text,
    "pcnf": lambda rng: dimacs_text(rng, "c note\np pcnf 120 {} 1\nvp 12 0"),
    **{
        format: lambda rng, format=format: random_problem(rng, format, objective=True).text
        for format in ["knf", "cnf+", "opb", "wcnf"]
    },
}


def meaning(data, maximizing):
    """None if the file is refused."""
    with warnings.catch_warnings(action="ignore", category=DimacsWarning):
        try:
            try:
                return satcore.read_dimacs(io.BytesIO(data))
            except DimacsError:
                optimize = satcore.maximize if maximizing else satcore.minimize
                result = optimize(io.BytesIO(data))
                return result.status, result.cost, result.model
        except DimacsError:
            return None


@pytest.mark.parametrize("format", TEXTS)
def test_a_file_cut_at_any_byte_is_refused_or_means_what_the_whole_does(format):
    for seed in range(24):
        rng = random.Random(seed)
        text = TEXTS[format](rng).replace("\n", rng.choice(["\n", "\r\n"]))
        data = PACKERS[max(0, seed % 8 - 4)](text.encode(rng.choice(["utf-8"] * 5 + ["utf-16"])))
        whole = meaning(data, "max:" in text)
        assert whole is not None, seed
        for length in range(len(data)):
            assert meaning(data[:length], "max:" in text) in (None, whole), (seed, length)


NINE = "1 2 3 4 5 6 7 8 9"


@pytest.mark.parametrize(
    ("row", "is_ambiguous"),
    [
        (f"{NINE} <= 1", False),
        (f"{NINE} 10 <= 1", True),
        (f"{NINE} 10 < 1", True),
        (f"{NINE} 10 > 1", True),
        (f"{NINE} 10 <= 1 ", False),
        (f"{NINE} 10 <= 2", False),
        (f"{NINE} 10 <= 0", False),
        ("w 60*1 59*2 >= 12", False),
        ("w 60*1 60*2 >= 12", True),
        ("w -60*1 -60*2 >= -12", True),
        (f"w {2**61}*1 {2**61}*2 <= {2**62}", False),
    ],
)
def test_a_last_bound_needs_a_line_end_only_if_another_digit_could_follow(row, is_ambiguous):
    text = f"p cnf+ 10 1\n{row}".encode()
    whole = meaning(text + b"\n", False)
    assert whole is not None
    assert meaning(text, False) == (None if is_ambiguous else whole)


CUT = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n"


@pytest.mark.parametrize(
    "call",
    [
        satcore.solve,
        satcore.solve_each,
        satcore.Solver,
        satcore.Solver().add_clauses,
        satcore.models,
        satcore.minimize,
        satcore.read_dimacs,
        satcore.simplify,
        satcore.unsat_subset,
        satcore.explain.record,
        lambda source: satcore.sample(source, 1),
        lambda source: satcore.check_model(source, [1, 2]),
        lambda source: satcore.check_proof(source, b"0\n"),
    ],
)
def test_every_call_refuses_too_few_clauses(call):
    with pytest.raises(DimacsError, match=r"cut short.*relaxed=True"):
        call(io.StringIO(CUT))


def test_relaxed_reads_too_few_clauses_but_no_cut_line():
    assert len(satcore.read_dimacs(io.StringIO(CUT), relaxed=True)) == 3
    with pytest.raises(DimacsError, match="cut short"):
        satcore.read_dimacs(io.StringIO(CUT + "-1"), relaxed=True)
    with pytest.raises(ValueError, match="not both"):
        satcore.read_dimacs(io.StringIO(CUT), relaxed=True, strict=True)


@pytest.mark.parametrize(
    ("words", "code"), [("cut", 10), ("check cut --model model", 0), ("explain cut -o page", 0)]
)
def test_every_command_needs_the_flag(words, code, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cut").write_text(CUT)
    (tmp_path / "model").write_text("v 1 2 0\n")
    assert main(words.split()) == 1
    assert "--relaxed" in capsys.readouterr().err
    assert main([*words.split(), "--relaxed"]) == code
