"""A script that is written against a release's commands gets the same answers and exit codes."""

import json

import pytest

from release import MENDED, RECORDS, RETIRED, commands, recorded

RUNS = [
    (version, line) for version, line in recorded("runs") if line not in MENDED.get(version, ())
]


@pytest.mark.parametrize(("version", "command"), recorded("flags"))
def test_the_help_lists_every_flag(version, command, tmp_path):
    lost = (
        RECORDS[version]["flags"][command].items()
        - commands.listed_flags(command, tmp_path).items()
    )
    names = {flag.removeprefix("--").removeprefix("no-").replace("-", "_") for flag, _ in lost}
    assert names <= RETIRED


@pytest.mark.parametrize(("version", "line"), RUNS)
def test_a_command_answers_as_it_did(version, line, tmp_path):
    record = RECORDS[version]
    before = record["runs"][line]
    done = commands.run(line, commands.with_inputs(version, tmp_path))
    assert done.returncode == before["exit"], done.stderr
    if "--json" in line:
        answer = json.loads(done.stdout)
        assert set(record["counters"]) - set(answer["stats"]) <= RETIRED
        answer["stats"] = {}
        assert {key: answer[key] for key in before["stdout"]} == before["stdout"]
    elif not line.startswith("batch"):  # its answers are in its file
        assert commands.answers_in(done.stdout.splitlines()) == commands.answers_in(
            before["stdout"]
        )


def flags_for(algorithm):
    """Every released option of an algorithm at once, each away from its default."""
    words = [f"--algorithm {algorithm}"]
    options = {name: RECORDS[version]["options"][name] for version, name in recorded("options")}
    for name, option in options.items():
        flag = name.replace("_", "-")
        if option["algorithm"] != algorithm or name in ("algorithm", *RETIRED):
            continue
        if name == "memory_limit":
            words.append("--memory 4G")
        elif isinstance(option["default"], bool):
            words.append(f"--no-{flag}" if option["default"] else f"--{flag}")
        else:
            words.append(f"--{flag} {option['choices'][-1] if 'choices' in option else 2}")
    return " ".join(words)


@pytest.mark.parametrize("algorithm", ["cdcl", "grasp", "minisat"])
@pytest.mark.parametrize(
    ("line", "code"),
    [("one.cnf", 10), ("equiv 1 1", 0), ("plan domain.pddl walk.pddl", 0), ("batch one.cnf", 0)],
)
def test_every_option_is_a_flag(line, code, algorithm, tmp_path):
    folder = commands.with_inputs("1.0.0", tmp_path)
    done = commands.run(f"{line} {flags_for(algorithm)}", folder)
    assert done.returncode == code, done.stderr
