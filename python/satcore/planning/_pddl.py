"""Reads a domain and a problem, and checks that they fit together."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeAlias

from satcore._base.wording import one_line
from satcore.planning._clock import no_full_collections
from satcore.planning._errors import PddlError
from satcore.planning._grounding import LiftedProblem, Schema
from satcore.planning._pddl_formulas import Formulas, atoms_of
from satcore.planning._pddl_names import TOTAL_COST, Names
from satcore.planning._pddl_text import Group, pddl_lines, read_definition, shown
from satcore.planning._problem import Problem

Sections: TypeAlias = dict[str, list[Group]]  # by their first word

# `:requirements` is ignored, as files declare too much as often as too little. `:length` is a hint.
SECTIONS = {
    "domain": (":requirements", ":types", ":constants", ":predicates", ":functions", ":action"),
    "problem": (":domain", ":requirements", ":objects", ":init", ":goal", ":metric", ":length"),
}
UNSUPPORTED_SECTIONS = {
    **dict.fromkeys([":derived", ":axiom"], "derived predicates"),
    **dict.fromkeys([":process", ":event"], "processes and events"),
    **dict.fromkeys([":task", ":method", ":htn"], "hierarchical tasks"),
    ":durative-action": "durative actions",
    ":constraints": "trajectory constraints",
}
ACTION_PARTS = (":parameters", ":precondition", ":effect")


def read_pddl(domain: str | os.PathLike[str], problem: str | os.PathLike[str]) -> Problem:
    """Read two files. Facts and the names of actions are tuples of strings in lower case."""
    sources = os.fsdecode(domain), os.fsdecode(problem)
    if any("(define" in source.lower() for source in sources):
        raise ValueError("read_pddl takes paths; parse_pddl takes text")
    with no_full_collections():
        return _translate(_read(sources[0], "domain"), _read(sources[1], "problem"), *sources)


def parse_pddl(domain: str, problem: str) -> Problem:
    """Like `read_pddl`, for the texts themselves."""
    for text in domain, problem:
        if not isinstance(text, str):
            raise TypeError(f"expected PDDL text, not {type(text).__name__}; read_pddl takes paths")
    sources = "the domain", "the problem"
    with no_full_collections():
        return _translate(_parse(domain, "domain"), _parse(problem, "problem"), *sources)


def _read(path: str, kind: str) -> Group:
    with open(path, "rb") as file, _blaming(path):
        return read_definition(pddl_lines(file), kind)


def _parse(text: str, kind: str) -> Group:
    with _blaming(f"the {kind}"):
        return read_definition(io.StringIO(text, newline=None), kind)


@contextmanager
def _blaming(source: str) -> Iterator[None]:
    try:
        yield
    except PddlError as error:
        raise PddlError(f"{one_line(source)}: {error}") from None


def _translate(domain: Group, problem: Group, domain_source: str, problem_source: str) -> Problem:
    with _blaming(domain_source):
        domain_name, rules = _sections(domain, "domain")
        names = _declarations(rules)
    with _blaming(problem_source):
        _, task = _sections(problem, "problem")
        _check_problem(task, domain_name)
        for section in task[":objects"]:
            names.add_objects(section)
    with _blaming(domain_source):
        schemas = _schemas(rules[":action"], names)
    with _blaming(problem_source):
        initial, values = Formulas(names, "the initial state").state(task[":init"])
        goal = Formulas(names, "the goal").conjunction(task[":goal"][0].group(1, "a condition"))
    conditions = (atom for schema in schemas for atom in schema.requires + schema.forbids)
    if any(atom[0] == "=" for atom in conditions) or any(atom[0] == "=" for atom, _ in goal):
        initial += [("=", name, name) for name in names.objects]
    has_costs = bool(task[":metric"]) or any(schema.costs for schema in schemas)
    if not has_costs:
        schemas = [replace(schema, costs=(1,)) for schema in schemas]
    return LiftedProblem(
        initial, atoms_of(goal, True), atoms_of(goal, False), schemas, values if has_costs else None
    )


def _sections(definition: Group, kind: str) -> tuple[str, Sections]:
    """The name and the sections, which may come in any order."""
    title = definition.group(1, kind)
    title.end(2)
    sections: Sections = {head: [] for head in SECTIONS[kind]}
    for section in definition.groups("a section in brackets", 2):
        if section.head in UNSUPPORTED_SECTIONS:
            raise section.unsupported(UNSUPPORTED_SECTIONS[section.head])
        if section.head not in sections:
            raise section.unexpected(0, f"a section of a {kind}: {', '.join(sections)}")
        sections[section.head].append(section)
    for section in sections[":requirements"]:
        for position, item in enumerate(section):
            if isinstance(item, Group):  # it would hide a section that a stray bracket put there
                raise section.unexpected(position, "a requirement, such as :strips")
    return title.name(1), sections


def _declarations(rules: Sections) -> Names:
    names = Names()
    for head, add in (
        (":types", names.add_types),
        (":constants", names.add_objects),
        (":predicates", names.add_predicates),
        (":functions", names.add_functions),
    ):
        for section in rules[head]:
            add(section)
    return names


def _check_problem(task: Sections, domain_name: str) -> None:
    for section in task[":domain"]:
        section.end(2)
        if (wanted := section.name(1)) != domain_name:
            raise section.fault(f"it is for the domain {shown(wanted)}, not {shown(domain_name)}")
    for head in ":init", ":goal":
        if not task[head]:
            raise PddlError(f"it has no ({head} ...)")
    goal, *others = task[":goal"]
    if others:
        raise others[0].fault("there is a second goal; join the two with (and ...)")
    if len(goal) > 2:
        raise goal.unexpected(2, "')', as the parts of a goal go in one (and ...)")
    for metric in task[":metric"]:
        if metric[1:] not in (["minimize", [TOTAL_COST]], ["minimize", TOTAL_COST]):
            raise metric.unsupported(f"plan metrics other than minimize ({TOTAL_COST})")


def _schemas(actions: list[Group], names: Names) -> list[Schema]:
    schemas, seen = [], set()
    for action in actions:
        if (name := action.name(1)) in seen:
            raise action.fault(f"there are two actions called {shown(name)}")
        seen.add(name)
        where = f"action {shown(name)}"
        declared, precondition, effect = _parts(action, where)
        parameters = names.parameters(declared, where)
        for case, outcome in Formulas(names, where, parameters).variants(precondition, effect):
            requires, forbids = atoms_of(case, True), atoms_of(case, False)
            adds, deletes = atoms_of(outcome.literals, True), atoms_of(outcome.literals, False)
            schemas.append(
                Schema(name, parameters, requires, forbids, adds, deletes, outcome.costs)
            )
    return schemas


def _parts(action: Group, where: str) -> list[Group]:
    """Each may be left out, and they may come in any order."""
    parts: dict[str, Group] = {}
    for position in range(2, len(action), 2):
        keyword = action[position]
        if isinstance(keyword, Group) or keyword not in ACTION_PARTS:
            raise action.unexpected(position, f"a part of {where}: {', '.join(ACTION_PARTS)}")
        if keyword in parts:
            raise action.fault(f"{where} has {keyword} twice", position)
        parts[keyword] = action.group(position + 1, f"'(' after {keyword}")
    return [parts.get(keyword, Group(action.line)) for keyword in ACTION_PARTS]
