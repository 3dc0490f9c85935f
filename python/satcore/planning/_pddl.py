"""Reads a domain and a problem with the `pddl` package, and checks that they fit together."""

# mypy: disable-error-code="import-untyped, import-not-found"

from __future__ import annotations

import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from satcore.planning._errors import PddlError
from satcore.planning._grounding import Atom, LiftedProblem, Schema
from satcore.planning._pddl_text import decode, original, prepare
from satcore.planning._problem import Problem

ROOT_TYPE = "object"
# The package's own message goes on to list the types that `prepare` has added.
UNKNOWN_TYPE = re.compile(r"types \['(.*)'\] of term \w+\((.*)\) are not in available types.*")


def read_pddl(domain: str | os.PathLike[str], problem: str | os.PathLike[str]) -> Problem:
    """Read two files. Facts and the names of actions are tuples of strings in lower case."""
    paths = os.fspath(domain), os.fspath(problem)
    texts = []
    for path in paths:
        if "(define" in str(path).lower():
            raise ValueError("read_pddl takes paths; parse_pddl takes text")
        with open(path, "rb") as file:
            texts.append(decode(file.read()))
    return _translate(texts[0], texts[1], *paths)


def parse_pddl(domain: str, problem: str) -> Problem:
    """Like `read_pddl`, for the texts themselves."""
    for text in domain, problem:
        if not isinstance(text, str):
            raise TypeError(f"expected PDDL text, not {type(text).__name__}; read_pddl takes paths")
    return _translate(domain, problem, "the domain", "the problem")


def _translate(domain_text: str, problem_text: str, domain_name: str, problem_name: str) -> Problem:
    with _blaming(domain_name):
        domain = _parse(domain_text, "domain")
        world = World(domain)
    with _blaming(problem_name):
        problem = _parse(problem_text, "problem")
        if problem.domain_name != domain.name:
            wanted, given = original(problem.domain_name), original(domain.name)
            raise PddlError(f"it is for the domain {wanted}, not {given}")
        world.add_objects(problem.objects)
        initial, denied = world.literals(problem.init, "the initial state")
        goal, forbids = world.literals([problem.goal], "the goal")
        if both := set(initial).intersection(denied):
            raise PddlError(f"the initial state has ({' '.join(min(both))}) and its negation")
    with _blaming(domain_name):
        schemas = world.schemas(domain.actions)
    conditions = [*goal, *forbids, *(atom for s in schemas for atom in s.requires + s.forbids)]
    if any(atom[0] == "=" for atom in conditions):
        initial += [("=", name, name) for name in world.objects[ROOT_TYPE]]
    return LiftedProblem(sorted(initial), goal, forbids, schemas)


@contextmanager
def _blaming(source: str) -> Iterator[None]:
    try:
        yield
    except PddlError as error:
        raise PddlError(f"{source}: {error}") from None


def _parse(text: str, kind: str) -> Any:
    try:
        from lark import UnexpectedInput
        from pddl.parser.domain import DomainParser
        from pddl.parser.problem import ProblemParser
    except ImportError as error:
        raise ImportError("reading PDDL needs an extra: pip install 'satcore[plan]'") from error

    prepared = prepare(text, kind)
    parser = DomainParser() if kind == "domain" else ProblemParser()
    had_limit = hasattr(sys, "tracebacklimit")
    limit = getattr(sys, "tracebacklimit", 0)
    try:
        return parser(prepared)
    except UnexpectedInput as error:
        token = getattr(error, "token", None)
        if token is not None and token.type == "$END":
            raise PddlError("the text ends too early: a ')' is missing") from None
        found = original(getattr(error, "char", token))
        raise PddlError(f"line {error.line}: unexpected {found!r}") from None
    except MemoryError:
        raise
    except Exception as error:  # the package reports bad input by many types, assertions included
        message = UNKNOWN_TYPE.sub(r"\2 has the undeclared type \1", original(error))
        raise PddlError(message) from None
    finally:
        # The package switches off tracebacks for the whole process, and leaves them off on errors.
        sys.tracebacklimit = limit
        if not had_limit:
            del sys.tracebacklimit


class World:
    """The types, objects and predicates that have been declared."""

    def __init__(self, domain: Any) -> None:
        self._parents = {
            original(child): original(parent or ROOT_TYPE) for child, parent in domain.types.items()
        }
        self._types = {*self._parents, *self._parents.values()}
        self._arities = {(original(each.name), each.arity) for each in domain.predicates}
        self._arities.add(("=", 2))
        self.objects: dict[str, set[str]] = defaultdict(set)  # by type
        self.add_objects(domain.constants)

    def add_objects(self, objects: Iterable[Any]) -> None:
        for each in sorted(objects):
            name, kind = original(each.name), original(each.type_tag or ROOT_TYPE)
            if kind not in self._types:
                raise PddlError(f"object {name} has the undeclared type {kind}")
            self.objects[ROOT_TYPE].add(name)
            while kind != ROOT_TYPE:
                self.objects[kind].add(name)
                kind = self._parents.get(kind, ROOT_TYPE)

    def schemas(self, actions: Iterable[Any]) -> list[Schema]:
        schemas: dict[str, Schema] = {}
        for action in sorted(actions, key=lambda action: original(action.name)):
            name = original(action.name)
            if name in schemas:
                raise PddlError(f"there are two actions called {name}")
            parameters = {original(each): self._range(each) for each in action.parameters}
            requires, forbids = self.literals([action.precondition], f"action {name}", parameters)
            adds, deletes = self.literals([action.effect], f"action {name}", parameters)
            if any(atom[0] == "=" for atom in adds + deletes):
                raise PddlError(f"action {name} has an equality as an effect")
            schemas[name] = Schema(name, parameters, requires, forbids, adds, deletes)
        return list(schemas.values())

    def literals(
        self, formulas: Iterable[Any], where: str, parameters: Iterable[str] = ()
    ) -> tuple[list[Atom], list[Atom]]:
        """The positive and the negative atoms of a conjunction."""
        from pddl.logic.base import And, Not, Or
        from pddl.logic.predicates import Predicate

        atoms: dict[bool, set[Atom]] = {True: set(), False: set()}
        waiting = [(formula, True) for formula in formulas]
        while waiting:
            formula, positive = waiting.pop()
            if isinstance(formula, Predicate):
                atoms[positive].add(tuple(map(original, (formula.name, *formula.terms))))
            elif isinstance(formula, Not):
                waiting.append((formula.argument, not positive))
            elif isinstance(formula, And) and positive:
                waiting += [(operand, True) for operand in formula.operands]
            elif formula != Or():  # which is how the package reads an empty "()"
                raise PddlError(f"not supported: disjunctive conditions (in {where})")
        for atom in sorted(atoms[True] | atoms[False]):
            self._check(atom, where, parameters)
        return sorted(atoms[True]), sorted(atoms[False])

    def _range(self, parameter: Any) -> frozenset[str]:
        kinds = map(original, parameter.type_tags or [ROOT_TYPE])
        return frozenset().union(*(self.objects[kind] for kind in kinds))

    def _check(self, atom: Atom, where: str, parameters: Iterable[str]) -> None:
        predicate, *terms = atom
        unknown = [t for t in terms if t not in self.objects[ROOT_TYPE] and t not in parameters]
        if (predicate, len(terms)) not in self._arities:
            arities = [arity for name, arity in self._arities if name == predicate]
            fault = (
                f"{predicate} has arity {arities[0]}" if arities else f"{predicate} is undeclared"
            )
        elif unknown:
            fault = f"{unknown[0]} is undeclared"
        else:
            return
        raise PddlError(f"{where} has ({' '.join(atom)}), but {fault}")
