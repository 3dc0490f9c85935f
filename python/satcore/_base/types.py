"""The types of common arguments."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import IO, TYPE_CHECKING, Protocol, SupportsIndex, TypeAlias

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

Buffer: TypeAlias = "ReadableBuffer"
Path: TypeAlias = str | os.PathLike[str]
PathOrFile: TypeAlias = Path | IO[bytes] | IO[str]

Literals: TypeAlias = Iterable[SupportsIndex]
Weights: TypeAlias = Iterable[SupportsIndex]
Clauses: TypeAlias = "Iterable[Literals] | Buffer"
Source: TypeAlias = "Clauses | PathOrFile"
Goal: TypeAlias = Mapping[int, SupportsIndex] | Literals  # an objective, as the user gives it

# The engine calls it with True as a search starts, and with False some tens of times a second. It
# stops the search by returning true; "interrupt" is then reported as such.
Visitor: TypeAlias = Callable[[bool], object]


class Event(Protocol):
    """Such as a `threading.Event`."""

    def is_set(self) -> bool: ...
