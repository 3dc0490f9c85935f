"""Files as streams of unpacked bytes. The standard library does the packing and unpacking."""

from __future__ import annotations

import io
import os
import select
import sys
from collections.abc import Generator, Iterator
from itertools import chain
from typing import IO, Any

from satcore._base.errors import DimacsError
from satcore._base.types import PathOrFile

# A block and its literals fit in the second-level cache, and bzip2 unpacks one in about 10 ms.
BLOCK_SIZE = 1 << 18

SIGNATURES = {
    b"\x1f\x8b": ".gz",
    b"BZh": ".bz2",
    b"\xfd7zXZ\0": ".xz",
    b"\x5d\0\0": ".lzma",
    b"\x28\xb5\x2f\xfd": ".zst",
    b"P*M\x18": ".zst",  # a skippable frame, with which pzstd starts
}
SIGNATURE_LENGTH = max(map(len, SIGNATURES))

# An archive may unpack to the allowance plus a multiple of the bytes read from it. Real formulas
# stay far below. The multiple for gzip is lower because that format cannot pass about 1,000.
UNPACKED_ALLOWANCE = 64 << 20
MAX_EXPANSION, MAX_GZIP_EXPANSION = 1000, 200


class Allowance:
    """How much more an archive may unpack. The reader of a stream may charge it for slow work."""

    def __init__(self) -> None:
        self.bytes_left = UNPACKED_ALLOWANCE


def read_blocks(
    source: PathOrFile, allowance: Allowance | None = None
) -> Generator[bytes, None, None]:
    """The unpacked content of a path or open file, in blocks of about BLOCK_SIZE bytes or fewer.

    No block is empty. Text is encoded as UTF-8. An open file is read from where it stands, and is
    left open. A damaged archive raises DimacsError.
    """
    if isinstance(source, str | os.PathLike):
        with open(source, "rb", buffering=0) as file:
            yield from read_blocks(file, allowance)
        return
    if not hasattr(source, "read"):
        raise TypeError(f"expected a path or an open file, not {type(source).__name__}")
    head, blocks = peek(_raw_blocks(source), SIGNATURE_LENGTH)
    suffix = next((SIGNATURES[start] for start in SIGNATURES if head.startswith(start)), None)
    yield from blocks if suffix is None else _unpack(blocks, suffix, allowance or Allowance())


def peek(blocks: Iterator[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """At least the first `size` bytes, if there are as many, and the whole stream again."""
    head = b""
    while len(head) < size and (block := next(blocks, None)) is not None:
        head += block
    return head, chain([head] if head else [], blocks)


def compressor(file: IO[bytes], suffix: str) -> IO[bytes] | None:
    """Writes one archive member, if the suffix asks for that. Closing it leaves the file open."""
    return _open_archive(file, suffix, "wb")[0] if suffix in SIGNATURES.values() else None


def takes_text(file: object) -> bool:
    return isinstance(file, io.TextIOBase) or hasattr(file, "encoding")


def _open_archive(file: Any, suffix: str, mode: Any) -> tuple[Any, type[Exception]]:
    """The archive, and what it raises for damaged data. The levels keep pace with a proof.

    These libraries are optional: a Python may be built without any of them.
    """
    writing = mode == "wb"
    if suffix == ".gz":
        import gzip
        import zlib

        return gzip.GzipFile("", mode, 3, file, mtime=0), zlib.error
    if suffix == ".bz2":
        import bz2

        return bz2.BZ2File(file, mode), OSError
    if suffix == ".zst":
        if sys.version_info >= (3, 14):
            from compression import zstd
        else:
            from backports import zstd

        window = zstd.DecompressionParameter.window_log_max  # raised for `zstd --long`
        checksum = zstd.CompressionParameter.checksum_flag
        options: dict[int, int] = {checksum: 1} if writing else {window: window.bounds()[1]}
        return zstd.ZstdFile(file, mode, options=options), zstd.ZstdError
    import lzma

    container = lzma.FORMAT_XZ if suffix == ".xz" else lzma.FORMAT_ALONE
    preset = 1 if writing else None
    return lzma.LZMAFile(file, mode, format=container, preset=preset), lzma.LZMAError


def _raw_blocks(file: IO[bytes] | IO[str]) -> Iterator[bytes]:
    # read1 returns what a pipe has, where read would wait for a whole block.
    read = file.read1 if isinstance(file, io.BufferedReader) else file.read
    try:
        while block := read(BLOCK_SIZE) or _wait_and_read(file):
            yield block.encode("utf-8", "replace") if isinstance(block, str) else bytes(block)
    except UnicodeError as error:
        raise DimacsError(f"{error}; open the file in binary mode, or give its path") from None


def _wait_and_read(file: IO[bytes] | IO[str]) -> bytes | str:
    """A non-blocking pipe that has nothing yet must not be taken to have ended."""
    try:
        if os.get_blocking(file.fileno()):
            return b""
    except (AttributeError, OSError, ValueError):
        return b""
    select.select([file], [], [])
    return file.read(BLOCK_SIZE)


class _PackedFile:
    """The blocks as a file. Each byte that is read from it earns some allowance."""

    def __init__(self, blocks: Iterator[bytes], allowance: Allowance, expansion: int) -> None:
        self.is_exhausted = False
        self._blocks, self._block = blocks, io.BytesIO()
        self._allowance, self._expansion = allowance, expansion

    def read(self, size: int) -> bytes:
        data = self._block.read(size)
        while len(data) < size and (block := next(self._blocks, None)) is not None:
            self._block = io.BytesIO(block)
            data += self._block.read(size - len(data))
        self._allowance.bytes_left += self._expansion * len(data)
        self.is_exhausted = not data
        return data


def _unpack(blocks: Iterator[bytes], suffix: str, allowance: Allowance) -> Iterator[bytes]:
    expansion = MAX_GZIP_EXPANSION if suffix == ".gz" else MAX_EXPANSION
    packed = _PackedFile(blocks, allowance, expansion)
    archive, damage = _open_archive(packed, suffix, "rb")
    try:
        with archive:
            while block := archive.read1(BLOCK_SIZE):
                allowance.bytes_left -= len(block)
                if allowance.bytes_left < 0:
                    raise DimacsError(
                        f"the {suffix} archive expands past the limit of {expansion} times its "
                        "size; if you trust it, unpack it first"
                    )
                yield block
    except EOFError:
        raise DimacsError(f"the {suffix} archive is incomplete: it was cut short") from None
    except (damage, OSError) as error:
        if getattr(error, "errno", None) is not None:  # the disk's fault, not the archive's
            raise
        raise DimacsError(f"the {suffix} archive is damaged ({error})") from None
    # The library takes a later member with a damaged start for padding, and stops in silence.
    if not packed.is_exhausted:
        raise DimacsError(f"the {suffix} archive is damaged after its first part")
