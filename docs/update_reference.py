"""Rewrites the table of options in reference.md from `satcore.Options`.

Run it after changing an option: python docs/update_reference.py
"""

import re
from dataclasses import Field, fields
from pathlib import Path
from typing import Any

from satcore import Options

REFERENCE = Path(__file__).with_name("reference.md")
HEADING = "| Option | Default | Values | Meaning |\n|---|---|---|---|\n"


def row(option: Field[Any]) -> str:
    if "choices" in option.metadata:
        values = ", ".join(f"`{choice}`" for choice in option.metadata["choices"])
    elif "range" in option.metadata:
        values = "{} to {}".format(*map(short, option.metadata["range"]))
    else:
        values = "switch" if option.metadata["plain"] else "switch, off under `plain`"
    return f"| `{option.name}` | `{option.default}` | {values} | {option.metadata['help']} |\n"


def short(bound: int) -> str:
    bits = bound.bit_length()
    return f"2^{bits} - {2**bits - bound}" if bits > 16 and 2**bits - bound < 10 else f"{bound:,}"


def updated(page: str) -> str:
    before, after = page.split(HEADING)
    rest = re.sub(r"\A(\|.*\n)*", "", after)
    return before + HEADING + "".join(map(row, fields(Options))) + rest


if __name__ == "__main__":
    REFERENCE.write_text(updated(REFERENCE.read_text("utf-8")), "utf-8")
