"""Finds formulas, plain or compressed, among files and folders."""

import glob
import hashlib
import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from satcore._base.errors import SatcoreError
from satcore._formats.names import ARCHIVE_SUFFIXES, FORMULA_SUFFIXES


def without_compression_suffix(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() in ARCHIVE_SUFFIXES else path


def expand_wildcards(places: Iterable[str]) -> Iterator[str]:
    """The shells of Windows leave `*` and `?` to the program. A pattern with no match stays."""
    for place in places:
        is_pattern = not os.path.lexists(place) and not {"*", "?"}.isdisjoint(place)
        matches = glob.glob(place.replace("[", "[[]")) if is_pattern else []
        yield from sorted(matches) or [place]


def find_instances(places: Iterable[str | os.PathLike[str]]) -> list[Path]:
    """The absolute path of each instance, once, in an order that is the same on every run.

    A file that is named is an instance whatever its suffix. Folders are searched at any depth.
    """
    found: list[Path] = []
    for place in places:
        # Links stay unresolved: a folder of links is a common way to pick a subset.
        path = Path(os.path.abspath(place))
        if path.is_dir():
            inside = sorted(_search(path), key=lambda file: file.parts)
            if not inside:
                suffixes = f"{', '.join(FORMULA_SUFFIXES[:-1])} or {FORMULA_SUFFIXES[-1]}"
                raise SatcoreError(f"{place} holds no {suffixes} file, plain or compressed")
            found += inside
        elif path.exists():
            found.append(path)
        else:
            raise SatcoreError(f"{place}: no such file or folder")
    return list(dict.fromkeys(found))


def instance_names(paths: Iterable[Path]) -> list[str]:
    """The same however a folder is reached. A link to a file keeps its own name."""
    names = (os.path.join(os.path.realpath(path.parent), path.name) for path in paths)
    return list(dict.fromkeys(names))


def digest(name: str) -> str:
    if os.path.exists(name) and not os.path.isfile(name):
        raise OSError("not a regular file")  # a pipe could be read only once
    with open(name, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _search(folder: Path) -> Iterator[Path]:
    """Hidden entries are skipped: `._a.cnf`, which macOS leaves in archives, is no formula."""
    for parent, folders, names in os.walk(folder, onerror=_refuse_unreadable):
        folders[:] = [name for name in folders if not name.startswith(".")]
        for name in names:
            suffix = without_compression_suffix(Path(name)).suffix.lower()
            if suffix in FORMULA_SUFFIXES and not name.startswith("."):
                yield Path(parent, name)


def _refuse_unreadable(error: OSError) -> None:
    raise SatcoreError(f"cannot list {error.filename}: {error.strerror}") from error
