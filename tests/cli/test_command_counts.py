"""`--all -n`, which multiplies by the free variables rather than list their values."""

import json
import random
from decimal import Decimal

import pytest

from satcore._cli.main import main
from support import formulas
from support.oracles import brute_force_models


@pytest.fixture
def output(dimacs, capsys):
    def run(text, *flags):
        main([str(dimacs(text)), "--all", "-qn", "-t", "20", *map(str, flags)])
        printed = capsys.readouterr()
        assert printed.err == ""
        return printed.out

    return run


def count_in(output):
    return output.splitlines()[-1].removeprefix("c models: ")


@pytest.mark.parametrize(
    "options", ["", "--algorithm dpll", "--threads 2", "--simplify-interval 0"]
)
def test_counts_agree_with_brute_force(output, options):
    for seed in range(30):
        rng = random.Random(seed)
        clauses = formulas.messy(rng, 6, rng.randint(0, 7))
        lines = "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)
        assumed = [rng.choice([-1, 1]) * rng.randint(1, 9) for _ in range(rng.randint(0, 2))]
        flags = [*options.split(), "--assume", " ".join(map(str, assumed))]
        shown = range(1, max([8, *map(abs, assumed)]) + 1)
        if rng.random() < 0.5:
            shown = rng.choices(range(1, 10), k=rng.randint(0, 6))
            flags += ["--project", " ".join(map(str, shown))]
        models = brute_force_models([*clauses, *([literal] for literal in assumed)], 9)
        expected = len({tuple(model[variable - 1] for variable in shown) for model in models})
        if rng.random() < 0.4:
            limit = rng.randint(0, 2 * expected)
            flags += ["--limit", limit]
            expected = f"at least {limit}" if expected and limit <= expected else expected
        assert count_in(output(f"p cnf 8 {len(clauses)}\n{lines}", *flags)) == str(expected), seed


@pytest.mark.parametrize(
    ("text", "flags", "count"),
    [
        ("p cnf 70 1\n1 2 0\n", [], 3 * 2**68),
        ("p cnf 70 1\n1 70 0\n", ["--assume", "5 -71"], 3 * 2**67),
        ("p cnf 70 1\nx1 2 3 4 5 6 7 8 9 0\n", [], 2**69),
        ("p cnf 2 1\n1 2 0\n", ["--project", " ".join(map(str, range(2, 92)))], 2**90),
        (f"p cnf 99 1\nc ind {' '.join(map(str, range(1, 81)))} 0\n1 2 0\n", [], 3 * 2**78),
        ("p cnf 70 1\n1 2 0\n", ["--limit", 10**30], 3 * 2**68),
        ("p cnf 1000000000 2\n1 0\n-1 0\n", [], 0),
    ],
    ids=lambda value: str(value)[:20],
)
def test_counts_that_no_loop_could_reach(output, text, flags, count):
    assert count_in(output(text, *flags)) == str(count)
    report = json.loads(output(text, *flags, "--json"))
    assert (report["count"], report["models"], report["stopped_by"]) == (count, [], None)


@pytest.mark.parametrize("variables", [1999, 2001, 20_000])
def test_a_count_with_more_digits_than_python_prints(output, variables):
    text, count = f"p cnf {variables} 1\n1 2 0\n", 3 * 2 ** (variables - 2)
    digits = count_in(output(text))
    assert digits.isdecimal()
    assert (
        Decimal(digits) == json.loads(output(text, "--json"), parse_int=Decimal)["count"] == count
    )


def test_a_count_with_millions_of_digits_is_a_product(output):
    text = "p cnf 1000000000 1\n1 2 0\n"
    assert (
        count_in(output(text)) == json.loads(output(text, "--json"))["count"] == "3 * 2^999999998"
    )


@pytest.mark.parametrize(("variables", "limit"), [(200, 10**30), (10**9, 7)])
def test_a_count_that_reaches_its_limit_is_a_lower_bound(output, variables, limit):
    text = f"p cnf {variables} 1\n1 2 0\n"
    assert count_in(output(text, "--limit", limit)) == f"at least {limit}"
    report = json.loads(output(text, "--limit", limit, "--json"))
    assert (report["count"], report["at_least"]) == (None, limit)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("c p weight 1 0.2 0", "weighs its literals"),
        ("c weights 0.2 0.8 1/2 1/2", "weighs its literals"),
        ("w 1 0.2", "weighs its literals"),
        ("c ind 1 2", "a projection must"),
    ],
)
def test_no_line_about_counting_is_dropped_from_a_count(command, line, message):
    text = f"p cnf 2 1\n{line}\n1 2 0\n"
    counted, solved = command("--all", "-n", "-q", input=text), command(input=text)
    assert (counted.returncode, counted.stdout) == (1, "")
    assert "line 2: " in counted.stderr
    assert message in counted.stderr
    assert (solved.returncode, solved.stderr) == (10, "")
