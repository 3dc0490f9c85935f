"""`satcore explain`: writes a page that steps through a textbook search."""

from __future__ import annotations

import argparse
import sys

from satcore import read_dimacs
from satcore._cli import flags
from satcore._cli.console import input_named, require_standard_output
from satcore._formats.names import is_same_file
from satcore._solver.options import DECLARED, TEXTBOOK_SEARCHES, flag_of
from satcore._solver.result import Status
from satcore.explain._names import names_in_comments
from satcore.explain._run import MAX_EVENTS, record, title_of, why_unexplainable

DESCRIPTION = """\
Write one self-contained page that steps through a textbook search on a DIMACS file.
Comments such as 'c var 1 rain' name the variables."""

NUMERIC_OPTIONS = ("seed", "max_learned_size", "max_learned", "restart_after")
OUTCOMES = {
    Status.SAT: "satisfiable",
    Status.UNSAT: "unsatisfiable",
    Status.UNKNOWN: "cut short before the answer; raise --max-events to see more",
}


def run(words: list[str]) -> int:
    parser = _parser()
    arguments = parser.parse_args(flags.with_values_joined(words, "--decisions"))
    if refusal := why_unexplainable(arguments.algorithm):
        parser.error(refusal)
    options = flags.given_options(parser, arguments)
    source = input_named(arguments.file)
    if arguments.output == "-":
        require_standard_output()
    elif is_same_file(arguments.output, source):
        parser.error(f"the page would overwrite the formula, {arguments.output}")

    recorded = record(
        read_dimacs(source, relaxed=True) if arguments.relaxed else source,
        decisions=arguments.decisions,
        max_events=arguments.max_events,
        names=names_in_comments(source) if arguments.names is None else arguments.names,
        title=title_of(source) if arguments.title is None else arguments.title,
        **options,
    )
    if arguments.output == "-":
        sys.stdout.buffer.write(recorded.to_html().encode())
    else:
        recorded.write_html(arguments.output)
        counts = f"events: {len(recorded.events)}, conflicts: {len(recorded.conflicts)}"
        print(f"{counts}, {OUTCOMES[recorded.status]}")
    return 0


def _parser() -> flags.Parser:
    parser = flags.Parser("satcore explain", DESCRIPTION, usage="%(prog)s FILE -o PAGE [options]")
    add = parser.add_argument
    add("file", metavar="FILE", help="the formula; - reads standard input")
    add("-o", "--output", required=True, metavar="PAGE", help="the page; - is standard output")
    add(
        "--algorithm",
        default="minisat",
        metavar="NAME",
        help=f"{', '.join(TEXTBOOK_SEARCHES)} (default minisat)",
    )
    add(
        "--decide",
        default="default",
        metavar="NAME",
        help=", ".join(DECLARED["decide"].metadata["choices"]),
    )
    add(
        "--decisions",
        type=flags.literals,
        action="extend",
        default=[],
        metavar='"-9 12"',
        help="make these decisions first",
    )
    add(
        "--max-events",
        type=flags.count,
        default=MAX_EVENTS,
        metavar="N",
        help=f"cut the run after N events (default {MAX_EVENTS})",
    )
    add("--names", type=str.split, metavar='"a b"', help="the names of variables 1, 2 and so on")
    add("--title", metavar="TEXT", help="the page's heading (default: the name of FILE)")
    flags.add_relaxed(parser)
    for name in NUMERIC_OPTIONS:
        text = DECLARED[name].metadata["help"]
        add(flag_of(name), type=int, default=argparse.SUPPRESS, metavar="N", help=text)
    return parser
