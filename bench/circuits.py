"""Time `satcore equiv` beside ABC's &cec, on circuits and what ABC rewrites them to."""

from __future__ import annotations

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bench.console import note, table
from satcore import SatcoreError

ABC = "berkeley-abc"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="AIG")
    parser.add_argument("--time", type=float, default=60, metavar="S", help="for each run")


def _seconds(command: list[str], expected: str, limit: float) -> float:
    """A run that is out of time counts as the limit."""
    start = time.perf_counter()
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=limit, check=False)
    except subprocess.TimeoutExpired:
        return limit
    if expected not in f"\n{done.stdout}":
        raise SatcoreError(f"{command} has not said {expected!r}")
    return time.perf_counter() - start


def _with_a_difference(content: bytes) -> bytes:
    """One operand of the last gate is inverted."""
    gates = int(content.split(None, 6)[5])
    end = len(b"\n".join(content.split(b"\n")[: 1 + int(content.split(None, 6)[4])])) + 1
    for _ in range(2 * gates):
        start = end
        while content[end] >= 0x80:
            end += 1
        end += 1
    return content[:start] + bytes([content[start] ^ 1]) + content[start + 1 :]


def main(arguments: argparse.Namespace) -> int:
    rows, ratios = [], []
    for path in (each for each in arguments.files if each.read_bytes().split(None, 4)[3] == b"0"):
        with tempfile.TemporaryDirectory() as folder:
            first, second, third = (Path(folder, f"{name}.aig") for name in "abc")
            first.write_bytes(path.read_bytes())
            rewrite = f"read {first}; strash; dc2; dc2; write {second}"
            subprocess.run([ABC, "-c", rewrite], capture_output=True, check=True, timeout=600)
            third.write_bytes(_with_a_difference(second.read_bytes()))
            equiv = [sys.executable, "-m", "satcore", "equiv", str(first)]
            ours = _seconds([*equiv, str(second)], "\nequivalent", arguments.time)
            planted = _seconds([*equiv, str(third)], "\nnot equivalent", arguments.time)
            theirs = _seconds(
                [ABC, "-c", f"&cec {first} {second}"], "are equivalent", arguments.time
            )
        ratios.append(ours / theirs)
        rows.append([path.stem, *(f"{each:.2f}" for each in (ours, theirs, planted))])
        note(" ".join(rows[-1]))
    print("Seconds.\n\n" + table(["circuit", "satcore", "&cec", "satcore, with a fault"], rows))
    print(f"\nsatcore takes {statistics.geometric_mean(ratios):.2f} of &cec's time.")
    return 0
