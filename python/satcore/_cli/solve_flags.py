"""The flags of `satcore solve`."""

from __future__ import annotations

import os
import sys

from satcore import __version__
from satcore._cli import flags
from satcore._cli.console import COMMANDS
from satcore._formats.diagnosis import DIALECTS
from satcore._formats.proof_file import with_proof_format
from satcore._formats.streams import ARCHIVE_SUFFIXES, read_blocks
from satcore._formats.suffixes import FORMULA_SUFFIXES
from satcore._values.errors import DimacsError
from satcore._values.option_list import why_no_proof

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import Namespace

DESCRIPTION = """\
Solve a file in DIMACS, KNF, CNF+, OPB or iCNF, plain or compressed. Exits 10 for satisfiable,
20 for unsatisfiable, 0 for unknown, 1 for an error and 2 for bad usage. WCNF, and OPB with an
objective, are optimized: a proved optimum exits 30, and a limit gives the best model so far.

other commands, each with its own --help:
  satcore check FILE PROOF      check a proof or a model
  satcore batch FOLDER...       solve many files, into a CSV
  satcore explain FILE -o PAGE  a page that steps through a textbook search
  satcore equiv F G             compare two Boolean formulas
  satcore plan DOMAIN PROBLEM   find a shortest plan for a PDDL problem"""


def parse(words: list[str]) -> Namespace:
    """The arguments, with the solver's options gathered in `options`."""
    parser = _parser()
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
    if arguments.proof and (refusal := why_no_proof(arguments.options)):
        parser.error(refusal)
    try:
        arguments.options = with_proof_format(arguments.options, arguments.proof)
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
    from satcore._cli.suggestions import command_hint

    hint = command_hint(word)
    return hint and f"there is no file {word}{hint}"


def _parser() -> flags.Parser:
    parser = flags.Parser("satcore", DESCRIPTION, usage="satcore [solve] [FILE [PROOF]] [options]")
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE [PROOF]", help="no FILE, or -, reads standard input")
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
    add(
        "--assume",
        type=flags.literals,
        action="extend",
        default=[],
        metavar='"1 -2"',
        help="take these literals as true",
    )
    add("--all", action="store_true", help="print every model; with -n, count them")
    add("--limit", type=flags.count, metavar="N", help="print at most N models")
    add("--sample", type=flags.count, metavar="N", help="print N distinct random models")
    add(
        "--project",
        type=flags.variables,
        action="extend",
        metavar='"1 2"',
        help="models over these variables",
    )
    add("--scheduler", metavar="ADDRESS", help="split the search over a Dask cluster")
    flags.add_options(parser, listed=True)
    return parser


def _is_formula(path: str) -> bool:
    """By its name, or by a comment or header at its start, which no proof of ours has."""
    suffixes = [f".{part}" for part in path.lower().split(".")[1:]]
    suffixes = [suffix for suffix in suffixes if suffix not in ARCHIVE_SUFFIXES]
    if suffixes and suffixes[-1] in (*FORMULA_SUFFIXES, ".xcnf"):
        return True
    if not os.path.isfile(path):
        return False
    blocks = read_blocks(path)
    try:
        head = next(blocks, b"").replace(b"\0", b"").lower()  # UTF-16 and UTF-32 have zeros
    except (DimacsError, OSError):
        return False
    finally:
        blocks.close()
    byte_order_marks = b"\xef\xbb\xbf\xfe\xff"
    first_words = (line.lstrip(byte_order_marks).split()[:2] for line in head.splitlines())
    headers = [[b"p", kind.encode()] for kind in ("cnf", "pcnf", *DIALECTS)] + [
        [b"*", b"#variable="]
    ]
    return head.lstrip().startswith(b"c") or any(words in headers for words in first_words)
