"""Reads formulas, by operator precedence on explicit stacks, so that nesting has no limit."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from satcore.logic._errors import ParseError
from satcore.logic._formula import Formula, Var, as_operand, node
from satcore.logic._syntax import CONSTANTS, COUNTS, FUNCTIONS, NAME, PRECEDENCE, SYMBOLS

TOKEN = re.compile(
    rf"""(?P<blank>\s+|\#[^\r\n]*)
      | (?P<name>{NAME.pattern})
      | (?P<quoted>"(?:[^"\\\r\n]|\\.)*+")
      | (?P<number>-?[0-9]\w*)
      | (?P<symbol><->|->|:=|&&|\|\||<?=>|[=!]=|.)""",
    re.VERBOSE,
)
BOUND = re.compile(r"-?[0-9]{1,100}")  # int() refuses thousands of digits
LINE_END = re.compile(r"\r\n?|\n")
BINARY = {symbol: kind for kind, symbol in SYMBOLS.items() if kind != "not"}
# What other notations have, and what to write for it.
HINTS = {"&&": "&", "and": "&", "*": "&", "||": "|", "or": "|", "+": "|", "xor": "^", "!=": "^"}
HINTS |= {"=>": "->", "<=>": "<->", "==": "<->", "-": "!"}
EXCERPT = 40  # characters that an error shows on either side of the place


class Token(NamedTuple):
    kind: str
    text: str
    position: int


class Pending(NamedTuple):
    """An operator, a bracket or a function that waits for its operands."""

    kind: str
    position: int
    first_operand: int = 0
    bound: int | None = None


def parse(text: str) -> Formula:
    """Read a formula such as `a & !b -> c`.

    From the tightest to the loosest, the operators are `!`, `&`, `^`, `|`, `->` and `<->`.
    `->` groups to the right, the others to the left.
    """
    if not isinstance(text, str):
        raise TypeError(f"expected text, not {type(text).__name__}")
    return Parser(text.removeprefix("\N{BYTE ORDER MARK}")).document()


def tokenize(text: str) -> Iterator[Token]:
    """Ends with an `end` token, placed just after the last real one."""
    end = 0
    for match in TOKEN.finditer(text):
        if match.lastgroup != "blank":
            end = match.end()
            yield Token(match.lastgroup or "", match.group(), match.start())
    yield Token("end", "", end)


class Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = tokenize(text)
        self.token = next(self.tokens)
        self.following = next(self.tokens, self.token)
        self.meanings: dict[str, Formula] = {}
        self.operands: list[Formula] = []
        self.pending: list[Pending] = []

    def document(self) -> Formula:
        while self.following.text == ":=":
            self.definition()
        formula = self.formula()
        if self.token.text == ";":
            self.advance()
            if self.token.kind != "end":
                raise self.unexpected("the end, since only definitions may come before the formula")
        if self.token.kind != "end":
            raise self.unexpected("an operator")
        return formula

    def definition(self) -> None:
        position, name = self.token.position, self.name("a name to define")
        self.advance()
        formula = self.formula()
        if name in self.meanings:
            raise self.error(position, f"{name!r} is defined after it was used or defined")
        self.expect(";", "an operator or ';'")
        self.meanings[name] = formula

    def formula(self) -> Formula:
        while True:
            self.operand()
            while self.token.text == ")":
                self.close_bracket()
            if kind := BINARY.get(self.token.text):
                self.apply_operators(PRECEDENCE[kind] + (kind == "implies"))
                self.pending.append(Pending(kind, self.advance().position))
                continue
            self.apply_operators()
            if not self.pending:
                return self.operands.pop()
            if self.token.kind == "end":
                raise self.error(self.pending[-1].position, "this '(' is never closed")
            if self.pending[-1].kind not in FUNCTIONS:
                raise self.unexpected("an operator or ')'")
            self.expect(",", "an operator, ',' or ')'")

    def operand(self) -> None:
        """Reads negations and opening brackets, up to and including a name or a constant."""
        while True:
            text = self.token.text
            if text in ("!", "~"):
                self.pending.append(Pending("not", self.advance().position))
            elif text == "(":
                self.pending.append(Pending("(", self.advance().position))
            elif text in FUNCTIONS and self.following.text == "(":
                self.advance()
                position = self.advance().position
                bound = self.bound() if text in COUNTS else None
                self.pending.append(Pending(text, position, len(self.operands), bound))
                if bound is not None:
                    if self.token.text == ")":
                        return
                    self.expect(",", "',' or ')'")
            elif text in CONSTANTS:
                self.operands.append(as_operand(CONSTANTS[self.advance().text]))
                return
            else:
                name = self.name("a formula")
                if name not in self.meanings:
                    self.meanings[name] = Var(name)
                self.operands.append(self.meanings[name])
                return

    def name(self, expected: str) -> str:
        kind, text, position = self.token
        if text == '"':
            raise self.error(position, "this quote is never closed")
        if kind not in ("name", "quoted") or text in CONSTANTS:
            raise self.unexpected(expected)
        self.advance()
        try:
            return text if kind == "name" else str(json.loads(text, strict=False))
        except json.JSONDecodeError as error:
            raise self.error(position + error.pos, "invalid escape in a quoted name") from None

    def bound(self) -> int:
        if not BOUND.fullmatch(self.token.text):
            raise self.unexpected("an integer")
        return int(self.advance().text)

    def apply_operators(self, loosest: int = 1) -> None:
        """Stops at an opening bracket, which has no precedence."""
        while self.pending and PRECEDENCE.get(self.pending[-1].kind, 0) >= loosest:
            kind = self.pending.pop().kind
            self.combine(kind, len(self.operands) - (1 if kind == "not" else 2))

    def close_bracket(self) -> None:
        self.apply_operators()
        if not self.pending:
            raise self.error(self.token.position, "this ')' closes nothing")
        kind, position, first, bound = self.pending.pop()
        if kind == "ite" and (given := len(self.operands) - first) != 3:
            raise self.error(position, f"ite takes 3 formulas, not {given}")
        if kind in FUNCTIONS:
            self.combine(kind, first, bound)
        self.advance()

    def combine(self, kind: str, first: int, bound: int | None = None) -> None:
        self.operands[first:] = [node(kind, tuple(self.operands[first:]), bound)]

    def advance(self) -> Token:
        token, self.token = self.token, self.following
        self.following = next(self.tokens, self.token)
        return token

    def expect(self, symbol: str, expected: str) -> None:
        if self.token.text != symbol:
            raise self.unexpected(expected)
        self.advance()

    def unexpected(self, expected: str) -> ParseError:
        kind, text, position = self.token
        found = "the end" if kind == "end" else repr(text[:EXCERPT])
        hint = f"; write {HINTS[text]}" if text in HINTS else ""
        return self.error(position, f"expected {expected}, found {found}{hint}")

    def error(self, position: int, reason: str) -> ParseError:
        before = LINE_END.split(self.text[:position])
        line, column = len(before), len(before[-1]) + 1
        place = f"line {line}, " if LINE_END.search(self.text) else ""
        error = ParseError(f"{place}column {column}: {reason}", line, column)
        left = before[-1][-EXCERPT:]
        right = LINE_END.split(self.text[position : position + EXCERPT])[0]
        excerpt = "".join(char if char.isprintable() else " " for char in left + right)
        error.add_note(f"  {excerpt}\n  {' ' * len(left)}^")
        return error
