"""`satcore equiv`: proves two formulas equivalent, or prints an input on which they differ."""

from __future__ import annotations

import json
import os
import re
import sys
import time
from argparse import Namespace

from satcore import SatcoreError
from satcore._cli import flags
from satcore._cli.console import encodable, standard_input
from satcore.logic import Formula, ParseError, UndecidedError, Var, counterexample, parse

EXIT_EQUIVALENT, EXIT_DIFFERENT, EXIT_UNKNOWN = 0, 10, 30
LOOKS_LIKE_PATH = re.compile(r"[^&|^!()<>]*[./\\][^&|^!()<>]*")

EPILOG = """\
An argument that names a file is read as one, - is standard input, and anything else is a formula.
Put a lone variable in brackets, "(name)", to tell it from a path.

operators, tightest first:  !  &  ^  |  ->  <->
also written:  not  and  xor  or  implies  iff,  ~  &&  ||  =>  <=>,  and the signs of logic
exit status: 0 equivalent, 10 not equivalent, 30 out of time, 1 error, 2 bad usage"""


def run(words: list[str]) -> int:
    started = time.monotonic()
    given = _parse_arguments(words)
    first, second = _read(given.first, "first"), _read(given.second, "second")
    _refuse_if_ambiguous(given.first, first, second)
    _refuse_if_ambiguous(given.second, second, first)
    seconds = None if given.time is None else max(0, started + given.time - time.monotonic())
    try:
        difference = counterexample(first, second, time_limit=seconds, **given.options)
    except UndecidedError:
        print("unknown: the time ran out")
        return EXIT_UNKNOWN
    if difference is None:
        print("equivalent")
        return EXIT_EQUIVALENT
    values = ("true", "false") if first.evaluate(difference) else ("false", "true")
    lines = [f"not equivalent: the first formula is {values[0]} and the second is {values[1]}"]
    lines += [f"{Var(name)} = {value:d}" for name, value in difference.items()]
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print(encodable("\n".join(lines), encoding))
    return EXIT_DIFFERENT


def _is_file(argument: str) -> bool:
    """Pipes count, for the sake of a shell's `<(command)`."""
    return os.path.exists(argument) and not os.path.isdir(argument)


def _no_file(argument: str) -> str:
    return f"{argument}: {'is a directory' if os.path.isdir(argument) else 'no such file'}"


def _read(argument: str, ordinal: str) -> Formula:
    if argument == "-":
        return _parse_file("standard input", standard_input().read())
    if _is_file(argument):
        with open(argument, "rb") as file:
            return _parse_file(argument, file.read())
    try:
        return parse(argument)
    except ParseError as error:
        if LOOKS_LIKE_PATH.fullmatch(argument):
            raise SatcoreError(f"{_no_file(argument)}, and not a formula ({error})") from None
        raise SatcoreError(f"the {ordinal} formula, {error}") from None


def _parse_file(name: str, content: bytes) -> Formula:
    """A byte that cannot be decoded is harmless in a comment, and an error anywhere else."""
    try:
        formula = parse(content.decode(json.detect_encoding(content), "replace") + "\n")
    except ParseError as error:
        raise SatcoreError(f"{name}: {error}") from None
    for variable in formula.names():
        if "\N{REPLACEMENT CHARACTER}" in variable:
            raise SatcoreError(f"{name}: cannot decode the name {variable!a}; save it as UTF-8")
    return formula


def _refuse_if_ambiguous(argument: str, formula: Formula, other: Formula) -> None:
    """A bare word may be a path or a variable. The other formula tells which was meant."""
    hint = f'"({argument})" for the formula'
    if _is_file(argument):
        if argument in other.names() or argument.lower() in ("true", "false"):
            raise SatcoreError(f"{argument}: write ./{argument} for the file, or {hint}")
    elif formula == Var(argument) and (isinstance(other, Var) or argument not in other.names()):
        raise SatcoreError(f"{_no_file(argument)}; write {hint}")


def _parse_arguments(words: list[str]) -> Namespace:
    parser = flags.Parser(
        "satcore equiv",
        "Prove two formulas equivalent, or print an input on which they differ.",
        usage="%(prog)s FORMULA FORMULA [options]",
        epilog=EPILOG,
    )
    parser.add_argument("first", metavar="FORMULA", help="a formula, or a file that holds one")
    parser.add_argument("second", metavar="FORMULA", help="the one to compare it with")
    flags.add_time_limit(parser)
    flags.add_options(parser)
    given = parser.parse_args(words)
    if given.first == given.second == "-":
        parser.error("only one formula can come from standard input")
    given.options = flags.given_options(parser, given)
    return given
