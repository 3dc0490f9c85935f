"""Runs differently configured engines in threads, until the first has an answer.

The session's own engine searches in the calling thread, so signals and callbacks work as they do
with one. The helpers are copies of it, made for this call. They share clauses in the core, without
the GIL: Python only starts and joins the threads.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from satcore._base.checks import FOREVER
from satcore._base.types import Visitor
from satcore._core.engine import Engine
from satcore._solver.options import LARGEST_SEED, Options, changed, configuration_of
from satcore._solver.result import STOPS, UNKNOWN, Outcome, add_work

if TYPE_CHECKING:
    from satcore._solver.session import Session

# Most questions end within this many conflicts, and those should not pay for copies and threads.
HEAD_START = 1500

# The helpers take these in turn. Each also has a seed of its own.
VARIANTS: tuple[dict[str, Any], ...] = (
    {"phase": False},  # a follower leans far towards the mode that suits the formula
    {"mode": "focused"},
    {"mode": "stable"},
    {"mode": "stable", "phase": False, "eliminate": False},
    {"bump_reasons": False},
    {"mode": "focused", "phase": False, "chrono": False},
    {"mode": "stable", "rephase": False, "restart_interval": 2000},
)


def head_start_of(options: Options) -> int | None:
    """The conflicts after which the helpers join in. None if there are none."""
    return min(HEAD_START, 2 * options.simplify_interval) if options.threads > 1 else None


def solve(
    session: Session,
    assumptions: list[int],
    seconds: float,
    visitor: Visitor | None,
    conflicts: int | None,
    propagations: int | None,
) -> Outcome:
    """On a session that is held. The limits count the work of its own engine."""
    deadline, leader = time.monotonic() + seconds, session.engine
    alone = head_start_of(session.options)
    if alone is None or propagations is not None or (conflicts is not None and conflicts <= alone):
        return Outcome(*leader.solve(assumptions, seconds, visitor, conflicts, propagations))
    outcome = Outcome(*leader.solve(assumptions, seconds, visitor, alone, None))
    if outcome.answer != UNKNOWN or STOPS[outcome.stop] != "conflict_limit":
        return outcome

    answers: list[Outcome] = []

    def search(helper: Engine) -> None:
        found = Outcome(*helper.solve(assumptions, FOREVER, None, None, None))
        if found.answer != UNKNOWN:
            answers.append(found)

    with race(session, search):
        seconds, left = deadline - time.monotonic(), conflicts and conflicts - alone
        outcome = Outcome(*leader.solve(assumptions, seconds, visitor, left, None))
    return answers[0] if outcome.answer == UNKNOWN and answers else outcome


@contextmanager
def race(session: Session, work: Callable[[Engine], None]) -> Iterator[None]:
    """Each helper does the work while the block runs. The first to end interrupts the rest."""
    helpers: list[Engine] = []
    threads: list[threading.Thread] = []
    errors: list[BaseException] = []

    def run(helper: Engine) -> None:
        try:
            work(helper)
        except BaseException as error:
            errors.append(error)
        if STOPS[helper.stop] == "memory_limit" and not errors:
            helper.close()  # the others may get by with its memory
        else:
            helper.end_race()

    session.engine.lead()
    try:
        helpers += _new_helpers(session)
        for helper in helpers:
            threads.append(threading.Thread(target=run, args=[helper], name="satcore", daemon=True))
            try:
                threads[-1].start()
            except RuntimeError as error:
                raise MemoryError(f"out of memory or of threads: {error}") from None
        yield
    finally:
        session.engine.end_race()
        interruption = _join(threads)
        session.engine.leave_race()
        for helper in helpers:
            add_work(session.others_work, helper.counters().as_dict())
        if interruption is not None:
            raise interruption
    if errors:
        raise errors[0]


def _new_helpers(session: Session) -> Iterator[Engine]:
    leader = session.engine
    numbers = [n for n in range(1, session.options.threads) if leader.has_memory_for(2 * n)]
    if not numbers:
        return
    arrays, hidden, guards = leader.export(False)
    for number in numbers:
        helper = Engine(configuration_of(_options_of(session.options, number)))
        helper.share_allowance(leader)
        helper.declare(leader.num_vars)
        if session.one_shot:
            helper.promise_one_shot()
        if session.proving:
            helper.join_proof(leader)
        helper.restore(arrays, hidden, guards)
        helper.follow(leader)  # loads it, and so traces its clauses, before any is deleted
        helper.prioritize(session.priorities)
        helper.prefer(session.phases.values())
        yield helper


def _options_of(leaders: Options, number: int) -> Options:
    options = VARIANTS[(number - 1) % len(VARIANTS)] | changed(leaders)
    options["seed"] = (leaders.seed + number * 1_000_003) & LARGEST_SEED
    # Two engines that broke symmetries could each discard the models that the other kept. Two
    # that added variables would give them the same numbers.
    options["symmetry"] = options["factor"] = False
    options["sweep"] = options["congruence"] = False  # the leader shares the equivalences
    return Options(**options)


def _join(threads: list[threading.Thread]) -> KeyboardInterrupt | None:
    """No helper may outlive the call, so a Ctrl-C is returned for later."""
    interruption = None
    for thread in threads:
        while thread.is_alive():
            try:
                thread.join()
            except KeyboardInterrupt as error:
                interruption = error
    return interruption
