"""What the commands share on the terminal."""

import sys
from collections.abc import Iterable, Sequence

from tabulate import tabulate

EXIT_WRONG_ANSWER = 3  # as `satcore batch` has it


def note(line: str) -> None:
    """Progress goes to standard error, so that standard output is the report alone."""
    sys.stderr.write(line + "\n")


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    alignments = ["left", *["right"] * (len(header) - 1)]
    return tabulate(list(rows), header, "plain", disable_numparse=True, colalign=alignments)
