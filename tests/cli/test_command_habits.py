"""What people type from habit or by mistake, and what they expect to read."""

import json
import re
import subprocess
import sys
from types import SimpleNamespace

import pytest

from satcore._cli import batch_flags, memory, solve_flags
from satcore._cli.main import main
from satcore._cli.parser import Parser
from satcore._solver.options import DECLARED, flag_of

SWITCHES = [name for name, option in DECLARED.items() if isinstance(option.default, bool)]


@pytest.fixture
def complaint(capsys, tmp_path, monkeypatch, dimacs):
    """Runs a line that must fail with this code, beside a.cnf, and returns its one message."""
    monkeypatch.chdir(tmp_path)
    dimacs([[1]], "a.cnf")

    def run(line, code=2):
        with pytest.raises(SystemExit) as ending:
            raise SystemExit(main(line.split()))
        assert ending.value.code == code
        assert [path.name for path in tmp_path.iterdir()] == ["a.cnf"]
        [message] = capsys.readouterr().err.splitlines()
        return message

    return run


@pytest.mark.parametrize("name", SWITCHES)
def test_a_switch_in_every_spelling(name):
    on, off = flag_of(name), flag_of(name, negated=True)
    spellings = {on: True, off: False, f"{on}=1": True, f"{on}=0": False, f"{off}=1": False}
    spellings |= {f"{on}=true": True, f"{on}=False": False, f"{off}=false": True}
    for word, value in spellings.items():
        arguments = solve_flags.parse([off if value else on, word, "a.cnf"])
        assert (arguments.options, arguments.files) == ({name: value}, ["a.cnf"]), word


def test_the_switches_of_the_commands_take_values_too():
    arguments = solve_flags.parse(["a.cnf", "-q", "--quiet=0", "--json=true", "--strict=1"])
    assert (arguments.quiet, arguments.json, arguments.strict) == (False, True, True)
    terms = batch_flags.parse(["a.cnf", "--check-proofs=1", "--vivify=0", "--walk=1"]).terms
    assert terms.described() == "check_proofs=true vivify=false"


def test_a_batch_passes_either_value_of_a_switch_on(dimacs, tmp_path, capsys):
    words = [str(dimacs([[1]])), "-o", str(tmp_path / "rows.csv"), "--walk=1", "--plain=0"]
    assert main(["batch", *words]) == 0
    assert "solved: 1 of 1" in capsys.readouterr().out


def test_words_that_only_look_like_switches_keep_their_meaning():
    assert solve_flags.parse(["a.cnf", "--plain", "true"]).proof == "true"
    assert solve_flags.parse(["a.cnf", "--vivify=0 1"]).proof == "--vivify=0 1"
    parser = Parser("test", "")
    parser.add_argument("--quiet", action="store_true")
    parser.add_argument("file")
    assert vars(parser.parse_args(["--", "--quiet=1"])) == {"quiet": False, "file": "--quiet=1"}


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("a.cnf --vivify=2", "--vivify takes true, false, 1 or 0, not '2'"),
        ("a.cnf --plain=", "--plain takes true, false, 1 or 0, not ''"),
        ("a.cnf --phase false", "as in --phase=false"),
        ("a.cnf --treads 2", "did you mean --threads?"),
        ("a.cnf -threads 2", "did you mean --threads?"),
        ("a.cnf -vivify=0", "did you mean --vivify?"),
        ("a.cnf --vivfy=0", "did you mean --vivify?"),
        ("a.cnf --novivify", "did you mean --no-vivify?"),
        ("a.cnf --no-bump_reasons", "did you mean --no-bump-reasons?"),
        ("a.cnf --stat", "did you mean --statistics?"),
        ("a.cnf --time-limit 3", "did you mean --time?"),
        ("a.cnf --no-such-flag", "there is no flag --no-such-flag (see"),
        ("check a.cnf --modle m", "did you mean --model? (see satcore check"),
        ("explain a.cnf --ouput page", "did you mean --output?"),
        ("equiv a a --sed 1", "did you mean --seed?"),
        ("plan a b --paralel", "did you mean --parallel?"),
        ("batch a.cnf --job 2", "did you mean --jobs?"),
        ("chek a.cnf proof", "did you mean 'satcore check'?"),
        ("CHECK a.cnf --model m", "did you mean 'satcore check'?"),
        ("--check a.cnf proof", "did you mean 'satcore check'?"),
        ("bach . --jobs 2", "did you mean 'satcore batch'?"),
        ("explian a.cnf -o page", "did you mean 'satcore explain'?"),
        ("equivalent a b", "did you mean 'satcore equiv'?"),
        ("help check", "did you mean 'satcore --help'?"),
    ],
)
def test_a_slip_gets_advice(complaint, line, advice):
    assert advice in complaint(line)


def test_a_missing_file_stays_one(complaint):
    assert complaint("slove", 1).endswith("did you mean 'satcore solve'?")
    for line in ("check.cnf", "check.cnf proof", "sets/plan", "formula"):
        assert complaint(line, 1).endswith("No such file or directory")


def test_a_file_that_is_named_like_a_command_is_solved(dimacs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    dimacs([[1]], "chek")
    assert main(["chek", "proof", "--seed", "1"]) == 10


def test_the_help_of_a_no_flag_says_what_the_flag_does(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--help-all"])
    lines = dict(re.findall(r"^  --no-([\w-]+) +(.*)", capsys.readouterr().out, re.M))
    assert lines.pop("binary") == "write proofs in text DRAT"
    assert lines.pop("phase") == "try false before true"
    assert lines["vivify"] == "do not shorten clauses by propagation"
    assert all(line.startswith("do not ") for line in lines.values())


def test_the_peak_outlasts_the_memory(python):
    script = """
        from satcore._cli.memory import peak_bytes
        before = peak_bytes()
        len(b"x" * 2**26)
        print((peak_bytes() - before) >> 20)
    """
    assert 56 <= int(python(script)) <= 72


def test_the_peak_is_not_that_of_the_caller(dimacs):
    ballast = b"x" * 2**27
    words = [sys.executable, "-m", "satcore", dimacs([[1]]), "-s", "--json"]
    report = json.loads(subprocess.run(words, capture_output=True).stdout)
    assert 2**20 < report["peak_bytes"] < len(ballast)


@pytest.mark.parametrize(("platform", "peak"), [("darwin", 5000), ("freebsd14", 5000 * 1024)])
def test_the_peak_in_each_systems_unit(monkeypatch, platform, peak):
    resource = pytest.importorskip("resource")
    monkeypatch.setattr(memory, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(resource, "getrusage", lambda _: SimpleNamespace(ru_maxrss=5000))
    assert memory.peak_bytes() == peak
