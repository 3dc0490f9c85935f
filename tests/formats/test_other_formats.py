"""KNF, CNF+, OPB, WCNF and iCNF: what they mean, and what is tolerated, warned of or refused."""

import gzip
import io
import lzma
import random
import re
import warnings

import pytest

import satcore
from fuzzing.mutation import ROUNDS, mutated
from satcore import DimacsError, DimacsWarning
from satcore._formats import recognition, streams, text
from satcore._formats.cnf import add_records, packed
from satcore._formats.constraints import AT_LEAST, AT_MOST, EXACTLY, XOR, constraints_in
from satcore._formats.reading import Reading
from support.problems import FORMATS, VARIABLES, random_problem

OPB_HEADER = "* #variable= 3 #constraint= 2\n"
OPB = OPB_HEADER + "+2 x1 -1 x2 +1 ~x3 >= 2 ;\n-1 x1 -1 x2 >= -1 ;\n"
KNF = "p knf 3 2\nk 2 1 -2 3 0\n-1 -2 0\n"
CNF_PLUS = "p cnf+ 3 3\n1 -2 3 <= 1\nw 2*1 -1*-3 1*2 = 2\n-1 -2 0\n"
WCNF = "p wcnf 3 3 9\n4 -3 0\n9 -1 -2 0\n2 1 3 0\n"
WCNF_2022 = "4 -3 0\nh -1 -2 0\n2 1 3 0\n"
ICNF = "p inccnf\n-1 -2 0\na 1 -3 0\n"
SOFT = (False, [], [], [-3, 0, 1, 3, 0], [4, 2])
MEANINGS = {
    OPB: ("opb", [(AT_LEAST, 2, [1, 2, -3], [2, -1, 1])], None, []),
    KNF: ("knf", [(AT_LEAST, 2, [1, -2, 3], [1, 1, 1])], None, []),
    CNF_PLUS: (
        "cnf+",
        [(AT_MOST, 1, [1, -2, 3], [1, 1, 1]), (EXACTLY, 2, [1, -3, 2], [2, -1, 1])],
        None,
        [],
    ),
    WCNF: ("wcnf", [], SOFT, []),
    WCNF_2022: ("wcnf", [], SOFT, []),
    ICNF: ("icnf", [], None, [(1, -3)]),
}


def read(content, **keywords):
    """The reading, the clauses with its sums, and the queries."""
    if isinstance(content, str | bytes):
        content = io.BytesIO(content.encode() if isinstance(content, str) else content)
    reading = Reading(content, with_objective=True, with_queries=True, **keywords)
    cnf, queries = satcore.CNF(), []
    while True:
        for block in reading.blocks():
            cnf.add_clauses(block)
        if reading.query is None:
            return reading, cnf, queries
        queries.append(reading.query)


def meaning(content, **keywords):
    reading, cnf, queries = read(content, **keywords)
    sums = constraints_in(reading.records)
    sums = [(each.kind, each.bound, [*each.literals], [*each.weights]) for each in sums]
    if goal := reading.objective:
        parts = goal.literals, goal.weights, goal.soft_clauses, goal.soft_weights
        goal = (goal.maximizing, *map(list, parts))
    return list(cnf), reading.num_vars, (reading.format, sums, goal, queries)


@pytest.mark.parametrize("format", FORMATS)
def test_random_files_have_the_models_and_the_costs_of_their_text(format, monkeypatch):
    for seed in range(120):
        rng = random.Random(seed)
        monkeypatch.setattr(streams, "BLOCK_SIZE", rng.choice([1, 7, 10_000]))
        monkeypatch.setattr(text, "LONG_LINE", rng.choice([2, 10_000]))
        problem = random_problem(rng, format, objective=seed % 2)
        reading, cnf, _ = read(problem.text, strict=True)
        add_records(cnf, reading.records)
        packed(cnf).num_vars = reading.num_vars
        assert reading.num_vars == VARIABLES
        assert sorted(map(list, satcore.models(cnf))) == problem.models(), seed
        assert (reading.objective is None) == (problem.goal is None and "wcnf" not in format)
        for model in problem.models() if reading.objective else ():
            assert reading.objective.maximizing == ("max:" in problem.text)
            assert reading.objective.cost(model.__contains__) == problem.cost(model), seed


@pytest.mark.parametrize("content", MEANINGS)
@pytest.mark.parametrize(
    "saved",
    [
        lambda content: content.rstrip(),
        lambda content: content.replace("\n", " \t\r\n\r\n").replace(" ", "  "),
        lambda content: gzip.compress(content.encode()),
        lambda content: lzma.compress(content.encode()),
        lambda content: content.replace("\n", "\n* a; b\n" if "x" in content else "\nc 1 0\n"),
        lambda content: re.sub(
            "([0;])\n", r"\1 * x1\n" if "x" in content else r"\1 c 1\n", content
        ),
    ],
)
def test_clean_files(content, saved):
    assert meaning(saved(content), strict=True) == ([[-1, -2]], 3, MEANINGS[content])


@pytest.mark.parametrize("content", MEANINGS)
@pytest.mark.parametrize(
    "saved",
    [
        lambda content: content.encode("utf-8-sig"),
        lambda content: content.encode("utf-16"),
        lambda content: content.replace("\n", "\r"),
        lambda content: content.replace("-", "\u2212"),
        lambda content: content.replace(" ", "\xa0"),
        lambda content: content.upper(),
        lambda content: content + "\x1a",
        lambda content: "C note\n" + content,
    ],
)
def test_odd_files_are_read_in_silence_unless_strict(content, saved):
    assert meaning(saved(content)) == ([[-1, -2]], 3, MEANINGS[content])
    with pytest.raises(DimacsError, match=r"strict \S+ does not allow"):
        read(saved(content), strict=True)


@pytest.mark.parametrize(
    "body",
    [
        "2x1-1x2+1~x3>=2;-1x1-1x2>=-1;",
        "2 x1\n-1 x2\n* 5 x3\n1 ~x3\n>=\n+2\n; 1 x1 1 x2 <= 1 ;",
        "2*x1 - x2 + ~x3 > 1;\nx1 + x2 < 2;",
        "2 * x1 + -1 * x2 + 1 * ~x3 \u2265 2;\n-x1 -x2 >= - 1;",
        "+2 x1 -1 x2 +1 ~x3 >= 2 ;\n* #variable= 9 #constraint= 9\n+7 ~x1 +0 x3 +9 ~x2 >= 5 ;",
    ],
)
@pytest.mark.parametrize("header", [OPB_HEADER, "", "* x1 : x#a\n" * 20_000], ids=range(3))
def test_spellings_of_opb(header, body):
    assert meaning(header + body) == ([[-1, -2]], 3, MEANINGS[OPB])


def test_objectives_of_opb():
    assert meaning("max: 3 x1 -4 ~x2;")[2][2] == (True, [1, -2], [3, -4], [], [])
    assert meaning("1 x1 >= 1;\nmin: ;")[2][2] == (False, [], [], [], [])
    assert meaning(f"min: {2**61} x1 -{2**61} x2;")[2][2][2] == [2**61, -(2**61)]


def test_bounds_at_the_limit():
    assert meaning(f"-{2**62} x1 >= {2**62};")[2][1] == [(AT_LEAST, 2**62, [1], [-(2**62)])]
    assert meaning(f"-{2**62} x1 <= -{2**62};")[0] == [[1]]


def test_the_zero_after_a_bound_is_no_empty_clause():
    assert meaning("p cnf+ 2 1\n1 2 <= 1 0\n")[0] == [[-1, -2]]
    assert meaning("p cnf+ 2 2\n1 2 <= 1\n0\n")[0] == [[-1, -2], []]


@pytest.mark.parametrize("top", [7, 2**62, 2**64 - 1, 10**25])
def test_a_weight_is_hard_from_the_top_on(top):
    content = f"p wcnf 4 6 {top}\n{top} 1 0\n0{top + 1} 2 0\nh 3 0\n6 4 0\n0 -4 0\n1 0\n"
    assert meaning(content) == (
        [[1], [2], [3]],
        4,
        ("wcnf", [], (False, [], [], [4, 0, 0], [6, 1]), []),
    )


def test_without_a_top_all_clauses_are_soft():
    assert meaning("p wcnf 1 1\n99 1 0\n")[2][2] == (False, [], [], [1, 0], [99])


@pytest.mark.parametrize("name", ["soft.wcnf", "SOFT.WCNF.gz"])
def test_soft_clauses_alone_are_told_by_the_file_name(tmp_path, name):
    (tmp_path / name).write_text("4 -3 0\n2 1 3 0\n")
    assert meaning(tmp_path / name) == ([], 3, MEANINGS[WCNF])


def test_a_hard_clause_may_come_late_but_not_too_late(monkeypatch):
    monkeypatch.setattr(streams, "BLOCK_SIZE", 100)
    content = "1 -1 0\n" * 500 + "h 1 0\n"
    assert meaning(content)[0] == [[1]]
    monkeypatch.setattr(recognition, "MAX_HELD", 1000)
    with pytest.raises(DimacsError, match=r"line 501: .*a MaxSAT file.*suffix \.wcnf"):
        read(content)


def test_projections():
    assert read("* ind 3 0\n" + OPB + "* p show 1 0\n")[0].projection.required() == (3, 1)
    assert read("c ind 3 0\n" + KNF + "c p show 1 0\n")[0].projection.required() == (3, 1)


def test_each_query_comes_after_its_clauses_and_before_the_next():
    reading = Reading(io.StringIO("p inccnf\n1 0\na 0\na -5 0 c why\n2\n7 0\n"), with_queries=True)
    stages = []
    for _ in range(3):
        literals = [literal for block in reading.blocks() for literal in block]
        stages.append((literals, reading.query, reading.num_vars))
    assert stages == [([1, 0], (), 1), ([], (-5,), 5), ([2, 7, 0], None, 7)]


@pytest.mark.parametrize(
    ("clean", "content", "line", "message"),
    [
        *((each, "Exercise 4\n" + each, 1, "skipped 'Exercise 4'") for each in (OPB, KNF, ICNF)),
        (OPB, OPB.replace("e= 3", "e= 2"), 2, "declares 2 variables, but they go up to 3"),
        (OPB, OPB.replace("e= 3", "e= many"), 1, "the header must be"),
        (OPB, OPB.removesuffix(";\n") + "\n", 3, "the last constraint does not end in ';'"),
        (KNF, KNF.replace("3 2", "3 1", 1), 1, "every constraint counts"),
        (KNF, KNF.removesuffix("0\n") + "\n", 3, "does not end in 0"),
        (CNF_PLUS, CNF_PLUS.replace("3 3", "2 3", 1), 2, "go up to 3"),
        (WCNF, WCNF.removesuffix("0\n") + "\n", 4, "does not end in 0"),
    ],
)
def test_doubtful_files_get_one_warning_or_a_strict_error(clean, content, line, message):
    with pytest.warns(DimacsWarning, match=f"^line {line}: .*{message}") as caught:
        assert meaning(content) == ([[-1, -2]], 3, MEANINGS[clean])
    assert len(caught) == 1
    with pytest.raises(DimacsError):
        read(content, strict=True)


REFUSED = [
    ("+1 x1 * x2 >= 1 ;", 1, "found '\\*'"),
    ("+1 a + b d >= 1 ;", 1, "a weight before the product"),
    (OPB + "[2] +1 x1 >= 1 ;", 4, "needs a line 'soft: ;'"),
    ("soft: ;\nmin: 1 a ;", 2, "second objective"),
    ("+1 a >= 1\n+1 b >= 1", 2, "cut short"),
    ("+1 a >= 1 ;\n+1 b\n", 2, "cut short"),
    (f"+1 a >= {'9' * 1001} ;", 1, "1000 digits"),
    ("+1.5 x1 >= 1 ;", 1, "'1.5'; scale weights"),
    ("+1 x1 >= 0.5;", 1, "found '0.5'; scale"),
    ("+1,000 x1 >= 1 ;", 1, "found '1,000'"),
    ("+1 000 x1 >= 1 ;", 1, "expected a variable such as x1, found '000'"),
    (OPB + "c1: +1 x1 >= 1 ;", 4, "found 'c1:'"),
    ("c1: +1 x1 >= 1 ;\n" + OPB.removeprefix(OPB_HEADER), 1, "found 'c1:'"),
    ("+1 x1073741824 >= 1 ;", 1, "limit of 1073741823"),
    ("+1 x1 != 1 ;", 1, "found '!='"),
    ("+1 x1 => 1 ;", 1, "expected a bound, found '>'"),
    ("+1 x1 >= x2 ;", 1, "expected a bound"),
    ("+1 x1 +2 >= 1 ;", 1, "expected a variable"),
    ("+1 x1 ;", 1, "found ';'"),
    ("+1 x1 >= 1 +1 x2 >= 1 ;", 1, "expected ';'"),
    ("min: +1 x1\n+1 x3\n+1 x2 >= 1 ;", 1, "objective of line 1 does not end in ';'"),
    ("min: +1 x1 ;\nmax: +1 x1 ;", 2, "second objective"),
    ("+1 x1 >= 1;\n+1 x2 >= 1", 2, "cut short"),
    (OPB.removesuffix("-1 ;\n"), 3, "cut short"),
    (f"min: {2**62} x1 -1 x2 ;", 1, "add up to more than the limit of 2\\^62"),
    (f"{2**64 + 1} x1 +{2**64} x2 +1 x3 >= {2**64 + 2} ;", 1, "2\\^62"),
    ("* #variable= 5000000000 #constraint= 1\n", 1, "limit is 1073741823"),
    (OPB.replace("t= 2", "t= 3"), 1, "declares 3 constraints.*may be cut short"),
    (OPB.removesuffix(";\n"), 3, "cut short"),
    (OPB_HEADER[:20], 1, "cut short"),
    (WCNF_2022.replace("1 3", "1\n3"), 3, "in the next line, or lack its 0"),
    ("-1 0\n1 2\n3 0\n", 2, "in the next line, or lack its 0"),
    (KNF + "0\n", 4, "a slip, or the empty clause"),
    ("p cnf+ 2 1\nw 6*1 6*2 <= 1", 2, "bound may be cut short"),
    (OPB + "\0\0", 4, "binary data"),
    ("p knf 3\n", 1, "must be 'p knf VARIABLES CONSTRAINTS'"),
    (KNF + "k two 1 0\n", 4, "expected a bound, found 'two'"),
    (KNF + "k 2 cat 0\n", 4, "found 'cat'"),
    (KNF + "1 k 2 0\n", 4, "expected a literal, found 'k'"),
    (KNF + "k 2 -0 0\n", 4, "count from 1"),
    (KNF + "k 2 4294967297 0\n", 4, "past the limit"),
    (KNF + "k 2 1 2", 4, "cut short"),
    (KNF + KNF, 4, "second header"),
    (CNF_PLUS.removesuffix("0\n"), 4, "cut short"),
    (CNF_PLUS + "w 2*1 3 <= 1\n", 5, "expected a term such as"),
    (CNF_PLUS + "w 2*0 <= 1\n", 5, "expected a term such as"),
    (f"{CNF_PLUS}w {2**62}*1 1*2 <= 1\n", 5, "2\\^62"),
    ("p gcnf 1 1 1\n1 0\n", 2, "expected a group"),
    (WCNF + "2 1 2 <= 1\n", 5, "expected a literal"),
    (WCNF + "0.5 1 0\n", 5, "scale weights"),
    (WCNF + "x1 2 0\n", 5, "expected a weight"),
    ("p wcnf 1 1\nw 1 0.4 0\n", 2, "weighted model counting"),
    (f"p wcnf 1 1 {10**26}\n{10**25} 1 0\n", 2, "2\\^63"),
    ("9 1 0\np wcnf 1 1 9\n", 2, "must come first"),
    (WCNF_2022.removesuffix("0\n"), 3, "cut short"),
    (ICNF + "a 1 2\n", 4, "one query, and end in 0"),
    (ICNF + "1 2\na 1 0\n", 5, "inside a clause"),
    (ICNF + "a one 0\n", 4, "found 'one'"),
]


@pytest.mark.parametrize(("content", "line", "message"), REFUSED, ids=range(len(REFUSED)))
def test_refusals_name_the_line_and_the_cause(content, line, message, monkeypatch):
    for size in [1, 1000]:
        monkeypatch.setattr(streams, "BLOCK_SIZE", size)
        with pytest.raises(DimacsError, match=f"^line {line}: .*{message}"):
            read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [(WCNF, "MaxSAT"), (WCNF_2022, "MaxSAT"), ("min: 1 x1;", "objective"), (ICNF, "queries")],
)
@pytest.mark.parametrize(
    "call", [satcore.solve, satcore.Solver, satcore.models, satcore.read_dimacs, satcore.simplify]
)
def test_an_objective_or_a_query_is_never_dropped(content, message, call):
    with pytest.raises(DimacsError, match=message):
        call(io.StringIO(content))


@pytest.mark.parametrize("start", [OPB + "+1 x1", KNF + "k 1", WCNF_2022 + "h", "* "])
def test_oversized_input_is_refused(start, monkeypatch):
    monkeypatch.setattr(text, "MAX_LINE", 1 << 16)
    with pytest.raises(DimacsError, match=f"line {start.count(chr(10)) + 1}: .*longer than"):
        read(start + " 1" * 2**19)
    monkeypatch.setattr(streams, "UNPACKED_ALLOWANCE", 1 << 16)
    with pytest.raises(DimacsError, match="expands past the limit"):
        read(gzip.compress(start.encode() + b"\n" * 2**22))


FRAGMENTS = [bytes([byte]) for byte in b"0 \n\r-+*~x;=<>hkwac\0\xa0"]
FRAGMENTS += [b"min:", b"\xe2\x88\x92", b"\n* ", b" 1073741823 ", b"4611686018427387904", b"9" * 30]


def test_a_damaged_file_gives_the_same_in_any_blocks_and_suits_the_engine(monkeypatch):
    def outcome(data, size, strict=False):
        monkeypatch.setattr(streams, "BLOCK_SIZE", size)
        with warnings.catch_warnings(action="ignore", category=DimacsWarning):
            try:
                return meaning(data, strict=strict)
            except DimacsError as error:
                return error.line

    kinds = set()
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        clean = random_problem(rng, rng.choice(FORMATS), objective=seed % 2).text
        data = mutated(rng, (clean if seed % 9 else ICNF + "2 0\na 0\n").encode(), FRAGMENTS)
        found, strictly = outcome(data, 10_000), outcome(data, 10_000, strict=True)
        assert found == outcome(data, rng.choice([3, 17])), seed
        kinds.add((type(found) is tuple, type(strictly) is tuple))
        assert type(strictly) is not tuple or strictly == found, seed
        for kind, bound, literals, weights in found[2][1] if type(found) is tuple else ():
            if kind != XOR:
                satcore.Solver().add_at_least(literals, bound, weights=weights)
    assert kinds == {(False, False), (True, False), (True, True)}
