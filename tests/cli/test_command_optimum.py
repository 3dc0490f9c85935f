"""`satcore FILE` on WCNF, and on OPB with an objective."""

# ruff: noqa: F811 - the fixtures are imported

import json
import random
import re
import signal
from contextlib import nullcontext
from types import SimpleNamespace

import pytest
from test_command_formats import MINIMUM, WCNF, check, run  # noqa: F401

import satcore
from satcore._cli import reports, solve_flags
from satcore._cli.main import main
from satcore.cluster._coordinator import Coordinator
from support.marks import needs_signals
from support.problems import endless_wcnf, random_problem
from support.processes import started


@pytest.mark.parametrize("format", ["wcnf", "wcnf22", "opb"])
def test_optima_agree_with_brute_force_and_pass_the_check(format, run, check):
    codes = set()
    for seed in range(20):
        problem = random_problem(random.Random(seed), format, objective=True)
        assumed = [1, -2, 3][: seed % 4]
        costs = [problem.cost(each) for each in problem.models() if set(assumed) <= set(each)]
        best = (max if "max:" in problem.text else min)(costs, default=None)
        flags = [f"--threads={1 + seed % 2}", *(f"--assume={each}" for each in assumed)]
        code, lines = run(problem.text, *flags)
        json_code, printed = run(problem.text, "--json", *flags)
        answer = json.loads(printed)
        assert code == json_code == (30 if costs else 20), seed
        assert [answer[key] for key in ("cost", "bound", "optimal")] == [best, best, bool(costs)]
        for output in (lines, printed) if costs else ():
            assert f"costs {best};" in check(problem.text, output)[1], seed
        codes.add(code)
    assert codes == {20, 30}


def test_the_lines_are_those_of_the_competitions(run):
    assert run(WCNF, "-q") == (30, "o 3\ns OPTIMUM FOUND\nv 011\n")
    assert run(WCNF, "-q", "-n", "--assume", "1") == (30, "o 4\ns OPTIMUM FOUND\n")
    assert run(WCNF, "-q", "--assume", "-1 -2") == (20, "s UNSATISFIABLE\nc core: -1 -2 0\n")
    assert run(WCNF, "-q", "--time", "0") == (0, "s UNKNOWN\n")
    assert run(WCNF, "-q", "--conflicts", "0") == (0, "c bound: 0\ns UNKNOWN\n")
    assert run(MINIMUM, "-q") == (30, "o -3\ns OPTIMUM FOUND\nv -x1 x2 x3\n")
    assert run(MINIMUM.replace("min", "max"), "-q") == (30, "o 5\ns OPTIMUM FOUND\nv x1 -x2 -x3\n")
    assert "\nc improvements: " in run(WCNF, "-q", "-s")[1]
    answer = json.loads(run("p wcnf 1 1 9\n1 1 0\n", "--json", "--time", "0")[1])
    assert (answer["cost"], answer["bound"], answer["optimal"]) == (None, None, False)


@pytest.mark.parametrize("variables", [0, 140_000])
def test_a_string_of_bits_of_any_length_passes_the_check(variables, run, check, monkeypatch):
    monkeypatch.setattr(reports, "BLOCKS_PER_BIT_LINE", 2)
    content = f"p wcnf {variables} 1 9\n5 {variables or ''} 0\n"
    code, output = run(content, "-q")
    lines = [line[2:] for line in output.splitlines() if line.startswith("v ")]
    assert (code, len("".join(lines)), len(lines)) == (30, variables, 2 if variables else 1)
    assert f"costs {0 if variables else 5};" in check(content, output)[1]


@pytest.mark.parametrize(
    ("flag", "name"), [("--time=0.3", "time_limit"), ("--conflicts=50", "conflict_limit")]
)
def test_a_limit_gives_the_best_model_and_the_bound(flag, name, run, check):
    code, output = run(endless_wcnf(), flag)
    costs = [int(cost) for cost in re.findall(r"^o (.*)", output, re.M)]
    (bound,) = re.findall(r"^c bound: (.*)\ns SATISFIABLE\nv [01]{200}$", output, re.M)
    assert (code, costs) == (10, sorted(set(costs), reverse=True))
    assert int(bound) < costs[-1]
    assert f"c stopped by: {name}\n" in output
    assert "warning" not in output
    assert check(endless_wcnf(), output)[0] == 0


@needs_signals
@pytest.mark.parametrize(
    ("number", "threads", "code"), [(signal.SIGINT, 1, -signal.SIGINT), (signal.SIGTERM, 2, 10)]
)
def test_a_signal_gives_the_best_model_and_the_bound(number, threads, code, dimacs, check):
    with started(dimacs(endless_wcnf()), "--threads", threads) as process:
        while not (line := process.stdout.readline()).startswith("o "):
            assert line
        process.send_signal(number)
        output = line + process.stdout.read()
        assert (process.wait(), process.stderr.read()) == (code, "")
    assert re.search(r"^c bound: \d+\ns SATISFIABLE\nv \d+\nc stopped by: interrupt", output, re.M)
    assert check(endless_wcnf(), output)[0] == 0


def test_a_signal_does_not_cut_the_best_model_short(capsys):
    report = reports.CompetitionReport(solve_flags.parse(["file", "-q"]))
    report.format, report.unbroken.waiting = "opb", KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt):
        report.best(satcore.minimize([[140_000]], [1]))
    assert capsys.readouterr().out.endswith(" x140000\n")


def test_the_progress_shows_both_bounds_and_does_not_flood(monkeypatch, capsys):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    monkeypatch.setattr(reports, "time", clock)
    report = reports.CompetitionReport(solve_flags.parse(["file"]))
    stats = satcore.solve([]).stats
    for clock.now in (step / 10 for step in range(1, 6001)):
        report.bounds(20_000 - int(clock.now * 10), int(clock.now * 10))
        report.progress(stats)
    lines = capsys.readouterr().out.splitlines()
    assert lines[1] == "o 19999"
    assert [line.split()[-2:] for line in lines[2:4]] == [["cost", "bound"], ["19999", "1"]]
    assert 100 < len(lines) < 200


@pytest.mark.parametrize("content", [WCNF, MINIMUM])
def test_what_cannot_optimize_is_refused_by_name(content, run, capsys, monkeypatch):
    refusals = {"--sample=2": "--sample", "--algorithm=dpll": "cdcl, not dpll"}
    for flag, name in refusals.items():
        code, output = run(content, "-q", flag)
        assert (code, name in output, "\ns " in f"\n{output}") == (1, True, False)
    assert main(["input", "a.drat"]) == 1
    assert "lost with a proof; satcore.minimize()" in capsys.readouterr().err
    monkeypatch.setattr(
        "satcore.cluster._coordinator.coordinator_at",
        lambda _, options: nullcontext(Coordinator(SimpleNamespace(threads={}), options)),
    )
    assert "lost with a cluster" in run(content, "--scheduler=unused")[1]
    with pytest.raises(satcore.DimacsError, match=r"lost here; satcore\.minimize\(\)"):
        satcore.solve("input")
