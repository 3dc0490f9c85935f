"""`satcore batch --report`: compares finished runs in one table and one plot."""

import os
import sys

from tabulate import tabulate

from satcore._base.wording import counted, one_line
from satcore._batch import rows
from satcore._batch.cactus import draw_cactus
from satcore._batch.comparison import Comparison
from satcore._batch.ledger import read_rows
from satcore._batch.scores import par2, solved_count
from satcore._cli.console import complain, encodable

EXIT_WRONG = 3
TITLES = ["run", "solved", "SAT", "UNSAT", "alone", "PAR-2", "version and options"]
ALIGNMENTS = ["left", "right", "right", "right", "right", "right", "left"]


def report(files: list[str], plot: str | None) -> int:
    names = {os.path.realpath(name): name for name in files}.values()
    comparison = Comparison({name: read_rows(name) for name in names})
    print(tabulate(_table(comparison), TITLES, "plain", disable_numparse=True, colalign=ALIGNMENTS))
    shared = counted(len(comparison.best_times()), "instance")
    print(f"{shared}, at a limit of {comparison.time_limit:g} s", flush=True)
    for fault in comparison.faults:
        complain("error", f"WRONG ANSWER on {fault}")
    if plot is not None:
        curves = {one_line(name): times for name, times in comparison.times.items()}
        draw_cactus(curves, comparison.time_limit, plot)
    return EXIT_WRONG if comparison.faults else 0


def printable(text: str) -> str:
    """One line that the terminal neither obeys nor fails to encode, whatever a file is called."""
    encoding = getattr(sys.stdout, "encoding", None) or "ascii"
    return encodable(one_line(text), encoding)


def _table(comparison: Comparison) -> list[list[str]]:
    table = []
    for name, times in comparison.times.items():
        answers = comparison.answers(name)
        counts = [solved_count(times), answers[rows.SAT], answers[rows.UNSAT]]
        counts.append(comparison.solved_alone(name))
        score = f"{par2(times, comparison.time_limit):.2f}"
        table.append([name, *map(str, counts), score, comparison.settings(name)])
    if len(table) > 1:
        best = comparison.best_times()
        score = f"{par2(best, comparison.time_limit):.2f}"
        table.append(["virtual best", str(solved_count(best)), "", "", "", score, ""])
    return [list(map(printable, line)) for line in table]
