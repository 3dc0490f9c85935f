"""The grammar of linear OPB, the format of the Pseudo-Boolean Competition."""

from __future__ import annotations

from array import array

from satcore._base.errors import DimacsError
from satcore._base.wording import quote
from satcore._core.scan import MAX_VARIABLE, OpbScanner
from satcore._formats import diagnosis
from satcore._formats.grammar import Grammar, is_count
from satcore._formats.objective import Objective
from satcore._formats.recognition import is_opb_header, is_opb_row, words_at

HEADER = "* #variable= N #constraint= M"
RELATIONS = str.maketrans({"\u2264": "<=", "\u2265": ">="})


class Opb(Grammar):
    TITLE, ROW, END = "OPB", "constraint", "';'"
    SCANNER = OpbScanner
    scanner: OpbScanner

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
        elif rest := self.read_rows([word.translate(RELATIONS) for word in words]):
            if not self._is_comment(rest):
                raise self.error(self.explain_line(rest))
            self._read_comment(rest)

    def start_body(self) -> None:
        if self.strict:
            raise self.error(f"no header '{HEADER}' above the first line of the problem")
        super().start_body()

    def _is_comment(self, words: list[str]) -> bool:
        return (words[0][0] == "*" or words[0] in ("c", "C")) and not self.amid_row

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
        scanner, word = self.scanner, words[0]
        start = "".join(words[:2]).lower()
        name = start.lstrip("*~")
        if not self.first_line:
            return diagnosis.explain_stop(scanner, word, self.TITLE)
        if scanner.after_term and name[:1] == "x" and name[1:2].isdigit():
            return f"{quote(word)} makes a non-linear term; only linear OPB can be read"
        if start.startswith(("soft:", "[")) and not scanner.in_clause:
            return "this is a problem with soft constraints (WBO), not OPB"
        if start.startswith(("min:", "max:")) and scanner.objective_line and not scanner.in_clause:
            return f"a second objective; the first is on line {scanner.objective_line}"
        if word[0] in "<>=" and scanner.in_objective:
            return f"the objective of line {scanner.objective_line} does not end in ';'"
        if (digits := word.lower().lstrip("~").removeprefix("x")) != word and digits.isdecimal():
            if not digits.strip("0"):
                return f"{quote(word)} is not a variable: they count from x1"
            if not is_count(digits) or int(digits) > MAX_VARIABLE:
                return f"{quote(word)} is past the limit of {MAX_VARIABLE} variables"
        return diagnosis.explain_stop(scanner, word, self.TITLE)

    def finish(self) -> None:
        super().finish()
        if "header" in self.warnings and not self.scanner.last_number_line:
            raise DimacsError("the input is cut short: it ends in its header", self.header_line)

    def sums(self) -> array[int]:
        return self.scanner.records()

    def objective_line(self) -> int:
        return self.scanner.objective_line

    def objective(self) -> Objective | None:
        if not self.scanner.objective_line:
            return None
        return Objective(self.scanner.maximizing, *self.scanner.objective())
