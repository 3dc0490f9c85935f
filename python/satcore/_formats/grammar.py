"""What the formats share: titles, a header with counts, projections, and an end that may be cut.

A scanner reads the rows and the plain comments. Each line at which it stops comes here.
"""

from __future__ import annotations

from array import array

from satcore._base.errors import DimacsError
from satcore._base.wording import counted, quote
from satcore._core.scan import MAX_VARIABLE, RowScanner, Scanner
from satcore._formats import diagnosis
from satcore._formats.extended_opb import PLAIN
from satcore._formats.objective import Objective
from satcore._formats.projection import NEAR_PROJECTION, PROJECTION, WEIGHT, Projection
from satcore._formats.streams import Allowance
from satcore._formats.text import plain_words

# Prose above the header is skipped. More than a page of it is some other kind of file.
MAX_TITLE_LINES = 100
# A count of more digits is no count, and int() refuses very long ones.
MAX_COUNT_DIGITS = 30
# A line read here takes as long as this many bytes in the scanner, or longer. An archive is charged
# for it, or endless odd lines would take minutes to reach its limit.
SLOW_LINE_COST = 128
SLOW_LINES_PER_BLOCK = 1000  # about 10 ms
CTRL_Z = "\x1a"


class Grammar:
    """What it has found is final after `finish`. An XOR has an odd number of true literals."""

    TITLE = "DIMACS"  # the format, in messages
    ROW = "clause"
    END = "0"  # of a row
    MAY_BE_EMPTY = False
    SCANNER = Scanner

    holds_row = False  # it has taken the open row over from its scanner
    naming = PLAIN

    def __init__(self, strict: bool, relaxed: bool, allowance: Allowance) -> None:
        self.scanner = self.SCANNER()
        if isinstance(self.scanner, RowScanner):
            self.scanner.strict = strict
        self.strict = strict
        self.relaxed = relaxed  # whether there may be fewer rows than the header declares
        self.projection = Projection()
        self.weights: list[tuple[int, str]] = []  # the lines that weigh literals for counting
        self.xors: list[tuple[int, ...]] = []
        self.query: tuple[int, ...] | None = None  # reading pauses after each
        self.warnings: dict[str, tuple[str, int]] = {}  # the first of each kind, with its line
        self.first_line = 0  # of the header or the first row; 0 until then
        self.header_line = 0
        self.end_mark = ""  # "%" or Ctrl-Z, once seen

        self._allowance = allowance
        self._shown: list[int] | None = None
        self._titles: list[tuple[int, list[str]]] = []  # errors, unless a header follows
        self._largest_outside_rows = 0
        self._declared_vars = 0
        self._declared_rows: int | None = None

    # What a format says for itself

    def read_words(self, words: list[str]) -> None:
        """The rest of a line, from the word at which the scanner stopped."""
        raise NotImplementedError

    def code(self, words: list[str]) -> list[str]:
        """The words before any trailing comment."""
        raise NotImplementedError

    def explain_line(self, words: list[str]) -> str:
        """Why these words, the rest of a line, are not part of a row."""
        raise NotImplementedError

    def miss_header(self) -> None:
        """The input has ended without one."""

    def opens_body(self, piece: bytes, start: int) -> bool:
        """Whether the scanner should read the first row, which stands here, without further ado."""
        return False

    def sums(self) -> array[int]:
        """Their records."""
        return array("q")

    def objective_line(self) -> int:
        """Where the input turned out to have an objective, or 0."""
        return 0

    def objective(self) -> Objective | None:
        return None

    # Reading

    @property
    def num_vars(self) -> int:
        return max(self._largest_outside_rows, self.scanner.largest_variable, self._declared_vars)

    def read_part(self, piece: bytes, position: int) -> int:
        """Read on for one block's worth of time, or up to a query. Returns the position reached."""
        self.query = None
        for _ in range(SLOW_LINES_PER_BLOCK):
            in_body = bool(self.first_line) and not self.end_mark and not self.holds_row
            position = start = self.scanner.scan(piece, position, numbers=in_body)
            if start == len(piece):
                break
            if not (self.first_line or self.end_mark) and self.opens_body(piece, start):
                self.start_body()
                continue
            position = piece.find(b"\n", start)
            if position < 0:
                position = len(piece)
            self._allowance.bytes_left -= SLOW_LINE_COST
            self._read_line(piece[start:position])
            if self.query is not None:
                break
        return position

    def _read_line(self, text: bytes) -> None:
        words = plain_words(text)
        if words and words[-1].endswith(CTRL_Z):
            self.tolerate("Ctrl-Z")
            if words := " ".join(words).rstrip(CTRL_Z).split():
                self.read_words(words)
            self.end_mark = CTRL_Z
            return
        if words:
            self.read_words(words)
        if self.strict and self.code(words) != self.code(_as_spelled(text)):
            self.tolerate(f"the signs or blanks of {quote(text.decode(errors='replace'))}")

    def read_rows(self, words: list[str]) -> list[str]:
        """Gives respelled words to the scanner. Returns those that it has left."""
        text = " ".join(words).encode()
        return text[self.scanner.scan(text) :].decode().split()

    @property
    def amid_row(self) -> bool:
        """Whether a row is open, and has a word on this line."""
        return self.scanner.in_clause and self.scanner.last_number_line == self.scanner.line

    def read_comment(self, words: list[str]) -> None:
        """Its words start with `c`."""
        comment = " ".join(words).lower()
        if WEIGHT.fullmatch(comment):
            self.weights.append((self.scanner.line, comment))
        elif projection := PROJECTION.fullmatch(comment):
            self.show([*projection["variables"].split(), "0"])
        elif NEAR_PROJECTION.fullmatch(comment):
            self.doubt_projection("a projection must be 'c p show' or 'c ind', variables and 0")

    def show(self, words: list[str]) -> None:
        """Adds to the projection. The words should be variables, and then 0."""
        numbers = [int(word) if is_count(word) else -1 for word in words]
        if numbers[-1:] != [0] or not all(0 < each <= MAX_VARIABLE for each in numbers[:-1]):
            self.doubt_projection(f"a projection must list variables up to {MAX_VARIABLE}, then 0")
            return
        if self._shown is None:
            self._shown = []
        self._shown += numbers[:-1]
        self._largest_outside_rows = max(self._largest_outside_rows, *numbers)

    def doubt_projection(self, fault: str, line: int | None = None) -> None:
        if not self.projection.fault:
            self.projection = Projection(None, fault, line or self.scanner.line)

    def literals(self, words: list[str]) -> tuple[int, ...]:
        """The values of numbers that belong to no row. Their variables count."""
        scanner = Scanner()
        text = " ".join([*words, "0"]).encode()
        stop = scanner.scan(text)
        if stop < len(text):
            raise self.error(diagnosis.explain_word(text[stop:].split(maxsplit=1)[0].decode()))
        self._largest_outside_rows = max(self._largest_outside_rows, scanner.largest_variable)
        return tuple(scanner.take()[:-1])

    def read_title(self, words: list[str]) -> None:
        self._titles.append((self.scanner.line, words))
        if self.strict or len(self._titles) > MAX_TITLE_LINES or "\0" in "".join(words):
            self._refuse_titles()

    def _refuse_titles(self) -> None:
        if self._titles:
            binary = (title for title in self._titles if "\0" in "".join(title[1]))
            line, words = next(binary, self._titles[0])
            raise DimacsError(self.explain_line(words), line)

    def take_header(self, variables: int | None = None, rows: int | None = None) -> None:
        line = self.scanner.line
        if variables is not None:
            if variables > MAX_VARIABLE:
                message = f"the header declares {variables} variables; the limit is {MAX_VARIABLE}"
                raise self.error(message)
            self.scanner.declared_variables = self._declared_vars = variables
        if self.first_line:
            self.warn("order", f"the header comes after the first {self.ROW}", line)
        if self._titles:
            (first, title), more = self._titles[0], len(self._titles) - 1
            message = f"skipped {quote(' '.join(title))}"
            message += f" and {counted(more, 'more line')}" if more else ""
            self.warn("title", f"{message} above the header", first)
            self._titles.clear()
        self._declared_rows = rows
        self.header_line = line
        self.first_line = self.first_line or line

    def start_body(self) -> None:
        if not self.first_line:
            self._refuse_titles()
            self.first_line = self.scanner.line

    def refuse_after_end(self, words: list[str]) -> None:
        mark = "'%'" if self.end_mark == "%" else "Ctrl-Z"
        raise self.error(f"found {quote(' '.join(words))} after the end mark {mark}")

    # The end

    def finish(self) -> None:
        self.query = None
        self._refuse_titles()
        if not self.first_line and not self.MAY_BE_EMPTY:
            raise DimacsError("the input is empty, or has only comments")
        if self.scanner.in_clause:
            self._close_last_row()
        if self._shown is not None and not self.projection.fault:
            self.projection = Projection(tuple(dict.fromkeys(self._shown)))
        if self._declared_rows is not None:
            self._compare_with_header(self._declared_rows)
        elif not self.header_line:
            self.miss_header()

    def close_row(self) -> bool:
        """Supplies the end of the open row, if that is all that it can be lacking."""
        self.scanner.scan(self.END.strip("'").encode())
        return not self.scanner.in_clause

    def _close_last_row(self) -> None:
        line, rows = self.scanner.last_number_line, self.scanner.num_clauses
        unended = f"last {self.ROW} does not end in {self.END}"
        # A cut could fall inside the last number, or where a long row goes on in the next line.
        on_a_line_of_its_own = self.scanner.first_open_line == line
        if on_a_line_of_its_own and self._matches_header(rows + 1) and self.close_row():
            self.warn("zero", f"the {unended}", line)
        elif rows == 0 and self.scanner.first_open_line:
            message = f"{self.ROW}s must end in {self.END}, and none does before the input ends"
            raise DimacsError(message, line)
        else:
            raise DimacsError(f"the input is cut short: its {unended}", line)

    def _matches_header(self, rows: int) -> bool:
        return self._declared_rows in (rows, rows + len(self.xors))

    def _compare_with_header(self, declared_rows: int) -> None:
        if self.num_vars > self._declared_vars:
            declared = counted(self._declared_vars, "variable")
            message = f"the header declares {declared}, but they go up to {self.num_vars}"
            self.warn("vars", message, self.scanner.first_undeclared_line or self.header_line)
        if self._matches_header(self.scanner.num_clauses):
            return
        found = self.scanner.num_clauses + len(self.xors)
        declared = counted(declared_rows, self.ROW)
        message = f"the header declares {declared}, but the input has {self.scanner.num_clauses}"
        message += f" and {counted(len(self.xors), 'xor line')}" if self.xors else ""
        if found > declared_rows:
            self.refuse_empty_clause("beyond the header's count")
        if self.scanner.num_clauses > declared_rows:
            message += "" if self.strict else f"; every {self.ROW} counts"
            self.warn("rows", message, self.header_line)
        elif not self.relaxed:
            way_out = "if it is whole, read it with --relaxed, or read_dimacs(relaxed=True)"
            raise DimacsError(f"{message}, so it may be cut short; {way_out}", self.header_line)

    def refuse_empty_clause(self, where: str) -> None:
        """For one that no header vouches for."""
        if line := self.scanner.first_empty_line:
            raise DimacsError(
                f"a lone 0 {where} could be a slip, or the empty clause, which has no model; "
                "delete it, or count it in the header",
                line,
            )

    # Remarks

    def error(self, message: str) -> DimacsError:
        return DimacsError(message, self.scanner.line)

    def tolerate(self, what: str) -> None:
        """Pass in silence over something whose meaning is beyond doubt, unless strict."""
        if self.strict:
            raise self.error(f"strict {self.TITLE} does not allow {what}")

    def warn(self, kind: str, message: str, line: int) -> None:
        """Warnings wait until the end, so that an input that fails gets its error alone."""
        if self.strict:
            raise DimacsError(message, line)
        self.warnings.setdefault(kind, (message, line))


def is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= MAX_COUNT_DIGITS


def _as_spelled(text: bytes) -> list[str]:
    return [word.decode("latin-1") for word in text.split()]
