"""The table that compares solvers, as text, Markdown or LaTeX."""

import os
import re
from statistics import median

from tabulate import tabulate

from satcore._base.wording import one_line
from satcore._batch import rows
from satcore._batch.comparison import Comparison
from satcore._batch.scores import par2, shifted_mean, solved_count

TITLES = ["run", "solved", "SAT", "UNSAT", "alone", "PAR-2", "mean", "MB", "version and options"]
FORMS = {"text": "plain", "markdown": "pipe", "latex": "latex_booktabs"}
MARKUP = re.compile(r"[\\`*_\[\]<>|&~$]")


def table_of(comparison: Comparison, form: str, *, by_folder: bool) -> str:
    everything = list(range(len(comparison.instances)))
    lines, titles = _lines(comparison, everything), TITLES
    if by_folder:
        folders = [os.path.dirname(name) for name in comparison.instances]
        shared = os.path.commonprefix(folders)  # noqa: RUF071 - commonpath refuses two drives
        start = len(os.path.dirname(shared))
        lines, titles = [["all", *line] for line in lines], ["folder", *TITLES]
        for folder in sorted(set(folders)):
            places = [place for place in everything if folders[place] == folder]
            lines += [[folder[start:].lstrip("/\\"), *line] for line in _lines(comparison, places)]
    cells = [[one_line(cell) for cell in line] for line in lines]
    if form == "markdown":
        cells = [[MARKUP.sub(r"\\\g<0>", cell) for cell in line] for line in cells]
    alignments = [*["left"] * (1 + by_folder), *["right"] * (len(TITLES) - 2), "left"]
    return tabulate(cells, titles, FORMS[form], disable_numparse=True, colalign=alignments)


def _lines(comparison: Comparison, places: list[int]) -> list[list[str]]:
    """Of the instances at these places."""
    times = {name: [each[place] for place in places] for name, each in comparison.times.items()}
    solvers = [sum(each is not None for each in row) for row in zip(*times.values(), strict=True)]

    def scores(taken: list[float | None]) -> list[str]:
        return [f"{score(taken, comparison.time_limit):.2f}" for score in (par2, shifted_mean)]

    lines = []
    for name, taken in times.items():
        run = [comparison.runs[name][place] for place in places]
        solved = [index for index, seconds in enumerate(taken) if seconds is not None]
        answers = [run[index].status for index in solved]
        alone = sum(solvers[index] == 1 for index in solved)
        counts = len(solved), answers.count(rows.SAT), answers.count(rows.UNSAT), alone
        peaks = [row.peak_bytes for row in run if row.peak_bytes]
        memory = f"{median(peaks) / 2**20:.0f}" if peaks else "-"
        lines.append([name, *map(str, counts), *scores(taken), memory, comparison.settings(name)])
    if len(lines) > 1:
        by_instance = zip(*times.values(), strict=True)
        best = [min((t for t in row if t is not None), default=None) for row in by_instance]
        lines.append(["virtual best", str(solved_count(best)), "", "", "", *scores(best), "", ""])
    return lines
