"""The grammar of DIMACS CNF, with xor lines and the headers of projected counting."""

from __future__ import annotations

from satcore._base.errors import DimacsError
from satcore._base.wording import counted
from satcore._formats import diagnosis
from satcore._formats.grammar import Grammar, is_count
from satcore._formats.text import is_number


class Dimacs(Grammar):
    HEADER = "p cnf VARIABLES CLAUSES"
    KINDS: tuple[str, ...] = ("cnf", "pcnf")  # the word after `p`
    COUNTS: tuple[int, ...] = (2, 3)  # how many numbers may follow it
    TAKES_XORS = True
    TAKES_WEIGHTS = True  # lines such as `w 1 0.3`, of older model counters

    _announces_projection = False  # these two are from the header
    _declared_shown: int | None = None

    def code(self, words: list[str]) -> list[str]:
        return words[: words.index("c")] if "c" in words else words

    def explain_line(self, words: list[str]) -> str:
        return diagnosis.explain_line(words)

    def read_words(self, words: list[str]) -> None:
        first, code = words[0], self.code(words)
        if self._is_comment(first):
            self.read_comment(words)
        elif self.end_mark:
            # SATLIB's files end in "%" and "0". That 0 is no empty clause.
            if self.end_mark != "%" or words != ["0"]:
                self.refuse_after_end(words)
        elif first in ("p", "P"):
            self._read_header(code)
            self.read_comment(words[len(code) :])
        elif not self.first_line and not self.may_be_row(code):
            self.read_title(words)
        elif words == ["%"]:
            self.tolerate("the end mark '%'")
            self.end_mark = "%"
        else:
            self.start_body()
            if self.read_marked_line(code):
                self.read_comment(words[len(code) :])
            elif rest := self.read_rows(words):
                if rest[0] == "0c":  # a comment that touches the end of its row
                    self.tolerate("a comment with no blank before it")
                    rest = [*self.read_rows(["0"]), "c", *rest[1:]]
                if not self._is_comment(rest[0]):
                    raise self.error(self.explain_line(rest))
                self.read_comment(rest)

    def may_be_row(self, words: list[str]) -> bool:
        """Whether the words are numbers, perhaps after the `x` of an xor line."""
        if words[0][0] in "xX":
            words = " ".join(words)[1:].split()
        return bool(words) and all(map(is_number, words))

    def start_body(self) -> None:
        if self.strict and not self.first_line:
            self.require_header()
        super().start_body()

    def require_header(self) -> None:
        raise self.error(f"a {self.ROW}, but no header 'p {self.KINDS[0]}' above it")

    def miss_header(self) -> None:
        self.refuse_empty_clause("in a file with no header")
        self.refuse_wrapped_row()
        self.warn("header", f"no header '{self.HEADER}'", self.first_line)

    def refuse_wrapped_row(self) -> None:
        """With no count of the clauses, nothing shows whether two have been taken for one."""
        if line := self.scanner.first_open_line:
            message = "the clause could go on in the next line, or lack its 0; end it on its line"
            raise DimacsError(f"{message}, or add the header '{self.HEADER}'", line)

    def read_marked_line(self, words: list[str]) -> bool:
        """Reads a line that is not for the scanner. Returns false if this is none."""
        if words[0][0] in "xX" and self.TAKES_XORS and self.may_be_row(words):
            self.tolerate("an xor line")
            self.xors.append(self.one_list([words[0][1:], *words[1:]], "an xor line", "constraint"))
        elif words[0] in ("vp", "VP"):
            if words[0] == "VP" or not self._announces_projection:
                self.tolerate(f"a line {words[0]!r} under this header")
            self.show(words[1:])
        elif words[0] == "w" and self.TAKES_WEIGHTS and len(words) in (3, 4):
            self.tolerate("a weight for counting")
            self.weights.append((self.scanner.line, " ".join(words).lower()))
        else:
            return False
        return True

    def one_list(self, words: list[str], line: str, content: str) -> tuple[int, ...]:
        """The literals of a marked line, without their 0."""
        if self.scanner.in_clause:
            raise self.error(f"{line} inside a {self.ROW}; clauses must end in 0")
        literals = self.literals(words)
        if literals[-1:] != (0,) or literals.count(0) > 1:
            raise self.error(f"{line} must hold one {content}, and end in 0")
        return literals[:-1]

    def _is_comment(self, word: str) -> bool:
        return word[0] in "cC" and (len(word) == 1 or not self.amid_row)

    def read_comment(self, words: list[str]) -> None:
        if words:
            if words[0][0] == "C":
                self.tolerate("an upper-case 'C'")
            super().read_comment(words)

    def _read_header(self, words: list[str]) -> None:
        kind, counts = "".join(words[1:2]), words[2:]
        well_formed = kind.lower() in self.KINDS and len(counts) in self.COUNTS
        if not well_formed or not all(map(is_count, counts)):
            raise self.error(diagnosis.explain_header(words, self.HEADER))
        if self.header_line:
            raise self.error(f"a second header; the first is on line {self.header_line}")
        if self.scanner.in_clause:
            raise self.error(f"a header inside a {self.ROW}; clauses must end in 0")
        if words[0] != "p" or kind not in self.KINDS:
            self.tolerate("an upper-case header")
        self.read_counts(kind.lower(), [*map(int, counts)])

    def read_counts(self, kind: str, counts: list[int]) -> None:
        """Those of the header."""
        variables, rows, *shown = counts
        if shown and shown[0] > variables:
            raise self.error(
                f"the header must be '{self.HEADER}'; a third number counts projected variables, "
                f"but there are only {variables}, and weights need 'p wcnf'"
            )
        self._announces_projection = kind == "pcnf" or bool(shown)
        self._declared_shown = shown[0] if shown else None
        self.take_header(variables, rows)

    def finish(self) -> None:
        super().finish()
        declared, shown = self._declared_shown, self.projection.variables
        if shown is None:
            if self._announces_projection and declared != self.num_vars:
                fault = "the header announces a projection, but no 'vp' or 'c p show' line gives it"
                self.doubt_projection(fault, self.header_line)
        elif declared is not None and declared != len(shown):
            fault = f"the header declares {counted(declared, 'projected variable')}"
            self.doubt_projection(f"{fault}, but the input has {len(shown)}", self.header_line)
