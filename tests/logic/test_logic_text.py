"""The text form of formulas, and `satcore equiv`."""

import io
import itertools
import pickle
import random

import pytest

from satcore._cli.main import main
from satcore.logic import FALSE, TRUE, AtLeast, AtMost, Exactly, Iff, Ite, ParseError, Var, parse

a, b, c, d = map(Var, "abcd")


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("!a & b ^ c | d", ((~a & b) ^ c) | d),
        ("a | b ^ c & !d", a | (b ^ (c & ~d))),
        ("a | b -> c <-> d", Iff((a | b) >> c, d)),
        ("a <-> b -> c | d", Iff(a, b >> (c | d))),
        ("a -> b -> c", a >> (b >> c)),
        ("(a -> b) -> c", (a >> b) >> c),
        ("a <-> b <-> c", Iff(Iff(a, b), c)),
        ("a & b & c", (a & b) & c),
        ("a & (b & c)", a & (b & c)),
        ("!!(a | false)", ~~(a | FALSE)),
        ("!ite(a, b | c, atmost(1, a, !b)) & d", ~Ite(a, b | c, AtMost(1, a, ~b)) & d),
        ("atleast(-1) | exactly(2, a)", AtLeast(-1) | Exactly(2, a)),
        ('x[3] & größe & "a b" & "true"', Var("x[3]") & Var("größe") & Var("a b") & Var("true")),
        ('ite & "\\"\\n"', Var("ite") & Var('"\n')),
    ],
)
def test_text_and_formula_correspond(text, formula):
    assert parse(text) == formula
    assert str(formula) == text


def test_other_spellings():
    assert parse("\ufeff~a&1|0->True # a comment\r\n") == ((~a & TRUE) | FALSE) >> TRUE
    assert parse("t := a & b;\nu := t | c;\nu ^ t;") == ((a & b) | c) ^ (a & b)


def test_a_name_that_is_no_string_is_not_read_back_as_something_else():
    with pytest.raises(ParseError):
        parse(str(Var(1)))


@pytest.mark.parametrize(
    ("text", "line", "column", "reason"),
    [
        ("", 1, 1, "expected a formula, found the end"),
        ("a &  ", 1, 4, "expected a formula, found the end"),
        ("a & & b", 1, 5, "found '&'"),
        ("a b", 1, 3, "expected an operator, found 'b'"),
        ("a * b", 1, 3, "write &"),
        ("a == b", 1, 3, "write <->"),
        ("a <= b", 1, 3, "sides swapped"),
        ("a &&& b", 1, 5, "found '&'"),
        ("a ∧ ¬", 1, 6, "found the end"),
        ("a and not", 1, 10, "found the end"),
        ("a not b", 1, 3, "expected an operator, found 'not'"),
        ("a and or", 1, 7, 'write "or" for a variable'),
        ("xor := a and b; xor", 1, 1, 'write "xor" for a variable'),
        ("a or and (b)", 1, 10, "at least 2"),
        ("Implies(a, b, c)", 1, 8, "2 formulas, not 3"),
        ("Not(a, b)", 1, 6, "expected an operator or ')'"),
        ("a | (b & (c)", 1, 5, "never closed"),
        ("a)", 1, 2, "closes nothing"),
        ("()", 1, 2, "expected a formula"),
        ("(a, b)", 1, 3, "expected an operator or ')'"),
        ("a &\r\n  b $ c", 2, 5, "found '$'"),
        ("# note\ra |\r\r2x", 4, 1, "found '2x'"),
        ("ite(a, b)", 1, 4, "3 formulas, not 2"),
        ("atmost(a, b)", 1, 8, "an integer"),
        ("atmost(1, a,)", 1, 13, "expected a formula"),
        ('a & "b', 1, 5, "quote"),
        ('"a\\qb"', 1, 3, "escape"),
        ("t := t & a; t", 1, 1, "after it was used"),
        ("t := a; t := b; t", 1, 9, "after it was used or defined"),
        ("t := a;", 1, 8, "expected a formula"),
        ("true := a; b", 1, 1, "a name"),
        ("a; b", 1, 4, "only definitions"),
    ],
)
def test_errors_point_at_the_place(text, line, column, reason):
    with pytest.raises(ParseError) as caught:
        parse(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.column) == (line, column)
    assert f"column {column}: " in str(error)
    assert reason in str(error)
    assert error.__notes__[0].splitlines()[-1] == " " * (column + 1) + "^"


def test_any_tokens_give_a_formula_or_a_parse_error():
    rng = random.Random(0)
    tokens = [*'aab!&|^()(),;1"\n', "->", "<->", ":=", "ite(", "atmost(1", "atmost(1,"]
    parsed = 0
    for _ in range(20_000):
        try:
            formula = parse(" ".join(rng.choices(tokens, k=rng.randint(1, 6))))
        except ParseError:
            continue
        parsed += 1
        assert parse(str(formula)) == formula
    assert parsed > 500


def test_nesting_has_no_limit():
    depth = 100_000
    assert parse("(" * depth + "a" + ")" * depth) == a
    assert parse("!" * depth + "a").evaluate({"a": True})
    assert parse("a -> " * depth + "b").names() == ["a", "b"]


@pytest.fixture
def equiv(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: (main(["equiv", *arguments]), *capsys.readouterr())


def test_equivalent(equiv):
    assert equiv("!(a & b)", "!a | !b") == (0, "equivalent\n", "")
    assert equiv("ready", "ready | ready & b") == (0, "equivalent\n", "")


def test_other_notations(equiv):
    assert equiv("¬(p ∧ q)", "p => not q") == (0, "equivalent\n", "")
    assert equiv("p || TRUE", "true") == (0, "equivalent\n", "")


def test_not_equivalent(equiv):
    verdict = "not equivalent: the first formula is true and the second is false\n"
    assert equiv('a | "b\\n"', 'a ^ "b\\n"') == (10, verdict + 'a = 1\n"b\\n" = 1\n', "")
    assert equiv("true", "false") == (10, verdict, "")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1"]
)
def test_files_as_people_save_them(equiv, tmp_path, encoding):
    (tmp_path / "spec").write_bytes("# größe\r\nt := a & b;\r\n!t\r\n".encode(encoding))
    assert equiv("spec", "!a | !b") == (0, "equivalent\n", "")


def test_standard_input(equiv, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a -> b")))
    assert equiv("!a | b", "-")[0] == 0


@pytest.mark.parametrize("path", ["spec", "spec.txt", "dir/spec", "my-spec.f", "dir\\spec"])
@pytest.mark.parametrize("other", ["a & b", None])
def test_a_mistyped_path_is_an_error(equiv, path, other):
    code, out, err = equiv(path, other or path)
    assert (code, out) == (1, "")
    assert f"{path}: no such file" in err


def test_a_word_that_could_be_a_file_or_a_formula_is_refused(equiv, tmp_path):
    code, out, err = equiv("f", "g")
    assert (code, out) == (1, "")
    assert 'f: no such file; write "(f)" for the formula' in err
    for word in "f", "true":
        (tmp_path / word).write_text("b")
        code, out, err = equiv(word, "f & f")
        assert (code, out) == (1, "")
        assert f'./{word} for the file, or "({word})" for the formula' in err
    assert equiv("(f)", "f & f") == equiv("./f", "b & b") == (0, "equivalent\n", "")


def test_a_name_that_cannot_be_decoded_is_refused(equiv, tmp_path):
    for text in '"größe" & a', "größe & a":
        (tmp_path / "spec").write_bytes(text.encode("latin-1"))
        code, out, err = equiv("spec", text)
        assert (code, out, "spec: " in err) == (1, "", True)


def test_errors_name_the_formula_and_the_place(equiv, tmp_path):
    (tmp_path / "bad.txt").write_text("a & & b")
    assert "bad.txt: line 1, column 5" in equiv("bad.txt", "a & b")[2]
    code, _, err = equiv("a & b", "a | ")
    assert code == 1
    assert "the second formula, column 4" in err


def test_running_out_of_time_has_its_own_exit_code(equiv):
    rows = [[f"p{pigeon}_{hole}" for hole in range(12)] for pigeon in range(13)]
    parts = itertools.chain(
        (f"atleast(1, {', '.join(row)})" for row in rows),
        (f"atmost(1, {', '.join(column)})" for column in zip(*rows, strict=True)),
    )
    code, out, _ = equiv(" & ".join(parts), "false", "--plain", "--time", "0.05")
    assert (code, out) == (30, "unknown: the time ran out\n")


@pytest.mark.parametrize("arguments", [["a"], ["-", "-"], ["a", "b", "--time", "-1"]])
def test_bad_usage(equiv, arguments):
    with pytest.raises(SystemExit) as caught:
        equiv(*arguments)
    assert caught.value.code == 2
