"""`satcore solve`: reads a formula, searches, and reports."""

from __future__ import annotations

import signal
import sys
import time
from argparse import Namespace

from satcore._base.checks import checked_count
from satcore._base.errors import DimacsError, LimitError, TimeLimitError
from satcore._base.limits import Limits
from satcore._base.wording import one_line
from satcore._cli import solve_flags
from satcore._cli.alarm import Alarm, TimeIsUp
from satcore._cli.console import (
    complain,
    encodable,
    end_by_signal,
    input_named,
    require_standard_output,
)
from satcore._cli.reports import CompetitionReport, JsonReport
from satcore._formats.names import name_of
from satcore._formats.objective import Objective
from satcore._formats.reading import Reading
from satcore._solver import counting
from satcore._solver.enumeration import Enumerator, split_for_counting
from satcore._solver.model import cut
from satcore._solver.optimization import Optimization, require_optimizer
from satcore._solver.optimum import CostSum
from satcore._solver.options import Options, unprovable
from satcore._solver.queries import answers
from satcore._solver.result import Stats, Status
from satcore._solver.sampling import Sampler
from satcore._solver.session import Session
from satcore._solver.stream import ModelStream

EXIT_CODES: dict[Status | None, int] = {Status.SAT: 10, Status.UNSAT: 20}
EXIT_OPTIMUM = 30
ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM)
WEIGHTS_WOULD_BE_LOST = (
    "the file weighs its literals, and --all -n counts without weights: use 'satcore count'"
)


class Signalled(BaseException):
    """Raised by a signal's handler. The engine lets it through once it has stopped."""


def run(words: list[str]) -> int:
    arguments = solve_flags.parse(words)
    require_standard_output()
    options = Options(**arguments.options)
    if arguments.scheduler is None:
        return _run(Job(arguments, Session(options, proving=bool(arguments.proof))))
    from satcore.cluster._coordinator import coordinator_at  # noqa: PLC0415

    with coordinator_at(arguments.scheduler, options) as coordinator:
        return _run(Job(arguments, coordinator))


def _run(job: Job) -> int:
    handlers = {number: signal.signal(number, job.on_signal) for number in ENDING_SIGNALS}
    try:
        job.finish(job.search() if job.read() else job.limits.stopped_by)
    except Signalled as signalled:
        job.finish("interrupt")
        sys.stdout.flush()
        # The MaxSAT Evaluation ends a solver by SIGTERM, and goes by its exit code.
        if signalled.args[0] != "SIGTERM" or not job.report.has_objective:
            return end_by_signal(signalled.args[0])
    except LimitError:
        if not job.arguments.json:
            print("s UNSUPPORTED")
        raise
    finally:
        job.reading.close()
        for number, handler in handlers.items():
            signal.signal(number, handler)
    return EXIT_OPTIMUM if job.report.optimal else EXIT_CODES.get(job.report.overall_status, 0)


def _special_request(arguments: Namespace) -> str:
    """The name of what is asked beyond one answer from this machine, or the empty string."""
    requests = {
        "a proof": arguments.proof,
        "a cluster (--scheduler)": arguments.scheduler,
        "--sample": arguments.sample is not None,
        "an enumeration (--all, --limit, --project)": arguments.all,
    }
    return next((name for name, given in requests.items() if given), "")


class Job:
    def __init__(self, arguments: Namespace, session: Session) -> None:
        self.arguments = arguments
        self.report = (JsonReport if arguments.json else CompetitionReport)(arguments)
        self.limits = Limits(arguments.time, on_progress=self._on_progress)
        self.conflicts = checked_count("--conflicts", arguments.conflicts)
        self.session = session
        self.source = input_named("-" if arguments.file is None else arguments.file)
        is_sampling = arguments.sample is not None
        special = _special_request(arguments)
        self.reading = Reading(
            self.source,
            strict=arguments.strict,
            relaxed=arguments.relaxed,
            with_objective=not (arguments.proof or arguments.scheduler or is_sampling),
            with_queries=not special,
            purpose=special,
        )
        self.optimum: Optimization | None = None
        self.finished = False
        self.signalled = False

    def on_signal(self, number: int, frame: object) -> None:
        signal.signal(number, signal.SIG_DFL)  # a second one ends the process at once
        if not self.signalled:
            self.signalled = True
            self.report.unbroken.raise_when_safe(Signalled(signal.Signals(number).name))

    def read(self) -> bool:
        """Returns false if a limit comes first."""
        if self.arguments.proof:
            self.session.make_one_shot()  # which lets it take long XORs
        try:
            with Alarm(self.limits.seconds()):
                return self.session.read(self.reading, self.limits)
        except TimeIsUp:
            self.limits.stopped_by = "time_limit"
            return False

    def search(self) -> str | None:
        """Reports the answer and the models, and returns what stopped it, if anything did."""
        elapsed = time.monotonic() - self.report.started
        self.report.comment(
            f"read {self.session.engine.num_vars} variables in {elapsed:.2f} seconds"
        )
        self.report.format, self.report.variables = (
            self.reading.format,
            self.session.engine.num_vars,
        )
        self.report.naming = self.reading.naming
        if self._has_queries:
            return self._answer_queries()
        if (objective := self.reading.objective) is not None:
            if self.arguments.all:
                return self._enumerate_optima(objective)
            return self._optimize(self.session, objective)
        return self._enumerate() if self.arguments.all else self._solve()

    def finish(self, stopped_by: str | None) -> None:
        if self.finished:
            return
        with self.report.unbroken:
            self.finished = True
            self.report.has_objective = bool(self.reading.objective or self.reading.objective_line)
            if self._has_queries:
                if stopped_by is not None and self.report.status is not Status.UNKNOWN:
                    self.report.query(Status.UNKNOWN)
            elif self.optimum is not None:
                self.report.best(result := self.optimum.result(stopped_by))
                stopped_by = result.stopped_by
            elif self.report.status is None:
                self.report.answer(Status.UNKNOWN)
            elif stopped_by is not None and self.report.status is Status.SAT:
                missed = "counted" if self.arguments.no_model else "printed whole"
                complain("warning", f"stopped by {stopped_by}: not every model was {missed}")
            self.report.end(self.session.stats(), stopped_by)

    @property
    def _has_queries(self) -> bool:
        return self.reading.with_queries and self.reading.format == "icnf"

    def _answer_queries(self) -> str | None:
        limits = self.limits, self.conflicts
        for result in answers(
            self.session, self.reading, self.read, self.arguments.assume, *limits
        ):
            self.report.query(result.status, result.core, result.model)
        return result.stopped_by

    def _optimize(self, session: Session, objective: Objective) -> str | None:
        """Leaves the answer to `finish`, which a signal leads to as well."""
        self.optimum = Optimization(session, objective, self.arguments.assume)
        if self.conflicts == 0:
            return "conflict_limit"
        stopped_by = self.optimum.run(self.limits, None).stopped_by
        return "conflict_limit" if stopped_by == "on_progress" else stopped_by

    def _enumerate_optima(self, objective: Objective) -> str | None:
        """No model is printed before the optimum is proved."""
        session = self.session
        require_optimizer(
            session, objective, self.arguments.assume + (self.arguments.project or [])
        )
        if not session.load(self.limits):
            return session.stopped_by
        with session.fork(0) as copy:
            try:
                stopped_by = self._optimize(copy, objective)
            finally:
                optimization, self.optimum = self.optimum, None
            assert optimization is not None
            result = optimization.result(stopped_by)
        self.report.cost, self.report.bound = result.cost, result.bound
        self.report.answer(result.status, result.core)
        if not result.optimal:
            return result.stopped_by
        CostSum(session, objective).require_as_good_as(result.cost)
        session.engine.suggest(result.model)
        if self.conflicts is not None:
            self.conflicts = max(0, self.conflicts - int(session.stats().conflicts))
        return self._enumerate(len(result.model))

    def _on_progress(self, stats: Stats) -> bool:
        """An optimization has no limit on conflicts of its own, so this stops it."""
        if self.optimum is not None:
            self.report.bounds(*self.optimum.bounds())
        self.report.progress(stats)
        is_spent = self.conflicts is not None and stats["conflicts"] >= self.conflicts
        return self.optimum is not None and is_spent

    def _solve(self) -> str | None:
        self.session.make_one_shot()
        if self.arguments.proof:
            self.session.start_proof(self.arguments.proof, self.source)
            # Said, because MiniSat's users expect the model in that file.
            name = encodable(one_line(self.arguments.proof), "ascii")
            self.report.comment(f"writing a proof to {name}")
            if names := unprovable(self.session.options):
                self.report.comment(f"switched off for the proof: {', '.join(names)}")
        result = self.session.search(self.arguments.assume, self.limits, self.conflicts)
        self.report.answer(result.status, result.core)
        if (model := result.model) is not None:
            self.report.model(model)
        return result.stopped_by

    def _count(self, shown: list[int] | None) -> str | None:
        """If it is stopped, the first model is all that is known."""
        result = self.session.search(self.arguments.assume, self.limits)
        if self.report.status is None:
            self.report.answer(result.status)
        if result.status is not Status.SAT:
            return result.stopped_by
        self.report.models = 1
        question = counting.Question(self.session, shown, self.arguments.assume, self.limits)
        try:
            self.report.models, self.report.free_variables = counting.count(question, once=True)
        except (TimeLimitError, MemoryError) as error:
            return "memory_limit" if isinstance(error, MemoryError) else "time_limit"
        return None

    def _enumerate(self, length: int | None = None) -> str | None:
        """Only the first `length` variables are the file's."""
        arguments = self.arguments
        shown = arguments.project
        if shown is None:
            shown = self.reading.projection.required()
        shown = None if shown is None else sorted(set(shown))
        # Even with a limit of 0, it takes one model to know the answer.
        limit = None if arguments.limit is None else max(arguments.limit, 1)
        stream: type[ModelStream] = Enumerator
        if arguments.sample is not None:
            stream = Sampler
        elif arguments.no_model:
            for line, _ in self.reading.projection.weights:
                name = name_of(self.source)
                raise DimacsError(f"{name}: line {line}: {WEIGHTS_WOULD_BE_LOST}", line)
            if (
                limit is None
                and self.conflicts is None
                and self.session.options.algorithm == "cdcl"
            ):
                return self._count(shown)
            if not self.session.load(self.limits):
                return self.session.stopped_by
            shown, free = split_for_counting(self.session, shown, arguments.assume)
            self.report.free_variables = free
            limit = None if limit is None else -(-limit >> free)  # divided, and rounded up
        enumerator = stream(self.session, shown, arguments.assume, limit)
        for model in enumerator.until_stopped(self.limits, self.conflicts):
            if self.report.status is None:
                self.report.answer(Status.SAT)
            if arguments.limit != 0:
                self.report.model(model if length is None else cut(model, length), shown)
        if self.report.status is None and enumerator.stopped_by is None:
            self.report.answer(Status.UNSAT)
        return enumerator.stopped_by
