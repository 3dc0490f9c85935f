"""Compare the whole command on a tiny file with an interpreter that does nothing."""

from __future__ import annotations

import argparse
import shutil
import sys
import sysconfig
import tempfile
from pathlib import Path
from statistics import median

from bench.console import positive_int, table
from bench.solvers import EXIT_CODES
from satcore import SatcoreError
from satcore._batch.process import Runner

TINY_SATISFIABLE = "p cnf 3 3\n1 -2 0\n2 3 0\n-1 -3 0\n"
TIME_LIMIT = 10.0  # only a command that hangs comes near it


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--repeats", type=positive_int, default=41, metavar="N", help="median of N (default: 41)"
    )


def main(arguments: argparse.Namespace) -> int:
    label, program = _satcore()
    with tempfile.TemporaryDirectory(prefix="satcore-bench-") as folder, Runner() as runner:
        tiny = Path(folder, "tiny.cnf")
        tiny.write_text(TINY_SATISFIABLE)

        def milliseconds(command: list[str], exit_code: int) -> float:
            run = runner.run(command, time_limit=TIME_LIMIT)
            if run.exit_code != exit_code:
                raise SatcoreError(f"{' '.join(command)}: exit code {run.exit_code}. {run.errors}")
            return 1000 * run.seconds

        # The first round fills the caches, and is dropped.
        _, *rounds = (
            (
                milliseconds([*program, str(tiny)], EXIT_CODES["SAT"]),
                milliseconds([sys.executable, "-c", "pass"], 0),
            )
            for _ in range(arguments.repeats + 1)
        )
    whole, bare = map(median, zip(*rounds, strict=True))
    rows = {f"{label} tiny.cnf": whole, "python -c pass": bare, "difference": whole - bare}
    header = ["command", f"median of {arguments.repeats}"]
    print(table(header, ([name, f"{value:.1f} ms"] for name, value in rows.items())))
    return 0


def _satcore() -> tuple[str, list[str]]:
    """The command that is installed for this interpreter. Failing that, the module."""
    installed = shutil.which("satcore", path=sysconfig.get_path("scripts"))
    if installed:
        return "satcore", [installed]
    return "python -m satcore", [sys.executable, "-m", "satcore"]
