"""`satcore batch --report`: compares finished runs in a table and in plots."""

import os
import sys
from argparse import Namespace

from satcore._base.errors import SatcoreError
from satcore._base.wording import counted, one_line
from satcore._batch.comparison import Comparison, by_solver
from satcore._batch.ledger import read_rows
from satcore._batch.plots import draw_cactus, draw_scatter
from satcore._batch.summary import table_of
from satcore._cli.console import complain, encodable

EXIT_WRONG = 3


def report(arguments: Namespace) -> int:
    names = {os.path.realpath(name): name for name in arguments.places}.values()
    runs = by_solver({name: read_rows(name) for name in names})
    if unknown := set(arguments.solver) - runs.keys():
        raise SatcoreError(f"there is no run {min(unknown)}; these files have {', '.join(runs)}")
    return compare(Comparison({name: runs[name] for name in arguments.solver or runs}), arguments)


def compare(comparison: Comparison, arguments: Namespace) -> int:
    if arguments.scatter is not None and len(comparison.runs) != 2:
        raise SatcoreError("a scatter plot is of two runs: give each with --solver NAME")
    table = table_of(comparison, arguments.table, by_folder=arguments.by_folder)
    print("\n".join(map(printable, table.splitlines())))
    seeds = len({row.seed for run in comparison.runs.values() for row in run})
    shared = counted(len(comparison.instances), "instance" if seeds == 1 else "run")
    clock = " of processor time" * comparison.is_by_processor_time
    start = {"markdown": "\n", "latex": "% "}.get(arguments.table, "")
    print(f"{start}{shared}, at a limit of {comparison.time_limit:g} s{clock}", flush=True)
    for fault in comparison.faults:
        complain("error", f"WRONG ANSWER on {fault}")
    times = {one_line(name): each for name, each in comparison.times.items()}
    if arguments.plot is not None:
        draw_cactus(times, comparison.time_limit, arguments.plot)
    if arguments.scatter is not None:
        draw_scatter(times, comparison.answers(), comparison.time_limit, arguments.scatter)
    return EXIT_WRONG if comparison.faults else 0


def printable(text: str) -> str:
    """One line that the terminal neither obeys nor fails to encode, whatever a file is called."""
    encoding = getattr(sys.stdout, "encoding", None) or "ascii"
    return encodable(one_line(text), encoding)
