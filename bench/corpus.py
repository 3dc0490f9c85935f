"""The instances of a benchmark: their families, their known answers, and their plain text."""

from __future__ import annotations

import bz2
import csv
import gzip
import io
import lzma
import os
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from bench.console import note
from satcore import SatcoreError
from satcore._batch.instances import find_instances, without_compression_suffix

if sys.version_info >= (3, 14):
    from compression import zstd
else:
    from backports import zstd

INDEX = "index.tsv"
# An unpacked file keeps these suffixes, by which the benchmark tells its format. Any other is CNF.
OTHER_SUFFIXES = (".knf", ".cnfp", ".cnf+", ".opb", ".wcnf", ".icnf")
# What an instance asks for.
DECISION, OPTIMUM, SERIES = "decision", "optimum", "series"

_ARCHIVE_ERRORS = (OSError, EOFError, lzma.LZMAError, zlib.error, zstd.ZstdError)


@dataclass(frozen=True)
class Instance:
    path: Path
    name: str  # unique among the instances of one benchmark
    family: str
    expected: str  # SAT, UNSAT, or empty if not known
    optimum: int | None = None  # if known
    goal: str = ""  # "min" or "max" if it asks for an optimum


Entry = tuple[str, str, int | None]  # of an index: the family, the answer and the optimum


def read_corpus(places: Sequence[Path], *questions: str) -> list[Instance]:
    """The instances that ask one of these questions, by default DECISION.

    Without an index, the folder names the family.
    """
    questions = questions or (DECISION,)
    found = {path: _goal_of(path) for path in find_instances(places)}
    paths = [path for path, goal in found.items() if question_of(path, goal) in questions]
    kinds = " or ".join(map(repr, questions))
    if not paths:
        raise SatcoreError(f"no instance is of the kind {kinds}")
    if len(paths) < len(found):
        note(f"{len(paths)} of {len(found)} files are of the kind {kinds}; no other counts")
    listed: dict[Path, Entry] = {}
    for place in (Path(os.path.abspath(place)) for place in places):
        for index in sorted(place.rglob(INDEX) if place.is_dir() else place.parent.glob(INDEX)):
            listed |= _read_index(index)

    top = os.path.commonpath([path.parent for path in found])
    instances = []
    for path in paths:
        family, expected, optimum = listed.get(without_compression_suffix(path), ("", "", None))
        name = path.relative_to(top).as_posix()
        family = family or path.parent.name
        instances.append(Instance(path, name, family, expected, optimum, found[path]))
    return instances


def plain_suffix(path: Path) -> str:
    suffix = without_compression_suffix(path).suffix.lower()
    return suffix if suffix in OTHER_SUFFIXES else ".cnf"


def question_of(path: Path, goal: str) -> str:
    return OPTIMUM if goal else SERIES if plain_suffix(path) == ".icnf" else DECISION


def _goal_of(path: Path) -> str:
    if (suffix := plain_suffix(path)) != ".opb":
        return "min" if suffix == ".wcnf" else ""
    with _reading(path) as lines:
        rows = (line for line in map(bytes.strip, lines) if line and not line.startswith(b"*"))
        return {b"min:": "min", b"max:": "max"}.get(next(rows, b"")[:4], "")


def _read_index(index: Path) -> dict[Path, Entry]:
    """Keyed without the compression suffix, so an index still serves for unpacked files."""
    listed = {}
    with index.open(encoding="utf-8-sig", errors="replace", newline="") as lines:
        rows = csv.DictReader(lines, delimiter="\t", restval="", quoting=csv.QUOTE_NONE)
        if "file" not in (rows.fieldnames or ()):
            raise SatcoreError(f"{index} has no column named file")
        for row in rows:
            answer = row.get("answer", "").strip().upper()
            optimum = int(answer) if re.fullmatch("-?[0-9]+", answer) else None
            if optimum is None and answer not in ("SAT", "UNSAT", "UNKNOWN", "?", ""):
                raise SatcoreError(
                    f"{index}, line {rows.line_num}: "
                    f"{answer!r} is not SAT, UNSAT, UNKNOWN, ? or a number"
                )
            expected = "" if answer in ("UNKNOWN", "?") else answer if optimum is None else "SAT"
            path = without_compression_suffix(index.parent / row["file"])
            listed[path] = row.get("family", ""), expected, optimum
    return listed


def one_per_family(instances: Sequence[Instance]) -> list[Instance]:
    """The middle one by name. Where names hold a size, that is neither trivial nor the hardest."""
    families: dict[str, list[Instance]] = {}
    for instance in sorted(instances, key=lambda instance: instance.name):
        families.setdefault(instance.family, []).append(instance)
    return [members[(len(members) - 1) // 2] for members in families.values()]


@contextmanager
def unpacked(path: Path) -> Iterator[tuple[Path, Path]]:
    """The instance as a plain file, and a scratch folder. Both last until the block ends."""
    with tempfile.TemporaryDirectory(prefix="satcore-bench-") as folder:
        plain = Path(folder, f"instance{plain_suffix(path)}")
        # A plain file is copied too, so that the first solver does not pay for a cold disk.
        with _reading(path) as source, plain.open("wb") as target:
            shutil.copyfileobj(source, target)
        yield plain, Path(folder)


@contextmanager
def _reading(path: Path) -> Iterator[io.BufferedIOBase]:
    try:
        with _open_by_content(path) as source:
            yield source
    except _ARCHIVE_ERRORS as error:
        raise SatcoreError(f"cannot unpack {path}: {error}") from error


def _open_by_content(path: Path) -> io.BufferedIOBase:
    with path.open("rb") as file:
        start = file.read(6)
    if start.startswith(b"\x1f\x8b"):
        return gzip.open(path)
    if start.startswith(b"BZh"):
        return bz2.open(path)
    if start.startswith((b"\xfd7zXZ\x00", b"\x5d\x00\x00")):
        return lzma.open(path)
    if start.startswith(b"\x28\xb5\x2f\xfd"):
        return zstd.open(path)
    return path.open("rb")
