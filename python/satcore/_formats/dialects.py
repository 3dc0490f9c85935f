"""The formats that are laid out as DIMACS is: KNF, CNF+, GCNF, WCNF and iCNF."""

from __future__ import annotations

from array import array

from satcore._base.errors import LimitError
from satcore._base.wording import quote
from satcore._core.scan import CnfPlusScanner, GcnfScanner, KnfScanner, RowScanner, WcnfScanner
from satcore._formats import diagnosis
from satcore._formats.dimacs import Dimacs
from satcore._formats.objective import Objective
from satcore._formats.text import is_number


class Weighted(Dimacs):
    """A dialect with numbers that are not literals."""

    TAKES_WEIGHTS = False
    scanner: RowScanner

    def explain_line(self, words: list[str]) -> str:
        return diagnosis.explain_stop(self.scanner, words[0], self.TITLE)

    def sums(self) -> array[int]:
        return self.scanner.records()


class Knf(Weighted):
    TITLE, ROW = "KNF", "constraint"
    HEADER, KINDS, COUNTS = "p knf VARIABLES CONSTRAINTS", ("knf",), (2,)
    SCANNER = KnfScanner

    def may_be_row(self, words: list[str]) -> bool:
        return _is_marked(words, "k") or super().may_be_row(words)


class CnfPlus(Weighted):
    TITLE, ROW, END = "CNF+", "constraint", "0 or a bound"
    HEADER = "p cnf+ VARIABLES CONSTRAINTS"
    KINDS: tuple[str, ...] = ("cnf+",)
    COUNTS: tuple[int, ...] = (2,)
    SCANNER = CnfPlusScanner
    scanner: CnfPlusScanner

    def may_be_row(self, words: list[str]) -> bool:
        text = " ".join(words).encode()
        return super().may_be_row(words) or CnfPlusScanner().scan(text) == len(text)

    def close_row(self) -> bool:
        return False  # what looks like a clause may be a count that has lost its bound

    def finish(self) -> None:
        if self.scanner.bound_line == self.scanner.line and self.scanner.bound_may_be_cut:
            raise self.error("the last bound may be cut short; if it is whole, end its line")
        super().finish()


class Gcnf(Weighted):
    """Each clause starts with its group, as `{1}`. Only a search for cores would mind those."""

    TITLE = "GCNF"
    HEADER, KINDS, COUNTS = "p gcnf VARIABLES CLAUSES GROUPS", ("gcnf",), (3,)
    SCANNER = GcnfScanner

    def read_counts(self, kind: str, counts: list[int]) -> None:
        self.take_header(*counts[:2])


class Wcnf(CnfPlus):
    """With a header, or in the form of 2022, which has none and marks hard clauses with `h`."""

    TITLE, ROW, END = "WCNF", "clause", "0"
    HEADER, KINDS, COUNTS = "p wcnf VARIABLES CLAUSES [TOP]", ("wcnf", "wcnf+"), (2, 3)
    MAY_BE_EMPTY = True
    SCANNER = WcnfScanner
    TAKES_XORS = False
    scanner: WcnfScanner
    _end_line = 0

    def may_be_row(self, words: list[str]) -> bool:
        text = " ".join(words).encode()
        return Dimacs.may_be_row(self, words) or WcnfScanner().scan(text) == len(text)

    def close_row(self) -> bool:
        return not self.scanner.has_sums and Dimacs.close_row(self)

    def explain_line(self, words: list[str]) -> str:
        if words[0] == "w" and not self.scanner.in_clause:
            return "a line 'w' weighs a variable, as in weighted model counting; this is not MaxSAT"
        if self.scanner.too_heavy and not self.scanner.in_clause:
            raise LimitError(
                f"the weight {quote(words[0])} is past the limit of 2^63 - 1", self.scanner.line
            )
        return super().explain_line(words)

    def read_counts(self, kind: str, counts: list[int]) -> None:
        if counts[2:]:
            if self.first_line:
                raise self.error("the header says which clauses are hard, so it must come first")
            self.scanner.set_top(counts[2])
        self.take_header(*counts[:2])

    def require_header(self) -> None:
        pass

    def miss_header(self) -> None:
        self.refuse_wrapped_row()

    def objective_line(self) -> int:
        return self.first_line or self._end_line

    def finish(self) -> None:
        super().finish()
        clauses, weights = self.scanner.soft()
        self._objective, self._end_line = (
            Objective(False, (), (), clauses, weights),
            self.scanner.line,
        )
        if not self._objective.shrink_weights():
            raise LimitError(
                "the weights of the soft clauses add up to more than the limit of 2^62"
            )

    def objective(self) -> Objective:
        return self._objective


class Icnf(Dimacs):
    """Clauses, and between them queries: `a`, the assumptions and 0."""

    TITLE = "iCNF"
    HEADER, KINDS, COUNTS = "p inccnf", ("inccnf",), (0, 2)
    TAKES_XORS = False

    def may_be_row(self, words: list[str]) -> bool:
        return _is_marked(words, "a") or super().may_be_row(words)

    def explain_line(self, words: list[str]) -> str:
        return diagnosis.explain_word(words[0])

    def read_counts(self, kind: str, counts: list[int]) -> None:
        if counts:
            self.tolerate("numbers in the header")
        self.take_header()

    def read_marked_line(self, words: list[str]) -> bool:
        if words[0] not in ("a", "A"):
            return super().read_marked_line(words)
        if words[0] == "A":
            self.tolerate("an upper-case 'A'")
        self.query = self.one_list(words[1:], "an 'a' line", "query")
        return True


def _is_marked(words: list[str], mark: str) -> bool:
    return words[0].lower() == mark and len(words) > 1 and all(map(is_number, words[1:]))
