"""Reads the commonest command lines without argparse, which would add a quarter to start-up."""

from __future__ import annotations

from types import SimpleNamespace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SWITCHES = {"-q": "quiet", "-v": "verbose", "-s": "statistics", "-n": "no_model"}
OFF = ("json", "strict", "relaxed", "all")
ABSENT = ("proof", "time", "conflicts", "limit", "sample", "project", "scheduler")


def parse(words: list[str]) -> Any:
    """What `solve_flags.parse` gives. That is called for more than one file and those switches."""
    files = [word for word in words if word not in SWITCHES]
    if len(files) != 1 or files[0].startswith("-"):
        from satcore._cli import solve_flags

        return solve_flags.parse(words)
    values = {name: switch in words for switch, name in SWITCHES.items()}
    rest = dict.fromkeys(OFF, False) | dict.fromkeys(ABSENT)
    return SimpleNamespace(files=files, file=files[0], assume=[], options={}, **values, **rest)
