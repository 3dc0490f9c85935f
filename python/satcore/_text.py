"""Makes users' text safe to show."""

from __future__ import annotations


def one_line(text: str) -> str:
    """With escapes for whatever a terminal would obey."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)
