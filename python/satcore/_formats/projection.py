"""The comments that say how to count: projections such as `c p show 1 2 0`, and weights."""

from __future__ import annotations

import re
from typing import NamedTuple

from satcore._base.errors import DimacsError

# Each is matched against the words of a comment, in lower case and one blank apart.
PROJECTION = re.compile(r"c (?:ind|p show)(?P<variables>[ 0-9]*) 0(?: c| c .*| (?:[#%/;(]|--).*)?")
NEAR_PROJECTION = re.compile(r"c ?(?:p ?)?(?:ind|show)[ :=\[({-]*x?[0-9].*|c p show .* 0")
WEIGHT = re.compile(r"c p weight .*|c weights? [-+./e 0-9]+")


class Projection(NamedTuple):
    """The variables that models are projected on; None for all of them.

    A plain solve does not need them. So a line that cannot be read is only noted, as `fault`.
    """

    variables: tuple[int, ...] | None = None
    fault: str = ""
    line: int | None = None
    weights: tuple[tuple[int, str], ...] = ()  # the lines that weigh literals, with their numbers

    def required(self) -> tuple[int, ...] | None:
        """The variables, for a caller whose result depends on them."""
        if self.fault:
            raise DimacsError(self.fault, self.line)
        return self.variables
