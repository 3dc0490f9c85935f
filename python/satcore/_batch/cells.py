"""Any text as a CSV cell that stays text, is one line of valid UTF-8, and reads back the same."""

from __future__ import annotations

import re
import sys
from urllib.parse import quote, unquote

# A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first.
_NEEDS_APOSTROPHE = ("=", "+", "-", "@", "'")
_LOOKS_ESCAPED = re.compile("%(?=[0-9A-Fa-f]{2})")
_ERRORS = sys.getfilesystemencodeerrors()  # how a file's name holds what is not Unicode


def to_cell(text: str) -> str:
    """What cannot be printed is escaped as in a URL: a newline is %0A, and the byte 255 is %FF."""
    text = _LOOKS_ESCAPED.sub("%25", text)
    cell = "".join(char if char.isprintable() else quote(char, errors=_ERRORS) for char in text)
    return f"'{cell}" if cell.lstrip().startswith(_NEEDS_APOSTROPHE) else cell


def from_cell(cell: str) -> str:
    return unquote(cell.removeprefix("'"), errors=_ERRORS)
