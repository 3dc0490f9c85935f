"""The flags of `satcore batch`."""

import argparse
import math
import os

from satcore._batch.instances import expand_wildcards
from satcore._batch.solvers import Solver, Terms, parse_solver, require_program
from satcore._batch.summary import FORMS
from satcore._cli import flags
from satcore._solver.options import flag_of, why_no_proof

DESCRIPTION = """\
Solve many formulas, each in a process of its own, and add a row for each to a CSV file.
Run the same command again to resume. Exits 0 once every instance has its row, 3 if a model or
a proof was rejected or solvers disagree, 1 for an error and 2 for bad usage.

A solver is satcore with any flags, or a program that prints the competitions' lines:
  --solver satcore --solver 'kissat=kissat -q --seed={seed} {file}' --seeds 1 2 3

With --report it solves nothing, and compares the CSV files of finished runs."""

DEFAULT_CSV = "satcore-batch.csv"
DEFAULT_SECONDS = 5000.0  # the SAT Competition's
PLOT_SUFFIXES = (".pdf", ".png", ".svg")
SOLVING = (
    "csv",
    "jobs",
    "time",
    "cpu_time",
    "seeds",
    "memory",
    "conflicts",
    "strict",
    "relaxed",
    "check_proofs",
    "scheduler",
)


def parse(words: list[str]) -> argparse.Namespace:
    """The arguments, with all that decides a row gathered in `terms`."""
    parser = _parser()
    arguments = parser.parse_intermixed_args(words)
    arguments.places = list(expand_wildcards(arguments.places))
    options = flags.given_options(parser, arguments)
    if arguments.report:
        given = [name for name in SOLVING if getattr(arguments, name) != parser.get_default(name)]
        for name in [*given, *options]:
            parser.error(
                f"--report solves nothing, so {flag_of(name)} has no place; list CSV files"
            )
    if arguments.check_proofs and (refusal := why_no_proof(options.get("algorithm"))):
        parser.error(refusal)
    if arguments.csv in ("", "-"):
        parser.error("--csv needs a file, from which a later run can resume")
    taken = {*map(os.path.realpath, arguments.places if arguments.report else [arguments.csv])}
    for plot in (each for each in (arguments.plot, arguments.scatter) if each is not None):
        if not plot.lower().endswith(PLOT_SUFFIXES):
            parser.error(f"the plot's name must end in one of {', '.join(PLOT_SUFFIXES)}")
        if os.path.realpath(plot) in taken:
            parser.error("the plot would overwrite the CSV file, or the other plot")
        taken.add(os.path.realpath(plot))
    if arguments.seeds and "seed" in options:
        parser.error("give either --seed or --seeds")
    if not arguments.report:
        arguments.solvers = _solvers(parser, arguments)
    if arguments.time is None:
        arguments.time = max(DEFAULT_SECONDS, 2 * (arguments.cpu_time or 0))
    arguments.terms = Terms(
        time_limit=arguments.time,
        memory_limit=arguments.memory,
        conflict_limit=arguments.conflicts,
        strict=arguments.strict,
        relaxed=arguments.relaxed,
        check_proofs=arguments.check_proofs,
        options=options,
        cpu_limit=arguments.cpu_time,
        unpacks=bool(arguments.solver),
    )
    return arguments


def _solvers(parser: flags.Parser, arguments: argparse.Namespace) -> list[Solver]:
    try:
        solvers = list(dict.fromkeys(map(parse_solver, arguments.solver))) or [Solver()]
        for solver in solvers if arguments.scheduler is None else ():
            require_program(solver)
    except ValueError as error:
        parser.error(f"--solver: {error}")
    if len({solver.name for solver in solvers}) < len(solvers):
        parser.error("two solvers have the same name")
    if arguments.scatter is not None and len(solvers) != 2:
        parser.error("a scatter plot is of two solvers")
    return solvers


def _parser() -> flags.Parser:
    usage = "satcore batch FILE_OR_FOLDER... [options]\n"
    usage += "       satcore batch --report CSV... [--plot FILE]"
    parser = flags.Parser("satcore batch", DESCRIPTION, usage=usage)
    add = parser.add_argument
    add("places", nargs="+", metavar="FILE_OR_FOLDER", help="folders are searched at any depth")
    add(
        "-o", "--csv", default=DEFAULT_CSV, metavar="FILE", help=f"the rows (default {DEFAULT_CSV})"
    )
    add("-j", "--jobs", type=_jobs, metavar="N", help="instances at once (default 1; cluster: all)")
    add(
        "-t",
        "--time",
        type=_seconds,
        metavar="S",
        help=f"limit of each instance, in seconds (default {DEFAULT_SECONDS:g})",
    )
    add(
        "--cpu-time", type=_seconds, metavar="S", help="limit its processor time, and score by that"
    )
    add(
        "--solver", action="append", default=[], metavar="NAME=COMMAND", help="once for each solver"
    )
    add("--seeds", nargs="+", type=_seed, metavar="N", help="one run for each")
    add("-m", "--memory", type=flags.size, metavar="MB", help="limit of each instance: 500, or 4G")
    add("--conflicts", type=flags.count, metavar="N", help="limit of each instance")
    flags.add_strict(parser)
    flags.add_relaxed(parser)
    add("--check-proofs", action="store_true", help="check a proof of each unsatisfiable instance")
    add("--plot", metavar="FILE", help="draw a cactus plot, as PDF, PNG or SVG")
    add("--scatter", metavar="FILE", help="plot two solvers against each other")
    add("--table", choices=FORMS, default="text", help="the form of the comparison (default text)")
    add("--by-folder", action="store_true", help="compare in each folder too")
    add("--report", action="store_true", help="compare finished runs, given as their CSV files")
    add("--scheduler", metavar="ADDRESS", help="solve on the workers of this Dask scheduler")
    add("-q", "--quiet", action="store_true", help="print only the summary, and what goes wrong")
    flags.add_options(parser, without=["memory_limit"])  # --memory limits the whole process here
    return parser


def _jobs(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"expected a whole number above 0, not {text!r}")
    return int(text)


def _seed(text: str) -> int:
    if not text.isdecimal() or int(text) >= 2**31:  # which every solver and spreadsheet can hold
        raise argparse.ArgumentTypeError(
            f"expected a seed below 2^31, not {text!r}; name the files first"
        )
    return int(text)


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a finite number of seconds above 0, not {text!r}")
