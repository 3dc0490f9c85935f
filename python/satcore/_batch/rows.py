"""The limits and options of a batch, and the record of one instance."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from satcore._solver.options import changed, checked_options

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
NO_PROOF = "not checked, since no proof can be written for this file"


@dataclass(frozen=True)
class Terms:
    """The limits and options under which every instance is solved."""

    time_limit: float
    memory_limit: int | None = None  # bytes
    conflict_limit: int | None = None
    strict: bool = False
    relaxed: bool = False
    check_proofs: bool = False
    options: dict[str, Any] = field(default_factory=dict)

    def described(self) -> str:
        """The `options` cell: what differs from the defaults, however the flags were typed."""
        settings = changed(checked_options(**self.options))
        switches = ("strict", "relaxed", "check_proofs")
        settings |= {name: True for name in switches if getattr(self, name)}
        if self.check_proofs and "proof_format" in self.options:  # a batch has its own default
            settings["proof_format"] = self.options["proof_format"]
        if self.conflict_limit is not None:
            settings["conflicts"] = self.conflict_limit
        return " ".join(f"{name}={value}".lower() for name, value in sorted(settings.items()))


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
        return self.seconds if self.status in SOLVED else None
