"""The two promises of a release: its programs keep working, and its stored files open whole.

Each release has a folder with what it was and wrote, as `record.py` found it, and `format-1` has
the first files of the stored format. Never write any of them anew.

The tests pin public names, exit codes, answers, JSON keys and stored files. They do not pin
comments, messages or private paths. A later release may add to all of it.
"""

import json
import re
from pathlib import Path

HERE = Path(__file__).parent
CHANGELOG = HERE.parents[1] / "CHANGELOG.md"

# Recorded commands whose results were misleading. CHANGELOG.md has the upgrade step for each.
MENDED = {
    "1.0.0": ["untidy.cnf -q"],
    "1.1.0": ["queries.icnf -q", "queries.icnf --json", "check soft.wcnf --model model.txt"],
}
# The command that wrote each release's batch.csv.
BATCH = "batch --time 60 -o rows.csv soft.wcnf best.opb count.knf queries.icnf"
OTHER_BATCHES = {
    "1.0.0": "batch --time 2 --memory 500 --check-proofs --seed 7 --no-walk -o rows.csv"
    " one.cnf none.cnf bad.cnf hard.cnf.xz"
}


def inputs_of(version):
    return HERE / version / "inputs"


def _record_in(folder):
    """All is in interface.json, but 1.0.0 has its commands, options and counters beside that."""
    files = {path.stem: json.loads(path.read_text()) for path in folder.glob("*.json")}
    record = files["interface"]
    if "commands" in files:
        record |= files["commands"] | {"options": files["options"]}
        record["counters"] = files["counters"]["engine"]
        record["cluster_counters"] = files["counters"]["cluster"]
    return record


def _retired_names():
    """A tuning switch or a counter may go with its technique, if the changelog says so."""
    sections = re.findall(r"^### Gone$(.*?)^#", CHANGELOG.read_text("utf-8"), re.M | re.S)
    return set(re.findall(r"`(\w+)`", "".join(sections)))


_FOLDERS = [path.parent for path in HERE.glob("*/interface.json")]
_FOLDERS.sort(key=lambda folder: [*map(int, folder.name.split("."))])
RECORDS = {folder.name: _record_in(folder) for folder in _FOLDERS}  # oldest first
RETIRED = _retired_names()


def recorded(kind):
    """The version and the name of each entry of this kind, in all the releases."""
    return [(version, name) for version, record in RECORDS.items() for name in record.get(kind, ())]
