"""The two promises of a release: its programs keep working, and its stored files open whole.

The folder `1.0.0` holds what that release was and wrote, as `record.py` found it, and `format-1`
the first files of the stored format. Never write either anew. These tests use public names only,
and pass unchanged on every later release, which may add names, optional parameters, options,
counters, flags, comment lines and keys.
"""

from pathlib import Path

RECORDED = Path(__file__).with_name("1.0.0")
INPUTS = RECORDED / "inputs"

# Recorded commands whose results were misleading. CHANGELOG.md has the upgrade step for each.
MENDED = (
    "untidy.cnf -q",
    "three.cnf -q --limit 2 -n",
    "queries.icnf -q",
    "queries.icnf --json",
    "check soft.wcnf --model model.txt",
)
