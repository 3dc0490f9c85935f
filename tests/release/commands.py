"""Runs `satcore` on the recorded inputs, and picks the answers out of what it prints."""

import re
import shlex
import shutil
import subprocess
import sys

from release import inputs_of

COMMANDS = ("solve", "check", "explain", "equiv", "plan", "batch", "count")
HELP_ENTRY = re.compile(r'^  (?:(-\w)(?: \w+)?, )?(--[\w-]+)( [A-Z]+| ".*?")?(?:  |$)', re.M)


def with_inputs(version, folder):
    shutil.copytree(inputs_of(version), folder, dirs_exist_ok=True)
    return folder


def run(line, folder):
    """`line` holds the arguments, and may end in `< FILE`."""
    arguments, _, source = line.partition(" < ")
    return subprocess.run(
        [sys.executable, "-m", "satcore", *shlex.split(arguments)],
        input=(folder / source).read_text() if source else "",
        capture_output=True,
        text=True,
        cwd=folder,
        timeout=120,
    )


def answers_in(lines):
    """Without comments, and without the number of the version."""
    counts, others = ("c s exact", "c s approx"), ("c ", ";", "satcore ")
    return [line for line in lines if line.startswith(counts) or not line.startswith(others)]


def listed_flags(command, folder):
    """Each flag in the help of a command, and whether it takes a value."""
    flags = {}
    for *names, value in HELP_ENTRY.findall(
        run(f"{command} --help{'-all' * (command == 'solve')}", folder).stdout
    ):
        flags |= dict.fromkeys(filter(None, names), bool(value))
    return flags


def as_stored(rows, folder):
    """A batch knows an instance by its absolute path, for which the stored file has /sets."""
    return rows.replace(f"{folder}/".encode(), b"/sets/")


def as_if_written_in(rows, folder):
    return rows.replace(b"/sets/", f"{folder}/".encode())
