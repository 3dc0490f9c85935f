"""From bytes as they were saved to pieces of text that the scanner can read."""

import codecs
import json
from collections.abc import Callable, Iterator

from satcore._base.errors import DimacsError
from satcore._base.types import PathOrFile
from satcore._formats.streams import peek, read_blocks

# A line of numbers may be of any length: once this much of it is held, it is cut at a blank.
LONG_LINE = 1 << 16
BYTES_OF_NUMBERS = b"0123456789-d \t"  # with the d of a proof's deletions
# Any other line is held whole. This is enough for a projection on five million variables.
MAX_LINE = 64 << 20

# What comes with text that is pasted from a PDF or a web page.
DASHES = dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2212"), "-")
ZERO_WIDTH = "\u200b\ufeff"
# What the bytes that are no UTF-8 mean on Windows, by the surrogates that stand in for them.
WINDOWS_1252 = dict(enumerate(bytes(range(128, 256)).decode("cp1252", "replace"), 0xDC80))


class LineTooLongError(Exception):
    """The line after the last piece passes MAX_LINE. The argument is how it starts."""


def _accept(oddity: str) -> None:
    pass


def pieces(blocks: Iterator[bytes], tolerate: Callable[[str], None] = _accept) -> Iterator[bytes]:
    """The text with single-byte digits and LF line ends, in pieces that split no word or comment.

    There is a piece, perhaps empty, for each block. `tolerate` hears of what is not clean DIMACS.
    """
    held = bytearray()
    only_numbers = True  # whether `held` may still be cut
    for block in _unify_line_ends(in_utf8(blocks, tolerate), tolerate):
        if cut := block.rfind(b"\n") + 1:
            yield b"".join((held, memoryview(block)[:cut]))
            held = bytearray(block[cut:])
            only_numbers = True
            continue
        held += block
        if only_numbers and len(held) > LONG_LINE:
            last_word = max(held.rfind(b" "), held.rfind(b"\t")) + 1
            only_numbers = last_word > 0 and not held.translate(None, BYTES_OF_NUMBERS)
            cut = last_word if only_numbers else 0
        if len(held) > MAX_LINE:
            raise LineTooLongError(bytes(held[:LONG_LINE]))
        yield bytes(held[:cut])
        del held[:cut]
    yield bytes(held)


def decoded(line: bytes) -> str:
    text = line.decode(errors="surrogateescape")
    return text if text.isascii() else text.translate(WINDOWS_1252)


def lines_of(source: PathOrFile) -> Iterator[str]:
    """With their ends. A very long line of numbers comes in several parts."""
    try:
        for piece in pieces(read_blocks(source)):
            yield from map(decoded, piece.splitlines(keepends=True))
    except LineTooLongError:
        raise DimacsError(f"a line is longer than {MAX_LINE >> 20} MB") from None


def plain_words(line: bytes) -> list[str]:
    """The words of a line, with typeset blanks, minus signs and plus signs undone."""
    text = decoded(line)
    if text.isascii() and "+" not in text:
        return text.split()
    words = (word.strip(ZERO_WIDTH) for word in text.translate(DASHES).split())
    return [word[1:] if word[0] == "+" and word[1:].isdigit() else word for word in words if word]


def is_number(word: str) -> bool:
    return word.isascii() and word.removeprefix("-").isdigit()


def in_utf8(blocks: Iterator[bytes], tolerate: Callable[[str], None] = _accept) -> Iterator[bytes]:
    head, blocks = peek(blocks, 4)
    encoding = json.detect_encoding(head)
    if encoding == "utf-8":
        yield from blocks
    elif encoding == "utf-8-sig":
        tolerate("a byte-order mark")
        yield next(blocks).removeprefix(codecs.BOM_UTF8)
        yield from blocks
    else:
        tolerate(f"text in {encoding.upper()}")
        yield from map(str.encode, codecs.iterdecode(blocks, encoding, "replace"))


def _unify_line_ends(blocks: Iterator[bytes], tolerate: Callable[[str], None]) -> Iterator[bytes]:
    held = b""  # a CR at the end of a block, which an LF may yet follow
    for block in blocks:
        if held or b"\r" in block:
            block = held + block
            held = b"\r" if block.endswith(b"\r") else b""
            block = block.removesuffix(held).replace(b"\r\n", b"\n")
            if b"\r" in block:
                tolerate("a line that ends in CR alone")
                block = block.replace(b"\r", b"\n")
        yield block
    if held:
        yield b"\n"
