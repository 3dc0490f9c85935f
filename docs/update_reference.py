"""Rewrites what is derived from the declarations of the options and the counters.

That is the table of options in reference.md, and the stubs that editors and type checkers read.
Run it after changing an option or a counter: python docs/update_reference.py
"""

import re
from dataclasses import Field, fields
from inspect import formatannotation
from pathlib import Path
from textwrap import fill
from typing import Any

import satcore

REFERENCE = Path(__file__).resolve().with_name("reference.md")
PACKAGE = REFERENCE.parents[1] / "python" / "satcore"
HEADING = "| Option | Default | Values | Meaning |\n|---|---|---|---|\n"
LINE_LENGTH = 100

OPTIONS_STUB = '''\
# Written by docs/update_reference.py from the fields of Options. Do not edit.

from typing import Literal, TypedDict

class OptionKeywords(TypedDict, total=False):
    """For `**options: Unpack[OptionKeywords]`, to be imported under TYPE_CHECKING."""

{keywords}'''

COUNTERS_STUB = '''\
# Written by docs/update_reference.py from the engine's counters. Do not edit.

class CounterNames:
    """The attributes of `Stats`, to be imported under TYPE_CHECKING."""

{counters}'''


def values_of(option: Field[Any]) -> str:
    if "choices" in option.metadata:
        return ", ".join(f"`{choice}`" for choice in option.metadata["choices"])
    if "range" in option.metadata:
        return "{} to {}".format(*map(short, option.metadata["range"]))
    return "switch" if option.metadata["plain"] else "switch, off under `plain`"


def short(bound: int) -> str:
    bits = bound.bit_length()
    return f"2^{bits} - {2**bits - bound}" if bits > 16 and 2**bits - bound < 10 else f"{bound:,}"


def row(option: Field[Any]) -> str:
    cells = f"`{option.name}`", f"`{option.default}`", values_of(option), option.metadata["help"]
    return f"| {' | '.join(cells)} |\n"


def updated(page: str) -> str:
    before, after = page.split(HEADING)
    rest = re.sub(r"\A(\|.*\n)*", "", after)
    return before + HEADING + "".join(map(row, fields(satcore.Options))) + rest


def attribute(option: Field[Any]) -> str:
    choices = option.metadata.get("choices")
    kind = f"Literal{list(choices)}" if choices else formatannotation(option.type)
    line = f"{option.name}: {kind}"
    doc = f'"""{option.metadata["help"]} ({values_of(option)}; default {option.default})"""'
    doc = fill(doc, LINE_LENGTH, initial_indent="    ", subsequent_indent="    ")
    return "    {}\n{}\n".format(line.replace("'", '"'), doc)


def options_stub() -> str:
    return OPTIONS_STUB.format(keywords="".join(map(attribute, fields(satcore.Options))))


def counters_stub() -> str:
    stats = satcore.solve([]).stats
    lines = (f"    {name}: {type(value).__name__}\n" for name, value in stats.items())
    return COUNTERS_STUB.format(counters="".join(lines))


def derived_files() -> dict[Path, str]:
    return {
        REFERENCE: updated(REFERENCE.read_text("utf-8")),
        PACKAGE / "_base" / "option_keywords.pyi": options_stub(),
        PACKAGE / "_solver" / "counters.pyi": counters_stub(),
    }


if __name__ == "__main__":
    for path, text in derived_files().items():
        path.write_text(text, "utf-8", newline="\n")
