"""The client's side: simplifies once, directs the conquest, and completes and checks the model."""

from __future__ import annotations

import time
from array import array
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any, Unpack

from satcore._checking import check_model
from satcore._formats.sources import Reading
from satcore._pack.pack import checked_literals
from satcore._session.session import Session
from satcore._values.checks import FOREVER, checked_count, deadline_after
from satcore._values.clauses import ClauseList, add_records
from satcore._values.errors import SatcoreError
from satcore._values.result import UNSATISFIABLE, Result, Stats, add_work, with_stats
from satcore.cluster._conquest import COUNTERS, Conquest
from satcore.cluster._crew import Crew
from satcore.cluster._dask import connect
from satcore.cluster._worker import Conqueror, Simplified

if TYPE_CHECKING:
    from distributed import Client

    from satcore._values.aliases import Literals, Progress, Source, Visitor
    from satcore._values.model import Model
    from satcore._values.options import OptionKeywords, Options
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
    on_progress: Progress | None = None,
    **options: Unpack[OptionKeywords],
) -> Result:
    """Decide a formula on the workers of a Dask client. It is `satcore.solve` without proofs.

    The statistics add up the work of all the workers, and `conflict_limit` limits that sum.
    """
    if TYPE_CHECKING:
        Options(**options)  # Jedi cannot read Unpack, but follows this call
    deadline = deadline_after(time_limit)
    conflicts = checked_count("conflict_limit", conflict_limit)
    assumptions = checked_literals(assumptions)
    keywords = dict(options)  # or Jedi would offer `proof`, which is refused
    with Crew["Cube"](client) as crew, closing(Coordinator(crew, **keywords)) as coordinator:
        visitor = None if on_progress is None else coordinator.visitor(on_progress)
        if not coordinator.read(Reading(source), deadline):
            return coordinator.stopped("time_limit")
        coordinator.make_one_shot()
        return coordinator.search(assumptions, deadline - time.monotonic(), visitor, conflicts)


@contextmanager
def coordinator_at(address: str, options: dict[str, Any]) -> Iterator[Coordinator]:
    """For the command line, which drives it as it does any session."""
    with connect(address) as client, Crew["Cube"](client) as crew:
        yield Coordinator(crew, **options)


class Coordinator(Session):
    """A session that reads one formula and searches once, most of it on the crew."""

    def __init__(self, crew: Crew[Cube], *, proof: object = None, **options: Any) -> None:
        if proof is not None:
            raise ValueError("a cluster writes no proof; for one, solve on a single machine")
        super().__init__(options)
        if (algorithm := self.options["algorithm"]) != "cdcl":
            raise ValueError(f"a cluster runs the algorithm cdcl, not {algorithm}")
        self._crew = crew
        self._conquest: Conquest | None = None
        self._started = time.monotonic()

    def read(self, reading: Reading, deadline: float = FOREVER) -> bool:
        self._original = Transcript(reading)
        return super().read(self._original, deadline)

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
        seconds: float = FOREVER,
        visitor: Visitor | None = None,
        conflicts: int | None = None,
        propagations: int | None = None,
    ) -> Result:
        self._started = time.monotonic()
        deadline, literals = self._started + seconds, checked_literals(assumptions)
        limit = FOREVER if conflicts is None else conflicts
        self._crew.assemble(deadline)
        warm_up = int(min(limit, WARM_UP_CONFLICTS))
        result = super().search(literals, deadline - time.monotonic(), visitor, warm_up)
        if result.stopped_by != "conflict_limit" or limit <= WARM_UP_CONFLICTS:
            return self._conclude(result, literals)

        self._crew.install(Conqueror(Simplified(*self.export(with_removed=False))))
        self._conquest = conquest = Conquest(self._crew, literals)
        left = limit - result.stats["conflicts"]
        try:
            while conquest.model is None:
                if (core := conquest.tree.core) is not None:
                    return Result((UNSATISFIABLE, core, self.num_vars, 0, dict(self.stats())))
                if time.monotonic() >= deadline:
                    return self.stopped("time_limit")
                if conquest.counters["conflicts"] >= left:
                    return self.stopped("conflict_limit")
                if visitor is not None and visitor():
                    return self.stopped("on_progress")
                conquest.advance(left - conquest.counters["conflicts"])
        finally:
            self._crew.dismiss()
        return self._extend(conquest.model, literals)

    def _extend(self, model: array[int], assumptions: list[int]) -> Result:
        """Gives values to the variables that simplification has removed."""
        result = Result(self.bare_search([*assumptions, *model], FOREVER, None, None, None))
        if result.core is not None:
            raise SatcoreError("a worker's model is wrong: it does not satisfy the formula")
        return self._conclude(result, assumptions)

    def _conclude(self, result: Result, assumptions: list[int]) -> Result:
        if (model := result.model) is not None:
            self._original.require_model(model, assumptions)
        return with_stats(result, self.stats())


class Transcript(Reading):
    """A reading that keeps what it reads, since a pipe or an iterator cannot be read again."""

    def __init__(self, reading: Reading) -> None:
        super().__init__(
            reading.source, strict=reading.strict, relaxed=reading.relaxed, purpose=reading.purpose
        )
        self._given = reading
        self._clauses = ClauseList()

    def blocks(self) -> Iterator[memoryview]:
        for block in super().blocks():
            self._clauses.add_clauses(block)
            yield block
        self._given.format = self.format  # the command words its answer by it
        if self.constraints:
            add_records(self._clauses, self.constraints)

    def require_model(self, model: Model, assumptions: list[int]) -> None:
        fault = check_model(self._clauses, model).reason
        if not all(map(model.value, assumptions)):
            fault = "it breaks an assumption"
        if fault:
            raise SatcoreError(f"the model that was found is wrong: {fault}")
