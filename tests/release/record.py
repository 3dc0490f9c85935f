"""Writes the folder of the installed release: `cd tests && python -m release.record [LINE...]`.

Each LINE has the arguments of a command that is new in this release, and is pinned from now on.
Put any file that it needs into the release's `inputs` first. Those of earlier releases are copied.
"""

import dataclasses
import json
import pickle
import socket
import sys
import tempfile
from pathlib import Path

import satcore
from release import BATCH, HERE, MENDED, RECORDS, commands, inputs_of, interface
from release.examples import EXAMPLES
from release.examples.cluster import solved_on_a_cluster


def option(field):
    """Its default, the values that must stay accepted, and an algorithm that takes them."""
    facts = field.metadata
    values = list(facts.get("choices") or facts.get("range") or (False, True))
    described = {"default": field.default, "range" if "range" in facts else "choices": values}
    for algorithm in ("cdcl", "grasp", "minisat"):
        try:
            satcore.Options(**{"algorithm": algorithm, field.name: values[-1]})
        except ValueError:
            continue
        return described | {"algorithm": algorithm}
    raise AssertionError(f"no algorithm takes {field.name}")


def transcript(line, folder):
    done = commands.run(line, folder)
    if "--json" in line:
        return {"exit": done.returncode, "stdout": json.loads(done.stdout) | {"stats": {}}}
    return {"exit": done.returncode, "stdout": commands.answers_in(done.stdout.splitlines())}


def describe(lines, folder):
    counters = list(satcore.solve([]).stats)
    return interface.describe() | {
        "options": {field.name: option(field) for field in dataclasses.fields(satcore.Options)},
        "counters": counters,
        "cluster_counters": [name for name in solved_on_a_cluster().stats if name not in counters],
        "flags": {command: commands.listed_flags(command, folder) for command in commands.COMMANDS},
        "runs": {line: transcript(line, folder) for line in lines},
    }


def batch_rows(folder):
    commands.run(BATCH, folder).check_returncode()
    rows = commands.as_stored((folder / "rows.csv").read_bytes(), folder)
    return rows.replace(f",{socket.gethostname()},".encode(), b",node1,")


def add(path, content):
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)


def main(new_lines):
    version = satcore.__version__
    if version in RECORDS:
        sys.exit(f"{version} is recorded already")
    for earlier in reversed(RECORDS):
        for path in inputs_of(earlier).iterdir():
            add(inputs_of(version) / path.name, path.read_bytes())
    for name, (make, _) in EXAMPLES.items():
        add(HERE / version / "pickles" / f"{name}.pickle", pickle.dumps(make()))
    mended = [line for lines in MENDED.values() for line in lines]
    with tempfile.TemporaryDirectory() as scratch:
        folder = commands.with_inputs(version, Path(scratch).resolve())
        add(HERE / version / "batch.csv", batch_rows(folder))
        record = json.dumps(describe([*mended, *new_lines], folder), indent=1)
        add(HERE / version / "interface.json", f"{record}\n".encode())


if __name__ == "__main__":
    main(sys.argv[1:])
