"""`satcore batch`: solves what the CSV file still lacks, and sums it all up."""

import os
from argparse import Namespace
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from itertools import product

from tqdm import tqdm

from satcore._base.errors import SatcoreError
from satcore._base.wording import counted
from satcore._batch import rows
from satcore._batch.comparison import Comparison
from satcore._batch.instances import find_instances, instance_names
from satcore._batch.ledger import Ledger
from satcore._batch.local import Events, solve_here
from satcore._batch.plots import draw_cactus, require_matplotlib
from satcore._batch.remote import solve_there
from satcore._batch.resume import earlier_rows
from satcore._batch.rows import Row
from satcore._batch.scores import par2, solved_count
from satcore._batch.solvers import SATCORE, Run, Solver
from satcore._cli import batch_flags
from satcore._cli.batch_report import EXIT_WRONG, compare, printable, report
from satcore._cli.console import EXIT_ERROR, complain


def run(words: list[str]) -> int:
    arguments = batch_flags.parse(words)
    if arguments.report:
        _check_plots(arguments)
        return report(arguments)
    names = instance_names(find_instances(arguments.places))
    _check_outputs(arguments, names)
    runs = list(_runs(names, arguments))
    with Ledger(arguments.csv) as ledger:
        done = earlier_rows(ledger, runs, arguments.terms)
        try:
            _complete(ledger, done, runs, arguments)
        except KeyboardInterrupt:
            complain("warning", f"interrupted; {_how_to_go_on(done, runs)}")
            raise
    is_plain = arguments.table == "text" and not arguments.by_folder
    if arguments.solvers == [Solver()] and not arguments.seeds and is_plain:
        return _conclude(done, runs, arguments)
    status = 0 if len(done) == len(runs) else EXIT_ERROR
    if status:
        complain("error", _how_to_go_on(done, runs))
    # Under the name that it has now, a file that has moved is in its folder.
    current = [replace(done[run], instance=run.instance) for run in runs if run in done]
    found = {
        each.name: [row for row in current if row.solver == each.name] for each in arguments.solvers
    }
    return compare(Comparison(found), arguments) or status


def _runs(names: list[str], arguments: Namespace) -> Iterator[Run]:
    """A machine's speed drifts, so all solvers meet an instance together, and start in turn."""
    solvers, seeds = arguments.solvers, dict.fromkeys(arguments.seeds or [None])
    for index, (name, seed) in enumerate(product(names, seeds)):
        turn = index % len(solvers)
        yield from (Run(name, solver, seed) for solver in solvers[turn:] + solvers[:turn])


def _conclude(done: dict[Run, Row], runs: list[Run], arguments: Namespace) -> int:
    """For satcore alone."""
    if done:
        _sum_up(done.values(), len(runs) - len(done), arguments)
    wrong = [row for row in done.values() if row.status == rows.WRONG]
    for row in wrong:
        complain("error", f"WRONG ANSWER on {row.instance}: {row.detail}")
    if len(done) < len(runs):
        complain("error", _how_to_go_on(done, runs))
    elif arguments.plot is not None:
        label = f"satcore {_versions(done.values())} {arguments.terms.described()}".rstrip()
        times = [row.solved_in for row in done.values()]
        draw_cactus({label: times}, arguments.cpu_time or arguments.time, arguments.plot)
    if wrong:
        return EXIT_WRONG
    return EXIT_ERROR if len(done) < len(runs) else 0


def _check_outputs(arguments: Namespace, names: list[str]) -> None:
    """Before the hours of solving, rather than after them."""
    for output in filter(None, (arguments.csv, arguments.plot, arguments.scatter)):
        if os.path.realpath(output) in names:
            raise SatcoreError(f"{output} is one of the instances, and is not overwritten")
    _check_plots(arguments)


def _check_plots(arguments: Namespace) -> None:
    for plot in filter(None, (arguments.plot, arguments.scatter)):
        require_matplotlib()
        if not os.path.isdir(os.path.dirname(plot) or os.curdir):
            raise SatcoreError(f"cannot write the plot {plot}: no such folder")


def _complete(ledger: Ledger, done: dict[Run, Row], runs: list[Run], arguments: Namespace) -> None:
    """Only this thread writes rows, so Ctrl-C ends the writing before it ends any run."""
    lacking = [run for run in runs if run not in done]
    if not lacking:
        return
    if done and not arguments.quiet:
        print(printable(f"resuming: {len(done)} of {len(runs)} {_unit(runs)} are in {ledger.path}"))
    with (
        _solving(lacking, arguments) as events,
        closing(events),
        tqdm(
            total=len(runs),
            initial=len(done),
            unit="run",
            leave=False,
            disable=arguments.quiet or None,  # None hides it from all but a terminal
            miniters=0,  # so that its clock runs between rows
            smoothing=0,  # times vary too much for the last few to foretell the rest
        ) as bar,
    ):
        ledger.prepare()
        solved = solved_count(row.solved_in for row in done.values())
        for event in events:
            if isinstance(event, tuple):
                ledger.append(row := event[1])
                done[event[0]] = row
                solved += row.solved_in is not None
                bar.set_postfix_str(f"{solved} solved", refresh=False)
            bar.update(len(done) - bar.n)
            if event is not None:
                with tqdm.external_write_mode():
                    _tell(
                        row if isinstance(event, tuple) else event,
                        f"[{len(done)}/{len(runs)}]",
                        arguments.quiet,
                    )


@contextmanager
def _solving(runs: list[Run], arguments: Namespace) -> Iterator[Events]:
    if arguments.scheduler is None:
        yield solve_here(runs, arguments.terms, arguments.jobs or 1)
        return
    with solve_there(runs, arguments.terms, arguments.jobs, arguments.scheduler) as events:
        yield events


def _tell(event: Row | SatcoreError, count: str, quiet: bool) -> None:
    if not isinstance(event, Row):
        complain("error", str(event))
        return
    if not quiet:
        line = f"{count} {event.status:7} {event.seconds or 0:9.2f} s  {_short(event.instance)}"
        notes = [
            event.solver * (event.solver != SATCORE),
            f"seed {event.seed}" * (event.seed is not None),
        ]
        said = ", ".join(filter(None, [*notes, event.costs]))
        print(printable(f"{line}  ({said})" if said else line), flush=True)
    if warning := event.detail.removesuffix(rows.MODELS_ONLY).removesuffix("; "):
        complain("warning", f"{_short(event.instance)}: {event.status}: {warning}")


def _sum_up(done: Collection[Row], lacking: int, arguments: Namespace) -> None:
    statuses, checks = Counter(row.status for row in done), Counter(row.check for row in done)
    times = [row.solved_in for row in done]

    def counts(wanted: Collection[str]) -> str:
        return ", ".join(f"{statuses[status]} {status}" for status in wanted)

    lines = [f"solved: {solved_count(times)} of {len(done)} ({counts(rows.SOLVED)})"]
    if others := [status for status in rows.UNSOLVED if statuses[status]]:
        lines.append(f"unsolved: {counts(others)}")
    if costs := Counter(row.optimal for row in done if row.cost is not None):
        lines.append(f"costs: {costs[True]} optimal, {costs[False]} not proved optimal")
    proofs = sum(row.status == rows.UNSAT for row in done if row.check == rows.VERIFIED)
    lines.append(f"verified: {checks[rows.VERIFIED] - proofs} models, {proofs} proofs")
    if checks[rows.UNFINISHED]:
        lines[-1] += f"; {checks[rows.UNFINISHED]} checks did not finish"
    if partial := sum(map(_has_unchecked_claims, done)):
        lines.append(
            f"not checked: the optimum, bound or refuted queries of {counted(partial, 'file')}"
        )
    if len({row.satcore for row in done}) > 1:
        lines.append(f"versions: these figures mix satcore {_versions(done)}")
    if lacking:
        lines.append(f"no row: {counted(lacking, 'instance')}, which these figures leave out")
    limit, clock = (
        arguments.cpu_time or arguments.time,
        " of processor time" * bool(arguments.cpu_time),
    )
    lines.append(f"PAR-2: {par2(times, limit):.2f} s, at a limit of {limit:g} s{clock}")
    lines.append(f"rows: {arguments.csv}")
    print("\n".join(map(printable, lines)), flush=True)


def _has_unchecked_claims(row: Row) -> bool:
    return row.bound is not None or row.detail.endswith(rows.MODELS_ONLY)


def _versions(done: Collection[Row]) -> str:
    return " and ".join(sorted({row.satcore for row in done}))


def _how_to_go_on(done: Collection[Run], runs: list[Run]) -> str:
    return (
        f"{len(done)} of {len(runs)} {_unit(runs)} have a row, and the same command does the rest"
    )


def _unit(runs: list[Run]) -> str:
    return "instances" if len({run.instance for run in runs}) == len(runs) else "runs"


def _short(name: str) -> str:
    return name.removeprefix(os.path.join(os.getcwd(), ""))
