"""Numbers as spreadsheets show them: with a decimal comma or point, and perhaps grouped digits."""

import math
from collections.abc import Collection
from decimal import Decimal, InvalidOperation

KEPT_DIGITS = 15  # by a spreadsheet, which makes zeros of any further ones
# Some languages group digits by blanks or apostrophes, and some have a minus sign of their own.
_PLAIN_SIGNS = str.maketrans("\u2212", "-", " \u00a0\u202f'\u2019")


def number_in(cell: str, decimal_mark: str) -> Decimal | None:
    """None if the cell is no finite number, as `1,5` is none with a decimal point."""
    whole, mark, fraction = cell.translate(_PLAIN_SIGNS).partition(decimal_mark)
    first, *thousands = whole.split("," if decimal_mark == "." else ".")
    if thousands and (first.startswith("0") or any(len(group) != 3 for group in thousands)):
        return None
    try:
        number = Decimal(first + "".join(thousands) + ("." if mark else "") + fraction)
    except InvalidOperation:
        return None
    return number if number.is_finite() and math.isfinite(number) else None


def decimal_mark_of(cells: Collection[str]) -> str:
    """1,234 is a little over one, or over a thousand. A cell such as 0,5 tells which."""
    with_point = {cell for cell in cells if number_in(cell, ".") is not None}
    with_comma = {cell for cell in cells if number_in(cell, ",") is not None}
    only_point, only_comma = with_point - with_comma, with_comma - with_point
    if only_point and only_comma:
        raise ValueError(f"it mixes decimal marks, as in {min(only_point)} and {min(only_comma)}")
    if only_point or only_comma:
        return "." if only_point else ","
    # With nothing to go by, 1,234 is a time as satcore writes it, with three decimals.
    return "," if any("," in cell for cell in with_comma) else "."


def may_be_shown_as(value: int | None, shown: int | None) -> bool:
    """A spreadsheet saves what it shows, such as 5.24E+08."""
    if value is None or shown is None:
        return value is shown
    return shown == value or any(shown == float(f"{value:.{digits}E}") for digits in range(2, 6))


def possible_rounding(value: int) -> int:
    """By how much a spreadsheet may have changed a number that it shows in full."""
    unit: int = 10 ** max(len(str(abs(value))) - KEPT_DIGITS, 0)
    return 0 if value % unit else unit - 1
