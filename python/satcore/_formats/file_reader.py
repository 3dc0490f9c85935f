"""Reads a file of any format: tells which it is, feeds its grammar, and says where a fault is."""

from __future__ import annotations

from collections.abc import Generator, Iterator

from satcore._base.errors import DimacsError, DimacsWarning, warn
from satcore._base.types import PathOrFile
from satcore._core.scan import Scanner
from satcore._formats import diagnosis, streams
from satcore._formats.dialects import CnfPlus, Gcnf, Icnf, Knf, Wcnf
from satcore._formats.dimacs import Dimacs
from satcore._formats.grammar import Grammar
from satcore._formats.names import inner_suffix, name_of
from satcore._formats.opb import Opb
from satcore._formats.projection import Projection
from satcore._formats.recognition import Recognizer
from satcore._formats.text import LineTooLongError, pieces

GRAMMARS = {
    "cnf": Dimacs,
    "knf": Knf,
    "cnf+": CnfPlus,
    "gcnf": Gcnf,
    "opb": Opb,
    "wcnf": Wcnf,
    "icnf": Icnf,
}
NO_CLAUSES = memoryview(b"").cast("i")
CNF_OR_WCNF = (
    "with no header, the first number of each row could be a literal (CNF) or a weight (WCNF); "
    "add the header 'p cnf' or 'p wcnf', or name the file .cnf or .wcnf"
)


class FileReader:
    """Reads one formula from a path or an open file, without ever holding it whole.

    `format` is empty until it has been told. What was found is in `grammar`.
    """

    def __init__(self, source: PathOrFile, *, strict: bool = False, relaxed: bool = False) -> None:
        self.format = ""
        self._source = source
        self._strict, self._relaxed = strict, relaxed
        self._is_ambiguous = False
        self._allowance = streams.Allowance()
        self.grammar: Grammar = Dimacs(strict, relaxed, self._allowance)

    def blocks(self) -> Generator[memoryview, None, None]:
        """Whole zero-terminated clauses as int32, each block valid until the next is asked for.

        A block may be empty, so that the caller gets a turn even in a long run of comments.
        """
        content = streams.read_blocks(self._source, self._allowance)
        try:
            text = yield from self._recognize(pieces(content, self._tolerate))
            grammar = self.grammar
            for piece in text:
                position = 0
                while (position := grammar.read_part(piece, position)) < len(piece):
                    yield grammar.scanner.take()
                yield grammar.scanner.take()
            grammar.finish()
            if self._is_ambiguous and not grammar.header_line and not grammar.xors:
                raise DimacsError(CNF_OR_WCNF, grammar.first_line)
        except LineTooLongError as error:
            message = diagnosis.explain_long_line(error.args[0])
            raise self.error(message, self.grammar.scanner.line) from None
        except DimacsError as error:
            raise type(error)(self._locate(str(error), error.line), error.line) from None
        finally:
            content.close()
        for message, line in grammar.warnings.values():
            warn(self._locate(message, line), DimacsWarning)
        yield grammar.scanner.take()

    def projection(self) -> Projection:
        variables, fault, line, _ = self.grammar.projection
        weights = tuple(self.grammar.weights)
        return Projection(variables, fault and self._locate(fault, line), line, weights)

    def error(self, message: str, line: int | None) -> DimacsError:
        return DimacsError(self._locate(message, line), line)

    def _recognize(self, text: Iterator[bytes]) -> Generator[memoryview, None, Iterator[bytes]]:
        """Picks the grammar, and returns the whole text again."""
        held = [next(text)]  # most files say in their first piece that they are plain CNF
        if held[0].startswith(b"p cnf ", Scanner().scan(held[0], numbers=False)):
            self.format = "cnf"
            return _replay(held, text)
        recognizer, failure = Recognizer(inner_suffix(self._source)), None
        try:
            while not recognizer.is_told_by(held[-1]):
                yield NO_CLAUSES
                held.append(next(text))
        except StopIteration:
            pass
        except (DimacsError, LineTooLongError) as error:
            failure = error  # a fault in the text before it comes first
        self.format, self._is_ambiguous = recognizer.format, recognizer.is_ambiguous
        self.grammar = GRAMMARS[self.format](self._strict, self._relaxed, self._allowance)
        return _replay(held, text, failure)

    def _tolerate(self, what: str) -> None:
        if self._strict:
            raise DimacsError(f"strict {self.grammar.TITLE} does not allow {what}")

    def _locate(self, message: str, line: int | None) -> str:
        parts = [name_of(self._source), f"line {line}" if line else None, message]
        return ": ".join(filter(None, parts))


def _replay(
    held: list[bytes], rest: Iterator[bytes], failure: Exception | None = None
) -> Iterator[bytes]:
    held.reverse()
    while held:
        yield held.pop()
    if failure is not None:
        raise failure
    yield from rest
