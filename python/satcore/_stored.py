"""The stored form of a pickled Solver or CNF. Every released version of it must stay readable.

    "satcore\\0", version (4 bytes), length of the header (4), header, arrays, CRC-32 of all that (4)

Numbers are little-endian. The header is JSON: the kind of object, its facts, and the lengths in bytes
of its arrays, which hold 32-bit integers.
"""

from __future__ import annotations

import json
import struct
import sys
import zlib
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from satcore._errors import SatcoreError

MAGIC = b"satcore\0"
VERSION = 1
PREFIX = struct.Struct("<8sII")
CHECKSUM = struct.Struct("<I")


def dump(kind: str, facts: dict[str, Any], arrays: list[bytes]) -> bytes:
    lengths = [len(words) for words in arrays]
    header = json.dumps({"kind": kind, "facts": facts, "lengths": lengths}).encode()
    parts = [PREFIX.pack(MAGIC, VERSION, len(header)), header]
    body = b"".join([*parts, *(_little_endian(words) for words in arrays)])
    return body + CHECKSUM.pack(zlib.crc32(body))


@contextmanager
def load(kind: str, state: object) -> Iterator[tuple[dict[str, Any], list[array[int]]]]:
    """Gives the facts and arrays. What the block then finds wrong with them is damage too."""
    damaged = f"the stored {kind} is damaged"
    if not isinstance(state, bytes) or len(state) < PREFIX.size + CHECKSUM.size:
        raise SatcoreError(f"{damaged}: it is cut short")
    magic, version, length = PREFIX.unpack_from(state)
    if magic == MAGIC and version > VERSION:
        raise SatcoreError(
            f"the stored {kind} has format version {version}, and this satcore reads up to "
            f"{VERSION}: it needs a newer satcore, unless it is damaged"
        )
    body = memoryview(state)[: -CHECKSUM.size]
    if magic != MAGIC or (zlib.crc32(body),) != CHECKSUM.unpack_from(state, len(body)):
        raise SatcoreError(f"{damaged}: its checksum is wrong")
    try:
        start = PREFIX.size + length
        header = json.loads(bytes(body[PREFIX.size : start]))
        arrays = []
        for size in header["lengths"]:
            arrays.append(_little_endian(body[start : start + size]))
            start += size
        if header["kind"] != kind or start != len(body):
            raise ValueError("its header does not fit its content")
        yield header["facts"], arrays
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
        raise SatcoreError(f"{damaged}: {error}") from error


def _little_endian(data: bytes | memoryview) -> array[int]:
    """To or from it: the conversion is its own inverse."""
    words = array("i")
    words.frombytes(data)
    if sys.byteorder == "big":
        words.byteswap()
    return words
