"""Files as streams of unpacked bytes, and paths opened for compressed writing."""

from __future__ import annotations

import io
import os

from satcore._values.errors import DimacsError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterable, Iterator
    from types import ModuleType
    from typing import IO, Any, Protocol

    from satcore._values.aliases import Path, PathOrFile

    class Decompressor(Protocol):
        @property
        def eof(self) -> bool: ...
        @property
        def unused_data(self) -> bytes: ...
        def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


# A block and its literals fit in the second-level cache, and bzip2 unpacks one in about 10 ms.
BLOCK_SIZE = 1 << 18

# An archive may unpack to the allowance plus a multiple of the bytes read from it. Real formulas
# stay far below. The multiple for gzip is lower because that format cannot pass about 1,000.
UNPACKED_ALLOWANCE = 64 << 20
MAX_EXPANSION = {"gzip": 200, "bzip2": 1000, "xz": 1000, "lzma": 1000, "zstd": 1000}

PACKED_SLICE = 1 << 14  # unpacked at a time, so that bytes not yet used earn little allowance

SIGNATURE_LENGTH = 6
ARCHIVE_SUFFIXES = (".gz", ".bz2", ".xz", ".lzma", ".zst")


class Allowance:
    """How much more an archive may unpack. The reader of a stream may charge it for slow work."""

    def __init__(self) -> None:
        self.bytes_left = UNPACKED_ALLOWANCE


def compression_of(head: bytes) -> str | None:
    """The format of the archive that starts with these bytes, if it is one."""
    if head.startswith(b"\x1f\x8b"):
        return "gzip"
    if head.startswith(b"BZh") and head[3:4].isdigit():
        return "bzip2"
    if head.startswith(b"\xfd7zXZ\0"):
        return "xz"
    if head.startswith(b"\x5d\0\0"):
        return "lzma"
    # The second form is a skippable frame, with which pzstd starts.
    if head.startswith(b"\x28\xb5\x2f\xfd") or (head[1:4] == b"*M\x18" and head[0] >> 4 == 5):
        return "zstd"
    return None


def name_of(source: object) -> str | None:
    """What to call a path or file in a one-line message, if it has a name."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if not isinstance(name, str | bytes | os.PathLike):
        return None
    text = os.fsdecode(name)
    return text if text.isprintable() else repr(text)


def suffix_of(path: Path) -> str:
    return os.path.splitext(path)[1].lower()


def inner_suffix(path: Path) -> str:
    """The suffix of what the file holds once it is unpacked."""
    suffix = suffix_of(path)
    return suffix_of(os.path.splitext(path)[0]) if suffix in ARCHIVE_SUFFIXES else suffix


def is_same_file(path: Path, source: object) -> bool:
    """Whether writing to the path would destroy the source: a path, an open file, or neither."""
    try:
        where = source if isinstance(source, str | os.PathLike) else source.fileno()  # type: ignore[attr-defined]
        return os.path.isfile(path) and os.path.samestat(os.stat(path), os.stat(where))
    except (AttributeError, OSError, ValueError):
        return False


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
    compression = compression_of(head)
    yield from _unpack(blocks, compression, allowance or Allowance()) if compression else blocks


def peek(blocks: Iterator[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """At least the first `size` bytes, if there are as many, and the whole stream again."""
    head = b""
    while len(head) < size and (block := next(blocks, None)) is not None:
        head += block

    def replay() -> Iterator[bytes]:
        if head:
            yield head
        yield from blocks

    return head, replay()


def compressor(file: IO[bytes], path: Path) -> IO[bytes] | None:
    """A writer of one archive member into the file, if the path's suffix asks for compression.

    Closing it leaves the file open. The levels keep pace with a proof.
    """
    suffix = suffix_of(path)
    if suffix == ".gz":
        import gzip

        return gzip.GzipFile("", "wb", 3, file, mtime=0)  # type: ignore[return-value]
    if suffix == ".bz2":
        import bz2

        return bz2.BZ2File(file, "wb")
    if suffix in (".xz", ".lzma"):
        import lzma

        container = lzma.FORMAT_XZ if suffix == ".xz" else lzma.FORMAT_ALONE
        return lzma.LZMAFile(file, "wb", format=container, preset=1)
    if suffix == ".zst":
        zstd = _zstd()
        options = {zstd.CompressionParameter.checksum_flag: 1}
        member: IO[bytes] = zstd.ZstdFile(file, "wb", options=options)
        return member
    return None


def write_blocks(target: IO[bytes] | IO[str], blocks: Iterable[bytes]) -> None:
    """Write ASCII to an open file, and leave it open."""
    write: Callable[[Any], object] = target.write
    for block in blocks:
        write(block.decode() if takes_text(target) else block)


def takes_text(file: object) -> bool:
    return isinstance(file, io.TextIOBase) or hasattr(file, "encoding")


def _raw_blocks(file: IO[bytes] | IO[str]) -> Iterator[bytes]:
    # read1 returns what a pipe has, where read would wait for a whole block.
    read = getattr(file, "read1", file.read)
    while True:
        try:
            block = read(BLOCK_SIZE)
        except io.UnsupportedOperation:
            if read == file.read:
                raise
            read = file.read
            continue
        except UnicodeError as error:
            raise DimacsError(f"{error}; open the file in binary mode, or give its path") from None
        if not block:
            if block is None or _is_nonblocking(file):
                block = _read_when_ready(file)
            if not block:
                return
        yield block.encode("utf-8", "replace") if isinstance(block, str) else bytes(block)


def _is_nonblocking(file: IO[bytes] | IO[str]) -> bool:
    try:
        return not os.get_blocking(file.fileno())
    except (AttributeError, OSError, ValueError):
        return False


def _read_when_ready(file: IO[bytes] | IO[str]) -> bytes | str:
    """A non-blocking pipe that has nothing yet must not be taken to have ended."""
    import select

    select.select([file], [], [])
    return file.read(BLOCK_SIZE)


def _zstd() -> ModuleType:
    import importlib
    import sys

    package = "compression" if sys.version_info >= (3, 14) else "backports"
    return importlib.import_module(f"{package}.zstd")


def _decompressor(compression: str) -> tuple[Decompressor, type[Exception]]:
    """A decompressor for one member of an archive, and what it raises for damaged data."""
    try:
        if compression == "gzip":
            import zlib

            return zlib.decompressobj(wbits=16 + zlib.MAX_WBITS), zlib.error
        if compression == "bzip2":
            import bz2

            return bz2.BZ2Decompressor(), OSError
        if compression == "zstd":
            zstd = _zstd()
            window = zstd.DecompressionParameter.window_log_max  # raised for `zstd --long`
            return zstd.ZstdDecompressor(options={window: window.bounds()[1]}), zstd.ZstdError
        import lzma

        return lzma.LZMADecompressor(), lzma.LZMAError
    except ImportError as error:
        raise DimacsError(f"this Python cannot unpack {compression}: {error}") from None


def _slices(blocks: Iterator[bytes]) -> Iterator[bytes]:
    for block in blocks:
        for start in range(0, len(block), PACKED_SLICE):
            yield block[start : start + PACKED_SLICE]


def _unpack(blocks: Iterator[bytes], compression: str, allowance: Allowance) -> Iterator[bytes]:
    # The file classes of the standard library will not do: they take a damaged later member for
    # trailing garbage, and drop it in silence.
    decompressor, damage = _decompressor(compression)
    expansion = MAX_EXPANSION[compression]
    for packed in _slices(blocks):
        allowance.bytes_left += expansion * len(packed)
        while True:
            if decompressor.eof:
                packed = packed.lstrip(b"\0")  # padding may follow a member
                if not packed:
                    break
                decompressor, damage = _decompressor(compression)
            try:
                block = decompressor.decompress(packed, BLOCK_SIZE)
            except damage as error:
                raise DimacsError(f"the {compression} archive is damaged ({error})") from None
            allowance.bytes_left -= len(block)
            if allowance.bytes_left < 0:
                raise DimacsError(
                    f"the {compression} archive expands past the limit of {expansion} times its "
                    "size; if you trust it, unpack it first"
                )
            if block:
                yield block
            if decompressor.eof:
                packed = decompressor.unused_data
                continue
            packed = getattr(decompressor, "unconsumed_tail", b"")  # only zlib hands input back
            if not block and not packed:
                break
    if not decompressor.eof:
        raise DimacsError(f"the {compression} archive is incomplete: it was cut short")
