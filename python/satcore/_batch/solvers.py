"""The solvers of a batch: satcore with some flags, or any command with the competitions' output."""

import math
import os
import re
import shlex
import shutil
import sys
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from satcore._solver.options import changed, checked_options, flag_of

SATCORE = "satcore"
# -P keeps the files of the working directory from being imported.
OWN_COMMAND = [sys.executable, "-P", "-m", "satcore"]
NAMED = re.compile(r"([\w.+][\w.+ ,()-]*)=(.*)", re.DOTALL)
PLACEHOLDER = re.compile(r"\{(file|seed|time|scratch|proof)\}")


@dataclass(frozen=True)
class Terms:
    """The limits under which every instance is solved, and satcore's options."""

    time_limit: float
    memory_limit: int | None = None  # bytes
    conflict_limit: int | None = None
    strict: bool = False
    relaxed: bool = False
    check_proofs: bool = False
    options: dict[str, Any] = field(default_factory=dict)
    cpu_limit: float | None = None
    unpacks: bool = False  # each file before the clock starts, since not every solver can

    def described(self) -> str:
        """What differs from the defaults, however the flags were typed."""
        settings = changed(checked_options(**self.options))
        switches = ("strict", "relaxed", "check_proofs")
        settings |= {name: True for name in switches if getattr(self, name)}
        if self.check_proofs and "proof_format" in self.options:  # a batch has its own default
            settings["proof_format"] = self.options["proof_format"]
        if self.conflict_limit is not None:
            settings["conflicts"] = self.conflict_limit
        return " ".join(f"{name}={value}".lower() for name, value in sorted(settings.items()))

    def flags(self) -> list[str]:
        flags = [f"--{name}" for name in ("strict", "relaxed") if getattr(self, name)]
        if sys.platform == "win32":  # no SIGINT will ask it for its best model and its counters
            flags.append(f"--time={self.time_limit}")
        if self.conflict_limit is not None:
            flags.append(f"--conflicts={self.conflict_limit}")
        for name, value in self.options.items():
            is_switch = isinstance(value, bool)
            flags.append(
                flag_of(name, negated=not value) if is_switch else f"{flag_of(name)}={value}"
            )
        return flags


class Solver(NamedTuple):
    name: str = SATCORE
    words: tuple[str, ...] = (SATCORE,)

    @property
    def is_satcore(self) -> bool:
        return self.words[0] == SATCORE

    @property
    def counts(self) -> bool:
        return self.words[:2] == (SATCORE, "count")

    def proves(self, terms: Terms) -> bool:
        writes_one = not self.counts if self.is_satcore else "{proof}" in "".join(self.words)
        return terms.check_proofs and writes_one

    def described(self, terms: Terms) -> str:
        """The `options` cell."""
        if self.is_satcore:
            return f"{terms.described()} {shlex.join(self.words[1:])}".strip()
        return "check_proofs=true " * self.proves(terms) + shlex.join(self.words)

    def command(self, terms: Terms, formula: str, seed: int | None, scratch: str) -> list[str]:
        """No shell sees it, so a file's name is never read as anything else."""
        seconds = math.ceil(terms.cpu_limit or terms.time_limit)
        values = {"file": formula, "seed": seed or 0, "time": seconds, "scratch": scratch}
        values["proof"] = proof = proof_path(terms, scratch)
        words = [PLACEHOLDER.sub(lambda name: str(values[name[1]]), word) for word in self.words]
        file = [] if any("{file}" in word for word in self.words) else [formula]
        if not self.is_satcore:
            return words + file
        start = ["count", *file, *words[2:]] if self.counts else ["solve", *file, *words[1:]]
        seeding = [] if seed is None else [f"--seed={seed}"]
        proving = [f"--proof={proof}"] if self.proves(terms) else []
        return [*OWN_COMMAND, *start, "-q", "-s", *terms.flags(), *seeding, *proving]


class Run(NamedTuple):
    """What gets one row."""

    instance: str
    solver: Solver = Solver()
    seed: int | None = None


def proof_path(terms: Terms, scratch: str) -> str:
    """Its suffix tells satcore the format. DSR is the strongest."""
    return os.path.join(scratch, f"proof.{terms.options.get('proof_format', 'dsr')}")


def parse_solver(text: str) -> Solver:
    """Of `NAME=COMMAND`, or of a command that is its own name."""
    match = NAMED.fullmatch(text)
    is_named = match is not None and " -" not in match[1]  # or else the sign is a flag's
    name, command = (match[1].strip(), match[2]) if match and is_named else (text.strip(), text)
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    lexer.escape = "" if sys.platform == "win32" else lexer.escape
    if not (words := tuple(lexer)):
        raise ValueError(f"the solver {name!r} has no command")
    return Solver(name, words)


def require_program(solver: Solver) -> None:
    if not solver.is_satcore and shutil.which(solver.words[0]) is None:
        raise ValueError(f"the solver {solver.name} needs {solver.words[0]}, which is not found")
