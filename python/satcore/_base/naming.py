"""Gives classes and functions their public paths, so that a pickle outlives any move of a file."""

from collections.abc import Iterable
from types import FunctionType


def publish(package: str, members: Iterable[object]) -> None:
    """The package must offer each of them under its own name. Constants are passed over."""
    for member in members:
        if isinstance(member, type | FunctionType):
            member.__module__ = package
