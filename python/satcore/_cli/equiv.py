"""`satcore equiv`: proves two formulas or circuits equivalent, or tells them apart."""

from __future__ import annotations

import json
import operator
import os
import re
import sys
import time
from argparse import Namespace
from collections.abc import Sequence
from typing import NamedTuple

from satcore import DimacsError, SatcoreError
from satcore._base.types import PathOrFile
from satcore._cli import flags
from satcore._cli.console import encodable, standard_input
from satcore._formats.names import inner_suffix
from satcore._formats.streams import read_blocks
from satcore.logic import FALSE, Formula, Or, ParseError, UndecidedError, Var, counterexample, parse
from satcore.logic._aiger import AigerFile, is_aiger
from satcore.logic._formula import values_of

EXIT_EQUIVALENT, EXIT_DIFFERENT, EXIT_UNKNOWN = 0, 10, 30
LOOKS_LIKE_PATH = re.compile(r"[^&|^!()<>]*[./\\][^&|^!()<>]*")

EPILOG = """\
An argument that names a file is read as one, - is standard input, and anything else is a formula.
Put a lone variable in brackets, "(name)", to tell it from a path.
Two AIGER files are matched by name if they have the same names, and otherwise by position.

operators, tightest first:  !  &  ^  |  ->  <->
also written:  not  and  xor  or  implies  iff,  ~  &&  ||  =>  <=>,  and the signs of logic
exit status: 0 equivalent, 10 not equivalent, 30 out of time, 1 error, 2 bad usage"""


class Comparison(NamedTuple):
    """Of formulas, pair by pair. Only circuits have the names."""

    first: Sequence[Formula]
    second: Sequence[Formula]
    inputs: list[str]
    outputs: list[str]
    matched_by: str = ""

    def described(self, difference: dict[str, bool]) -> str:
        values = zip(
            values_of(self.first, difference), values_of(self.second, difference), strict=True
        )
        index, value = next(
            (index, one) for index, (one, other) in enumerate(values) if one != other
        )
        first, second = ("true", "false") if value else ("false", "true")
        if not self.outputs:
            return f"the first formula is {first} and the second is {second}"
        return (
            f"output {Var(self.outputs[index])} is {first} in the first circuit and {second} in "
            f"the second ({self.matched_by})"
        )


def run(words: list[str]) -> int:
    started = time.monotonic()
    given = _parse_arguments(words)
    first, second = _read(given.first, "first"), _read(given.second, "second")
    if isinstance(first, AigerFile) and isinstance(second, AigerFile):
        comparison = _of_circuits(first, second)
    elif isinstance(first, Formula) and isinstance(second, Formula):
        _refuse_if_ambiguous(given.first, first, second)
        _refuse_if_ambiguous(given.second, second, first)
        comparison = Comparison([first], [second], [], [])
    else:
        raise SatcoreError("a circuit in AIGER can only be compared with another")
    miter = Or(map(operator.xor, comparison.first, comparison.second))
    seconds = None if given.time is None else max(0, started + given.time - time.monotonic())
    try:
        found = counterexample(miter, FALSE, time_limit=seconds, **given.options)
    except UndecidedError:
        print("unknown: the time ran out")
        return EXIT_UNKNOWN
    if found is None:
        print("equivalent")
        return EXIT_EQUIVALENT
    difference = dict.fromkeys(comparison.inputs, False) | dict(found)
    lines = [f"not equivalent: {comparison.described(difference)}"]
    lines += [f"{Var(name)} = {value:d}" for name, value in difference.items()]
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    print(encodable("\n".join(lines), encoding))
    return EXIT_DIFFERENT


def _of_circuits(first: AigerFile, second: AigerFile) -> Comparison:
    inputs, inputs_by = _matched("inputs", first.input_names, second.input_names)
    outputs, outputs_by = _matched("outputs", first.output_names, second.output_names)
    one = first.circuit(None)
    other = second.circuit([one.inputs[position] for position in inputs])
    return Comparison(
        [one.outputs[position] for position in outputs],
        other.outputs,
        first.input_names,
        [first.output_names[position] for position in outputs],
        f"inputs matched by {inputs_by}, outputs by {outputs_by}",
    )


def _matched(part: str, first: list[str], second: list[str]) -> tuple[list[int], str]:
    """For each of the second, its position in the first; and what that goes by."""
    if len(first) != len(second):
        raise SatcoreError(
            f"the first circuit has {len(first)} {part}, and the second {len(second)}"
        )
    positions = {name: position for position, name in enumerate(first)}
    if positions.keys() == set(second) and first != second:
        return [positions[name] for name in second], "name"
    return list(range(len(first))), "position"


def _is_file(argument: str) -> bool:
    """Pipes count, for the sake of a shell's `<(command)`."""
    return os.path.exists(argument) and not os.path.isdir(argument)


def _no_file(argument: str) -> str:
    return f"{argument}: {'is a directory' if os.path.isdir(argument) else 'no such file'}"


def _read(argument: str, ordinal: str) -> Formula | AigerFile:
    if argument == "-":
        return _parse_file("standard input", standard_input())
    if _is_file(argument):
        return _parse_file(argument, argument)
    try:
        return parse(argument)
    except ParseError as error:
        if LOOKS_LIKE_PATH.fullmatch(argument):
            raise SatcoreError(f"{_no_file(argument)}, and not a formula ({error})") from None
        raise SatcoreError(f"the {ordinal} formula, {error}") from None


def _parse_file(name: str, source: PathOrFile) -> Formula | AigerFile:
    """A byte that cannot be decoded is harmless in a comment, and an error anywhere else."""
    try:
        content = b"".join(read_blocks(source))
    except DimacsError as error:
        raise SatcoreError(f"{name}: {error}") from None
    if is_aiger(content) or inner_suffix(source) in (".aig", ".aag"):
        return AigerFile(content, name)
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
        "Prove two formulas or circuits equivalent, or print an input on which they differ.",
        usage="%(prog)s FORMULA FORMULA [options]",
        epilog=EPILOG,
    )
    parser.add_argument(
        "first", metavar="FORMULA", help="a formula, a file of one, or an AIGER file"
    )
    parser.add_argument("second", metavar="FORMULA", help="the one to compare it with")
    flags.add_time_limit(parser)
    flags.add_options(parser)
    given = parser.parse_args(words)
    if given.first == given.second == "-":
        parser.error("only one formula can come from standard input")
    given.options = flags.given_options(parser, given)
    return given
