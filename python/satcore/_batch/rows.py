"""The record of one run."""

from dataclasses import dataclass, replace
from typing import Self

# A row's status. With an objective, SAT takes a proved optimum.
SAT, UNSAT = "SAT", "UNSAT"
TIMEOUT, MEMOUT, UNKNOWN = "TIMEOUT", "MEMOUT", "UNKNOWN"
ERROR, CRASH, WRONG = "ERROR", "CRASH", "WRONG"
SOLVED = (SAT, UNSAT)
UNSOLVED = (TIMEOUT, MEMOUT, UNKNOWN, ERROR, CRASH, WRONG)
STATUSES = SOLVED + UNSOLVED

# What became of the check of its model or proof.
VERIFIED, REJECTED, UNFINISHED = "verified", "rejected", "unfinished"

# Notes at the end of a row's detail, on what its check leaves open.
MODELS_ONLY = "only models and their costs are checked, not an optimum, a bound or a refuted query"
NO_MODEL = "not checked, since the solver has printed no model"
NO_PROOF = "not checked, since no proof can be written for this file"


@dataclass(frozen=True, kw_only=True)
class Row:
    """The fields are the CSV's columns after the first. Changing them takes a new format."""

    instance: str
    status: str
    seconds: float | None = None
    peak_bytes: int | None = None
    conflicts: int | None = None
    decisions: int | None = None
    propagations: int | None = None
    check: str = ""
    check_seconds: float | None = None
    detail: str = ""
    sha256: str = ""
    started: str
    host: str = ""
    satcore: str
    options: str
    memory_limit: int | None
    time_limit: float
    # Since format 2, and only for a file with an objective.
    cost: int | None = None
    bound: int | None = None
    optimal: bool | None = None
    # Since format 3.
    solver: str = "satcore"
    seed: int | None = None
    cpu_seconds: float | None = None
    cpu_limit: float | None = None
    count: str = ""  # of a model counter, if it is exact

    @property
    def costs(self) -> str:
        """In words, or empty if it has none."""
        if self.optimal and self.cost is not None:
            return f"optimum {self.cost}"
        known = {"cost": self.cost, "bound": self.bound}
        return ", ".join(f"{name} {value}" for name, value in known.items() if value is not None)

    def with_note(self, note: str) -> Self:
        return replace(self, detail=f"{self.detail}; {note}" if self.detail else note)

    @property
    def solved_in(self) -> float | None:
        """By the clock of its `limit`."""
        if self.status not in SOLVED:
            return None
        return self.seconds if self.cpu_limit is None else self.cpu_seconds

    @property
    def limit(self) -> float:
        return self.cpu_limit or self.time_limit
