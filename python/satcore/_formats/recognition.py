"""Tells the format of a text from how it starts.

A `p` header decides. Short of one, a line that only WCNF or OPB could hold does, but not before it
is too late for a header: above one, any line is a title.
"""

from __future__ import annotations

from itertools import takewhile

from satcore._core.scan import MAX_VARIABLE, OpbScanner, Scanner, has_negative_start
from satcore._formats.diagnosis import DIALECTS
from satcore._formats.grammar import MAX_TITLE_LINES, is_count
from satcore._formats.names import CNF_SUFFIXES
from satcore._formats.text import is_number, plain_words

MAX_HELD = 64 << 20  # bytes that may pass before it is told
MAX_ODD_COMMENTS = 10_000
GLANCE = 200  # bytes of a line
NOT_ASCII = bytes(range(128, 256))
RELATION_SIGNS = "<>=\u2264\u2265"


class Recognizer:
    """`format` is the best guess so far."""

    def __init__(self, suffix: str) -> None:
        # Soft clauses alone look just like CNF. Only the name tells their weights from literals.
        self._suffix = suffix
        self._found = ""
        self._scanner = Scanner()
        self._bytes = self._titles = self._comments = 0
        self._may_be_weighted = True  # each row so far could start with a weight

    @property
    def format(self) -> str:
        return self._found or ("wcnf" if self._suffix == ".wcnf" else "cnf")

    @property
    def is_ambiguous(self) -> bool:
        """Whether the rows so far are as good as WCNF as they are as CNF."""
        told = self._found or self._suffix in (".wcnf", *CNF_SUFFIXES)
        return not told and self._may_be_weighted and self._scanner.num_clauses > 0

    def is_told_by(self, piece: bytes) -> bool:
        """Takes the next piece of the text. Returns whether the format is now final."""
        position = 0
        while True:
            stop = self._scanner.scan(piece, position)
            line_start = piece.rfind(b"\n", 0, stop) + 1
            negative = has_negative_start(self._scanner.take())
            # After a weight of 0, the scanner would take a literal for the start of a row.
            if negative and self.format == "cnf" and not self._scanner.first_empty_line:
                self._may_be_weighted = False
                return True
            if stop == len(piece):
                break
            if self._is_told_by_line(words_at(piece, stop), not piece[line_start:stop].strip()):
                return True
            if (position := piece.find(b"\n", stop)) < 0:
                break
            if piece[stop] == ord("*"):  # OPB may open with a comment for each variable
                position = OpbScanner().scan(piece, position, numbers=False)
        self._bytes += len(piece)
        return self._bytes > MAX_HELD

    def _is_told_by_line(self, words: list[str], whole: bool) -> bool:
        if not words or (words[0][0] in "cC*" and (whole or not words[-1].endswith(";"))):
            if words and is_opb_header(words):
                self._found = self._found or "opb"
            self._comments += 1
            return self._comments > MAX_ODD_COMMENTS
        if words[0] in ("p", "P"):
            self._found = DIALECTS.get("".join(words[1:2]).lower(), "cnf")
            return True
        if not self._found:
            is_named_so = self._suffix in (".opb", ".wbo") and not all(map(is_number, words))
            if is_opb_row(words, surely=True) or (is_named_so and is_opb_row(words, surely=False)):
                self._found = "opb"
            elif whole and _is_wcnf_row(words):
                self._found = "wcnf"
        if whole and words[0][0] in "-xX%":
            self._may_be_weighted = False
        self._titles += 1
        return self._titles > MAX_TITLE_LINES


def words_at(piece: bytes, start: int) -> list[str]:
    """The first few from here to the end of the line. The last may be cut."""
    line, ended, _ = piece[start : start + GLANCE].partition(b"\n")
    return plain_words(line if ended else line.rstrip(NOT_ASCII))


def is_opb_header(words: list[str]) -> bool:
    return "".join(words[:3]).lower().startswith("*#variable")


def is_opb_row(words: list[str], *, surely: bool) -> bool:
    """Whether the words may start one. To be sure, they must be neither a clause nor an XOR."""
    text = "".join(takewhile(lambda word: word not in "cC", words)).lower()
    if text.startswith(("min:", "max:", "soft:")):
        return True
    if words[-1].endswith(";") and any(sign in text for sign in RELATION_SIGNS):
        return True
    if not text or text[0] not in "+-~0123456789x" + RELATION_SIGNS:
        return False
    has_variable = any(part[:1].isdigit() for part in text[surely:].split("x")[1:])
    has_relation = any(sign in text for sign in RELATION_SIGNS) and any(map(str.isdigit, text))
    has_names = not surely and len(words) > 1 and is_number(words[0]) and not is_number(words[1])
    return has_variable or has_relation or has_names


def _is_wcnf_row(words: list[str]) -> bool:
    """Whether it is marked as hard, or starts with a weight that is too large for a literal."""
    first = words[0]
    if len(words) < 2 or not is_number(words[1]):
        return False
    return first in ("h", "H") or (
        is_count(first) and int(first) > MAX_VARIABLE and words[1] != "0"
    )
