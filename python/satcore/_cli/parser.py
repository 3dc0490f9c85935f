"""The parser of every subcommand: argparse, with values for switches and errors of one line."""

from __future__ import annotations

import argparse
from functools import partial
from typing import Any, NoReturn

from satcore._cli.console import complain
from satcore._cli.suggestions import flag_near

EXIT_USAGE = 2
TRUTHS = {"true": True, "1": True, "false": False, "0": False}


class Parser(argparse.ArgumentParser):
    """A switch takes a value only after `=`, as in Kissat, so a word after it is still a file."""

    def __init__(self, prog: str, description: str, **settings: Any) -> None:
        super().__init__(
            prog,
            description=description,
            allow_abbrev=False,
            formatter_class=partial(
                argparse.RawDescriptionHelpFormatter, max_help_position=30, width=100
            ),
            **settings,
        )
        # Spellings that the help leaves out, each with the listed switch that it undoes.
        self.opposites: dict[str, str] = {}
        self.hint = ""  # what to say of any bad usage, if its likely cause is known beforehand
        self._unknown_flags: list[str] = []

    def parse_args(self, words: list[str]) -> argparse.Namespace:  # type: ignore[override]
        return super().parse_args(self._respelled(words))

    def parse_intermixed_args(self, words: list[str]) -> argparse.Namespace:  # type: ignore[override]
        return super().parse_intermixed_args(self._respelled(words))

    def error(self, message: str) -> NoReturn:
        complain("error", f"{self._likely_cause() or message} (see {self.prog} --help)")
        raise SystemExit(EXIT_USAGE)

    def _likely_cause(self) -> str:
        """A mistyped word makes argparse complain of others, such as a flag that is now missing."""
        if self.hint or not self._unknown_flags:
            return self.hint
        typed = self._unknown_flags[0]
        meant = flag_near(typed, self._flags())
        return f"there is no flag {typed}" + (f"; did you mean {meant}?" if meant else "")

    def _flags(self) -> list[str]:
        return [flag for flag in (*self._option_string_actions, *self.opposites) if "=" not in flag]

    def _respelled(self, given: list[str]) -> list[str]:
        """The same words, with each switch as argparse knows it."""
        words = list(given)
        for index, word in enumerate(words):
            if word == "--":
                break
            if not word.startswith("-") or " " in word:  # with a blank it can be a formula
                continue
            following = "".join(words[index + 1 : index + 2])
            if word in self.opposites and following.lower() in TRUTHS:
                self.error(f"a switch takes its value after '=', as in {word}={following}")
            words[index] = self._respelled_flag(word)
        return words

    def _respelled_flag(self, word: str) -> str:
        typed, has_value, value = word.partition("=")
        if not typed.startswith("--"):
            if f"-{typed}" in self._flags():  # it lacks a dash
                self._unknown_flags.append(typed)
            return word
        flag = self.opposites.get(typed, typed)
        action = self._option_string_actions.get(flag)
        if action is None:
            self._unknown_flags.append(typed)
            return word
        if action.nargs != 0 or not isinstance(action.const, bool):
            return word
        truth = TRUTHS.get(value.lower()) if has_value else True
        if truth is None:
            self.error(f"{typed} takes true, false, 1 or 0, not {value!r}")
        return flag if truth == (flag == typed) else self._undoing(flag, action)

    def _undoing(self, flag: str, action: argparse.Action) -> str:
        """A hidden flag that undoes this switch."""
        undoing = f"{flag}=false"
        if undoing not in self._option_string_actions:
            hidden: dict[str, Any] = {"default": argparse.SUPPRESS, "help": argparse.SUPPRESS}
            kind = "store_false" if action.const else "store_true"
            self.add_argument(undoing, dest=action.dest, action=kind, **hidden)
        return undoing
