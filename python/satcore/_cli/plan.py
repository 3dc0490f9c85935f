"""`satcore plan`: finds a plan for a PDDL problem."""

from __future__ import annotations

import json
from argparse import Namespace

from satcore._base.checks import checked_seconds
from satcore._base.limits import Limits
from satcore._base.wording import counted
from satcore._cli import flags
from satcore._cli.alarm import Alarm, TimeIsUp
from satcore._solver.result import Status
from satcore.planning import Plan, Progress, Result, read_pddl, solve
from satcore.planning._clock import Clock
from satcore.planning._grounding import has_costs
from satcore.planning._planner import DEFAULT_MAX_HORIZON

EXIT_CODES = {Status.SAT: 0, Status.UNSAT: 20, Status.UNKNOWN: 30}
SHORTEST_PAUSE, LONGEST_PAUSE = 0.2, 5.0  # seconds between rows of progress

EPILOG = """\
Action costs are added up, but do not steer the search: the plan need not be the cheapest.
Each action is one line, and every other line starts with ";".
exit status: 0 plan found, 20 no plan exists, 30 none found so far, 1 error, 2 bad usage"""


def run(words: list[str]) -> int:
    given = _parse_arguments(words)
    clock = Clock(Limits(checked_seconds("--time", given.time)))
    table = Table(given.quiet or given.json)
    report = _print_json if given.json else _print_lines
    try:
        with Alarm(given.time):
            problem = read_pddl(given.domain, given.problem)
        result = solve(
            problem,
            parallel=given.parallel,
            time_limit=clock.remaining(),
            max_horizon=given.max_horizon,
            on_progress=table.update,
            **given.options,
        )
    except TimeIsUp:
        # Here, since leaving this block frees all that was read, which can take a while.
        report(Result(Status.UNKNOWN, 0, stopped_by="time_limit"), given, False)
        return EXIT_CODES[Status.UNKNOWN]
    except KeyboardInterrupt:
        report(Result(Status.UNKNOWN, table.lower_bound, stopped_by="interrupt"), given, False)
        raise
    report(result, given, result.plan is not None and has_costs(problem))
    return EXIT_CODES[result.status]


class Table:
    """A row for a new horizon, unless they come in a rush, and now and then for a slow one."""

    def __init__(self, quiet: bool) -> None:
        self.lower_bound = 0
        self._quiet = quiet
        self._shown: Progress | None = None

    def update(self, now: Progress) -> None:
        self.lower_bound = now.lower_bound
        if self._quiet:
            return
        if self._shown is None:
            print(f"; {counted(now.facts, 'fact')} and {counted(now.actions, 'action')} can matter")
            print(";  seconds  horizon  conflicts")
        else:
            pause = LONGEST_PAUSE if now.horizon == self._shown.horizon else SHORTEST_PAUSE
            if now.seconds < self._shown.seconds + pause:
                return
        print(f"; {now.seconds:8.2f} {now.horizon:8} {now.conflicts:10}", flush=True)
        self._shown = now


def _print_lines(result: Result, given: Namespace, priced: bool) -> None:
    if result.plan is not None:
        for number, step in enumerate(result.plan.steps, 1):
            if given.parallel:
                print(f"; step {number}")
            print(*step, sep="\n")
        if priced:
            print(f"; cost = {result.plan.cost}: {_caveat(result.plan, result.lower_bound)}")
    print(f"; {_summary(result, given)}", flush=True)


def _print_json(result: Result, given: Namespace, priced: bool) -> None:
    plan = result.plan
    fields = {
        "status": result.status.name,
        "plan": None if plan is None else list(map(str, plan)),
        "steps": None if plan is None else [list(map(str, step)) for step in plan.steps],
        "cost": None if plan is None else plan.cost,
        "note": _caveat(plan, result.lower_bound) if plan is not None and priced else None,
        "fewest_actions": None if plan is None else len(plan) == result.lower_bound,
        "lower_bound": result.lower_bound,
        "reason": result.reason,
        "stopped_by": result.stopped_by,
    }
    print(json.dumps(fields), flush=True)


def _caveat(plan: Plan, lower_bound: int) -> str:
    if len(plan) == lower_bound:
        return "the plan has the fewest actions, and need not be the cheapest"
    return "the plan need not have the fewest actions, nor be the cheapest"


def _summary(result: Result, given: Namespace) -> str:
    plan, lower_bound = result.plan, result.lower_bound
    if plan is not None:
        steps = f" in {counted(len(plan.steps), 'step')}" if given.parallel else ""
        fewest = ", the fewest possible" if len(plan) == lower_bound else ""
        return f"plan found: {counted(len(plan), 'action')}{steps}{fewest}"
    if result.status is Status.UNSAT:
        return f"no plan exists: {result.reason}"
    if result.stopped_by == "max_horizon":
        why = f"none has at most {counted(given.max_horizon, 'step')}"
    else:
        why = "interrupted" if result.stopped_by == "interrupt" else "the time ran out"
    bound = f"; any plan has at least {counted(lower_bound, 'action')}" if lower_bound else ""
    return f"no plan found so far: {why}{bound}"


def _parse_arguments(words: list[str]) -> Namespace:
    parser = flags.Parser(
        "satcore plan",
        "Find a plan with the fewest actions for a STRIPS problem in PDDL.",
        usage="%(prog)s DOMAIN PROBLEM [options]",
        epilog=EPILOG,
    )
    parser.add_argument("domain", metavar="DOMAIN", help="the domain file")
    parser.add_argument("problem", metavar="PROBLEM", help="the problem file")
    parser.add_argument(
        "--parallel",
        action="store_true",
        help="let independent actions share a step: faster, but the plan may be longer",
    )
    flags.add_time_limit(parser)
    parser.add_argument(
        "--max-horizon",
        type=flags.count,
        default=DEFAULT_MAX_HORIZON,
        metavar="N",
        help="try at most N steps (default %(default)s)",
    )
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress")
    parser.add_argument("--json", action="store_true", help="print one JSON object instead")
    flags.add_options(parser)
    given = parser.parse_intermixed_args(words)
    given.options = flags.given_options(parser, given)
    return given
