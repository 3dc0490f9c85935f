"""A CSV file as a spreadsheet may have saved it, and further lines in the same style."""

import codecs
import csv
import io
import json
import re
from collections.abc import Iterable, Iterator

# The heading of the format's version, which every batch's file has, and what stands around it.
_VERSION_HEADING = re.compile(r"\W*batch[_ ]format\W*", re.IGNORECASE)
_BYTE_ORDER_MARK = "\ufeff"


class Sheet:
    """Its `lines` encode to the very bytes that they came from. It raises ValueError."""

    def __init__(self, content: bytes) -> None:
        # With the byte order spelled out, a codec neither drops a byte-order mark nor adds one.
        self._encoding = json.detect_encoding(content).removesuffix("-sig")
        if self._encoding in ("utf-16", "utf-32"):
            self._encoding += "-le" if content.startswith(b"\xff") else "-be"
        # After a power cut, a file may end in half a character, or in zeros.
        decoder = codecs.getincrementaldecoder(self._encoding)("surrogateescape")
        text = decoder.decode(content, final=self._encoding == "utf-8").rstrip("\0")
        self._mark = _BYTE_ORDER_MARK if text.startswith(_BYTE_ORDER_MARK) else ""
        self.lines = io.StringIO(text.removeprefix(self._mark), newline="").readlines()

        for number, header in enumerate(self.lines, 1):  # a title may stand above it
            if (heading := _VERSION_HEADING.search(header)) and "sha256" in header.lower():
                self.header_line = number
                break
        else:
            raise ValueError("it has no header")
        # Only around our own heading, since the user's may hold commas without quotes.
        self._delimiter = csv.Sniffer().sniff(heading[0].rstrip("\r\n"), ",;\t|").delimiter
        self.is_padded = f"{self._delimiter} " in heading[0] or f" {self._delimiter}" in heading[0]
        self.line_end = header.removeprefix(header.rstrip("\r\n")) or "\n"
        self.headings = self.cells_of(header)
        self.columns = ["_".join(heading.lower().split()) for heading in self.headings]

    def cells_of(self, line: str) -> list[str]:
        return next(csv.reader([line], delimiter=self._delimiter, skipinitialspace=self.is_padded))

    def records(self) -> Iterator[tuple[int, list[str]]]:
        """Those below the header, each with the number of its first line."""
        below, number = self.lines[self.header_line :], self.header_line + 1
        reader = csv.reader(
            below, delimiter=self._delimiter, skipinitialspace=self.is_padded, strict=True
        )
        try:
            for cells in reader:
                yield number, cells
                number = self.header_line + reader.line_num + 1
        except csv.Error:
            raise ValueError(f"the quotes in line {number} do not match") from None

    def line_of(self, cells: Iterable[str]) -> str:
        line = io.StringIO()
        csv.writer(line, delimiter=self._delimiter).writerow(cells)
        return line.getvalue().removesuffix("\r\n") + self.line_end

    def encode(self, text: str) -> bytes:
        return text.encode(self._encoding, "surrogateescape")

    def content_of(self, lines: Iterable[str]) -> bytes:
        """A whole file."""
        return self.encode(self._mark + "".join(lines))


def is_unicode(text: str) -> bool:
    """Bytes that are not UTF-8 are held as surrogates."""
    return not re.search("[\udc80-\udcff]", text)


def from_code_page(text: str) -> str:
    """That of Windows in western Europe and the Americas."""
    return text.encode("utf-8", "surrogateescape").decode("cp1252", "replace")
