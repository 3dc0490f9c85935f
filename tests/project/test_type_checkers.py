"""mypy and Pyright accept the docs' examples and other good programs, and catch mistakes."""

import json
import re
import subprocess
import sys
from dataclasses import fields
from importlib.util import find_spec
from pathlib import Path

import pytest

import satcore

ROOT = Path(__file__).parents[2]
# What a call needs before its options.
CALLS = {
    "satcore.solve": "[[1]]",
    "satcore.models": "[[1]]",
    "satcore.Solver": "[[1]]",
    "satcore.Options": "plain=True",
    "satcore.logic.solve": "a",
    "satcore.logic.models": "a",
    "satcore.logic.minimize": "a, 2 * a",
    "satcore.logic.Solver": "a",
    "satcore.logic.counterexample": "a, a",
    "satcore.planning.solve": "satcore.planning.Problem([], [], [])",
    "satcore.cluster.solve": "[[1]], client",
}
PROGRAM = """\
import io
from pathlib import Path
from typing import Any, assert_type

import satcore
import satcore.cluster

client: Any = ...
a = satcore.logic.Var("a")


def watch(stats: satcore.Stats) -> bool:
    return assert_type(stats.conflicts, int) > 9 or assert_type(stats.seconds, float) > 9


result = satcore.solve(Path("f.cnf"), proof=io.BytesIO(), on_progress=watch, algorithm="grasp")
if result:
    value: bool = result.model.value(1)
if result.model is None:
    print(len(result.core))
with satcore.Solver(satcore.read_dimacs("f.cnf")) as solver:
    assert_type(solver.copy().options.threads, int)
truth: bool = satcore.logic.solve(a & satcore.logic.Const(True)).model[a]

satcore.solve([[1]], time_limit="long")  # wrong
satcore.solve([["a"]])  # wrong
satcore.solve([[1]], algorithm="dpl")  # wrong
satcore.Solver(time_limit=3)  # wrong
satcore.Solver().solve(threads=2)  # wrong
satcore.Solver().add_clause(1)  # wrong
satcore.Options().seed = 1  # wrong
satcore.check_model(1, [1])  # wrong
satcore.explain.record([[1]], algorithm="cdcl")  # wrong
satcore.slove([[1]])  # wrong
result.model.valu(1)  # wrong
satcore.logic.And(a, 1)  # wrong
"""
MYPY_SETTINGS = f"""\
[mypy]
mypy_path = {ROOT / "python"}
follow_imports = silent
check_untyped_defs = true
no_site_packages = true
[mypy-cpmpy.*,distributed.*,numpy.*,pysat.*]
ignore_missing_imports = true
"""


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """A folder of programs, and the places in them that are marked as wrong."""
    defaults = ", ".join(f"{each.name}={each.default!r}" for each in fields(satcore.Options))
    program = PROGRAM + f"satcore.Solver({defaults})\n"
    for call, first in CALLS.items():
        program += f"{call}({first}, threads=2)\n"
        program += f"{call}({first}, threads='many')  # wrong\n"
        program += f"{call}({first}, time_limt=3)  # wrong\n"
    folder = tmp_path_factory.mktemp("programs")
    (folder / "program.py").write_text(program)
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        examples = re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        for number, example in enumerate(examples, 1):
            (folder / f"{page.stem}_{number}.py").write_text(example, "utf-8")
    assert (folder / "README_1.py").exists()
    lines = enumerate(program.splitlines(), 1)
    return folder, {("program.py", number) for number, line in lines if line.endswith("# wrong")}


def output_of(folder, checker, *words):
    if find_spec(checker) is None:
        pytest.skip(f"{checker} is not installed")
    command = [sys.executable, "-m", checker, *words]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 1, done.stdout + done.stderr
    return done.stdout


def test_mypy_finds_the_mistakes_and_nothing_else(programs):
    folder, wrong = programs
    (folder / "mypy.ini").write_text(MYPY_SETTINGS)
    output = output_of(folder, "mypy", ".")
    errors = re.findall(r"^(\S+):(\d+): error", output, re.M)
    assert {(name, int(line)) for name, line in errors} == wrong, output


def test_pyright_finds_the_mistakes_and_nothing_else(programs):
    folder, wrong = programs
    settings = {
        "typeCheckingMode": "standard",
        "extraPaths": [str(ROOT / "python")],
        "useLibraryCodeForTypes": False,
        "reportPossiblyUnboundVariable": False,  # a loop's variable, read after the loop
    }
    if find_spec("cpmpy") is None:
        settings["ignore"] = [
            each.name for each in folder.glob("*.py") if "cpmpy" in each.read_text("utf-8")
        ]
    (folder / "pyrightconfig.json").write_text(json.dumps(settings))
    output = output_of(folder, "basedpyright", "--outputjson", "--pythonpath", sys.executable)
    found = {
        (Path(each["file"]).name, each["range"]["start"]["line"] + 1): each["message"]
        for each in json.loads(output)["generalDiagnostics"]
    }
    assert {place: found.get(place) for place in found.keys() ^ wrong} == {}
