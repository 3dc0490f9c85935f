"""The outcome of a check."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Union

MAX_LITERALS_SHOWN = 20


class Verdict:
    """True if the answer was verified; otherwise false, and `reason` says why."""

    __slots__ = ("_core", "_reason")

    def __init__(self, reason: str = "", core: tuple[int, ...] | None = None) -> None:
        self._reason = reason
        self._core = core

    @property
    def reason(self) -> str:
        """One line on what is wrong, or the empty string."""
        return self._reason

    @property
    def core(self) -> Union[tuple[int, ...], Any]:  # noqa: UP007
        """For a verified proof, the indices from 0 of the clauses that it uses. Otherwise None."""
        return self._core

    def __bool__(self) -> bool:
        return not self._reason

    def __repr__(self) -> str:
        return "<Verdict: verified>" if self else f"<Verdict: not verified: {self._reason}>"


def show_clause(literals: Sequence[int]) -> str:
    words = [str(literal) for literal in literals[:MAX_LITERALS_SHOWN]]
    if len(literals) > MAX_LITERALS_SHOWN:
        words.append("...")
    return " ".join([*words, "0"])
