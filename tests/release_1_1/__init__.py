"""The two promises, for what 1.1.0 adds to the release that the folder `release` holds.

`recorded` has what 1.1.0 was and wrote, as `record.py` found it. Never write it anew. These tests
use public names only, and pass unchanged on every later release.
"""

import shutil
from pathlib import Path

RECORDED = Path(__file__).with_name("recorded")
INPUTS = RECORDED / "inputs"
# The command that wrote the stored batch file.
BATCH = "batch --time 60 -o rows.csv soft.wcnf best.opb count.knf queries.icnf"


def with_inputs(folder):
    shutil.copytree(INPUTS, folder, dirs_exist_ok=True)
    return folder
