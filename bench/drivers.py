"""Runs a contestant in a Python process of its own, and returns what it prints."""

from __future__ import annotations

import argparse
import subprocess
import time
from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

from satcore import SatcoreError


class Ended(NamedTuple):
    output: bytes
    seconds: float
    exit_code: int | None  # None if the time limit ended it


def add_other_release(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--other", metavar="PYTHON", help="an interpreter with another release of satcore"
    )


def run(
    name: str,
    command: Sequence[str],
    limit: float,
    *,
    task: bytes = b"",
    environment: Mapping[str, str] | None = None,
    exit_codes: Container[int] = (0,),
) -> Ended:
    """`task` is the standard input. A code outside `exit_codes` is an error about `name`."""
    started = time.perf_counter()
    try:
        done = subprocess.run(
            command, input=task, capture_output=True, timeout=limit, env=environment
        )
    except subprocess.TimeoutExpired as expired:
        return Ended(expired.stdout or b"", limit, None)
    if done.returncode not in exit_codes:
        said = (done.stderr or done.stdout).decode(errors="replace").strip()
        raise SatcoreError(f"exit status {done.returncode} from {name}: {said}")
    return Ended(done.stdout, time.perf_counter() - started, done.returncode)
