"""The flags of `satcore batch`."""

import argparse
import math
import os

from satcore._batch.instances import expand_wildcards
from satcore._batch.rows import Terms
from satcore._cli import flags
from satcore._solver.options import flag_of, why_no_proof

DESCRIPTION = """\
Solve many formulas, each in a process of its own, and add a row for each to a CSV file.
Run the same command again to resume. Exits 0 once every instance has its row, 3 if a model or
a proof was rejected, 1 for an error and 2 for bad usage.

With --report it solves nothing, and compares the CSV files of finished runs."""

DEFAULT_CSV = "satcore-batch.csv"
DEFAULT_SECONDS = 5000.0  # the SAT Competition's
PLOT_SUFFIXES = (".pdf", ".png", ".svg")
SOLVING = (
    "csv",
    "jobs",
    "time",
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
    if arguments.plot is not None:
        if not arguments.plot.lower().endswith(PLOT_SUFFIXES):
            parser.error(f"the plot's name must end in one of {', '.join(PLOT_SUFFIXES)}")
        tables = arguments.places if arguments.report else [arguments.csv]
        if os.path.realpath(arguments.plot) in map(os.path.realpath, tables):
            parser.error("the plot would overwrite the CSV file")
    arguments.terms = Terms(
        time_limit=arguments.time,
        memory_limit=arguments.memory,
        conflict_limit=arguments.conflicts,
        strict=arguments.strict,
        relaxed=arguments.relaxed,
        check_proofs=arguments.check_proofs,
        options=options,
    )
    return arguments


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
        default=DEFAULT_SECONDS,
        metavar="S",
        help=f"limit of each instance, in seconds (default {DEFAULT_SECONDS:g})",
    )
    add("-m", "--memory", type=flags.size, metavar="MB", help="limit of each instance: 500, or 4G")
    add("--conflicts", type=flags.count, metavar="N", help="limit of each instance")
    flags.add_strict(parser)
    flags.add_relaxed(parser)
    add("--check-proofs", action="store_true", help="check a proof of each unsatisfiable instance")
    add("--plot", metavar="FILE", help="draw a cactus plot, as PDF, PNG or SVG")
    add("--report", action="store_true", help="compare finished runs, given as their CSV files")
    add("--scheduler", metavar="ADDRESS", help="solve on the workers of this Dask scheduler")
    add("-q", "--quiet", action="store_true", help="print only the summary, and what goes wrong")
    flags.add_options(parser, without=["memory_limit"])  # --memory limits the whole process here
    return parser


def _jobs(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"expected a whole number above 0, not {text!r}")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a finite number of seconds above 0, not {text!r}")
