"""The grammar of OPB and WBO, the formats of the Pseudo-Boolean Competition."""

from __future__ import annotations

from array import array
from itertools import chain

from satcore._base.errors import DimacsError
from satcore._core.scan import OpbScanner
from satcore._formats import diagnosis
from satcore._formats.extended_opb import (
    RELATIONS,
    WORD,
    Row,
    Translation,
    explain_stranger,
    parse_row,
)
from satcore._formats.grammar import Grammar, is_count
from satcore._formats.objective import Objective
from satcore._formats.recognition import is_opb_header, is_opb_row, words_at
from satcore._formats.streams import Allowance

HEADER = "* #variable= N #constraint= M"
SIGNS = str.maketrans({"\u2264": "<=", "\u2265": ">="})


class Opb(Grammar):
    TITLE, ROW, END = "OPB", "constraint", "';'"
    SCANNER = OpbScanner
    scanner: OpbScanner

    def __init__(self, strict: bool, relaxed: bool, allowance: Allowance) -> None:
        super().__init__(strict, relaxed, allowance)
        self._lines: list[list[str]] = []  # the words of the row that it holds
        self._row_line = self._last_line = 0
        self._rows: list[Row] = []  # that the scanner has not taken
        self._translation: Translation | None = None

    @property
    def num_vars(self) -> int:
        return super().num_vars if self._translation is None else self._translation.num_vars

    def code(self, words: list[str]) -> list[str]:
        return " ".join(words).partition("*")[0].split()

    def opens_body(self, piece: bytes, start: int) -> bool:
        words = words_at(piece, start)
        return bool(words) and is_opb_row(words, surely=False)

    def read_words(self, words: list[str]) -> None:
        if self._is_comment(words):
            self._read_comment(words)
        elif self.end_mark:
            self.refuse_after_end(words)
        elif not self.first_line:
            self.read_title(words)
        else:
            rest = [word.translate(SIGNS) for word in words]
            rest = rest if self.holds_row else self.read_rows(rest)
            if rest and self.scanner.unclean:
                raise self.error(self.explain_line(rest))
            self._take_over(rest)

    def _take_over(self, words: list[str]) -> None:
        """Reads the rest of a line, with what the scanner has of the open row."""
        if words and self._is_comment(words):
            self._read_comment(words)
            return
        line = self._last_line = self.scanner.line
        if words and not self.holds_row:
            self._row_line, text = self.scanner.give_up_row()
            self._lines = [[word[0] for word in WORD.finditer(part)] for part in text.split("\n")]
        elif words:
            self._lines.append([])
        if (
            words
            and self._lacks_only_its_end(self._lines[:-1])
            and not self._lines[-1]
            and words[0][0] != ";"
        ):
            self.tolerate("a row without its ';'")
            self.scanner.omits_ends = True
            self._close()
        for match in WORD.finditer(text := " ".join(words)):
            if not any(self._lines) and self._is_comment([match[0]]):
                self._read_comment(text[match.start() :].split())
                break
            if match["stranger"]:
                raise self.error(explain_stranger(match[0]))
            self._row_line = self._row_line if any(self._lines) else line
            if (
                match[0] in RELATIONS
                and len(self._lines) == 2
                and self._is_objective(self._lines[0])
            ):
                self.tolerate("an objective without its ';'")
                following, self.scanner.omits_ends = self._lines.pop(), True
                self._close()
                self._lines, self._row_line = [following], line
            if match[0] == ";":
                self._close()
            else:
                self._lines[-1].append(match[0])
        self.holds_row = any(self._lines)

    def _is_objective(self, words: list[str]) -> bool:
        return len(words) > 1 and words[0].endswith(":")

    def _lacks_only_its_end(self, lines: list[list[str]]) -> bool:
        last = [word for words in lines[-2:] for word in words[-3:] if word not in "+-"][-2:]
        return len(last) == 2 and last[0] in RELATIONS and last[1].isdigit()

    def _close(self) -> None:
        row = parse_row([*chain(*self._lines), ";"], self._row_line, self.tolerate)
        self._lines, self.holds_row = [[]], False
        self._rows.append(row)
        if not row.relation.endswith(":"):
            self.scanner.num_clauses += 1
        elif first := self.scanner.objective_line:
            raise self.error(f"a second objective; the first is on line {first}")
        else:
            self.scanner.objective_line = row.line

    def start_body(self) -> None:
        if self.strict:
            raise self.error(f"no header '{HEADER}' above the first line of the problem")
        super().start_body()

    def _is_comment(self, words: list[str]) -> bool:
        is_mark = words[0][0] == "*" or (words[0] in ("c", "C") and not self.holds_row)
        return is_mark and not self.amid_row

    def _read_comment(self, words: list[str]) -> None:
        if words[0][0] != "*":
            self.tolerate(f"a comment that starts with {words[0]!r}")
        if is_opb_header(words) and not self.first_line:
            self._read_header(words)
        else:
            self.read_comment(["c", *" ".join(words)[1:].split()])

    def _read_header(self, words: list[str]) -> None:
        """It is a comment, so it may say more, and only the first one counts."""
        parts = " ".join(words).lower().replace("#", " #").replace("=", " ").split()
        after = dict(zip(parts, parts[1:], strict=False))  # noqa: RUF007
        counts = [after.get(key, "") for key in ("#variable", "#constraint")]
        if all(map(is_count, counts)):
            self.take_header(*map(int, counts))
            return
        self.warn("header", f"the header must be '{HEADER}'; read as a comment", self.scanner.line)
        self.take_header()

    def explain_line(self, words: list[str]) -> str:
        return diagnosis.explain_stop(self.scanner, words[0], self.TITLE)

    def finish(self) -> None:
        is_ended = self.scanner.line > max(self.scanner.last_number_line, self._last_line)
        if is_ended and self.scanner.in_clause and self.scanner.omits_ends:
            self.close_row()
        if self.holds_row:
            is_expected = self.scanner.omits_ends or self._matches_header(
                self.scanner.num_clauses + 1
            )
            if not (is_ended and is_expected and self._lacks_only_its_end(self._lines)):
                raise DimacsError(
                    "the input is cut short: its last row does not end in ';'", self._row_line
                )
            self.tolerate("a row without its ';'")
            self._close()
        super().finish()
        if "header" in self.warnings and not self.scanner.last_number_line and not self._rows:
            raise DimacsError("the input is cut short: it ends in its header", self.header_line)
        if self._rows:
            numbered = max(self.scanner.largest_variable, self._largest_outside_rows)
            self._translation = Translation(self._rows, numbered, self._declared_vars)
            self.naming, self._rows = self._translation.naming, []

    def sums(self) -> array[int]:
        further = array("q") if self._translation is None else self._translation.records
        return self.scanner.records() + further

    def objective_line(self) -> int:
        return self.scanner.objective_line

    def objective(self) -> Objective | None:
        if not self.scanner.objective_line:
            return None
        if self._translation is not None and self._translation.objective is not None:
            return self._translation.objective
        return Objective(self.scanner.maximizing, *self.scanner.objective())
