"""The stored form of a pickled Solver or CNF. Every released version of it must stay readable.

    "satcore\\0", version (4 bytes), length of the header (4), header, arrays, CRC-32 of it all (4)

Numbers are little-endian. The header is JSON: the kind of object, its facts, and the lengths in
bytes of its arrays. The last array holds the sums and XORs, as 64-bit integers, and version 1 does
not have it. The others hold 32-bit integers. A new fact needs a new version: 3 has added a CNF's
`projection_fault`.

Pickle is given these bytes, and beside them the attributes that a user or a subclass has added.
"""

from __future__ import annotations

import json
import operator
import struct
import sys
import zlib
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, TypeAlias

from satcore._base.errors import SatcoreError

State: TypeAlias = tuple[bytes, dict[str, Any]]

MAGIC = b"satcore\0"
VERSION = 3
PREFIX = struct.Struct("<8sII")
CHECKSUM = struct.Struct("<I")


def dump(kind: str, facts: dict[str, Any], arrays: list[bytes]) -> bytes:
    lengths = [len(words) for words in arrays]
    header = json.dumps({"kind": kind, "facts": facts, "lengths": lengths}).encode()
    parts = [PREFIX.pack(MAGIC, VERSION, len(header)), header]
    *narrow, wide = arrays
    words = [*(_little_endian("i", each) for each in narrow), _little_endian("q", wide)]
    body = b"".join([*parts, *words])
    return body + CHECKSUM.pack(zlib.crc32(body))


@contextmanager
def load(
    kind: str, state: State, instance: object
) -> Iterator[tuple[dict[str, Any], list[array[int]]]]:
    """Gives the facts and arrays. What the block then finds wrong with them is damage too."""
    try:
        stored, extras = state
        yield _parse(kind, stored)
        set_extras(instance, dict(extras))
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
        raise SatcoreError(f"the stored {kind} is damaged: {error}") from error


def check_learned(words: array[int]) -> None:
    """The engine trusts that each learned clause starts with its glue plus 1, which is never 0."""
    previous_words = chain([0], words)  # a clause starts after a 0, so no 0 may follow one
    if not all(map(operator.or_, words, previous_words)):
        raise ValueError("a learned clause has no glue")


def extras_of(instance: object, blank: object) -> dict[str, Any]:
    """The attributes, slots included, that a blank instance does not have."""
    state: Any = object.__getstate__(instance)
    if isinstance(state, tuple):
        attributes, slots = state
        state = attributes | slots
    return {name: value for name, value in state.items() if name not in vars(blank)}


def set_extras(instance: object, extras: dict[str, Any]) -> None:
    for name, value in extras.items():
        object.__setattr__(instance, name, value)


def _parse(kind: str, stored: bytes) -> tuple[dict[str, Any], list[array[int]]]:
    if len(stored) < PREFIX.size + CHECKSUM.size:
        raise ValueError("it is cut short")
    magic, version, length = PREFIX.unpack_from(stored)
    if magic == MAGIC and version > VERSION:
        raise SatcoreError(
            f"the stored {kind} has format version {version}, and this satcore reads up to "
            f"{VERSION}: it needs a newer satcore, unless it is damaged"
        )
    body = memoryview(stored)[: -CHECKSUM.size]
    if magic != MAGIC or (zlib.crc32(body),) != CHECKSUM.unpack_from(stored, len(body)):
        raise ValueError("its checksum is wrong")
    start = PREFIX.size + length
    header = json.loads(bytes(body[PREFIX.size : start]))
    arrays = []
    *narrow, wide = [*header["lengths"], 0] if version == 1 else header["lengths"]
    for code, size in [*(("i", each) for each in narrow), ("q", wide)]:
        arrays.append(_little_endian(code, body[start : start + size]))
        start += size
    if header["kind"] != kind or start != len(body):
        raise ValueError("its header does not fit its content")
    return header["facts"], arrays


def _little_endian(code: str, data: bytes | memoryview) -> array[int]:
    """To or from it: the conversion is its own inverse."""
    words: array[int] = array(code)
    words.frombytes(data)
    if sys.byteorder == "big":
        words.byteswap()
    return words
