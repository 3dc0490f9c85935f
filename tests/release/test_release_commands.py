"""A script that is written against the release's commands gets the same lines and exit codes."""

import json

import pytest

from release import MENDED, RECORDED, commands

RECORD = json.loads((RECORDED / "commands.json").read_text())
OPTIONS = json.loads((RECORDED / "options.json").read_text())
COUNTERS = json.loads((RECORDED / "counters.json").read_text())["engine"]


@pytest.fixture
def folder(tmp_path):
    return commands.with_inputs(tmp_path)


def missing_in_order(recorded, lines):
    remaining = map(commands.masked, lines)
    return [line for line in recorded if line not in remaining]


def without_comments(lines):
    return [commands.masked(line) for line in lines if not line.startswith(("c ", ";"))]


@pytest.mark.parametrize("command", RECORD["flags"])
def test_the_help_lists_every_flag(command, folder):
    assert (
        RECORD["flags"][command].items() - commands.listed_flags(command, folder).items() == set()
    )


@pytest.mark.parametrize("line", [line for line in RECORD["runs"] if line not in MENDED])
def test_a_command_says_what_it_said(line, folder):
    recorded, done = RECORD["runs"][line], commands.run(line, folder)
    assert done.returncode == recorded["exit"], done.stderr
    assert missing_in_order(recorded["stderr"], done.stderr.splitlines()) == []
    if "--json" in line:
        answer = json.loads(done.stdout)
        assert set(COUNTERS) - set(answer["stats"]) == set()
        answer["stats"] = {}
        assert {key: answer[key] for key in recorded["stdout"]} == recorded["stdout"]
    elif "--statistics" in line or " -s " in line:
        # A script looks a counter up by its name, so their order is free.
        assert (
            set(recorded["stdout"]) - set(map(commands.masked, done.stdout.splitlines())) == set()
        )
    else:
        lines = done.stdout.splitlines()
        assert missing_in_order(recorded["stdout"], lines) == []
        if not line.startswith("batch"):
            assert without_comments(lines) == without_comments(recorded["stdout"])


def flags_for(algorithm):
    """Every option of an algorithm at once, each away from its default."""
    words = [f"--algorithm {algorithm}"]
    for name, option in OPTIONS.items():
        flag = name.replace("_", "-")
        if option["algorithm"] != algorithm or name == "algorithm":
            continue
        if isinstance(option["default"], bool):
            words.append(f"--no-{flag}" if option["default"] else f"--{flag}")
        else:
            words.append(f"--{flag} {option['choices'][-1] if 'choices' in option else 2}")
    return " ".join(words)


@pytest.mark.parametrize("algorithm", ["cdcl", "grasp", "minisat"])
@pytest.mark.parametrize(
    ("line", "code"),
    [("one.cnf", 10), ("equiv 1 1", 0), ("plan domain.pddl walk.pddl", 0), ("batch one.cnf", 0)],
)
def test_every_option_is_a_flag(line, code, algorithm, folder):
    done = commands.run(f"{line} {flags_for(algorithm)}", folder)
    assert done.returncode == code, done.stderr
