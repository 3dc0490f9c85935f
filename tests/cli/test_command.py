"""The flags, output and exit codes of `satcore solve`."""

import gzip
import json
import os
import random
import re

import pytest

import satcore
from support.formulas import pigeonhole, random_ksat
from support.marks import SLOWNESS
from support.oracles import brute_force_models, dratify_accepts, satisfies

SAT = [[1, 2], [-1, 3], [-3]]
UNSAT = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
VERDICTS = {10: "s SATISFIABLE", 20: "s UNSATISFIABLE", 0: "s UNKNOWN"}


def printed_models(done, code):
    """Holds the output to the SAT Competition's rules."""
    lines = done.stdout.splitlines()
    assert done.returncode == code
    assert done.stdout.endswith("\n")
    assert all(line[:2] in ("c ", "s ", "v ") for line in lines)
    assert [line for line in lines if line[0] == "s"] == [VERDICTS[code]]
    models = [[]]
    for line in filter(lambda line: line[0] == "v", lines):
        assert len(line) <= 80
        models[-1] += map(int, line[2:].split())
        if models[-1][-1] == 0:
            models[-1].pop()
            models.append([])
    assert models.pop() == []
    return models


def refusal(done, code):
    assert done.returncode == code
    assert all(line.startswith("c ") for line in done.stdout.splitlines())
    assert re.fullmatch(r"satcore: error: .+\n", done.stderr)
    return done.stderr


@pytest.mark.parametrize(
    ("text", "code", "models"),
    [
        ("p cnf 3 3\n1 2 0\n-1 3 0\n-3 0\n", 10, [[-1, 2, -3]]),
        ("p cnf 1 2\n1 0\n-1 0\n", 20, []),
        ("p cnf 0 0\n", 10, [[]]),
        ("p cnf 0 1\n0\n", 20, []),
        ("p cnf 2 2\nx1 2 0\n1 0\n", 10, [[1, -2]]),
    ],
)
def test_answers(command, dimacs, text, code, models):
    done = command(dimacs(text))
    assert printed_models(done, code) == models
    assert done.stderr == ""


def test_a_long_model_has_short_lines_and_every_declared_variable(command, dimacs):
    (model,) = printed_models(command("solve", dimacs("p cnf 140000 1\n70000 0\n")), 10)
    assert list(map(abs, model)) == list(range(1, 140_001))
    assert 70_000 in model


@pytest.mark.parametrize("words", [[], ["-"], ["solve"]])
def test_standard_input_may_be_compressed(command, dimacs, tmp_path, words):
    (tmp_path / "packed").write_bytes(gzip.compress(dimacs(SAT).read_bytes()))
    with (tmp_path / "packed").open("rb") as file:
        assert printed_models(command(*words, stdin=file), 10) == [[-1, 2, -3]]


def test_quiet_and_no_model(command, dimacs):
    assert command("-q", dimacs(SAT)).stdout == "s SATISFIABLE\nv -1 2 -3 0\n"
    assert command(dimacs(SAT), "-q", "-n").stdout == "s SATISFIABLE\n"


def test_statistics_list_every_counter(command, dimacs):
    done = command("-qs", dimacs(UNSAT))
    assert printed_models(done, 20) == []
    assert re.findall(r"^c (\w+): [\d.]+$", done.stdout, re.M) == [
        *satcore.solve([]).stats,
        "peak_megabytes",
    ]


@pytest.mark.parametrize("flags", [["-t", 0.4 * SLOWNESS], [f"--time={0.4 * SLOWNESS}", "-v"]])
def test_a_time_limit_gives_unknown_after_a_table_of_progress(command, dimacs, hard, flags):
    done = command(dimacs(hard), *flags)
    assert printed_models(done, 0) == []
    assert re.search(r"^c +seconds +MB +conflicts +rate.* left\nc +[\d. ]+%$", done.stdout, re.M)
    assert "c stopped by: time_limit\n" in done.stdout


def test_verbose_names_the_options(command, dimacs):
    output = command(dimacs(SAT), "-v", "--seed=3", "--no-walk").stdout
    assert "c option seed = 3\nc option walk = False\n" in output


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        (["--seed", "4"], {"seed": 4}),
        (["--plain", "--no-reuse-trail"], {"plain": True, "reuse_trail": False}),
        (["--algorithm", "dpll", "--decide=random"], {"algorithm": "dpll", "decide": "random"}),
    ],
    ids=str,
)
def test_flags_give_the_search_that_keywords_give(command, dimacs, hard, flags, options):
    path = dimacs(hard)
    report = json.loads(command(path, "--json", "--conflicts", 1200, *flags).stdout)
    assert (report["status"], report["stopped_by"]) == ("UNKNOWN", "conflict_limit")
    ticks = [satcore.solve(path, conflict_limit=1200, **each).stats.ticks for each in (options, {})]
    assert report["stats"]["ticks"] == ticks[0] != ticks[1]


def test_threads(command, dimacs, refutable):
    assert printed_models(command(dimacs(refutable), "--threads", 2), 20) == []


@pytest.mark.parametrize(
    "flags", [["--assume", "-1 3"], ["--assume=-1,3,0"], ["--assume", "-1", "--assume", "3"]]
)
def test_assumptions(command, dimacs, flags):
    assert printed_models(command(*flags, dimacs([[1, 2]])), 10) == [[-1, 2, 3]]


def test_failed_assumptions_are_named(command, dimacs):
    done = command(dimacs([[1, 2]]), "--assume", "-1 3 -2", "-q")
    assert (done.returncode, done.stdout) == (20, "s UNSATISFIABLE\nc core: -1 -2 0\n")


def test_all_models(command, dimacs):
    path = dimacs("p cnf 3 1\n1 2 0\n")
    done = command(path, "--all")
    assert sorted(map(tuple, printed_models(done, 10))) == brute_force_models([[1, 2]], 3)
    assert "c models: 6\n" in done.stdout
    assert "c models: 6\n" in command(path, "--all", "-n").stdout
    assert len(printed_models(command(path, "--all", "--assume", "-1"), 10)) == 2
    assert len(printed_models(command(path, "--limit", 4), 10)) == 4
    assert printed_models(command(path, "--limit", 0), 10) == []
    assert printed_models(command(dimacs(UNSAT), "--all"), 20) == []


@pytest.mark.parametrize("line", ["c p show 2 1 0", "c ind 1 2 0"])
def test_projection(command, dimacs, line):
    path = dimacs(f"p cnf 4 1\n{line}\n1 2 0\n")
    assert sorted(printed_models(command(path, "--all"), 10)) == [[-1, 2], [1, -2], [1, 2]]
    assert sorted(printed_models(command(path, "--project", "4"), 10)) == [[-4], [4]]
    assert printed_models(command(path, "--project", ""), 10) == [[]]
    assert len(printed_models(command(path), 10)[0]) == 4


def test_limits_stop_an_enumeration(command, dimacs, hard):
    assert printed_models(command(dimacs(hard), "--all", "--conflicts", 10), 0) == []
    done = command(dimacs(random_ksat(random.Random(1), 400, 900)), "--all", "-n", "-t", 1)
    assert printed_models(done, 10) == []
    assert "c stopped by: time_limit\nc models: at least " in done.stdout
    assert done.stderr.startswith("satcore: warning: stopped by time_limit")


def test_a_conflict_limit_is_for_all_models_together(command, dimacs):
    path = dimacs(random_ksat(random.Random(0), 60, 235))
    report = json.loads(command(path, "--json", "-n", "--limit", 10**6, "--conflicts", 60).stdout)
    assert (report["stopped_by"], report["stats"]["conflicts"]) == ("conflict_limit", 60)
    assert (report["count"], report["at_least"] > 1) == (None, True)


@pytest.mark.parametrize(
    ("clauses", "flags", "code", "fields"),
    [
        (SAT, [], 10, {"status": "SAT", "model": [-1, 2, -3]}),
        ([], [], 10, {"status": "SAT", "model": []}),
        (SAT, ["-n", "-s", "-v"], 10, {"status": "SAT", "model": None}),
        (UNSAT, [], 20, {"status": "UNSAT", "model": None, "core": []}),
        (SAT, ["--assume", "3"], 20, {"status": "UNSAT", "model": None, "core": [3]}),
        (UNSAT, ["-t", 0], 0, {"status": "UNKNOWN", "model": None, "stopped_by": "time_limit"}),
        ([[2]], ["--all"], 10, {"status": "SAT", "models": [[-1, 2], [1, 2]], "count": 2}),
        ([[2]], ["--all", "-n"], 10, {"status": "SAT", "models": [], "count": 2}),
        (UNSAT, ["--all"], 20, {"status": "UNSAT", "models": [], "count": 0}),
    ],
)
def test_json(command, dimacs, clauses, flags, code, fields):
    done = command(dimacs(clauses), "--json", *flags)
    report = json.loads(done.stdout)
    assert (report.pop("peak_bytes", 0) > 0) == ("-s" in flags)
    assert list(report.pop("stats")) == list(satcore.solve([]).stats)
    assert (done.returncode, report) == (code, {"core": None, "stopped_by": None} | fields)


def test_a_long_model_in_json(command, dimacs):
    model = json.loads(command(dimacs([[140_000]]), "--json").stdout)["model"]
    assert len(model) == 140_000
    assert satisfies(model, [[140_000]])


def test_the_second_file_is_announced_as_a_proof(command, dimacs, tmp_path):
    done = command(dimacs([[1]]), "résultat.txt", cwd=tmp_path)
    assert "c writing a proof to r\\xe9sultat.txt\n" in done.stdout


def test_proofs_are_binary_unless_told_otherwise(command, dimacs, tmp_path):
    clauses, proof = pigeonhole(5, 4), tmp_path / "proof.drat"
    done = command(dimacs(clauses), proof)
    assert printed_models(done, 20) == []
    assert "c switched off for the proof: symmetry, simulate, subproblems\n" in done.stdout
    assert proof.read_bytes().endswith(b"\0")
    assert satcore.check_proof(clauses, proof)
    for _ in range(2):  # an earlier proof may be overwritten
        assert command(dimacs(clauses), proof, "--no-binary").returncode == 20
    assert dratify_accepts(clauses, proof.read_text())


def test_a_proof_for_long_xor_lines(command, dimacs, tmp_path):
    path = dimacs("p cnf 8 2\nx1 2 3 4 5 6 7 8 0\nx-8 2 3 4 5 6 7 1 0\n")
    assert command(path, tmp_path / "proof.xz").returncode == 20
    assert command("check", path, tmp_path / "proof.xz").returncode == 0


@pytest.mark.parametrize("name", ["b.cnf", "b.CNF.gz", "b.txt", "formula.cnf"])
def test_a_second_formula_is_not_overwritten(command, dimacs, name):
    second = dimacs(UNSAT, name)
    before = second.read_bytes()
    assert "satcore batch" in refusal(command(dimacs(UNSAT), second), 2)
    assert second.read_bytes() == before


def test_a_formula_without_a_header_is_not_overwritten_by_its_own_proof(command, dimacs):
    path = dimacs("1 0\n-1 0\n", "formula")
    with path.open() as file:
        for done in (command(path, path), command("-", path, stdin=file)):
            assert done.returncode == 1
            assert "would overwrite the formula" in done.stderr
    assert path.read_text() == "1 0\n-1 0\n"


def test_unclean_input_is_a_warning_or_under_strict_an_error(command):
    for flags in ([], ["--strict", "--relaxed"]):
        done = command(*flags, input="-1 0\n")
        assert printed_models(done, 10) == [[-1]]
        assert re.fullmatch(r"satcore: warning: .*header.*\n", done.stderr)
    assert "header" in refusal(command("--strict", input="1 0\n"), 1)


def test_bad_input_is_one_line(command, dimacs, tmp_path):
    assert "line 2" in refusal(command(input="p cnf 1 1\n4294967297 0\n"), 1)
    assert "empty" in refusal(command(), 1)
    assert "no\\nsuch" in refusal(command("no\nsuch"), 1)
    assert tmp_path.name in refusal(command(tmp_path), 1)
    assert "missing" in refusal(command(dimacs(UNSAT), tmp_path / "missing" / "proof"), 1)
    assert command("--json", input="oops").stdout == ""


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--tim=1"], "--tim"),
        (["--time=-1"], "--time"),
        (["--time=nan"], "--time"),
        (["--conflicts=x"], "--conflicts"),
        (["--limit=-1"], "--limit"),
        (["--assume"], "--assume"),
        (["--assume", "1 0 2"], "0 is not a literal"),
        (["--assume", "4294967297"], "out of range"),
        (["--project=-1"], "positive"),
        (["--threads=0"], "between 1 and"),
        (["--algorithm=magic"], "one of cdcl"),
        (["--decide=dlis"], "not cdcl"),
        (["a", "b", "c"], "satcore batch"),
        (["a", "-"], "a file of its own"),
        (["a", "b", "--all"], "no proof"),
        (["a", "b", "--algorithm=dpll"], "no proof"),
    ],
    ids=str,
)
def test_bad_usage_is_one_line(command, tmp_path, words, cause):
    assert cause in refusal(command(*words, cwd=tmp_path), 2)
    assert not os.listdir(tmp_path)


def test_version_and_help(command):
    assert command("--version").stdout == f"satcore {satcore.__version__}\n"
    done = command("--help")
    assert done.returncode == 0
    assert done.stdout.startswith("usage: satcore [solve] [FILE [PROOF]]")


@pytest.mark.parametrize("flag", ["--assume", "--project"])
def test_a_literal_that_fell_out_of_its_list_is_no_proof(command, dimacs, tmp_path, flag):
    assert "in quotes" in refusal(command(dimacs(SAT), flag, 1, -2, cwd=tmp_path), 2)
    assert not (tmp_path / "-2").exists()


def test_a_misplaced_command_is_named(command, dimacs):
    assert "'check' must come first" in refusal(command("-q", "check", dimacs(SAT), "proof"), 2)


def test_projections_add_up_and_a_count_survives_quiet(command, dimacs):
    done = command(dimacs([[1, 2, 3]]), "-qn", "--project", 1, "--project", 2)
    assert done.stdout == "s SATISFIABLE\nc models: 4\n"


def test_check_reports_bad_usage_in_one_line(command, dimacs):
    assert "PROOF or --model" in refusal(command("check", dimacs(SAT)), 2)
