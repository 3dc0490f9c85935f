"""The implication graph of a conflict, as data and as Graphviz DOT."""

# The annotations are evaluated here: `typing` would look for their names in `satcore.explain`.

from dataclasses import dataclass
from itertools import chain
from typing import TypeAlias

from satcore._base.wording import one_line

Clause: TypeAlias = tuple[int, ...]
Edge: TypeAlias = tuple[int, int]

CONFLICT = 0  # stands for the conflict where a node is named by its literal


@dataclass(frozen=True, slots=True)
class Node:
    """An assignment. `reason` is None for a decision, and `name` is that of the variable."""

    literal: int
    level: int
    reason: Clause | None
    name: str


@dataclass(frozen=True, slots=True)
class ImplicationGraph:
    """The assignments of a conflict's level that lead to it, and the earlier ones that they use.

    An edge is a pair of literals, cause and effect, where 0 is the conflict. `uips` starts with
    the first UIP, the one nearest the conflict. `cut` holds the edges that enter `conflict_side`.
    Their causes, negated, are the learned clause, but for those of level 0. Both are empty if the
    conflict teaches nothing.
    """

    level: int
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    uips: tuple[int, ...]
    conflict_side: tuple[int, ...]
    cut: tuple[Edge, ...]

    def to_dot(self) -> str:
        """Decisions are boxes, UIPs have two borders, and the edges of the cut are dashed."""
        lines = ["rankdir=LR", "node [style=filled, fillcolor=white]"]
        uips = set(self.uips)
        lines += (f'"{node.literal}" [{self._attributes(node, uips)}]' for node in self.nodes)
        lines.append(f'"{CONFLICT}" [label="conflict", shape=octagon, fillcolor=salmon]')
        if self.conflict_side:
            members = " ".join(f'"{literal}"' for literal in self.conflict_side)
            style = 'label="conflict side"; style=dashed; color=red; bgcolor=mistyrose'
            lines.append(f"subgraph cluster_conflict_side {{ {style}; {members} }}")
        cut = set(self.cut)
        for cause, effect in self.edges:
            style = " [style=dashed, color=red]" if (cause, effect) in cut else ""
            lines.append(f'"{cause}" -> "{effect}"{style}')
        return "digraph implications {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"

    def _attributes(self, node: Node, uips: set[int]) -> str:
        sign = "¬" if node.literal < 0 else ""
        attributes = [f'label="{sign}{_dot_text(node.name)} @{node.level}"']
        if node.reason is None:
            attributes.append("shape=box")
        if node.level < self.level:
            attributes.append("fillcolor=gray90")
        if node.literal in uips:
            attributes.append("peripheries=2")
        if self.uips[:1] == (node.literal,):
            attributes.append('xlabel="first UIP"')
        return ", ".join(attributes)


def _dot_text(text: str) -> str:
    """Graphviz reads backslash escapes and HTML entities, even in a quoted label."""
    return one_line(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")


def implication_graph(
    trail: dict[int, Node], false_clause: Clause, level: int, learned: Clause
) -> ImplicationGraph:
    """Walks back from the conflict through its level. `trail` is by literal, and in order."""
    conflict = Node(CONFLICT, level, false_clause, "")
    blamed = {-literal for literal in learned}
    side = {CONFLICT} if learned else set()
    waiting = {CONFLICT}  # of this level: met, and not yet walked through
    inner: list[Node] = []
    earlier: dict[int, Node] = {}
    edges: list[Edge] = []
    uips: list[int] = []
    for node in chain([conflict], reversed(trail.values())):
        if node.literal not in waiting:
            continue
        waiting.remove(node.literal)
        if node is not conflict:
            inner.append(node)
            if level and not waiting:
                uips.append(node.literal)
        for literal in reversed(node.reason or ()):
            if literal == node.literal:
                continue
            cause = trail[-literal]
            edges.append((cause.literal, node.literal))
            if cause.level < level:
                earlier[cause.literal] = cause
                continue
            waiting.add(cause.literal)
            if node.literal in side and cause.literal not in blamed:
                side.add(cause.literal)
        if not waiting:
            break

    inner.reverse()
    edges.reverse()
    nodes = sorted(earlier.values(), key=lambda node: (node.level, abs(node.literal))) + inner
    return ImplicationGraph(
        level=level,
        nodes=tuple(nodes),
        edges=tuple(edges),
        uips=tuple(uips),
        conflict_side=tuple(node.literal for node in (*inner, conflict) if node.literal in side),
        cut=tuple(edge for edge in edges if edge[0] not in side and edge[1] in side),
    )
