"""A recorded run of a textbook search."""

# The annotations are evaluated here: `typing` would look for their names in `satcore.explain`.

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, Union

from satcore._api.cnf import CNF, plain_cnf_of
from satcore._api.solver import Solver, session_of
from satcore._formats.backups import Kind, replacing
from satcore._formats.streams import name_of
from satcore._pack.pack import checked_literals
from satcore._values.checks import checked_count, is_file
from satcore._values.model import Model
from satcore._values.option_list import ALGORITHMS
from satcore._values.options import Options
from satcore._values.result import Status
from satcore.explain._events import Conflict, Event
from satcore.explain._names import Names, checked_names, names_in_comments
from satcore.explain._page import frame, page
from satcore.explain._recording import decode

if TYPE_CHECKING:
    from satcore._values.aliases import Literals, Source

SEARCHES = tuple(name for name in ALGORITHMS if name != "cdcl")
MAX_EVENTS = 10_000  # far more than anyone steps through, in a page of about a megabyte
PAGE = Kind("a page of satcore's", lambda head, _: b"<title>satcore explain<" in head)


@dataclass(frozen=True, repr=False, eq=False)
class Run:
    """What `record` returns. In Jupyter it displays as its page."""

    events: tuple[Event, ...]
    status: Status
    model: Union[Model, Any]  # noqa: UP007
    clauses: CNF
    options: Options
    names: dict[int, str]
    title: str

    @property
    def truncated(self) -> bool:
        """Whether the search had more than `max_events` events. Its status is then UNKNOWN."""
        return self.status is Status.UNKNOWN

    @property
    def conflicts(self) -> tuple[Conflict, ...]:
        """The events that are conflicts, in order."""
        return tuple(event for event in self.events if isinstance(event, Conflict))

    def to_html(self) -> str:
        """One self-contained page that steps through the run."""
        return page(self.events, self.status, self.clauses, self.options, self.names, self.title)

    def write_html(self, path: str | os.PathLike[str]) -> None:
        """Write the page of `to_html` to a file."""
        content = self.to_html().encode()
        with replacing(path, PAGE) as file:
            file.write(content)

    def _repr_html_(self) -> str:
        return frame(self.to_html(), self.options.algorithm)

    def __repr__(self) -> str:
        outcome = "truncated" if self.truncated else self.status.name
        return f"<Run of {self.options.algorithm}: {len(self.events)} events, {outcome}>"


def why_unexplainable(algorithm: str) -> str | None:
    if algorithm in SEARCHES:
        return None
    return f"only a textbook search can be explained ({', '.join(SEARCHES)}), not {algorithm!r}"


def title_of(source: object) -> str:
    return os.path.basename(name_of(source) or "") if is_file(source) else ""


def record(
    source: "Source",
    *,
    algorithm: Literal["split", "dpll", "grasp", "minisat"] = "minisat",
    decide: Literal["default", "ordered", "random", "dlis", "vsids"] = "default",
    decisions: "Literals" = (),
    max_events: int = MAX_EVENTS,
    names: Names | None = None,
    title: str | None = None,
    seed: int = 0,
    max_learned_size: int | None = None,
    max_learned: int | None = None,
    restart_after: int | None = None,
) -> Run:
    """Run a textbook search on clauses, a CNF, a path or an open file, and keep its events.

    `decisions` are made first, in order; one whose variable has a value by then is skipped.
    `names` maps variables to names, or lists those of 1, 2, 3 and so on. The search stops after
    `max_events`. The keywords that `Options` has mean what they do there.
    """
    if refusal := why_unexplainable(algorithm):
        raise ValueError(refusal)
    limit = checked_count("max_events", max_events)
    if limit is None:
        raise TypeError("max_events must be an integer, not None")
    script = checked_literals(decisions)
    named = None if names is None else checked_names(names)
    with Solver(
        algorithm=algorithm,
        decide=decide,
        seed=seed,
        max_learned_size=max_learned_size,
        max_learned=max_learned,
        restart_after=restart_after,
    ) as solver:
        clauses = plain_cnf_of(source, "explain")
        solver.add_clauses(clauses)
        # One event more tells a run that is cut from one that just fits.
        result, words = session_of(solver).record(limit + 1, script)
    if named is None:
        named = names_in_comments(source)
    if title is None:
        title = title_of(source)
    events = tuple(decode(words, script, named))
    status, model = (Status.UNKNOWN, None) if len(events) > limit else (result.status, result.model)
    return Run(events[:limit], status, model, clauses, solver.options, named, str(title))
