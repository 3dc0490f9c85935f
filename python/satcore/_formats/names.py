"""What the name of a file says. It never decides how a file with a header is read."""

import os

from satcore._base.types import Path

CNF_SUFFIXES = (".cnf", ".dimacs")
LINEAR_SUFFIXES = {".knf": "knf", ".cnfp": "cnf+", ".cnf+": "cnf+", ".opb": "opb"}  # the format
WRITTEN_SUFFIXES = (*CNF_SUFFIXES, *LINEAR_SUFFIXES)
FORMULA_SUFFIXES = (*WRITTEN_SUFFIXES, ".pcnf", ".gcnf", ".icnf", ".wcnf", ".wbo")

ARCHIVE_SUFFIXES = (".gz", ".bz2", ".xz", ".lzma", ".zst")
UNWRITTEN_ARCHIVES = {".7z", ".br", ".bzip2", ".gzip", ".lz", ".lz4", ".rar", ".tar", ".tgz", ".z"}
UNWRITTEN_ARCHIVES |= {".zip", ".zstd"}

PROOF_FORMATS = {
    **dict.fromkeys([".drat", ".drup", ".rup"], "DRAT"),
    **dict.fromkeys([".dsr", ".sr"], "DSR"),
    **dict.fromkeys([".lrat", ".clrat", ".lrup"], "LRAT"),
    **dict.fromkeys([".pbp", ".veripb"], "VeriPB"),
    **{f".{name.lower()}": name for name in ["LSR", "LPR", "FRAT", "GRAT", "IDRUP", "LIDRUP"]},
}


def name_of(source: object) -> str | None:
    """What to call a path or file in a one-line message, if it has a name."""
    name = _path_of(source)
    return name if name is None or name.isprintable() else repr(name)


def suffix_of(path: Path) -> str:
    return os.path.splitext(path)[1].lower()


def inner_suffix(source: object) -> str:
    """The suffix of what a path or file holds once it is unpacked."""
    path = _path_of(source) or ""
    suffix = suffix_of(path)
    return suffix_of(os.path.splitext(path)[0]) if suffix in ARCHIVE_SUFFIXES else suffix


def proof_format_of(target: object) -> str | None:
    return PROOF_FORMATS.get(inner_suffix(target))


def refuse_unwritten_archive(path: Path) -> None:
    if (suffix := suffix_of(path)) in UNWRITTEN_ARCHIVES:
        raise ValueError(
            f"{name_of(path)}: satcore writes no {suffix} archive; the suffixes that compress are "
            + ", ".join(ARCHIVE_SUFFIXES)
        )


def is_same_file(path: Path, source: object) -> bool:
    """Whether writing to the path would destroy the source: a path, an open file, or neither."""
    try:
        where = source if isinstance(source, str | os.PathLike) else source.fileno()  # type: ignore[attr-defined]
        return os.path.isfile(path) and os.path.samestat(os.stat(path), os.stat(where))
    except (AttributeError, OSError, ValueError):
        return False


def _path_of(source: object) -> str | None:
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fsdecode(name) if isinstance(name, str | bytes | os.PathLike) else None
