"""OPB with names, products and prices, and WCNF with counts and unusual weights, by brute force."""

import io
import itertools
import math
import operator
import random
import re
import signal
import subprocess
import sys
import warnings

import pytest

import satcore
from fuzzing.mutation import ROUNDS, mutated
from satcore._checking.answers import NOT_VERIFIED, check_output
from satcore._formats import streams
from satcore._formats.reading import Reading
from support.processes import ENDLESS, SATCORE, started

RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq, ">": operator.gt}


def random_opb(rng):
    """Its text, and the cost of each of its models, which are sets of true names."""
    names = rng.choice((["x1", "x2", "x3"], ["x0", "x1", "x2"], ["tea", "cake[1]", "x1", "_b"]))
    end, is_soft, top = rng.choice((" ;", ";", "")), rng.random() < 0.4, rng.choice((None, 4))

    def terms(scale=1):
        sizes = rng.choices((1, 1, 1, 2, 3), k=rng.randint(1, 3))
        products = [[rng.choice(("", "~")) + rng.choice(names) for _ in range(n)] for n in sizes]
        return [(scale * rng.randint(-3, 4), product) for product in products]

    def text(terms, gap=" "):
        return gap.join(f"{weight:+} {' '.join(product)}" for weight, product in terms)

    def value(terms, true):
        return sum(w for w, xs in terms if all((x.lstrip("~") in true) != ("~" in x) for x in xs))

    objective = [] if is_soft else terms()
    lines = [f"soft: {top or ''};" if is_soft else f"min: {text(objective)}{end}"]
    rows = [([(1, [name]) for name in names], ">=", 0, None)]
    for scale in rng.choices((1, 1, 1, 10**30), k=rng.randint(0, 3)):
        price = rng.randint(1, 4) if is_soft and rng.random() < 0.7 else None
        rows.append((terms(scale), rng.choice(list(RELATIONS)), scale * rng.randint(-1, 2), price))
    for index, (row, relation, bound, price) in enumerate(rows):
        gap = rng.choice((" ", "\n")) if index else " "
        lines.append(f"{f'[{price}] ' if price else ''}{text(row, gap)} {relation} {bound}{end}")
        lines += ["* a comment"] * (rng.random() < 0.2)
    costs = {}
    for size in range(len(names) + 1):
        for true in map(frozenset, itertools.combinations(names, size)):
            broken = [price for row, r, k, price in rows if not RELATIONS[r](value(row, true), k)]
            if None not in broken and not (is_soft and top and sum(broken) >= top):
                costs[true] = sum(broken) + value(objective, true)
    return "\n".join([*lines, ""]), names, costs


@pytest.mark.parametrize("first", range(0, 600, 200))
def test_random_opb_files(first, monkeypatch):
    for seed in range(first, first + 200):
        rng = random.Random(seed)
        monkeypatch.setattr(streams, "BLOCK_SIZE", rng.choice([5, 10_000]))
        text, names, costs = random_opb(rng)
        if "soft" in text and text.count(";") == len(re.findall("[<>=]+", text)) == 1:
            continue  # one row without its end could be what is left of a longer one
        reading = Reading(io.StringIO(text), with_objective=True)
        cnf = satcore._internal.as_cnf(reading.whole())
        numbers = {name: int(name[1:]) for name in names if name[0] == "x"}
        numbers |= {name: number for number, name in reading.naming.names.items()}
        found = [
            (
                frozenset(x for x in names if numbers[x] in model),
                reading.objective.cost(model.value),
            )
            for model in satcore.models(cnf)
        ]
        assert (dict(found), len(found)) == (costs, len(costs)), text
        assert satcore.minimize(io.StringIO(text)).cost == min(costs.values(), default=None)
        true = frozenset(rng.sample(names, 2))
        output = f"o {costs.get(true, 0)}\nv {' '.join('-' * (x not in true) + x for x in names)}\n"
        verdict = check_output(io.StringIO(text), io.StringIO(output)).verdict
        assert (verdict != NOT_VERIFIED) == (true in costs), text


def random_wcnf(rng):
    levels = rng.choice(([1, 2, -3], [1, 5, 2**40, 3 * 2**40, 2**63 - 1], [2**62, 2**61, 7]))
    soft = [(rng.choice(levels), rng.choices((1, -1, 2, -2, 3, -3), k=2)) for _ in range(5)]
    lines = [f"{weight}{rng.choice(('', '.0'))} {a} {b} 0" for weight, (a, b) in soft]
    lines = ["h 1 2 3 0", rng.choice(("h 1 2 3 <= 2", "h w 1*1 1*2 1*3 <= 2")), *lines, ""]
    models = (set(each) for each in itertools.product((1, -1), (2, -2), (3, -3)))
    allowed = [model for model in models if 0 < len(model & {1, 2, 3}) < 3]
    return "\n".join(lines), [sum(w for w, xs in soft if not model & set(xs)) for model in allowed]


def test_random_wcnf_files():
    solved = 0
    for seed in range(300):
        text, costs = random_wcnf(random.Random(seed))
        try:
            result = satcore.minimize(io.StringIO(text), then=[[1]] * (seed % 2))
        except satcore.DimacsError as error:
            assert "the limit of 2^62" in str(error)  # noqa: PT017
        else:
            assert (result.cost, result.bound, result.optimal) == (min(costs), min(costs), True)
            solved += max(costs) > 2**62
    assert solved > 50


def test_damaged_files_are_read_or_refused():
    fragments = [
        b";",
        b"\n",
        b"[",
        b"~",
        b" a ",
        b"9" * 30,
        b"*",
        b"{",
        b"h ",
        b".",
        b"-",
        b"soft:",
    ]
    outcomes = set()
    for seed in range(3 * ROUNDS):
        rng = random.Random(seed)
        text = rng.choice((random_opb(rng)[0], random_wcnf(rng)[0], "p gcnf 2 1 1\n{1} 1 -2 0\n"))
        with warnings.catch_warnings(action="ignore"):
            try:
                reading = Reading(
                    io.BytesIO(mutated(rng, text.encode(), fragments)), with_objective=True
                )
                outcomes.add(bool(satcore.solve(satcore._internal.as_cnf(reading.whole()))))
            except satcore.DimacsError:
                outcomes.add(None)
    assert outcomes == {True, False, None}


@pytest.mark.parametrize(
    ("name", "text", "code", "lines"),
    [
        ("a.wcnf", "", 30, ["o 0", "s OPTIMUM FOUND", "v"]),
        ("a.cnf", "p cnf 2 2\n1 2 0c either\n-1 0\n", 10, ["s SATISFIABLE", "v -1 2 0"]),
        ("a", "p gcnf 2 2 1\n{0} 1 0\n{1} -1 -2 0\n", 10, ["s SATISFIABLE", "v 1 -2 0"]),
        ("a.opb", "1 cake ~x0 >= 1 ;\n", 10, ["s SATISFIABLE", "v cake -x0"]),
        ("a.opb", f"min: {2**70 + 1} x1 +{2**70} x2 ;\n", 1, ["s UNSUPPORTED"]),
        ("a.wcnf", f"{2**62 + 1} 1 0\n{2**62} -1 0\n3 2 0\n", 1, ["s UNSUPPORTED"]),
    ],
)
def test_the_command(tmp_path, name, text, code, lines):
    (tmp_path / name).write_text(text)
    done = subprocess.run(
        [*SATCORE, tmp_path / name, "-q"], capture_output=True, text=True, check=False
    )
    assert (done.returncode, [line.strip() for line in done.stdout.splitlines()]) == (code, lines)


def test_a_maxsat_model_may_have_blanks():
    formula, output = "h 1 0\n2 -2 0\n3 3 0\n", "o 2\nv 1 1 1\n"
    assert check_output(io.StringIO(formula), io.StringIO(output)).verdict != NOT_VERIFIED


def test_a_written_header_counts_equations_and_bits():
    cnf, file = satcore.CNF([[1, 2]]), io.StringIO()
    cnf.add_exactly([1, 2, 3], 300, weights=[100, 200, 300])
    cnf.write(file)
    *start, bits = file.getvalue().splitlines()[0].split()
    assert start == ["*", "#variable=", "3", "#constraint=", "2", "#equal=", "1", "intsize="]
    assert int(bits) >= math.log2(900)


@pytest.mark.skipif(sys.platform == "win32", reason="it has no SIGTERM")
def test_sigterm_leaves_the_exit_code_of_the_answer(tmp_path):
    (tmp_path / "a.wcnf").write_text("".join(f"1 {' '.join(map(str, c))} 0\n" for c in ENDLESS))
    with started(tmp_path / "a.wcnf") as process:
        next(line for line in process.stdout if line.startswith("o "))
        process.send_signal(signal.SIGTERM)
        assert "s SATISFIABLE\nv " in process.stdout.read()
        assert process.wait() == 10
