"""`satcore count`: reads and prints what the Model Counting Competition does."""

from __future__ import annotations

import json
import math
import sys
import time
from argparse import Namespace

from satcore._base.errors import StoppedError, TimeLimitError
from satcore._base.limits import Limits, unanswered
from satcore._cli import flags
from satcore._cli.alarm import Alarm, TimeIsUp
from satcore._cli.console import input_named, require_standard_output
from satcore._cli.counts import count_text
from satcore._formats.reading import Reading
from satcore._solver import counting
from satcore._solver.estimation import estimate_count
from satcore._solver.options import Options
from satcore._solver.result import Stats
from satcore._solver.session import Session

EXIT_CODES = {"SAT": 10, "UNSAT": 20, "UNKNOWN": 0}
VERDICTS = {"SAT": "SATISFIABLE", "UNSAT": "UNSATISFIABLE", "UNKNOWN": "UNKNOWN"}
WEIGHTED_DIGITS = 20

DESCRIPTION = """\
Count the models of a file exactly, with its projection and weights. Exits 10 if there is a model,
20 if there is none, 0 if a limit comes first, 1 for an error and 2 for bad usage."""


def run(words: list[str]) -> int:
    given = _parse_arguments(words)
    require_standard_output()
    job = Job(given)
    answer = dict.fromkeys(["status", "type", "count", "log10", "exact", "stopped_by"])
    try:
        answer |= job.count()
    except (TimeLimitError, TimeIsUp, StoppedError, MemoryError) as error:
        reason = "memory_limit" if isinstance(error, MemoryError) else "time_limit"
        answer |= {"status": "UNKNOWN", "stopped_by": reason}
    if given.json:
        print(json.dumps(answer | {"stats": dict(job.session.stats())}))
    elif answer["count"] is None:
        print(f"s UNKNOWN\nc o stopped by: {answer['stopped_by']}")
    else:
        kind = "float" if "w" in str(answer["type"]) else "int"
        print(f"s {VERDICTS[str(answer['status'])]}\nc s type {answer['type']}")
        print(f"c s log10-estimate {'-inf' if answer['log10'] is None else answer['log10']}")
        print(f"c s {'exact' if answer['exact'] else 'approx'} arb {kind} {answer['count']}")
    if given.statistics and not given.json:
        print(
            "".join(f"c o {name}: {value}\n" for name, value in job.session.stats().items()), end=""
        )
    return EXIT_CODES[str(answer["status"])]


class Job:
    def __init__(self, given: Namespace) -> None:
        self._given, self._started, self._next_line = given, time.monotonic(), 1.0
        self.session = Session(Options(**given.options))
        is_silent = given.quiet or given.json
        self._limits = Limits(given.time, on_progress=None if is_silent else self._show_progress)

    def count(self) -> dict[str, object]:
        given, session, limits = self._given, self.session, self._limits
        source = input_named(given.file)
        reading = Reading(source, strict=given.strict, relaxed=given.relaxed, purpose="a count")
        with Alarm(limits.seconds()):
            if not session.read(reading, limits):
                raise unanswered(limits.stopped_by, counting.WANTED)
        shown = reading.projection.required() if given.project is None else given.project
        weights = reading.weights()
        question = counting.Question(session, shown, given.assume, limits)
        kind = "p" * (shown is not None) + "w" * bool(weights) + "mc"
        if weights and given.estimate:
            raise ValueError("the file weighs its literals, and --estimate counts without weights")
        if weights:
            value = counting.rounded_count(question, weights, once=True)
            has_model = bool(value or session.decide(given.assume, limits, counting.WANTED))
            text, is_exact = f"{value.normalize(counting.ROUNDING):.{WEIGHTED_DIGITS}g}", True
            log10 = float(abs(value).log10(counting.ROUNDING)) if value else None
        else:
            if given.estimate:
                found, doublings, is_exact = estimate_count(
                    question, given.tolerance, given.confidence
                )
            else:
                (found, doublings), is_exact = counting.count(question, once=True), True
            text, has_model = count_text(found, doublings, None), bool(found)
            log10 = math.log10(found) + doublings * math.log10(2) if found else None
        status = "SAT" if has_model else "UNSAT"
        return {"status": status, "type": kind, "count": text, "log10": log10, "exact": is_exact}

    def _show_progress(self, stats: Stats) -> None:
        """Ever more seldom."""
        if (elapsed := time.monotonic() - self._started) >= self._next_line:
            self._next_line = elapsed + max(1, elapsed / 4)
            work = (f"{stats[name]} {name}" for name in ("decisions", "conflicts", "components"))
            print(f"c o {elapsed:.1f} seconds, {', '.join(work)}", flush=True)


def _parse_arguments(words: list[str]) -> Namespace:
    parser = flags.Parser("satcore count", DESCRIPTION, usage="%(prog)s [FILE] [options]")
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="no FILE, or -, reads standard input")
    add("--estimate", action="store_true", help="estimate it, where the exact count is too hard")
    add("--tolerance", type=float, default=0.8, metavar="X", help="within a factor of 1 + X (0.8)")
    add("--confidence", type=float, default=0.8, metavar="P", help="with probability P (0.8)")
    add("-q", "--quiet", action="store_true", help="print no progress")
    add("-s", "--statistics", action="store_true", help="print all counters and times")
    add("--json", action="store_true", help="print one JSON object instead")
    flags.add_time_limit(parser)
    flags.add_strict(parser)
    flags.add_relaxed(parser)
    flags.add_assumptions_and_projection(parser)
    flags.add_options(parser, ("seed", "memory_limit"))
    given = parser.parse_args(flags.with_values_joined(words, "--assume"))
    if given.file is None and sys.stdin is not None and sys.stdin.isatty():
        parser.error("give a file, or - to type a formula")
    given.file, given.options = given.file or "-", flags.given_options(parser, given)
    return given
