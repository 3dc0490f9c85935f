"""Writes a formula or a proof, whole or not at all."""

import os
from collections.abc import Iterable
from contextlib import nullcontext
from typing import IO, Any

from satcore._base.types import PathOrFile
from satcore._formats import names, streams
from satcore._formats.backups import FORMULA, Kind, replacing
from satcore._formats.packed import PackedFormula
from satcore._formats.writers import text_of


def write_formula(target: PathOrFile, formula: PackedFormula) -> None:
    """In the format that a path's suffix names, or else in the plainest that holds all of it."""
    suffix = names.inner_suffix(target) if isinstance(target, str | os.PathLike) else ""
    write_text(target, text_of(formula, names.LINEAR_SUFFIXES.get(suffix)), FORMULA)


def write_text(target: PathOrFile, blocks: Iterable[bytes], kind: Kind) -> None:
    """ASCII to a path, compressed as its suffix says, or to an open file, which is left open."""
    if not isinstance(target, str | os.PathLike):
        own_file: IO[Any] = target
        for block in blocks:
            own_file.write(block.decode() if streams.takes_text(own_file) else block)
        return
    names.refuse_unwritten_archive(target)
    with replacing(target, kind) as file:
        packer = streams.compressor(file, names.suffix_of(target))
        with packer or nullcontext(file) as output:
            output.writelines(blocks)
