"""What the subcommands share of their flags: the options, and the types of values."""

from __future__ import annotations

import argparse
import re
from collections.abc import Collection
from dataclasses import Field
from functools import partial
from typing import Any

from satcore._base.checks import checked_literals
from satcore._cli.parser import Parser as Parser
from satcore._solver.options import DECLARED, LARGEST_SIZE, Options, flag_of

# The help lists the other options only under --help-all.
MAIN_OPTIONS = ("seed", "threads", "memory_limit", "algorithm", "plain", "binary", "proof_format")
MEMORY_UNITS = {"": 2**20, "M": 2**20, "G": 2**30, "T": 2**40}
SWITCH_VALUES = "A switch also takes a value: --vivify=0 and --vivify=false mean --no-vivify."


def add_options(
    parser: Parser, listed: Collection[str] = (), without: Collection[str] = ()
) -> None:
    """A flag for each field of `Options`. Only those that are given appear in the result."""
    about = SWITCH_VALUES if listed is DECLARED else "satcore --help-all lists them all."
    group = parser.add_argument_group("solver options", about, argument_default=argparse.SUPPRESS)
    for name, option in DECLARED.items():
        if name in without:
            continue
        flag = flag_of(name, negated=option.default is True)
        text = _help_of(option) if name in listed else argparse.SUPPRESS
        group.add_argument(flag, dest=name, help=text, **_settings_of(option))
        if isinstance(option.default, bool):
            parser.opposites[flag_of(name, negated=not option.default)] = flag


def _help_of(option: Field[Any]) -> str:
    text: str = option.metadata["help"]
    if isinstance(option.default, bool):
        return (option.metadata["off"] or f"do not {text}") if option.default else text
    if option.name == "memory_limit":
        return "the most memory that the engine may hold: 500, or 4G"
    if "choices" in option.metadata:
        text += f": {', '.join(option.metadata['choices'])}"
    if option.default not in (None, "default"):
        text += f" (default {option.default})"
    return text


def _settings_of(option: Field[Any]) -> dict[str, Any]:
    if isinstance(option.default, bool):
        return {"action": "store_false" if option.default else "store_true"}
    if "choices" in option.metadata:
        return {"type": str, "metavar": "NAME"}
    if option.name == "memory_limit":
        return {"type": size, "metavar": "MB"}
    return {"type": int, "metavar": "N"}


def size(text: str) -> int:
    """In bytes."""
    match = re.fullmatch(r"(\d{1,9}(?:\.\d+)?) ?(?:([MGT])(?:I?B)?)?", text.upper())
    amount = int(float(match[1]) * MEMORY_UNITS[match[2] or ""]) if match else 0
    if not 0 < amount <= LARGEST_SIZE:
        raise argparse.ArgumentTypeError(f"expected megabytes, or a size such as 4G, not {text!r}")
    return amount


def add_time_limit(parser: Parser) -> None:
    parser.add_argument("-t", "--time", type=seconds, metavar="S", help="stop after S seconds")


def add_assumptions_and_projection(parser: Parser) -> None:
    add = partial(parser.add_argument, action="extend")
    add("--assume", type=literals, default=[], metavar='"1 -2"', help="take these literals as true")
    add("--project", type=variables, metavar='"1 2"', help="models over these variables")


class _ReadingSwitch(argparse.Action):
    """Of --strict and --relaxed, the last one counts."""

    def __call__(self, parser: object, namespace: argparse.Namespace, *_: Any, **__: Any) -> None:
        namespace.strict, namespace.relaxed = self.dest == "strict", self.dest == "relaxed"


def add_strict(parser: Parser) -> None:
    _add_reading_switch(parser, "--strict", "refuse anything but clean DIMACS")


def add_relaxed(parser: Parser) -> None:
    _add_reading_switch(parser, "--relaxed", "read a file with fewer clauses than it declares")


def _add_reading_switch(parser: Parser, flag: str, help: str) -> None:
    parser.add_argument(flag, action=_ReadingSwitch, nargs=0, const=True, default=False, help=help)


def given_options(parser: Parser, arguments: argparse.Namespace) -> dict[str, Any]:
    options = {name: getattr(arguments, name) for name in DECLARED if name in arguments}
    try:
        Options(**options)
    except ValueError as error:
        parser.error(str(error))
    return options


def with_values_joined(words: list[str], flag: str) -> list[str]:
    """`--assume -1,2` would otherwise be read as two flags."""
    joined: list[str] = []
    for word in words:
        if joined[-1:] == [flag]:
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def seconds(text: str) -> float:
    if not float(text) >= 0:
        raise ValueError
    return float(text)


def count(text: str) -> int:
    if int(text) < 0:
        raise ValueError
    return int(text)


def literals(text: str) -> list[int]:
    """Separated by blanks or commas, and perhaps ended by a 0."""
    words = text.replace(",", " ").split()
    try:
        numbers = [int(word) for word in words]
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected integers, not {text!r}") from None
    try:
        return checked_literals(numbers[:-1] if numbers[-1:] == [0] else numbers)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def variables(text: str) -> list[int]:
    numbers = literals(text)
    if any(number < 0 for number in numbers):
        raise argparse.ArgumentTypeError("variables are positive")
    return numbers
