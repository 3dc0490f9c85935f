"""One question about one formula."""

from __future__ import annotations

import time

from satcore._formats.proof_file import with_proof_format
from satcore._formats.sources import Reading
from satcore._pack.pack import checked_literals
from satcore._questions.cores import minimal_core
from satcore._questions.enumeration import Enumerator
from satcore._questions.limits import unanswered
from satcore._session.session import Session
from satcore._values.checks import checked_count, deadline_after
from satcore._values.clauses import ClauseList

TYPE_CHECKING: bool = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Unpack

    from satcore._values.aliases import Literals, PathOrFile, Progress, Source
    from satcore._values.model import Model
    from satcore._values.options import OptionKeywords, Options
    from satcore._values.result import Result


def solve(
    source: Source,
    *,
    assumptions: Literals = (),
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    on_progress: Progress | None = None,
    proof: PathOrFile | None = None,
    **options: Unpack[OptionKeywords],
) -> Result:
    """Decide a formula: clauses, a CNF, an array, a path or an open file.

    The time limit includes reading it. The other keywords are those of `Solver` and its `solve`.
    """
    if TYPE_CHECKING:
        Options(**options)  # Jedi cannot read Unpack, but follows this call
    session = Session(options if proof is None else with_proof_format(options, proof))
    deadline = deadline_after(time_limit)
    conflicts = checked_count("conflict_limit", conflict_limit)
    visitor = None if on_progress is None else session.visitor(on_progress)
    assumptions = checked_literals(assumptions)
    if proof is not None:
        session.expect_proof(one_shot=True)
    if type(source) is list:
        session.add_clauses(source)
    elif not session.read(Reading(source), deadline):
        return session.stopped("time_limit")
    session.make_one_shot()
    try:
        if proof is not None:
            session.start_proof(proof, source)
        return session.search(assumptions, deadline - time.monotonic(), visitor, conflicts)
    finally:
        if proof is not None:
            session.close()


def solve_each(
    source: Source,
    *,
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    **options: Unpack[OptionKeywords],
) -> Iterator[Result]:
    """A result for each query of an iCNF file, which is read only as far as they are asked for.

    The limits hold for all the queries together. After an unknown result there are no more.
    """
    if TYPE_CHECKING:
        Options(**options)  # Jedi cannot read Unpack, but follows this call
    from satcore._questions.queries import answers

    if "proof" in options:
        raise TypeError("a series of queries has no proof")
    session, reading = Session(options), Reading(source, with_queries=True)
    deadline = deadline_after(time_limit)
    conflicts = checked_count("conflict_limit", conflict_limit)

    def read_on() -> bool:
        return session.read(reading, deadline)

    if not read_on():
        return iter([session.stopped("time_limit")])
    return answers(session, reading, read_on, (), deadline, None, conflicts)


def models(
    source: Source,
    *,
    project: Literals | None = None,
    limit: int | None = None,
    time_limit: float | None = None,
    **options: Unpack[OptionKeywords],
) -> Iterator[Model]:
    """Every model, or one for each assignment of the variables in `project` that has one.

    Without `project`, a file's `c p show` and `c ind` lines name those variables. If the time
    runs out, reading included, a `TimeoutError` follows the models found so far.
    """
    if TYPE_CHECKING:
        Options(**options)  # Jedi cannot read Unpack, but follows this call
    deadline = deadline_after(time_limit)
    session, shown = _for_models(source, project, deadline, options)
    return Enumerator(session, shown, (), limit).all_or_error(deadline)


def sample(
    source: Source,
    n: int,
    *,
    project: Literals | None = None,
    assumptions: Literals = (),
    time_limit: float | None = None,
    **options: Unpack[OptionKeywords],
) -> Iterator[Model]:
    """`n` distinct random models, or all if there are fewer. The keywords are as for `models`.

    They are well spread, but not uniform. The option `seed` fixes them.
    """
    if TYPE_CHECKING:
        Options(**options)  # Jedi cannot read Unpack, but follows this call
    from satcore._questions.sampling import Sampler

    deadline = deadline_after(time_limit)
    session, shown = _for_models(source, project, deadline, options)
    return Sampler(session, shown, assumptions, n).all_or_error(deadline)


def _for_models(
    source: Source, project: Literals | None, deadline: float, options: OptionKeywords
) -> tuple[Session, Literals | None]:
    """Past the deadline the session is incomplete, but then nothing will ask it for a model."""
    if "proof" in options:
        raise TypeError("an enumeration has no proof")
    session, reading = Session(options), Reading(source)
    session.read(reading, deadline)
    return session, reading.projection.required() if project is None else project


def unsat_subset(source: Source, *, time_limit: float | None = None) -> list[int]:
    """The indices of clauses that are unsatisfiable together, and none of which can be dropped.

    If the time runs out, reading included, it raises a `TimeoutError`.
    """
    deadline = deadline_after(time_limit)

    def require_time() -> None:
        if time.monotonic() >= deadline:
            raise unanswered("time_limit", "a minimal core")

    session, clauses = Session({}), ClauseList()
    for block in Reading(source).all_blocks("unsat_subset()"):
        require_time()
        clauses.add_clauses(block)
    renamed: dict[int, int] = {}
    # Clause i is switched on by variable i + 1, and the formula's variables come after those.
    for selector, clause in enumerate(clauses, 1):
        require_time()
        literals = [-selector]
        for literal in clause:
            variable = renamed.setdefault(abs(literal), len(clauses) + len(renamed) + 1)
            literals.append(variable if literal > 0 else -variable)
        session.add_clause(literals)
    selectors = list(range(1, len(clauses) + 1))
    return [selector - 1 for selector in minimal_core(session, selectors, deadline)]
