"""Records the installed release: `cd tests && python -m release_1_1.record`.

It adds only the files that the folder lacks, since the others stand for what users have.
"""

import dataclasses
import inspect
import json
import pickle
import socket
import tempfile
from pathlib import Path

import release
import satcore
from release import commands, interface
from release.record import option, transcript
from release_1_1 import BATCH, RECORDED, examples, with_inputs

LINES = """\
soft.wcnf -q
best.opb -q
count.knf -q
count.knf -q --sample 2
sum.cnfp -q
queries.icnf -q
soft.wcnf --json
queries.icnf --json
none.cnf -q --proof proof.dsr --proof-format dsr
check none.cnf proof.txt --lrat proof.lrat
check soft.wcnf --model model.txt
check soft.wcnf --model wrong-cost.txt
plan domain.pddl drive.pddl -q"""


def signatures():
    """Of each public function, and of each method that satcore defines for a public class."""
    found = {}
    for name in interface.public_names():
        if inspect.isfunction(value := interface.resolve(name)):
            found[name] = interface.signature_of(value)
        elif inspect.isclass(value):
            for member, method in inspect.getmembers(value, inspect.isfunction):
                if not member.startswith("_") and method.__module__.startswith("satcore"):
                    found[f"{name}:{member}"] = interface.signature_of(method)
    return {name: text for name, text in found.items() if "*arguments" not in text}


def new_options():
    older = json.loads((release.RECORDED / "options.json").read_text())
    fields = dataclasses.fields(satcore.Options)
    return {field.name: option(field) for field in fields if field.name not in older}


def describe(folder):
    return {
        "names": interface.public_names(),
        "signatures": signatures(),
        "options": new_options(),
        "counters": list(satcore.solve([]).stats),
        "flags": {command: commands.listed_flags(command, folder) for command in commands.COMMANDS},
        "runs": {line: transcript(line, folder) for line in LINES.split("\n")},
    }


def batch_rows(folder):
    commands.run(BATCH, folder).check_returncode()
    rows = commands.as_stored((folder / "rows.csv").read_bytes(), folder)
    return rows.replace(f",{socket.gethostname()},".encode(), b",node1,")


def add(name, content):
    if not (path := RECORDED / name).exists():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)


def main():
    assert satcore.__version__ == "1.1.0"
    for name, (make, _) in examples.EXAMPLES.items():
        add(f"pickles/{name}.pickle", pickle.dumps(make()))
    with tempfile.TemporaryDirectory() as scratch:
        folder = with_inputs(Path(scratch).resolve())
        add("interface.json", f"{json.dumps(describe(folder), indent=1)}\n".encode())
        add("batch.csv", batch_rows(folder))


if __name__ == "__main__":
    main()
