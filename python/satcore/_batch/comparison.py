"""Finished runs, side by side: on the instances that they share, at their shortest limit."""

import warnings
from collections import Counter
from collections.abc import Iterable, Mapping

from satcore._base.errors import SatcoreError
from satcore._base.wording import counted
from satcore._batch import rows
from satcore._batch.numbers import possible_rounding
from satcore._batch.rows import Row

Key = tuple[str, int]


class Comparison:
    """`runs` holds the rows of each run, and `times` its seconds, in one order of the instances."""

    def __init__(self, files: Mapping[str, Iterable[Row]]) -> None:
        keyed = {name: _by_content(found) for name, found in files.items()}
        for name, run in keyed.items():
            if not run:
                raise SatcoreError(f"{name} has no rows")
        first, *others = keyed.values()
        shared = [key for key in first if all(key in run for run in others)]
        if not shared:
            raise SatcoreError("no instance has a row in every one of these files")
        self.runs = {name: [run[key] for key in shared] for name, run in keyed.items()}
        limits = {row.time_limit for run in self.runs.values() for row in run}
        self.time_limit = min(limits)
        self.times = {name: list(map(self._time_of, run)) for name, run in self.runs.items()}
        self.faults = _faults(keyed)
        for name, run in keyed.items():
            if extra := len(run) - len(shared):
                _warn(f"left out {counted(extra, 'instance')} of {name} that another run lacks")
        if len(limits) > 1:
            _warn(f"the time limits differ; all runs are scored at {self.time_limit:g} s")

    def best_times(self) -> list[float | None]:
        """For each instance, that of the fastest run."""
        by_instance = zip(*self.times.values(), strict=True)
        return [min((t for t in times if t is not None), default=None) for times in by_instance]

    def solved_alone(self, name: str) -> int:
        others = [times for other, times in self.times.items() if other != name]
        return sum(
            seconds is not None and all(times[index] is None for times in others)
            for index, seconds in enumerate(self.times[name])
        )

    def answers(self, name: str) -> Counter[str]:
        pairs = zip(self.runs[name], self.times[name], strict=True)
        return Counter(row.status for row, seconds in pairs if seconds is not None)

    def settings(self, name: str) -> str:
        """The version and the options. A file that was put together by hand may have several."""
        return " | ".join(dict.fromkeys(map(_settings_of, self.runs[name])))

    def _time_of(self, row: Row) -> float | None:
        late = row.time_limit > self.time_limit and (row.seconds or 0) > self.time_limit
        return None if late else row.solved_in


def _by_content(found: Iterable[Row]) -> dict[Key, Row]:
    """Keyed by checksum, since a set may have moved. Copies of a file are numbered by name."""
    copies: Counter[str] = Counter()
    keyed = {}
    for instance, row in sorted({row.instance: row for row in found}.items()):
        content = row.sha256 or instance
        keyed[content, copies[content]] = row
        copies[content] += 1
    return keyed


def _faults(keyed: Mapping[str, Mapping[Key, Row]]) -> list[str]:
    """Rejected and contradictory answers, on any instance, shared or not."""
    faults = []
    earlier: dict[Key, list[tuple[str, Row]]] = {}
    for name, run in keyed.items():
        for key, row in run.items():
            if row.status == rows.WRONG:
                faults.append(f"{row.instance} in {name}: {row.detail}")
            faults += (
                f"{row.instance}: {_claim(before)} in {other}, {_claim(row)} in {name}"
                for other, before in earlier.setdefault(key, [])
                if _refutes(row, before) or _refutes(before, row)
            )
            earlier[key].append((name, row))
    return faults


def _refutes(row: Row, other: Row) -> bool:
    """An optimum lies between each run's cost and bound, whichever way its objective goes."""
    if other.status == rows.UNSAT and other.check_seconds is not None and not other.check:
        return False  # satcore 1.1.0 wrote this for queries with models, if the last had none
    if other.status == rows.UNSAT:
        return row.status == rows.SAT or row.cost is not None
    if row.cost is None or row.bound is None or other.cost is None or other.bound is None:
        return False
    most, least = max(row.cost, row.bound), min(other.cost, other.bound)
    return most + possible_rounding(most) < least - possible_rounding(least)


def _claim(row: Row) -> str:
    return row.costs or row.status


def _settings_of(row: Row) -> str:
    memory = "" if row.memory_limit is None else f"memory={row.memory_limit / 2**20:.0f}"
    return " ".join(filter(None, [row.satcore, row.options, memory]))


def _warn(message: str) -> None:
    warnings.warn(message, RuntimeWarning, stacklevel=1)
