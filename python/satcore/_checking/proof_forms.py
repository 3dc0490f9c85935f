"""Tells the forms of a proof by how it starts: text or binary, and DRAT or LRAT.

A wrong guess costs a verdict but never gives a wrong one, since each checker is sound on any input.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

HEAD_SIZE = 1 << 16
LONGEST_PREAMBLE = 1 << 20  # of comments above the first step
STEPS_TO_TELL = 8  # this many additions with rising numbers are no accident of DRAT
SURELY_HINTED = 2**63  # as the number of the first clause, whatever the formula

_LEADING_DELETIONS = re.compile(rb"(?:d[^\0]*+\0?)*+")
_BINARY_NUMBER = re.compile(rb"[\x80-\xff]{0,8}[\0-\x7f]")
_STEP_LINE = re.compile(rb"^[ \t]*+([^c\s].*)(\n?)", re.MULTILINE)


class Lookahead:
    """The start of a stream, read no further than is asked, since a pipe may stay open.

    An error waits until the stream is read that far: a proof may be complete before it.
    """

    def __init__(self, blocks: Iterator[bytes]) -> None:
        self._blocks = blocks
        self._held: list[bytes] = []
        self._size = 0
        self._error: Exception | None = None

    def at_least(self, size: int) -> bytes:
        """Fewer only if the stream ends."""
        try:
            while self._size < size and (block := next(self._blocks, None)) is not None:
                self._held.append(block)
                self._size += len(block)
        except Exception as error:
            self._error = error
        return b"".join(self._held)

    def whole(self) -> Iterator[bytes]:
        held, self._held = self._held, []
        yield from held
        if self._error is not None:
            raise self._error
        yield from self._blocks


def is_binary(start: Lookahead) -> bool:
    """A binary step starts with `a` or `d`, and ends in a zero byte. Only `d` can start text."""
    head = start.at_least(4)
    if not head.startswith(b"d"):
        return head.startswith((b"a", b"\1", b"\2", b"\3", b"\4"))
    if head.startswith((b"d\0 \0", b"d\0\0\0")):
        return False  # UTF-16 or UTF-32; as binary, the second step would be malformed
    head = start.at_least(HEAD_SIZE)[:HEAD_SIZE]
    # If the first clause outlasts the head, most of its literals take several bytes.
    return b"\0" in head or 4 * len(head.decode("ascii", "ignore")) < 3 * len(head)


def first_number_in_text(start: Lookahead) -> int | None:
    """The number of the first clause that the proof adds, at least, if it has the shape of LRAT.

    That is a first line `NUMBER d ...`, or a number and two lists that each end in 0.
    """
    head = start.at_least(1)
    while not ((line := _STEP_LINE.search(head)) and line[2]) and len(head) < LONGEST_PREAMBLE:
        if len(longer := start.at_least(len(head) + 1)) == len(head):
            break
        head = longer
    if line is None:
        return None
    first, *words = line[1].partition(b"c")[0].split()
    if not first.isdigit() or len(first) > 19:
        return None
    if words[:1] == [b"d"]:
        return SURELY_HINTED  # no DRAT starts so
    zeros = words.count(b"0")
    whole = zeros == 2 and words[-1] == b"0"
    goes_on = not line[2] and zeros == 1 and len(head) >= LONGEST_PREAMBLE
    return int(first) if whole or goes_on else None


def first_number_in_binary(start: Lookahead, num_clauses: int) -> int | None:
    """The number of the first clause that the proof adds, if it has the shape of LRAT."""
    head = start.at_least(4)
    if head.startswith((b"\3", b"\4")):
        return SURELY_HINTED  # dsr-trim has these bytes for LSR alone
    if _end_of_deletions(head) == len(head):  # drat-trim starts by deleting all that is not used
        head = start.at_least(HEAD_SIZE + 6 * num_clauses)
    offset = _end_of_deletions(head)
    if b"\0" not in head[offset:]:
        head = start.at_least(offset + HEAD_SIZE)
    first = _binary_number(head[offset + 1 : offset + 10])
    if first > num_clauses:
        head = start.at_least(offset + LONGEST_PREAMBLE)
    return first if _has_binary_hints(head[offset : offset + LONGEST_PREAMBLE]) else None


def _end_of_deletions(head: bytes) -> int:
    return deletions.end() if (deletions := _LEADING_DELETIONS.match(head)) else 0


def _binary_number(data: bytes) -> int:
    """The first one, or 0."""
    number = _BINARY_NUMBER.match(data)
    code = sum((byte & 127) << 7 * at for at, byte in enumerate(number[0] if number else b""))
    return -(code >> 1) if code & 1 else code >> 1


def _has_binary_hints(head: bytes) -> bool:
    """In LRAT a list of hints follows each addition, where DRAT has the `a` or `d` of a step.

    Those bytes are also the hints -48 and 50, so one list need not tell.
    """
    *lists, rest = head.split(b"\0")
    remaining, last, additions = iter(lists), 0, 0
    for step in remaining:
        if step.startswith(b"d"):
            continue
        number = _binary_number(step[1:])
        if not step.startswith(b"a") or number <= last:
            return False
        hints = next(remaining, None)
        if hints is None:
            return bool(rest) and not rest.startswith((b"a", b"d"))
        if not hints.startswith((b"a", b"d")):
            return True
        last, additions = number, additions + 1
        is_last = _BINARY_NUMBER.fullmatch(step[1:]) and hints is lists[-1] and not rest
        if additions == STEPS_TO_TELL or (is_last and hints.startswith(b"d") and number > 50):
            return True
    return False
