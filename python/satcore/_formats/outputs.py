"""Writes a formula or a proof, whole or not at all."""

from __future__ import annotations

import os
from contextlib import nullcontext

from satcore._formats import streams
from satcore._formats.backups import FORMULA, PROOF, Kind, replacing
from satcore._formats.suffixes import LINEAR_SUFFIXES
from satcore._scan.scan import format_clauses

TYPE_CHECKING: bool = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from satcore._values.aliases import Path, PathOrFile
    from satcore._values.clauses import ClauseList

UNWRITTEN_ARCHIVES = (
    ".7z",
    ".br",
    ".bzip2",
    ".gzip",
    ".lz",
    ".lz4",
    ".rar",
    ".tar",
    ".tgz",
    ".z",
    ".zip",
    ".zstd",
)


def write_formula(
    target: PathOrFile,
    num_vars: int,
    num_clauses: int,
    blocks: Iterable[memoryview],
    projection: tuple[int, ...] | None = None,
) -> None:
    """DIMACS from blocks of whole zero-terminated clauses, to a path or an open file."""
    _write(target, dimacs_blocks(num_vars, num_clauses, blocks, projection))


def write_whole(target: PathOrFile, formula: ClauseList) -> None:
    """In the format that the suffix names, or else in the plainest that holds all of it."""
    from satcore._values.clauses import clause_blocks, header_of, records_in

    suffix = streams.inner_suffix(target) if isinstance(target, str | os.PathLike) else ""
    format = LINEAR_SUFFIXES.get(suffix)
    if format is None and not records_in(formula):
        num_vars, projection = header_of(formula)
        write_formula(target, num_vars, len(formula), clause_blocks(formula), projection.required())
    else:
        from satcore._formats.linear_outputs import text_of

        _write(target, text_of(formula, format))


def write_proof(target: PathOrFile, text: Iterable[bytes]) -> None:
    _write(target, text, PROOF)


def _write(target: PathOrFile, text: Iterable[bytes], kind: Kind = FORMULA) -> None:
    if not isinstance(target, str | os.PathLike):
        streams.write_blocks(target, text)
        return
    refuse_unwritten_archive(target)
    with (
        replacing(target, kind) as file,
        streams.compressor(file, target) or nullcontext(file) as packed,
    ):
        packed.writelines(text)


def dimacs_blocks(
    num_vars: int,
    num_clauses: int,
    blocks: Iterable[memoryview],
    projection: tuple[int, ...] | None = None,
) -> Iterator[bytes]:
    yield f"p cnf {num_vars} {num_clauses}\n".encode()
    if projection is not None:
        yield " ".join(["c p show", *map(str, projection), "0\n"]).encode()
    yield from map(format_clauses, blocks)


def refuse_unwritten_archive(path: Path) -> None:
    if (suffix := streams.suffix_of(path)) in UNWRITTEN_ARCHIVES:
        raise ValueError(
            f"{streams.name_of(path)}: satcore writes no {suffix} archive; the suffixes that "
            f"compress are {', '.join(streams.ARCHIVE_SUFFIXES)}"
        )
