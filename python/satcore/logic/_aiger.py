"""Reads a circuit without latches from AIGER (Biere, Heljanko and Wieringa, 2011)."""

from __future__ import annotations

import io
import json
import re
from array import array
from dataclasses import dataclass
from typing import Any

from satcore import DimacsError
from satcore._base.types import PathOrFile
from satcore._core.formula import build_gates, checked_formulas, decode_gates
from satcore._internal import decoded, in_utf8, name_of, read_blocks
from satcore.logic._arguments import Formulas
from satcore.logic._errors import ParseError
from satcore.logic._formula import Formula, Var, bundle, unpack

MOST_VARIABLES = 2**30
MOST_INPUTS = 2**22  # a binary file declares them in a few bytes
HEADER = re.compile(r"\s*(a[ai]g)(?:[ \t]+[0-9]+){5}")
NUMBER = re.compile(rb"[0-9]{1,10}")
SYMBOL = re.compile(rb"([iob])([0-9]{1,10})[ \t]+(.+)")


@dataclass(frozen=True)
class Circuit:
    """What `read_aiger` returns."""

    inputs: tuple[Formula, ...]
    """A variable for each input."""
    outputs: tuple[Formula, ...]
    """A formula for each output, and then for each bad-state property."""
    output_names: tuple[str, ...]
    """The name of each output."""

    def __getstate__(self) -> tuple[Any, ...]:
        return bundle([bundle(self.inputs), bundle(self.outputs)]), self.output_names

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        inputs, outputs = (unpack(part)[2] for part in unpack(state[0])[2])
        vars(self).update(inputs=inputs, outputs=outputs, output_names=state[1])


def read_aiger(source: PathOrFile, *, inputs: Formulas | None = None) -> Circuit:
    """The circuit of a path or an open file. With `inputs`, it reads those formulas.

    Unless the file gives each input a name of its own, they are "i0", "i1" and so on. Likewise,
    the outputs are "o0", "o1" and so on.
    """
    given = None if inputs is None else checked_formulas([inputs])
    try:
        content = b"".join(read_blocks(source))
    except DimacsError as error:
        raise ParseError(f"{name_of(source) or 'the circuit'}: {error}") from None
    return AigerFile(content, name_of(source) or "the circuit").circuit(given)


def is_aiger(content: bytes) -> bool:
    """No formula starts with a word and five numbers."""
    encoding = "latin-1" if content.startswith(b"aig ") else json.detect_encoding(content)
    return HEADER.match(content[:1024].decode(encoding, "replace")) is not None


class AigerFile:
    def __init__(self, content: bytes, name: str) -> None:
        self._name, self._line = name, 0
        self._is_binary = content.startswith(b"aig ")
        if not self._is_binary:
            content = b"".join(in_utf8(iter([content])))
            content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        self._content, self._stream = content, io.BytesIO(content)
        inputs, outputs, bad, gates = self._read_header()
        if self._is_binary:
            self._inputs = list(range(2, 2 * inputs + 2, 2))
        else:
            self._inputs = self._read_literals(inputs, 1, "inputs").tolist()
        self._outputs = self._read_literals(outputs + bad, 1, "outputs").tolist()
        self._gates = self._read_gates(inputs, gates)
        symbols = self._read_symbols({b"i": inputs, b"o": outputs, b"b": bad})
        self.input_names = _names("i", symbols[b"i"])
        self.output_names = _names("o", symbols[b"o"] + symbols[b"b"])

    def circuit(self, inputs: list[Formula] | None) -> Circuit:
        formulas = tuple(map(Var, self.input_names) if inputs is None else inputs)
        if len(formulas) != len(self._inputs):
            raise ValueError(f"{self._name} has {len(self._inputs)} inputs, not {len(formulas)}")
        by_literal = dict(zip(self._inputs, formulas, strict=True))
        try:
            if len(by_literal) < len(formulas) or any(each < 2 or each & 1 for each in by_literal):
                raise ValueError("each input must be an even literal of its own, and not 0")
            outputs = build_gates(by_literal, self._gates, self._outputs)
        except ValueError as error:
            raise ParseError(f"{self._name}: {error}") from None
        return Circuit(formulas, outputs, tuple(self.output_names))

    def _error(self, message: str) -> ParseError:
        return ParseError(f"{self._name}: line {self._line}: {message}", self._line)

    def _next_line(self) -> bytes:
        """Empty at the end of the file. Blank lines are passed over."""
        while True:
            line, self._line = self._stream.readline(), self._line + 1
            if not line.isspace():
                return line

    def _read_header(self) -> tuple[int, int, int, int]:
        kind, *words = (line := self._next_line()).split(None, 10) or [b""]
        is_known = kind == (b"aig" if self._is_binary else b"aag") and 5 <= len(words) <= 9
        if not is_known or not all(map(NUMBER.fullmatch, words)):
            raise self._error('expected an AIGER header, "aag M I L O A" or "aig M I L O A"')
        if self._is_binary and line.endswith(b"\r\n"):
            raise self._error("this binary file was saved as text, which has changed its bytes")
        largest, inputs, latches, outputs, gates, *others = map(int, words)
        if latches:
            raise self._error(f"the circuit has {latches} latches, and only gates can be read")
        if any(others[1:]):
            raise self._error("constraints, justice and fairness properties cannot be read")
        if largest >= MOST_VARIABLES or inputs > MOST_INPUTS:
            raise self._error("a circuit may have 2^22 inputs, and fewer than 2^30 variables")
        if largest < inputs + gates or (self._is_binary and largest != inputs + gates):
            raise self._error(f"{inputs} inputs and {gates} gates do not make {largest} variables")
        self._largest_literal = 2 * largest + 1
        return inputs, outputs, sum(others), gates

    def _read_literals(self, lines: int, per_line: int, part: str) -> array[int]:
        literals = array("I")
        for _ in range(lines):
            words = (line := self._next_line()).split(None, per_line)
            if not line:
                raise self._error(f"the file ends inside its {part}, so it may be cut short")
            if len(words) != per_line or not all(map(NUMBER.fullmatch, words)):
                raise self._error(f"expected {per_line} of the {part}' literals: {_shown(line)}")
            numbers = list(map(int, words))
            if max(numbers) > self._largest_literal:
                raise self._error(f"the header allows no literal above {self._largest_literal}")
            if line[-1:].isdigit() and 0 < 10 * numbers[-1] <= self._largest_literal:
                raise self._error("the last line has no end, so its last number may be cut short")
            literals.extend(numbers)
        return literals

    def _read_gates(self, inputs: int, count: int) -> array[int]:
        if not self._is_binary:
            return self._read_literals(count, 3, "gates")
        try:
            gates, end = decode_gates(self._content, self._stream.tell(), inputs + 1, count)
        except ValueError as error:
            raise ParseError(f"{self._name}: {error}", self._line + 1) from None
        self._stream.seek(end)
        return gates

    def _read_symbols(self, counts: dict[bytes, int]) -> dict[bytes, list[str | None]]:
        symbols: dict[bytes, list[str | None]] = {kind: [None] * counts[kind] for kind in counts}
        # Some tools put bytes of their own straight after the "c" that starts the comments.
        while (line := self._next_line().strip()) and not line.startswith(b"c"):
            match = SYMBOL.fullmatch(line)
            if match is None or int(match[2]) >= counts[match[1]]:
                raise self._error(f"expected the name of an input or an output: {_shown(line)}")
            symbols[match[1]][int(match[2])] = decoded(match[3])
        return symbols


def _names(prefix: str, symbols: list[str | None]) -> list[str]:
    names = [name for name in symbols if name is not None]
    if len(set(names)) == len(symbols):
        return names
    return [f"{prefix}{position}" for position in range(len(symbols))]


def _shown(line: bytes) -> str:
    return repr(decoded(line[:40]).strip())
