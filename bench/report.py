"""Print the report of a race again from its CSV file, or of several races as one."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, median_low

from bench import duels
from bench.console import EXIT_WRONG_ANSWER, megabytes, ratio, table
from bench.runs import FAILED, Run, merged_runs
from bench.standings import Heat, Standings
from satcore._batch.cactus import draw_cactus
from satcore._batch.scores import solved_count

EXIT_FAILED = 3
WORST_SHOWN = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("csv", nargs="+", type=Path, metavar="CSV", help="a later run counts")
    parser.add_argument("--peer", help="the solver to compare with (default: as in the race)")
    parser.add_argument("--plot", type=Path, metavar="FILE", help="draw the cactus plot here")


def main(arguments: argparse.Namespace) -> int:
    runs = merged_runs(arguments.csv)
    standings = Standings(runs, arguments.peer)
    status = print_report(runs, standings)
    if arguments.plot:
        plot(standings, arguments.plot)
    return status


def print_report(runs: Sequence[Run], standings: Standings) -> int:
    """Returns the exit status that the runs deserve."""
    failed = {run: run.detail for run in runs if run.outcome == FAILED}
    sections = [_title(standings), _totals(standings), _families(standings)]
    sections += [_worst(standings, solver) for solver in standings.rivals]
    sections += duels.sections(standings)
    if failed:
        sections.append(_faults("FAILED RUNS", failed))
    if standings.wrong:
        sections.append(_faults("WRONG ANSWERS", standings.wrong))
    else:
        models = sum(run.has_model for run in runs)
        sections.append(f"No wrong answer. Models checked: {models}.")
    print("\n\n".join(sections))
    return EXIT_WRONG_ANSWER if standings.wrong else EXIT_FAILED if failed else 0


def plot(standings: Standings, path: Path) -> None:
    times = {solver: standings.times(solver, standings.heats) for solver in standings.solvers}
    draw_cactus(times, standings.time_limit, path)


def _title(standings: Standings) -> str:
    seeds = sorted({heat[standings.peer].seed for heat in standings.heats})
    return (
        f"Instances: {len(standings.grouped('instance'))}. Seeds: {', '.join(map(str, seeds))}. "
        f"Time limit: {standings.time_limit:g} s. Ratios are against {standings.peer}."
    )


def _totals(standings: Standings) -> str:
    heats, rows = standings.heats, []
    for solver in standings.solvers:
        par2 = standings.par2(solver, heats)
        rates = standings.propagation_ratios(solver)
        peaks = [peak for heat in heats if (peak := heat[solver].peak_bytes)]
        rows.append(
            [
                solver,
                f"{solved_count(standings.times(solver, heats))}/{len(heats)}",
                f"{par2:.2f}",
                ratio(par2 / standings.par2(standings.peer, heats)),
                ratio(standings.time_ratio(solver, heats)),
                f"{ratio(geometric_mean(rates))} ({len(rates)} runs)" if rates else "-",
                megabytes(median_low(peaks) if peaks else None),
                megabytes(max(peaks, default=None)),
            ]
        )
    ratios = ["PAR-2 ratio", "t+1 ratio", "propagations/s ratio"]
    return table(["solver", "solved", "PAR-2", *ratios, "median peak", "highest peak"], rows)


def _score(standings: Standings, solver: str, heats: Sequence[Heat]) -> str:
    return f"{standings.par2(solver, heats):.2f} ({solved_count(standings.times(solver, heats))})"


def _families(standings: Standings) -> str:
    rows = [
        [family, str(len(heats))]
        + [_score(standings, solver, heats) for solver in standings.solvers]
        for family, heats in standings.grouped("family").items()
    ]
    return "PAR-2 (runs solved) by family\n" + table(["family", "runs", *standings.solvers], rows)


def _worst(standings: Standings, solver: str) -> str:
    instances = standings.grouped("instance")
    ratios = {name: standings.time_ratio(solver, heats) for name, heats in instances.items()}
    pair = [solver, standings.peer]
    rows = [
        [name, *(_score(standings, label, instances[name]) for label in pair), ratio(ratios[name])]
        for name in sorted(ratios, key=lambda name: -ratios[name])[:WORST_SHOWN]
    ]
    return f"Worst instances for {solver}\n" + table(["instance", *pair, "t+1 ratio"], rows)


def _faults(heading: str, faults: dict[Run, str]) -> str:
    lines = [
        f"{run.solver} on {run.instance}, seed {run.seed}: {why}" for run, why in faults.items()
    ]
    return "\n".join([heading, *sorted(lines)])
