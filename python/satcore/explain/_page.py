"""Writes a run as one HTML page.

The user's text reaches the page only inside a block of JSON, and the scripts show it only as text.
The page's policy allows its own style and script, by their hashes, and nothing else.
"""

from __future__ import annotations

import base64
import hashlib
import html
import json
from collections import defaultdict
from collections.abc import Sequence
from importlib import resources
from string import Template
from typing import TYPE_CHECKING, Any

from satcore import CNF, Options, Status
from satcore.explain._events import (
    Backjump,
    Conflict,
    Decision,
    Event,
    Forgetting,
    Implication,
    Learning,
    Reopening,
)

if TYPE_CHECKING:
    from satcore.explain._graph import Clause

SCRIPTS = ("run", "elements", "narration", "layout", "graph", "panels", "controls")
DEFAULT_HEURISTICS = {"split": "ordered", "dpll": "ordered", "grasp": "dlis", "minisat": "vsids"}
# Each step evaluates every clause on the page. Past this many, it has only those the run uses.
LISTED_CLAUSES = 20_000
FRAME_HEIGHT = 780  # pixels


def page(
    events: Sequence[Event],
    status: Status,
    clauses: CNF,
    options: Options,
    names: dict[int, str],
    title: str,
) -> str:
    table = _ClauseTable(clauses, events)
    steps = [{"kind": type(event).__name__.lower(), **_details(event, table)} for event in events]
    default = options.decide == "default"
    data = {
        "title": title,
        "algorithm": options.algorithm,
        "heuristic": DEFAULT_HEURISTICS[options.algorithm] if default else options.decide,
        "maxLearnedSize": options.max_learned_size,
        "status": status.name,
        "names": names,
        "variableCount": clauses.num_vars,
        "clauseCount": len(clauses),
        "listedCount": table.inputs,
        "clauses": table.rows,
        "events": steps,
    }
    style = _asset("page.css")
    script = '"use strict";\n' + "\n".join(_asset(f"{name}.js") for name in SCRIPTS)
    return Template(_asset("page.html")).substitute(
        style=style,
        style_hash=_hash(style),
        script=script,
        script_hash=_hash(script),
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def frame(content: str, algorithm: str) -> str:
    """A frame keeps the page's styles, ids and keys apart from those of a notebook."""
    return (
        f'<iframe title="A run of {algorithm}" sandbox="allow-scripts" '
        f'style="width: 100%; height: {FRAME_HEIGHT}px; border: 1px solid #ccc" '
        f'srcdoc="{html.escape(content)}"></iframe>'
    )


def _asset(name: str) -> str:
    return (resources.files("satcore.explain") / "assets" / name).read_text(encoding="utf-8")


def _hash(text: str) -> str:
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()


class _ClauseTable:
    """The clauses on the page. The engine names a clause by its literals, and the page by place."""

    def __init__(self, clauses: CNF, events: Sequence[Event]) -> None:
        self.rows: list[tuple[str, Clause]] = []
        self._inputs: dict[frozenset[int], int] = {}
        self._kept: defaultdict[frozenset[int], list[int]] = defaultdict(list)
        used = {frozenset(event.clause) for event in events if isinstance(event, Conflict)}
        used.update(frozenset(event.reason) for event in events if isinstance(event, Implication))
        for number, clause in enumerate(clauses, 1):
            literals = frozenset(clause)
            needed = (literals in used or not literals) and literals not in self._inputs
            if needed:
                self._inputs[literals] = len(self.rows)
            if needed or number <= LISTED_CLAUSES:
                self.rows.append((f"c{number}", tuple(dict.fromkeys(clause))))
        self.inputs = len(self.rows)

    def find(self, clause: Clause) -> int:
        copies = self._kept.get(frozenset(clause))
        return copies[-1] if copies else self._inputs[frozenset(clause)]

    def learn(self, clause: Clause) -> int:
        place = len(self.rows)
        self.rows.append((f"L{place - self.inputs + 1}", clause))
        self._kept[frozenset(clause)].append(place)
        return place

    def forget(self, clause: Clause) -> int:
        return self._kept[frozenset(clause)].pop(0)


def _details(event: Event, table: _ClauseTable) -> dict[str, Any]:
    match event:
        case Decision(literal, level, flipped, scripted):
            return {"literal": literal, "level": level, "flipped": flipped, "scripted": scripted}
        case Implication(literal, level, reason):
            return {"literal": literal, "level": level, "clause": table.find(reason)}
        case Conflict(clause, level, graph):
            return {
                "level": level,
                "clause": table.find(clause),
                "causes": [node.literal for node in graph.nodes if node.level == level],
                "uips": graph.uips,
                "side": graph.conflict_side,
            }
        case Learning(clause):
            return {"clause": table.learn(clause)}
        case Forgetting(clause):
            return {"clause": table.forget(clause)}
        case Backjump(level) | Reopening(level):
            return {"level": level}
        case _:
            return {"level": 0}
