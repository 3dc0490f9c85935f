"""Tells the form of a proof, feeds it to the checker of that form, and says what cannot be read."""

from __future__ import annotations

import io
import itertools
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing

from satcore._base.errors import DimacsError
from satcore._base.types import PathOrFile
from satcore._base.wording import quote
from satcore._checking import proof_forms
from satcore._core.check import BinaryParser, Checker, HintChecker, TextParser
from satcore._formats import diagnosis, streams, text

SOLVER_OUTPUT = (b"s ", b"v ", b"{")


def twice(proof: PathOrFile | bytes, stack: ExitStack) -> Iterator[Iterator[bytes]]:
    """Its unpacked blocks, and the same again. What cannot be read twice is held in memory."""
    if isinstance(proof, bytes | bytearray | memoryview):
        proof, rewinds = io.BytesIO(proof), True
    elif isinstance(proof, str | os.PathLike):
        rewinds = os.path.isfile(proof)
        proof = stack.enter_context(open(proof, "rb"))  # noqa: SIM115
    elif hasattr(proof, "read"):
        rewinds = False
    else:
        raise TypeError(f"a proof is a path, an open file or bytes, not {type(proof).__name__}")
    blocks = stack.enter_context(closing(streams.read_blocks(proof)))
    if not rewinds:
        yield from itertools.tee(blocks)
        return
    yield blocks
    blocks.close()
    proof.seek(0)
    yield stack.enter_context(closing(streams.read_blocks(proof)))


class ProofReader:
    """`first_number` is that of the first added clause if the proof has the shape of LRAT."""

    def __init__(self, content: Iterator[bytes], num_clauses: int) -> None:
        self._start = start = proof_forms.Lookahead(content)
        self._binary = proof_forms.is_binary(start)
        if self._binary:
            self.first_number = proof_forms.first_number_in_binary(start, num_clauses)
        else:
            self._start = proof_forms.Lookahead(text.pieces(start.whole()))
            self.first_number = proof_forms.first_number_in_text(self._start)

    def feed(self, checker: Checker | HintChecker) -> str:
        """Until the checker has finished. Returns what kept it from reading on, if anything."""
        try:
            flaw = (_read_binary if self._binary else _read_text)(self._start.whole(), checker)
        except DimacsError as error:
            return f"the proof cannot be read: {error}"
        if not flaw and checker.in_step:
            return f"the proof is cut short in the middle of {name_step(checker.num_steps)}"
        return flaw


def name_step(index: int, line: int = 0) -> str:
    return f"step {index + 1} (line {line})" if line else f"step {index + 1}"


def _read_binary(blocks: Iterator[bytes], checker: Checker | HintChecker) -> str:
    parser = BinaryParser(checker)
    offset = 0
    for block in blocks:
        stop = parser.feed(block)
        if stop is not None:
            expected = "a literal" if checker.wants_literal else "the number of a clause"
            expected = expected if checker.in_step else "'a' or 'd'"
            step = name_step(checker.num_steps)
            return f"{step} is malformed: expected {expected} at byte {offset + stop}"
        if checker.finished:
            break
        offset += len(block)
    return ""


def _read_text(pieces: Iterator[bytes], checker: Checker | HintChecker) -> str:
    parser = TextParser(checker)
    try:
        for piece in pieces:
            stop = parser.feed(piece)
            if stop is not None:
                return _explain_word(piece[stop:], parser.line, checker)
            if checker.finished:
                break
    except text.LineTooLongError as error:
        step = name_step(checker.num_steps, parser.line)
        return f"{step} is malformed: {diagnosis.explain_long_line(error.args[0])}"
    return ""


def _explain_word(rest: bytes, line: int, checker: Checker | HintChecker) -> str:
    if rest.startswith(SOLVER_OUTPUT) and not checker.num_steps:
        return "this is a solver's output, not a proof; check it as a model"
    word = quote(rest.split(maxsplit=1)[0].decode(errors="replace"))
    expected = "a literal of at most 31 bits" if checker.wants_literal else "the number of a clause"
    return f"{name_step(checker.num_steps, line)} is malformed: expected {expected}, found {word}"
