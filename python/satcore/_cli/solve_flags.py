"""The flags of `satcore solve`."""

from __future__ import annotations

import os
import re
import sys
from argparse import Namespace

from satcore import __version__
from satcore._cli import flags
from satcore._cli.console import COMMANDS
from satcore._cli.suggestions import command_hint
from satcore._formats.backups import text_at_start
from satcore._formats.names import FORMULA_SUFFIXES, inner_suffix
from satcore._solver.options import DECLARED, choose_proof_format, why_no_proof

HEADER_OF_A_FORMULA = re.compile(rb"^\s*(p\s+(\w*[ck]nf|cnf\+)\s|\* #variable=)", re.M | re.I)

DESCRIPTION = """\
Solve a file in DIMACS, KNF, CNF+, GCNF, OPB or iCNF, plain or compressed. Exits 10 for
satisfiable, 20 for unsatisfiable, 0 for unknown, 1 for an error and 2 for bad usage. WCNF, WBO,
and OPB with an objective, are optimized: a proved optimum exits 30, and a limit gives the best
model so far.

other commands, each with its own --help:
  satcore check FILE PROOF      check a proof or a model
  satcore count FILE            count the models, with weights or a projection
  satcore batch FOLDER...       solve many files, into a CSV
  satcore explain FILE -o PAGE  a page that steps through a textbook search
  satcore equiv F G             compare two formulas or circuits
  satcore plan DOMAIN PROBLEM   find a shortest plan for a PDDL problem"""


def parse(words: list[str]) -> Namespace:
    """The arguments, with the solver's options gathered in `options`."""
    parser = _parser(with_tuning="--help-all" in words)
    parser.hint = _mistyped_command(words[0]) if words else ""
    arguments = parser.parse_intermixed_args(flags.with_values_joined(words, "--assume"))
    arguments.options = flags.given_options(parser, arguments)
    files: list[str] = arguments.files
    if arguments.proof is not None and files[1:]:
        parser.error("give the proof's file once: after FILE, or with --proof")
    arguments.file = files[0] if files else None
    arguments.proof = files[1] if len(files) > 1 else arguments.proof
    if arguments.sample is not None:
        if arguments.all or arguments.limit is not None:
            parser.error("--sample draws its own number of models; leave out --all and --limit")
        if (algorithm := arguments.options.get("algorithm", "cdcl")) != "cdcl":
            parser.error(f"--sample needs the algorithm cdcl, not {algorithm}")
        arguments.limit = arguments.sample
    arguments.all |= arguments.limit is not None or arguments.project is not None
    _refuse_slips(parser, files)
    if files[2:] or (arguments.proof and _is_formula(arguments.proof)):
        parser.error(
            "the second file is the proof to write, and a formula is not overwritten; "
            "to solve several files, use 'satcore batch'"
        )
    if arguments.proof == "-":
        parser.error("the proof needs a file of its own, since standard output has the answer")
    if arguments.proof and (refusal := why_no_proof(arguments.options.get("algorithm"))):
        parser.error(refusal)
    try:
        if arguments.proof:
            choose_proof_format(arguments.options, arguments.proof)
    except ValueError as error:
        parser.error(str(error))
    if arguments.all and arguments.proof:
        parser.error("an enumeration has no proof")
    if arguments.scheduler is not None:
        if arguments.proof:
            parser.error("a cluster writes no proof; for one, solve without --scheduler")
        if arguments.all:
            parser.error("a cluster finds one model; for more, solve without --scheduler")
    if arguments.file is None and sys.stdin is not None and sys.stdin.isatty():
        parser.error("give a file, or - to type a formula")
    return arguments


def _refuse_slips(parser: flags.Parser, files: list[str]) -> None:
    """Words that were meant as something else, and would be taken for the file of a proof."""
    if any(word.lstrip("+-").isdigit() for word in files[1:]):
        parser.error('a number is no name for a proof; put a list of literals in quotes, as "1 -2"')
    if files[1:] and (slip := _mistyped_command(files[0])):
        parser.error(slip)


def _mistyped_command(word: str) -> str:
    """What to say of a word that is no file, and may be meant as a command."""
    if word.startswith("--") and word[2:] in COMMANDS:
        return f"there is no flag {word}; did you mean 'satcore {word[2:]}'?"
    if word.startswith("-") or os.path.exists(word):
        return ""
    hint = command_hint(word)
    return hint and f"there is no file {word}{hint}"


def _parser(*, with_tuning: bool) -> flags.Parser:
    parser = flags.Parser("satcore", DESCRIPTION, usage="satcore [solve] [FILE [PROOF]] [options]")
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE [PROOF]", help="no FILE, or -, reads standard input")
    add("--help-all", action="help", help="show the tuning switches too")
    add("--version", action="version", version=f"satcore {__version__}")
    add("-q", "--quiet", action="store_true", help="print only the answer and the model")
    add("-v", "--verbose", action="store_true", help="print progress more often")
    add(
        "-s",
        "--statistics",
        action="store_true",
        help="print all counters and times, and the peak memory",
    )
    add("-n", "--no-model", action="store_true", help="print no model")
    add("--proof", metavar="FILE", help="write a proof, as PROOF does")
    add("--json", action="store_true", help="print one JSON object instead")
    flags.add_time_limit(parser)
    add("--conflicts", type=flags.count, metavar="N", help="stop after N conflicts")
    flags.add_strict(parser)
    flags.add_relaxed(parser)
    flags.add_assumptions_and_projection(parser)
    add("--all", action="store_true", help="print every model; with -n, count them")
    add("--limit", type=flags.count, metavar="N", help="print at most N models")
    add("--sample", type=flags.count, metavar="N", help="print N distinct random models")
    add("--scheduler", metavar="ADDRESS", help="split the search over a Dask cluster")
    flags.add_options(parser, DECLARED if with_tuning else flags.MAIN_OPTIONS)
    return parser


def _is_formula(path: str) -> bool:
    if inner_suffix(path) in (*FORMULA_SUFFIXES, ".xcnf"):
        return True
    return os.path.isfile(path) and bool(HEADER_OF_A_FORMULA.search(text_at_start(path)))
