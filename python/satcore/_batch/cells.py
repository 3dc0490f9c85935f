"""Any text as a CSV cell that stays text, is one line of valid UTF-8, and reads back the same."""

import re
import sys
from urllib.parse import unquote

# A spreadsheet runs a cell that starts with one of these, or with its full-width form.
_FORMULA_SIGNS = "=+-@\uff1d\uff0b\uff0d\uff20"
# It may split a line at other signs than we do, and then a cell starts in the middle of ours.
_INNER_FORMULA = re.compile(f'(?<=[,;:| "])[{re.escape(_FORMULA_SIGNS)}]')
_LOOKS_ESCAPED = re.compile("%(?=[0-9A-Fa-f]{2})")
_ERRORS = sys.getfilesystemencodeerrors()  # how a file's name holds what is not Unicode


def to_cell(text: str) -> str:
    """Escapes are as in a URL: a newline is %0A, the byte 255 is %FF, and `;=` is `;%3D`."""
    text = _LOOKS_ESCAPED.sub("%25", text)
    cell = "".join(char if char.isprintable() else _escaped(char) for char in text)
    cell = _INNER_FORMULA.sub(lambda sign: _escaped(sign[0]), cell)
    return f"'{cell}" if cell.startswith(("'", *_FORMULA_SIGNS)) else cell


def _escaped(char: str) -> str:
    return "".join(f"%{byte:02X}" for byte in char.encode(errors=_ERRORS))


def from_cell(cell: str) -> str:
    return unquote(cell.removeprefix("'"), errors=_ERRORS)
