"""Reads formulas, by operator precedence on explicit stacks, so that nesting has no limit."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from satcore._core.formula import node
from satcore.logic._errors import ParseError
from satcore.logic._formula import FALSE, TRUE, Formula, Var
from satcore.logic._syntax import (
    COUNTS,
    NAME,
    PRECEDENCE,
    SIGNS,
    SYMBOLS,
    WORDS,
    count_label,
)

TOKEN = re.compile(
    rf"""(?P<blank>\s+|\#[^\r\n]*)
      | (?P<name>{NAME.pattern})
      | (?P<quoted>"(?:[^"\\\r\n]|\\.)*+")
      | (?P<number>-?[0-9]\w*)
      | (?P<symbol><?(?:--?|==?)>|:=|&&|\|\||/\\|\\/|[=!<]=|<-|.)""",
    re.VERBOSE,
)
CONSTANTS = {"true": TRUE, "1": TRUE, "false": FALSE, "0": FALSE}
INTEGER = re.compile(r"-?[0-9]{1,100}")  # int() refuses thousands of digits
LINE_END = re.compile(r"\r\n?|\n")
# What may be written as `name(a, b)`, and the number of formulas if it is fixed.
CALLS = dict.fromkeys((*COUNTS, "and", "or", "xor")) | {"ite": 3, "implies": 2, "iff": 2}
BINARY = {symbol: kind for kind, symbol in SYMBOLS.items() if kind != "not"}
# What is refused, since notations differ on what it means or how tightly it binds.
HINTS = {"*": "&", "·": "&", "+": "| or ^", "-": "!", "'": "! before the formula"}
HINTS |= dict.fromkeys(("==", "="), "<->, which binds loosest") | dict.fromkeys(("!=", "≠"), "^")
HINTS |= dict.fromkeys(("<-", "<=", "←", "⇐"), "->, with the sides swapped")
EXCERPT = 40  # characters that an error shows on either side of the place


class Token(NamedTuple):
    kind: str
    text: str
    position: int
    meaning: str  # the text in satcore's own notation


class Pending(NamedTuple):
    """An operator or a bracket that waits for its operands."""

    kind: str
    position: int
    first_operand: int = 0
    bound: int = 0
    call: str = ""  # the function that a bracket belongs to
    weights: list[int] | None = None  # of a count's operands so far


def parse(text: str) -> Formula:
    """Read a formula such as `a & !b -> c`.

    From the tightest to the loosest, the operators are `!`, `&`, `^`, `|`, `->` and `<->`.
    `->` groups to the right, the others to the left. Other spellings, such as `not`, `and`, `&&`,
    `=>` and `∧`, bind as these do.
    """
    if not isinstance(text, str):
        raise TypeError(f"expected text, not {type(text).__name__}")
    return Parser(text.removeprefix("\N{BYTE ORDER MARK}")).document()


def tokenize(text: str) -> Iterator[Token]:
    """Ends with an `end` token, placed just after the last real one."""
    end = 0
    for match in TOKEN.finditer(text):
        if match.lastgroup != "blank":
            kind, written, end = match.lastgroup or "", match.group(), match.end()
            if written.lower() in WORDS:
                yield Token("word", written, match.start(), WORDS[written.lower()])
            else:
                yield Token(kind, written, match.start(), SIGNS.get(written, written))
    yield Token("end", "", end, "")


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
            if kind := BINARY.get(self.token.meaning):
                self.apply_operators(PRECEDENCE[kind] + (kind == "implies"))
                self.pending.append(Pending(kind, self.advance().position))
                continue
            self.apply_operators()
            if not self.pending:
                return self.operands.pop()
            if self.token.kind == "end":
                raise self.error(self.pending[-1].position, "this '(' is never closed")
            if not self.pending[-1].call:
                raise self.unexpected("an operator or ')'")
            self.expect(",", "an operator, ',' or ')'")
            self.weight()

    def operand(self) -> None:
        """Reads negations and opening brackets, up to and including a name or a constant."""
        while True:
            meaning, call = self.token.meaning, self.token.text.lower()
            if meaning == "!":
                self.pending.append(Pending("not", self.advance().position))
            elif meaning == "(":
                self.pending.append(Pending("(", self.advance().position))
            elif call in CALLS and self.following.text == "(":
                self.advance()
                position = self.advance().position
                bracket = Pending("(", position, len(self.operands), call=call)
                if call not in COUNTS:
                    self.pending.append(bracket)
                    continue
                self.pending.append(bracket._replace(bound=self.integer(), weights=[]))
                if self.token.text == ")":
                    return
                self.expect(",", "',' or ')'")
                self.weight()
            elif meaning in CONSTANTS:
                self.operands.append(CONSTANTS[self.advance().meaning])
                return
            else:
                name = self.name("a formula")
                if name not in self.meanings:
                    self.meanings[name] = Var(name)
                self.operands.append(self.meanings[name])
                return

    def name(self, expected: str) -> str:
        kind, text, position, _ = self.token
        if text == '"':
            raise self.error(position, "this quote is never closed")
        if kind == "word":
            reason = f'expected {expected}, found {text!r}; write "{text}" for a variable'
            raise self.error(position, reason)
        if kind not in ("name", "quoted"):
            raise self.unexpected(expected)
        self.advance()
        try:
            return text if kind == "name" else str(json.loads(text, strict=False))
        except json.JSONDecodeError as error:
            raise self.error(position + error.pos, "invalid escape in a quoted name") from None

    def weight(self) -> None:
        """An operand of a count may start with one, as in `3*a`."""
        if (weights := self.pending[-1].weights) is not None:
            weighted = self.token.kind == "number" and self.following.text == "*"
            weights.append(self.integer() if weighted else 1)
            if weighted:
                self.advance()

    def integer(self) -> int:
        if not INTEGER.fullmatch(self.token.text):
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
        _, position, first, bound, call, weights = self.pending.pop()
        given = len(self.operands) - first
        if CALLS.get(call) not in (None, given):
            raise self.error(position, f"{call} takes {CALLS[call]} formulas, not {given}")
        if call in BINARY.values() and given == 1:  # as in the slip `a or and (b)`
            raise self.error(position, f"{call} takes at least 2 formulas")
        try:
            label = None if weights is None else count_label(bound, weights)
        except ValueError as error:
            raise self.error(position, str(error)) from None
        if call:
            self.combine(call, first, label)
        self.advance()

    def combine(self, kind: str, first: int, label: object = None) -> None:
        self.operands[first:] = [node(kind, tuple(self.operands[first:]), label)]

    def advance(self) -> Token:
        token, self.token = self.token, self.following
        self.following = next(self.tokens, self.token)
        return token

    def expect(self, symbol: str, expected: str) -> None:
        if self.token.text != symbol:
            raise self.unexpected(expected)
        self.advance()

    def unexpected(self, expected: str) -> ParseError:
        kind, text, position, _ = self.token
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
