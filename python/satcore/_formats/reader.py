"""Reads a file of any format: tells which it is, feeds its grammar, and says where a fault is."""

from __future__ import annotations

from satcore._formats import diagnosis, streams
from satcore._formats.dimacs import Dimacs
from satcore._formats.grammar import EMPTY
from satcore._formats.projection import Projection
from satcore._formats.text import LineTooLongError, pieces
from satcore._scan.scan import Scanner
from satcore._values.errors import DimacsError, DimacsWarning

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator

    from satcore._formats.grammar import Grammar
    from satcore._values.aliases import PathOrFile

HEAD_SIZE = 512  # enough of the input to tell what kind of file it is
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
        self._name = streams.name_of(source)
        self._strict, self._relaxed = strict, relaxed
        self._is_ambiguous = False
        self._allowance = streams.Allowance()
        self._head = b""
        self.grammar: Grammar = Dimacs(strict, self._allowance)

    def blocks(self) -> Generator[memoryview, None, None]:
        """Whole zero-terminated clauses as int32, each block valid until the next is asked for.

        A block may be empty, so that the caller gets a turn even in a long run of comments.
        """
        content = streams.read_blocks(self._source, self._allowance)
        try:
            text = yield from self._recognize(self._pieces(content))
            grammar = self.grammar
            grammar.relaxed = self._relaxed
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
            raise self.error(self._explain(str(error)), error.line) from None
        finally:
            content.close()
        for message, line in grammar.warnings.values():
            diagnosis.warn(self._locate(message, line), DimacsWarning)
        yield grammar.scanner.take()

    def projection(self) -> Projection:
        variables, fault, line = self.grammar.projection
        return Projection(variables, fault and self._locate(fault, line), line)

    def error(self, message: str, line: int | None) -> DimacsError:
        return DimacsError(self._locate(message, line), line)

    def _pieces(self, content: Iterator[bytes]) -> Iterator[bytes]:
        for piece in pieces(content, self._tolerate):
            if len(self._head) < HEAD_SIZE:
                self._head += piece[: HEAD_SIZE - len(self._head)]
                # The name of its first member could pass for a comment, and the rest for a formula.
                if diagnosis.is_tar(self._head):
                    raise DimacsError(diagnosis.not_cnf(diagnosis.TAR))
            yield piece

    def _recognize(self, text: Iterator[bytes]) -> Generator[memoryview, None, Iterator[bytes]]:
        """Picks the grammar, and returns the whole text again."""
        held = [next(text)]
        if held[0].startswith(b"p cnf ", Scanner().scan(held[0], numbers=False)):
            self.format = "cnf"
            return _replay(held, text)
        from satcore._formats.recognition import Recognizer

        recognizer, failure = Recognizer(self._name), None
        try:
            while not recognizer.is_told_by(held[-1]):
                yield NO_CLAUSES
                held.append(next(text))
        except StopIteration:
            pass
        except (DimacsError, LineTooLongError) as error:
            failure = error  # a fault in the text before it comes first
        self.format, self._is_ambiguous = recognizer.format, recognizer.is_ambiguous
        self.grammar = _grammar_of(self.format)(self._strict, self._allowance)
        return _replay(held, text, failure)

    def _explain(self, message: str) -> str:
        if self.grammar.first_line:
            return message
        if message == EMPTY and self._head.strip():
            message += " but for comments"
        return diagnosis.explain_file(self._head) or message

    def _tolerate(self, what: str) -> None:
        if self._strict:
            raise DimacsError(f"strict {self.grammar.TITLE} does not allow {what}")

    def _locate(self, message: str, line: int | None) -> str:
        return ": ".join(filter(None, [self._name, f"line {line}" if line else None, message]))


def _grammar_of(format: str) -> Callable[[bool, streams.Allowance], Grammar]:
    if format == "cnf":
        return Dimacs
    if format == "opb":
        from satcore._formats.opb import Opb

        return Opb
    from satcore._formats.dialects import CnfPlus, Icnf, Knf, Wcnf

    return {"knf": Knf, "cnf+": CnfPlus, "wcnf": Wcnf, "icnf": Icnf}[format]


def _replay(
    held: list[bytes], rest: Iterator[bytes], failure: Exception | None = None
) -> Iterator[bytes]:
    held.reverse()
    while held:
        yield held.pop()
    if failure is not None:
        raise failure
    yield from rest
