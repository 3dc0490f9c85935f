"""Runs `satcore` on the recorded inputs, and masks what differs from one run to the next."""

import re
import shlex
import shutil
import subprocess
import sys

from release import INPUTS

COMMANDS = ("solve", "check", "explain", "equiv", "plan", "batch")
# The command that wrote the stored batch file.
BATCH = "batch --time 2 --memory 500 --check-proofs --seed 7 --no-walk -o rows.csv"
BATCH += " one.cnf none.cnf bad.cnf hard.cnf.xz"
# Lines whose numbers are an answer. Those of other comments tell of time and effort.
EXACT = re.compile(r"c (core|models|option|clause |the proof)|; (plan|step|no plan)|[sv] |solved")
# What follows these is a version or an explanation.
FREE_TEXT = re.compile(r"satcore: \w+: |(c )?satcore |c switched off .*?: |; no plan exists: ")
VARYING = re.compile(r"[c;] |\[\d|PAR-2")
HELP_ENTRY = re.compile(r'^  (?:(-\w)(?: \w+)?, )?(--[\w-]+)( [A-Z]+| ".*?")?(?:  |$)', re.M)


def with_inputs(folder):
    shutil.copytree(INPUTS, folder, dirs_exist_ok=True)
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


def masked(line):
    if start := FREE_TEXT.match(line):
        return f"{start[0]}..."
    if VARYING.match(line) and not EXACT.match(line):
        return re.sub(r" +", " ", re.sub(r"(?<![\w-])\d+(\.\d+)?", "#", line))
    return line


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
