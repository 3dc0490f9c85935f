"""How each solver is started, and how its output is read."""

from __future__ import annotations

import re
import shlex
import shutil
import signal
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from bench import peers
from satcore import SatcoreError
from satcore._batch.process import Ending, Measurement, Runner

PYSAT_SOLVERS = ("cadical195", "cadical300", "glucose4", "maplechrono", "minisat22")
LINEAR_SOLVERS = {"cpsat": "ortools", "exact": "exact"}  # the package of each
MAXSAT_SOLVERS = {"rc2": "python-sat", "uwrmaxsat": "hermax", "evalmaxsat": "hermax"}
DRIVEN_SOLVERS = LINEAR_SOLVERS | MAXSAT_SOLVERS
EXIT_CODES = {"SAT": 10, "UNSAT": 20, "OPTIMUM": 30, "UNKNOWN": 0}

_STATUS_LINES = {b"SATISFIABLE": "SAT", b"UNSATISFIABLE": "UNSAT", b"OPTIMUM FOUND": "OPTIMUM"}
_COST = re.compile(rb"^o +(-?\d+)\s", re.MULTILINE)
# "c conflicts: 45" from satcore and Kissat, "conflicts   : 45" from MiniSat.
_COUNTER = re.compile(rb"^(?:c )?(\w+) *: +(\d+(?:\.\d+)?)(?=\s)", re.MULTILINE)


@dataclass(frozen=True)
class Output:
    measurement: Measurement
    seconds: float  # the time that counts
    answer: str  # SAT, UNSAT, OPTIMUM or UNKNOWN
    model: bytes  # the literals, as printed
    counters: dict[str, float]
    failure: str  # how the solver crashed or broke the output format, if it did
    claimed_cost: int | None  # on its last `o` line

    @property
    def has_model(self) -> bool:
        """One that is whole. A solver that was killed may have printed a part."""
        exit_code = self.measurement.exit_code
        return self.answer in ("SAT", "OPTIMUM") and (exit_code >= 0 or exit_code == -signal.SIGINT)


class Solver:
    """A command that follows the SAT Competition's rules.

    Its words may hold `{seed}`, `{time}`, which is the limit, and `{scratch}`, a folder of the
    run's own. The instance's path is added last.
    """

    def __init__(self, label: str, words: Sequence[str]) -> None:
        self.label = label
        self.words = words

    def run(
        self,
        runner: Runner,
        instance: Path,
        *,
        seed: int,
        scratch: Path,
        time_limit: float,
        memory_limit: float = float("inf"),
    ) -> Output:
        stdout = scratch / "stdout"
        words = [
            word
            if word == str(instance)
            else word.replace("{time}", str(time_limit)).replace("{scratch}", str(scratch))
            for word in self.command(instance, seed, scratch)
        ]
        measurement = runner.run(
            words,
            stdout=stdout,
            time_limit=time_limit + self.untimed_seconds(instance),
            memory_limit=memory_limit,
        )
        if self.has_timed_itself_out(measurement):
            measurement = replace(measurement, ending=Ending.TIME_LIMIT, seconds=time_limit)
        text = stdout.read_bytes()
        answer, model = self.read_answer(text, scratch)
        counters = {name.decode(): float(value) for name, value in _COUNTER.findall(text)}
        failure = ""
        if measurement.ending is Ending.EXITED and measurement.exit_code != EXIT_CODES[answer]:
            last_words = measurement.errors.splitlines()[-1:]
            failure = ": ".join([f"exit code {measurement.exit_code} with {answer}", *last_words])
        seconds = counters.get("peer_seconds", measurement.seconds)
        cost = int(costs[-1]) if (costs := _COST.findall(text)) else None
        return Output(measurement, seconds, answer, model, counters, failure, cost)

    def command(self, instance: Path, seed: int, scratch: Path) -> list[str]:
        return [*(word.replace("{seed}", str(seed)) for word in self.words), str(instance)]

    def untimed_seconds(self, instance: Path) -> float:
        """Time beyond the limit, for work that does not count."""
        return 0.0

    def has_timed_itself_out(self, measurement: Measurement) -> bool:
        return False

    def read_answer(self, stdout: bytes, scratch: Path) -> tuple[str, bytes]:
        lines = stdout.splitlines()
        status = b" ".join(line[2:].strip() for line in lines if line.startswith(b"s "))
        model = b" ".join(line[2:] for line in lines if line.startswith(b"v "))
        return _STATUS_LINES.get(status, "UNKNOWN"), model


class Satcore(Solver):
    def command(self, instance: Path, seed: int, scratch: Path) -> list[str]:
        program = [sys.executable, "-m", "satcore"]
        return [*program, str(instance), "-s", "--seed", str(seed), *self.words]


class Minisat(Solver):
    """MiniSat writes its answer and its model to a file."""

    def command(self, instance: Path, seed: int, scratch: Path) -> list[str]:
        return [*super().command(instance, seed, scratch), str(scratch / "answer")]

    def read_answer(self, stdout: bytes, scratch: Path) -> tuple[str, bytes]:
        path = scratch / "answer"
        if not path.exists():
            return "UNKNOWN", b""
        status, _, model = path.read_bytes().partition(b"\n")
        path.unlink()  # or a later run that writes none would be given this one's
        answer = status.strip().decode(errors="replace")
        return (answer if answer in EXIT_CODES else "UNKNOWN"), model


class Pysat(Solver):
    START_SECONDS = 1.0
    BYTES_PER_SECOND = 1e6  # well below the speed at which the driver reads and loads

    def untimed_seconds(self, instance: Path) -> float:
        return self.START_SECONDS + instance.stat().st_size / self.BYTES_PER_SECOND


class LinearPeer(Pysat):
    """It stops itself at the limit, so these only guard against one that does not."""

    START_SECONDS = 10.0
    BYTES_PER_SECOND = 2e5


class MaxSatPeer(LinearPeer):
    def has_timed_itself_out(self, measurement: Measurement) -> bool:
        return measurement.exit_code == -signal.SIGALRM


def parse_solver(label: str) -> Solver:
    """The solver for a name with optional flags, such as "kissat --plain". May install it."""
    try:
        name, *flags = shlex.split(label)
    except ValueError as error:
        raise SatcoreError(f"{label!r} is not a solver's name followed by flags") from error
    if name == "satcore":
        return Satcore(label, flags)
    if name == "kissat":
        return Solver(label, [str(peers.kissat()), "-s", "--seed={seed}", *flags])
    if name == "minisat":
        return Minisat(label, [str(peers.minisat()), "-rnd-seed={seed}", *flags])
    if name in PYSAT_SOLVERS:
        if flags:
            raise SatcoreError(f"{name} runs through PySAT and takes no flags")
        driver = Path(__file__).with_name("pysat_driver.py")
        return Pysat(label, [sys.executable, str(driver), str(peers.pysat()), name, "{seed}"])
    if name in DRIVEN_SOLVERS:
        if flags:
            raise SatcoreError(f"{name} runs through a driver and takes no flags")
        driver = Path(__file__).with_name("linear_driver.py")
        folder = peers.pysat() if name == "rc2" else peers.library(DRIVEN_SOLVERS[name])
        kind = MaxSatPeer if name in MAXSAT_SOLVERS else LinearPeer
        return kind(label, [sys.executable, str(driver), str(folder), name, "{seed}", "{time}"])
    if shutil.which(name):
        return Solver(label, [name, *flags])
    known = ", ".join(["satcore", "kissat", "minisat", *PYSAT_SOLVERS, *DRIVEN_SOLVERS])
    raise SatcoreError(f"{name} is neither a command nor one of {known}")
