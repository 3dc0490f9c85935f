"""A whole formula as flat arrays, in which form readers, writers and solvers hand it on."""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

from satcore._base.types import Clauses
from satcore._core.pack import pack
from satcore._formats.projection import Projection

BLOCK_WORDS = 1 << 16


@dataclass
class PackedFormula:
    words: array[int] = field(default_factory=lambda: array("i"))  # each clause ends in 0
    num_clauses: int = 0
    records: array[int] = field(default_factory=lambda: array("q"))  # its sums and XORs
    num_vars: int = 0
    projection: Projection = field(default_factory=Projection, compare=False)

    def add_clauses(self, clauses: Clauses) -> None:
        """All of them or, on an error, none."""
        words, count, largest = pack(clauses)
        self.words.frombytes(words)
        self.num_clauses += count
        self.num_vars = max(self.num_vars, largest)

    def clauses(self) -> Iterator[list[int]]:
        start = 0
        for _ in range(self.num_clauses):
            end = self.words.index(0, start)
            yield self.words[start:end].tolist()
            start = end + 1

    def blocks(self) -> Iterator[memoryview]:
        """Whole zero-terminated clauses, about BLOCK_WORDS words at a time."""
        words, start = self.words, 0
        while start < len(words):
            end = words.index(0, min(start + BLOCK_WORDS, len(words) - 1)) + 1
            yield memoryview(words[start:end])
            start = end
