"""Reads what a solver printed: `v` and `o` lines, MiniSat's result, bare literals, or our JSON."""

from __future__ import annotations

import json
import re
from array import array
from collections.abc import Iterator
from typing import Any, NamedTuple

from satcore._base.errors import DimacsError
from satcore._base.wording import quote
from satcore._core.scan import MAX_VARIABLE, Scanner
from satcore._formats import diagnosis, streams, text

SATISFIABLE = {"SAT", "SATISFIABLE", "OPTIMUM FOUND"}
NO_MODEL = {"UNSAT", "UNSATISFIABLE", "UNKNOWN", "INDET", "INDETERMINATE"}
LIST_PUNCTUATION = bytes.maketrans(b"[](),", b"     ")  # as Python prints a model
NAME = re.compile(rb"[^-~\s]+")
LONGEST_COST = 30  # digits


class Answer(NamedTuple):
    """What a solver claims. Its `status` is empty if that was "satisfiable"."""

    models: list[array[int]]
    status: str = ""
    cost: int | None = None
    optimal: bool = False


def read_answers(content: Iterator[bytes], format: str, names: dict[int, str]) -> Iterator[Answer]:
    """Those to a formula of this format. Only iCNF has more than one."""
    head, blocks = streams.peek(text.in_utf8(content), 64)
    if head.lstrip().startswith(b"{"):
        yield from _read_json(b"".join(blocks), format)
        return
    printout = Printout(format, names)
    for number, line in _lines(blocks):
        if format == "icnf" and printout.has_status and line.startswith(b"s "):
            yield printout.answer()
            printout = Printout(format, names)
        printout.read(number, line)
    yield printout.answer()


def _read_json(content: bytes, format: str) -> list[Answer]:
    try:
        # A parser in Python lets Ctrl-C in, which a model of millions would keep waiting.
        answer = json.loads(content, parse_int=lambda digits: int(digits))
    except json.JSONDecodeError as error:
        raise _error(f"it is not one whole JSON object ({error.msg})", error.lineno) from None
    except (ValueError, RecursionError) as error:
        raise DimacsError(f"the model cannot be read as JSON: {error}") from None
    each = answer.get("answers", [answer]) if format == "icnf" else [answer]
    if not isinstance(each, list) or not all(isinstance(one, dict) for one in each):
        raise DimacsError('"answers" in the JSON must be a list of objects')
    return [*map(_json_answer, each)]


def _json_answer(answer: dict[str, Any]) -> Answer:
    if (status := str(answer.get("status")).upper()) in NO_MODEL:
        return Answer([], status)
    models = answer.get("models", [answer.get("model")])
    if not isinstance(models, list) or models in ([], [None]):
        hint = "; solve without --no-model" if status in SATISFIABLE else ""
        raise DimacsError(f'the JSON has no literals under "model" or "models"{hint}')
    literals = [_json_literals(model) for model in models]
    return Answer(literals, cost=answer.get("cost"), optimal=bool(answer.get("optimal")))


def _json_literals(model: object) -> array[int]:
    if not isinstance(model, list):
        raise DimacsError(f"a model in JSON is a list, not {quote(str(model))}")
    literals = array("i")
    for literal in model[:-1] if model[-1:] == [0] else model:
        if type(literal) is not int or not 0 < abs(literal) <= MAX_VARIABLE:
            raise DimacsError(f"the model holds {quote(repr(literal))}, not a literal")
        literals.append(literal)
    return literals


class Printout:
    """The lines of one answer. Beside `v` lines, any that it does not know are the solver's log."""

    def __init__(self, format: str, names: dict[int, str]) -> None:
        self._numbers = {name.encode(): b"x%d" % number for number, name in names.items()}
        self.has_status = False
        self._format = format
        self._scanner = Scanner()
        self._values: list[tuple[int, bytes]] = []  # the `v` lines, with their numbers
        self._outdated = False  # whether an `o` line has followed them
        self._bare = array("i")
        self._noise: DimacsError | None = None
        self._no_model = ""
        self._optimal = False
        self._cost: int | None = None

    def read(self, number: int, line: bytes) -> None:
        mark = b"" if line[1:2].strip() else line[:1]
        if mark == b"v":
            if self._outdated:  # an optimiser may print each better model
                self._values, self._outdated = [], False
            self._values.append((number, line[1:]))
        elif mark == b"o" and self._format in ("opb", "wcnf"):
            cost = " ".join(text.plain_words(line[1:]))
            if not text.is_number(cost) or len(cost) > LONGEST_COST:
                raise _error(f"expected a cost, found {quote(cost)}", number)
            self._cost, self._outdated = int(cost), True
        elif not line.startswith(b"c"):
            words = text.plain_words(line.translate(LIST_PUNCTUATION))
            status = " ".join(words).upper().removeprefix("S ")
            if status in NO_MODEL or status in SATISFIABLE:
                self.has_status = True
                self._optimal |= status == "OPTIMUM FOUND"
                self._no_model = status if status in NO_MODEL else self._no_model
            elif not self._noise:
                self._noise = self._extend(self._bare, " ".join(words).encode(), number)

    def answer(self) -> Answer:
        if self._values:
            model = self._model()
        elif self._no_model:
            return Answer([], self._no_model)
        elif self._noise:
            raise self._noise
        else:
            model = self._bare
        if 0 in model[:-1]:
            raise DimacsError("the model goes on after its final 0; give one model at a time")
        refuted = self._no_model if self._no_model.startswith("UNSAT") else ""
        return Answer([model], refuted, self._cost, self._optimal)

    def _model(self) -> array[int]:
        if self._format == "wcnf":
            bits = b"".join(b"".join(line.split()) for _, line in self._values)
            if not bits.strip(b"01"):
                return array("i", (n if bit & 1 else -n for n, bit in enumerate(bits, 1)))
        model = array("i")
        for number, line in self._values:
            if error := self._extend(model, line, number):
                raise error
        return model

    def _extend(self, literals: array[int], line: bytes, number: int) -> DimacsError | None:
        """Append the literals of a line. Returns an error if it holds anything else."""
        if self._numbers:
            line = NAME.sub(lambda name: self._numbers.get(name[0], name[0]), line)
        if self._format == "opb":
            line = b" ".join([b"", *line.split()]).replace(b" ~x", b" -x")
            line = line.replace(b" x", b" ").replace(b" -x", b" -")
        stop = self._scanner.scan(line)
        self._scanner.scan(b"0")
        literals.frombytes(self._scanner.take()[:-1].tobytes())
        if stop == len(line):
            return None
        word = line[stop:].split(maxsplit=1)[0].decode(errors="replace")
        return _error(diagnosis.explain_word(word), number)


def _lines(blocks: Iterator[bytes]) -> Iterator[tuple[int, bytes]]:
    number = 1
    try:
        for piece in text.pieces(blocks):
            for offset, line in enumerate(piece.split(b"\n")):
                if line := line.strip():
                    yield number + offset, line
            number += piece.count(b"\n")
    except text.LineTooLongError as error:
        raise _error(diagnosis.explain_long_line(error.args[0]), number) from None


def _error(message: str, line: int) -> DimacsError:
    return DimacsError(f"line {line} of the model: {message}", line)
