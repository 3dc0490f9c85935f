"""Finished runs, side by side: on the instances that they share, at their shortest limit."""

import warnings
from collections import Counter
from collections.abc import Iterable, Mapping

from satcore._base.errors import SatcoreError
from satcore._base.wording import counted
from satcore._batch import rows
from satcore._batch.numbers import possible_rounding
from satcore._batch.rows import Row
from satcore._batch.solvers import SATCORE

Key = tuple[str, int, int | None]  # an instance's content, which copy of it, and the seed


def by_solver(files: Mapping[str, list[Row]]) -> dict[str, list[Row]]:
    """A run is named for its file, unless that has more than satcore's rows."""
    runs: dict[str, list[Row]] = {}
    owners = Counter(solver for found in files.values() for solver in {row.solver for row in found})
    for file, found in files.items():
        solvers = dict.fromkeys(row.solver for row in found)
        if list(solvers) in ([], [SATCORE]):
            runs[file] = found
            continue
        for solver in solvers:
            name = solver if owners[solver] == 1 else f"{file}: {solver}"
            runs[name] = [row for row in found if row.solver == solver]
    return runs


class Comparison:
    """`runs` holds the rows of each run, and `times` its seconds, in the order of `instances`."""

    def __init__(self, runs: Mapping[str, Iterable[Row]]) -> None:
        keyed = {name: _by_content(found) for name, found in runs.items()}
        for name, run in keyed.items():
            if not run:
                raise SatcoreError(f"{name} has no rows")
        first, *others = keyed.values()
        shared = [key for key in first if all(key in run for run in others)]
        if not shared:
            raise SatcoreError(
                "no instance has a row in every one of these runs, with the same seed"
            )
        self.runs = {name: [run[key] for key in shared] for name, run in keyed.items()}
        self.instances = [first[key].instance for key in shared]
        clocks = {row.cpu_limit is not None for run in self.runs.values() for row in run}
        if len(clocks) > 1:
            raise SatcoreError(
                "some of these runs have a limit on processor time, and some have none"
            )
        self.is_by_processor_time = clocks.pop()
        limits = set(map(_limit_of, self.runs.values()))
        self.time_limit = min(limits)
        self.times = {name: list(map(self._time_of, run)) for name, run in self.runs.items()}
        self.faults = _faults(keyed)
        for name, run in keyed.items():
            if extra := len(run) - len(shared):
                _warn(f"left out {counted(extra, 'instance')} of {name} that another run lacks")
        if len(limits) > 1:
            _warn(f"the time limits differ; all runs are scored at {self.time_limit:g} s")

    def answers(self) -> list[str]:
        """For each instance, that of any run which has solved it, or the empty string."""
        by_instance = zip(*self.runs.values(), strict=True)
        solved = ((row for row in found if self._time_of(row) is not None) for found in by_instance)
        return [next((row.status for row in found), "") for found in solved]

    def settings(self, name: str) -> str:
        """The version and the options. A file that was put together by hand may have several."""
        return " | ".join(dict.fromkeys(map(_settings_of, self.runs[name])))

    def _time_of(self, row: Row) -> float | None:
        is_late = row.limit > self.time_limit and (row.solved_in or 0) > self.time_limit
        return None if is_late else row.solved_in


def _limit_of(run: list[Row]) -> float:
    """Where a limit has been raised, only what had run out of time was run again."""
    timed_out = [row.limit for row in run if row.status == rows.TIMEOUT]
    return min(timed_out) if timed_out else max(row.limit for row in run)


def _by_content(found: Iterable[Row]) -> dict[Key, Row]:
    """Keyed by checksum, since a set may have moved. Copies of a file are numbered by name."""
    copies: Counter[tuple[str, int | None]] = Counter()
    latest = {(row.instance, row.seed): row for row in found}.values()
    longest = {
        (row.sha256, row.seed): row.limit for row in sorted(latest, key=lambda row: row.limit)
    }
    keyed = {}
    for row in sorted(latest, key=lambda row: row.instance):
        if row.status == rows.TIMEOUT and row.limit < longest[row.sha256, row.seed]:
            continue  # it has been run again, after a move
        content = row.sha256 or row.instance
        keyed[content, copies[content, row.seed], row.seed] = row
        copies[content, row.seed] += 1
    return keyed


def _faults(keyed: Mapping[str, Mapping[Key, Row]]) -> list[str]:
    """Rejected and contradictory answers, on any instance, shared or not."""
    faults = []
    earlier: dict[str, list[tuple[str, Row]]] = {}
    for name, run in keyed.items():
        for (key, _, _), row in run.items():
            if row.status == rows.WRONG:
                faults.append(f"{row.instance} in {name}: {row.detail}")
            faults += (
                f"{row.instance}: {_claim(before)} in {other}, {_claim(row)} in {name}"
                for other, before in earlier.setdefault(key, [])
                if _refutes(row, before) or _refutes(before, row)
            )
            earlier[key].append((name, row))
    return list(dict.fromkeys(faults))


def _refutes(row: Row, other: Row) -> bool:
    """An optimum lies between each run's cost and bound, whichever way its objective goes."""
    if other.status == rows.UNSAT and other.check_seconds is not None and not other.check:
        return False  # satcore 1.1.0 wrote this for queries with models, if the last had none
    if other.status == rows.UNSAT:
        return row.status == rows.SAT or row.cost is not None
    if all(each.count.isdecimal() for each in (row, other)):
        one, two = int(row.count), int(other.count)
        return abs(one - two) > possible_rounding(one) + possible_rounding(two)
    if row.cost is None or row.bound is None or other.cost is None or other.bound is None:
        return False
    most, least = max(row.cost, row.bound), min(other.cost, other.bound)
    return most + possible_rounding(most) < least - possible_rounding(least)


def _claim(row: Row) -> str:
    return row.costs or (f"{row.count} models" if row.count else row.status)


def _settings_of(row: Row) -> str:
    memory = "" if row.memory_limit is None else f"memory={row.memory_limit / 2**20:.0f}"
    return " ".join(filter(None, [row.satcore * (row.solver == SATCORE), row.options, memory]))


def _warn(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=1)
