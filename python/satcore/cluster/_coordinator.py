"""The client's side: simplifies once, directs the conquest, and completes and checks the model."""

from __future__ import annotations

import time
from array import array
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Unpack

from satcore import Options, Result, SatcoreError, Stats, check_model
from satcore._base.checks import FOREVER, checked_count, checked_literals
from satcore._base.limits import Limits
from satcore._base.types import Event, Literals, Source
from satcore._internal import (
    UNSATISFIABLE,
    Outcome,
    Progress,
    Reading,
    Session,
    add_work,
    as_cnf,
    checked_options,
    with_stats,
)
from satcore.cluster._conquest import COUNTERS, Conquest
from satcore.cluster._crew import Crew
from satcore.cluster._dask import connect
from satcore.cluster._worker import Conqueror, Simplified

if TYPE_CHECKING:
    from distributed import Client

    from satcore._base.option_keywords import OptionKeywords
    from satcore.cluster._tree import Cube

# Enough for the first rounds of simplification and the search for structure, and for easy formulas.
WARM_UP_CONFLICTS = 10_000


def solve(
    source: Source,
    client: Client,
    *,
    assumptions: Literals = (),
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    stop: Event | None = None,
    on_progress: Progress | None = None,
    progress: bool = False,
    **options: Unpack[OptionKeywords],
) -> Result:
    """Decide a formula on the workers of a Dask client. It is `satcore.solve` without proofs.

    The statistics add up the work of all the workers, and `conflict_limit` limits that sum.
    """
    if "proof" in options:
        raise ValueError("a cluster writes no proof; for one, solve on a single machine")
    chosen = checked_options(**options)
    limits = Limits(time_limit, stop, on_progress, progress)
    conflicts = checked_count("conflict_limit", conflict_limit)
    assumptions = checked_literals(assumptions)
    with limits, Crew["Cube"](client) as crew, closing(Coordinator(crew, chosen)) as coordinator:
        if not coordinator.read(Reading(source), limits):
            return coordinator.stopped(limits.stopped_by)
        coordinator.make_one_shot()
        return coordinator.search(assumptions, limits, conflicts)


@contextmanager
def coordinator_at(address: str, options: Options) -> Iterator[Coordinator]:
    """For the command line, which drives it as it does any session."""
    with connect(address) as client, Crew["Cube"](client) as crew:
        yield Coordinator(crew, options)


class Coordinator(Session):
    """A session that reads one formula and searches once, most of it on the crew."""

    def __init__(self, crew: Crew[Cube], options: Options) -> None:
        if options.algorithm != "cdcl":
            raise ValueError(f"a cluster runs the algorithm cdcl, not {options.algorithm}")
        super().__init__(options)
        self._crew = crew
        self._conquest: Conquest | None = None
        self._started = time.monotonic()

    def read(self, reading: Reading, limits: Limits) -> bool:
        """It keeps the formula to check a model against, since a pipe cannot be read again."""
        self._original = reading.whole(limits)
        if limits.reached():
            return False
        self.add_formula(self._original)
        return True

    def stats(self) -> Stats:
        counters = dict(super().stats()) | {"seconds": time.monotonic() - self._started}
        conquest = self._conquest
        add_work(counters, dict.fromkeys(COUNTERS, 0) if conquest is None else conquest.counters)
        counters["open_cubes"] = 0 if conquest is None else len(conquest.tree.open)
        counters["workers"] = len(self._crew.threads)
        return Stats(counters)

    def search(
        self,
        assumptions: Literals,
        limits: Limits | None = None,
        conflicts: int | None = None,
        propagations: int | None = None,
    ) -> Result:
        self._started = time.monotonic()
        limits, literals = limits or Limits(), checked_literals(assumptions)
        limit = FOREVER if conflicts is None else conflicts
        self._crew.assemble(limits.deadline)
        warm_up = int(min(limit, WARM_UP_CONFLICTS))
        result = super().search(literals, limits, warm_up)
        if result.stopped_by != "conflict_limit" or limit <= WARM_UP_CONFLICTS:
            return self._conclude(result, literals)

        self._crew.install(Conqueror(Simplified(*self.export(with_removed=False))))
        self._conquest = conquest = Conquest(self._crew, literals)
        left = limit - result.stats["conflicts"]
        try:
            while conquest.model is None:
                if (core := conquest.tree.core) is not None:
                    counters = dict(self.stats())
                    return Result(Outcome(UNSATISFIABLE, core, self.engine.num_vars, 0, counters))
                if limits.reached() or limits.visit(self.stats, at_start=False):
                    return self.stopped(limits.stopped_by)
                if conquest.counters["conflicts"] >= left:
                    return self.stopped("conflict_limit")
                conquest.advance(left - conquest.counters["conflicts"])
        finally:
            self._crew.dismiss()
        return self._extend(conquest.model, literals)

    def _extend(self, model: array[int], assumptions: list[int]) -> Result:
        """Gives values to the variables that simplification has removed."""
        result = Result(self.engine.solve([*assumptions, *model], FOREVER, None, None, None))
        if result.core is not None:
            raise SatcoreError("a worker's model is wrong: it does not satisfy the formula")
        return self._conclude(result, assumptions)

    def _conclude(self, result: Result, assumptions: list[int]) -> Result:
        if (model := result.model) is not None:
            fault = check_model(as_cnf(self._original), model).reason
            if not all(map(model.value, assumptions)):
                fault = "it breaks an assumption"
            if fault:
                raise SatcoreError(f"the model that was found is wrong: {fault}")
        return with_stats(result, self.stats())
