"""A recorded run of a textbook search."""

# The annotations are evaluated here: `typing` would look for their names in `satcore.explain`.

import os
from dataclasses import dataclass
from typing import Any, Literal, Union

from satcore import CNF, Model, Options, Status
from satcore._base.checks import checked_count, checked_literals, is_file
from satcore._base.types import Literals, Source
from satcore._internal import TEXTBOOK_SEARCHES, Kind, Reading, Session, as_cnf, name_of, replacing
from satcore.explain._events import Conflict, Event
from satcore.explain._names import Names, checked_names, names_in_comments
from satcore.explain._page import frame, page
from satcore.explain._recording import decode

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
    if algorithm in TEXTBOOK_SEARCHES:
        return None
    searches = ", ".join(TEXTBOOK_SEARCHES)
    return f"only a textbook search can be explained ({searches}), not {algorithm!r}"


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
    options = Options(
        algorithm=algorithm,
        decide=decide,
        seed=seed,
        max_learned_size=max_learned_size,
        max_learned=max_learned,
        restart_after=restart_after,
    )
    session, formula = Session(options), Reading(source, purpose="explain").as_clauses()
    session.add_formula(formula)
    session.engine.record(limit + 1, script)  # one more tells a cut run from one that just fits
    result, words = session.search(()), session.engine.recording()
    if named is None:
        named = names_in_comments(source)
    if title is None:
        title = title_of(source)
    events = tuple(decode(words, script, named))
    status, model = (Status.UNKNOWN, None) if len(events) > limit else (result.status, result.model)
    return Run(events[:limit], status, model, as_cnf(formula), options, named, str(title))
