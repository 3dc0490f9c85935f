"""The names of variables: given by the caller, or by the comments of a DIMACS file."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from satcore._base.checks import checked_variables
from satcore._internal import lines_of

Names: TypeAlias = Mapping[int, object] | Iterable[object]

NAMING_COMMENT = re.compile(r"c[ \t]+(var(?:name)?[ \t]+)?([1-9]\d{0,9})[ \t]+(\S.*)", re.ASCII)


def checked_names(names: Names) -> dict[int, str]:
    if isinstance(names, Mapping):
        return dict(zip(checked_variables(list(names)), map(str, names.values()), strict=True))
    if isinstance(names, str | bytes) or not isinstance(names, Iterable):
        raise TypeError(f"names must be a mapping or a list, not {type(names).__name__}")
    return dict(enumerate(map(str, names), 1))


def names_in_comments(source: object) -> dict[int, str]:
    """Only a regular file is sure to allow this second reading."""
    if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
        return {}
    bare: dict[int, str] = {}
    marked: dict[int, str] = {}
    for comment in filter(None, map(NAMING_COMMENT.match, lines_of(source))):
        mark, number, name = comment.groups()
        (marked if mark else bare)[int(number)] = name.strip()
    # A lone "c 50 variables" is prose. A list of names has the first two variables in it.
    return bare | marked if {1, 2} <= bare.keys() else marked
