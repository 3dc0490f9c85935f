"""From PDDL as people save it to nested groups of words in lower case, which know their lines."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator
from typing import IO, TypeAlias

from satcore import DimacsError
from satcore._base.wording import quote
from satcore._internal import (
    DASHES,
    ZERO_WIDTH,
    lines_of,
)
from satcore.planning._errors import PddlError

Item: TypeAlias = "str | Group"

# Any other character is a word of its own, so `(at?x)` and `?x -place` need no more blanks.
TOKEN = re.compile(rf"[()]|(?:[?:]|[-.](?=\d))?\w[\w.-]*|[<>]=|[^\s\x1a{ZERO_WIDTH}]")
LOOSE_MARK = re.compile(r"\?\s+")  # as in `? x`
LISP_PACKAGE = re.compile(r"\(\s*in-package [^()]*\)")  # the oldest files start with it
LONG_LINE = 1 << 16  # a longer one is split a word at a time, so that Ctrl-C gets through
DEEPEST = 10_000  # enough for a generated conjunction that nests two by two
MOST_SHOWN = 80  # characters of a name or a group in a message


class Group(list[Item]):
    """What stands between two brackets."""

    __slots__ = ("later_lines", "line")

    def __init__(self, line: int) -> None:
        self.line = line
        self.later_lines: dict[int, int] | None = None  # by position, for words on other lines

    @property
    def head(self) -> str:
        """The first item, if that is a word."""
        return self[0] if self and isinstance(self[0], str) else ""

    def line_of(self, position: int) -> int:
        item = self[position]
        if isinstance(item, Group):
            return item.line
        return (self.later_lines or {}).get(position, self.line)

    def fault(self, message: str, position: int | None = None) -> PddlError:
        line = self.line if position is None else self.line_of(position)
        return PddlError(f"line {line}: {message}")

    def unexpected(self, position: int, wanted: str) -> PddlError:
        if position >= len(self):
            return self.fault(f"{shown(self)} lacks {wanted}")
        item = self[position]
        found = quote(item) if isinstance(item, str) else shown(item)
        return self.fault(f"unexpected {found}; expected {wanted}", position)

    def unsupported(self, feature: str) -> PddlError:
        return PddlError(f"not supported: {feature} ({quote(self.head)}, line {self.line})")

    def name(self, position: int, wanted: str = "a name") -> str:
        item = self[position] if position < len(self) else ""
        if not is_name(item):
            raise self.unexpected(position, wanted)
        return str(item)

    def group(self, position: int, wanted: str) -> Group:
        if position < len(self) and isinstance(item := self[position], Group):
            return item
        raise self.unexpected(position, wanted)

    def groups(self, wanted: str, start: int = 1) -> Iterator[Group]:
        return (self.group(position, wanted) for position in range(start, len(self)))

    def end(self, length: int) -> None:
        if len(self) > length:
            raise self.unexpected(length, "')'")


def is_name(item: Item) -> bool:
    return isinstance(item, str) and (item[:1].isalnum() or item[:1] == "_")


def shown(item: Item) -> str:
    """Short and safe to print."""
    if isinstance(item, Group):
        words = (each if isinstance(each, str) else "(...)" for each in item[:MOST_SHOWN])
        item = f"({' '.join(words)})"
    text = item if len(item) <= MOST_SHOWN else f"{item[:MOST_SHOWN]}..."
    return text if text.isprintable() else repr(text)


def pddl_lines(file: IO[bytes]) -> Iterator[str]:
    """One at a time, so that a huge file of another kind is refused at its first word."""
    try:
        yield from lines_of(file)
    except DimacsError as error:  # a damaged archive, or an endless line
        raise PddlError(str(error)) from None


def read_definition(lines: Iterable[str], kind: str) -> Group:
    """The text's one `(define (KIND name) ...)`, where `kind` is "domain" or "problem"."""
    words = _words(lines)
    definition = Group(_skip_to_kind(words, kind))
    current = Group(definition.line)
    current.append(kind)
    definition += "define", current
    enclosing = [definition]
    for word, line in words:
        if word == "(":
            enclosing.append(current)
            current = Group(line)
            enclosing[-1].append(current)
            if len(enclosing) > DEEPEST:
                raise current.fault(f"the brackets are nested more than {DEEPEST} deep")
        elif word != ")":
            if line != current.line:
                current.later_lines = current.later_lines or {}
                current.later_lines[len(current)] = line
            current.append(sys.intern(word))
        elif enclosing:
            current = enclosing.pop()
        else:
            if extra := next(words, None):
                raise PddlError(
                    f"line {extra[1]}: unexpected {quote(extra[0])} after the ')' "
                    f"on line {line}, which ends the {kind}"
                )
            return definition
    raise _unclosed(definition, current)


def _words(lines: Iterable[str]) -> Iterator[tuple[str, int]]:
    number = 1
    for line in lines:
        code = line.partition(";")[0].lower()
        if not code.isascii():
            code = code.translate(DASHES)
        if "in-package" in code:
            code = LISP_PACKAGE.sub("", code)
        if "?" in code:
            code = LOOSE_MARK.sub("?", code)
        if len(code) < LONG_LINE:
            for word in TOKEN.findall(code):
                yield word, number
        else:
            for match in TOKEN.finditer(code):
                yield match[0], number
        number += line.endswith("\n")


def _skip_to_kind(words: Iterator[tuple[str, int]], kind: str) -> int:
    """Returns the line of the kind."""
    for wanted in "(", "define", "(", kind:
        word, line = next(words, ("", 0))
        if wanted == kind != word and word in ("domain", "problem"):
            raise PddlError(f"expected a {kind}, but this is a {word}; the domain comes first")
        if word != wanted:
            found = f"line {line} has {quote(word)}" if word else "the text ends"
            raise PddlError(f"not a PDDL {kind}: {found} where (define ({kind} ...) should start")
    return line


def _unclosed(definition: Group, innermost: Group) -> PddlError:
    """A section inside another shows best where the bracket was forgotten."""
    waiting = [(item, False) for item in reversed(definition) if isinstance(item, Group)]
    while waiting:
        group, is_nested = waiting.pop()
        if is_nested and group.head.startswith(":"):
            return group.fault(f"a ')' is missing before ({shown(group.head)}")
        waiting += [(item, True) for item in reversed(group) if isinstance(item, Group)]
    return innermost.fault(f"the text ends too early: a ')' is missing for {shown(innermost)}")
