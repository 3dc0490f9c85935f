"""Rewrites PDDL as people save it into what the `pddl` package accepts.

No rewriting adds or removes a line, so line numbers stay true.
"""

from __future__ import annotations

import codecs
import re

from satcore.planning._errors import PddlError

# The package refuses these words as names, and `object` even as the type of a parameter. They get
# a suffix in upper case, which no name of the lower-cased text has.
SUFFIX = "-NAME"
RESERVED = re.compile(
    r"(?<![\w:-])(object|number|assign|increase|decrease|scale-up|scale-down|maximize|minimize"
    r"|(?:domain|problem)(?!\s+[\w-]+\s*\)\s*\(\s*:))(?![\w-])"
)
# It also refuses `=` in a goal, so equality goes in as a predicate.
EQUALS = "EQUALS"

UNSUPPORTED = {
    r"\(\s*(:durative-action)": "durative actions",
    r"\(\s*(:derived|:axiom)": "derived predicates",
    r"\(\s*(:process|:event)": "processes and events",
    r"\(\s*(:task|:method|:htn)": "hierarchical tasks",
    r"\(\s*(:constraints)": "trajectory constraints",
    r"\(\s*(preference)\s+(?:[\w-]+\s*)?\(": "preferences",
    r"\(\s*(total-cost)\s*\)": "action costs",
    r"\(\s*(:functions)": "numeric fluents",
    r"\(\s*(increase|decrease|assign|scale-up|scale-down|[<>]?=|<|>)\s*[(\d]": "numeric fluents",
    r"\(\s*(:metric)": "plan metrics",
    r"\(\s*(at\s+[\d.]+)\s*\(": "timed initial literals",
    r"\(\s*(when)\s*\(": "conditional effects",
    r"\(\s*(forall|exists)\s*\(": "quantifiers",
    r"\(\s*(or|imply)\s*[()]": "disjunctive conditions",
    r"\(\s*(oneof|probabilistic)[\s(]": "non-deterministic effects",
}
REQUIREMENTS = re.compile(r"\(\s*:requirements[^()]*\)")
DOMAIN_HEAD = re.compile(r"(\(\s*domain\s[^()]*\))(?:(\s*)\(\s*:types\b)?")
# An action's name, its parameters, and the rest up to its last bracket, before the next section.
ACTION = re.compile(
    r"(\(\s*:action\s+([\w-]++))(\s*:parameters\s*\((?:[^()]|\([^()]*\))*+\))?"
    r"(.*?)(?=\)\s*\(\s*:|\)\s*\)\s*\Z)",
    re.DOTALL,
)


def decode(content: bytes) -> str:
    """Bytes that are not UTF-8 are harmless in comments, and a syntax error elsewhere."""
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if wide else "utf-8", "replace")


def prepare(text: str, kind: str) -> str:
    """`kind` is "domain" or "problem"."""
    text = re.sub(r"\r\n?", "\n", text.removeprefix("\N{BYTE ORDER MARK}")).lower()
    text = re.sub(r";.*|\(\s*?in-package [^()\n]*\)|\x1a", "", text)
    _check_kind(text, kind)
    _refuse_unsupported(text)
    # What counts is what the text uses: files declare too much as often as too little.
    text = REQUIREMENTS.sub(lambda match: "\n" * match[0].count("\n"), text)
    text = RESERVED.sub(rf"\1{SUFFIX}", text)
    text = re.sub(r"(\(\s*)=", rf"\1{EQUALS} ", text)
    if kind == "problem":
        return text
    return ACTION.sub(_complete_action, DOMAIN_HEAD.sub(_complete_head, text, count=1))


def original(text: object) -> str:
    """Undoes the renaming, in a name or a message."""
    return str(text).replace(SUFFIX, "").replace(EQUALS, "=")


def _check_kind(text: str, kind: str) -> None:
    head = re.match(r"\s*\(\s*define\s*\(\s*(domain|problem)\s", text)
    if head is None:
        raise PddlError(f"not a PDDL {kind}: it does not start with (define ({kind} ...)")
    if head[1] != kind:
        raise PddlError(f"expected a {kind}, but this is a {head[1]}; the domain comes first")


def _refuse_unsupported(text: str) -> None:
    found: dict[str, str] = {}
    for pattern, feature in UNSUPPORTED.items():
        if match := re.search(pattern, text):
            line = text.count("\n", 0, match.start(1)) + 1
            found.setdefault(feature, f"{feature} ({match[1]!r}, line {line})")
    if found:
        raise PddlError(f"not supported: {', '.join(found.values())}")


def _complete_head(match: re.Match[str]) -> str:
    """Allows typing, and makes `object` known as the parent of a type that nothing has."""
    types = f"{match[1]} (:requirements :typing) (:types UNUSED{SUFFIX} - object{SUFFIX} "
    return types + (")" if match[2] is None else "\n" * match[0].count("\n", len(match[1])))


def _complete_action(match: re.Match[str]) -> str:
    """The package needs all three parts of an action, and PDDL lets each be left out."""
    head, name, parameters, rest = match.groups("")
    names = re.findall(r"\?[\w-]+", parameters)
    if len(set(names)) < len(names):
        raise PddlError(f"action {original(name)} has two parameters of the same name")
    precondition = "" if ":precondition" in rest else " :precondition ()"
    effect = "" if ":effect" in rest else " :effect ()"
    return f"{head}{parameters or ' :parameters ()'}{precondition}{rest}{effect}"
