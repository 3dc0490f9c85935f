"""`satcore batch`: solves what the CSV file still lacks, and sums it all up."""

import os
from argparse import Namespace
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager

from tqdm import tqdm

from satcore._base.errors import SatcoreError
from satcore._base.wording import counted
from satcore._batch import rows
from satcore._batch.cactus import draw_cactus, require_matplotlib
from satcore._batch.instances import find_instances, instance_names
from satcore._batch.ledger import Ledger
from satcore._batch.local import Events, solve_here
from satcore._batch.remote import solve_there
from satcore._batch.resume import earlier_rows
from satcore._batch.rows import Row
from satcore._batch.scores import par2, solved_count
from satcore._cli import batch_flags
from satcore._cli.batch_report import EXIT_WRONG, printable, report
from satcore._cli.console import EXIT_ERROR, complain


def run(words: list[str]) -> int:
    arguments = batch_flags.parse(words)
    if arguments.report:
        _check_plot(arguments.plot)
        return report(arguments.places, arguments.plot)
    names = instance_names(find_instances(arguments.places))
    _check_outputs(arguments, names)
    with Ledger(arguments.csv) as ledger:
        done = earlier_rows(ledger, names, arguments.terms)
        try:
            _complete(ledger, done, names, arguments)
        except KeyboardInterrupt:
            complain("warning", f"interrupted; {_how_to_go_on(done, names)}")
            raise
    if done:
        _sum_up(done.values(), len(names) - len(done), arguments)
    wrong = [row for row in done.values() if row.status == rows.WRONG]
    for row in wrong:
        complain("error", f"WRONG ANSWER on {row.instance}: {row.detail}")
    if len(done) < len(names):
        complain("error", _how_to_go_on(done, names))
    elif arguments.plot is not None:
        label = f"satcore {_versions(done.values())} {arguments.terms.described()}".rstrip()
        times = [row.solved_in for row in done.values()]
        draw_cactus({label: times}, arguments.time, arguments.plot)
    if wrong:
        return EXIT_WRONG
    return EXIT_ERROR if len(done) < len(names) else 0


def _check_outputs(arguments: Namespace, names: list[str]) -> None:
    """Before the hours of solving, rather than after them."""
    for output in filter(None, (arguments.csv, arguments.plot)):
        if os.path.realpath(output) in names:
            raise SatcoreError(f"{output} is one of the instances, and is not overwritten")
    _check_plot(arguments.plot)


def _check_plot(plot: str | None) -> None:
    if plot is not None:
        require_matplotlib()
        if not os.path.isdir(os.path.dirname(plot) or os.curdir):
            raise SatcoreError(f"cannot write the plot {plot}: no such folder")


def _complete(ledger: Ledger, done: dict[str, Row], names: list[str], arguments: Namespace) -> None:
    """Only this thread writes rows, so Ctrl-C ends the writing before it ends any run."""
    lacking = [name for name in names if name not in done]
    if not lacking:
        return
    if done and not arguments.quiet:
        print(printable(f"resuming: {len(done)} of {len(names)} instances are in {ledger.path}"))
    with (
        _solving(lacking, arguments) as events,
        closing(events),
        tqdm(
            total=len(names),
            initial=len(done),
            unit="file",
            leave=False,
            disable=arguments.quiet or None,  # None hides it from all but a terminal
            miniters=0,  # so that its clock runs between rows
            smoothing=0,  # times vary too much for the last few to foretell the rest
        ) as bar,
    ):
        ledger.prepare()
        solved = solved_count(row.solved_in for row in done.values())
        for event in events:
            if isinstance(event, Row):
                ledger.append(event)
                done[event.instance] = event
                solved += event.solved_in is not None
                bar.set_postfix_str(f"{solved} solved", refresh=False)
            bar.update(len(done) - bar.n)
            if event is not None:
                with tqdm.external_write_mode():
                    _tell(event, f"[{len(done)}/{len(names)}]", arguments.quiet)


@contextmanager
def _solving(names: list[str], arguments: Namespace) -> Iterator[Events]:
    if arguments.scheduler is None:
        yield solve_here(names, arguments.terms, arguments.jobs or 1)
        return
    with solve_there(names, arguments.terms, arguments.jobs, arguments.scheduler) as events:
        yield events


def _tell(event: Row | SatcoreError, count: str, quiet: bool) -> None:
    if not isinstance(event, Row):
        complain("error", str(event))
        return
    if not quiet:
        line = f"{count} {event.status:7} {event.seconds or 0:9.2f} s  {_short(event.instance)}"
        print(printable(f"{line}  ({event.costs})" if event.costs else line), flush=True)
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
    lines.append(f"PAR-2: {par2(times, arguments.time):.2f} s, at a limit of {arguments.time:g} s")
    lines.append(f"rows: {arguments.csv}")
    print("\n".join(map(printable, lines)), flush=True)


def _has_unchecked_claims(row: Row) -> bool:
    return row.bound is not None or row.detail.endswith(rows.MODELS_ONLY)


def _versions(done: Collection[Row]) -> str:
    return " and ".join(sorted({row.satcore for row in done}))


def _how_to_go_on(done: Collection[str], names: list[str]) -> str:
    return f"{len(done)} of {len(names)} instances have a row, and the same command does the rest"


def _short(name: str) -> str:
    return name.removeprefix(os.path.join(os.getcwd(), ""))
