"""Symmetric formulas: families of any size, and small ones and near misses for the fuzzer."""

import collections
import itertools

from support import formulas, specialists

# With these, symmetry gets its turn before the first decision, and no other specialist is quicker.
SYMMETRY_FIRST = {
    "symmetry": True,
    "simplify_interval": 0,
    "lucky": False,
    "parity": False,
    "counting": False,
}


def numbering():
    """A dictionary that gives each new key the next variable."""
    return collections.defaultdict(itertools.count(1).__next__)


def exclusions(groups):
    return [pair for group in groups for pair in formulas.at_most(1, group)]


def bijection(pigeons, holes):
    """The pigeonhole formula in which no pigeon has two holes, and no hole is empty."""
    clauses = formulas.pigeonhole(pigeons, holes)
    rows = clauses[:pigeons]
    return clauses + exclusions(rows) + [list(column) for column in zip(*rows, strict=True)]


def clique_colouring(vertices, clique, colours, functional=False):
    """Is there a graph that has such a clique, and such a colouring?"""
    var, pairs = numbering(), list(itertools.combinations(range(vertices), 2))
    members = [[var["at", i, v] for v in range(vertices)] for i in range(clique)]
    painted = [[var["has", v, c] for c in range(colours)] for v in range(vertices)]
    clauses = members + painted + exclusions(zip(*members, strict=True))
    for u, v in pairs:
        edge = var[u, v]
        clauses += [[-a[u], -b[v], edge] for a, b in itertools.permutations(members, 2)]
        clauses += [[-edge, -a, -b] for a, b in zip(painted[u], painted[v], strict=True)]
    return clauses + exclusions((members + painted) * functional)


def partition(points, size):
    """Can the points be divided into sets of this size?"""
    var, sets = numbering(), list(itertools.combinations(range(points), size))
    covers = [[var[each] for each in sets if point in each] for point in range(points)]
    return covers + exclusions(covers)


def crowded(rng, room):
    """A formula that fixing literals by symmetry refutes, unless it has `room` for one more."""
    n = rng.randint
    makers = (
        lambda: formulas.pigeonhole(k := n(4, 6), k - 1 + room),
        lambda: specialists.relativized_pigeonhole(k := n(4, 5), k + n(0, 1), k - 1 + room),
        lambda: clique_colouring(n(4, 5), 4, 3 + room),
        lambda: specialists.hidden_clique(rng, n(6, 9), k := n(4, 5), 0.2, k - 1 + room),
        lambda: partition(rng.choice((5, 7)) + room, 2),
        lambda: bijection(k := n(4, 5), k - 1 + room),
    )
    return rng.choices(makers, (4, 3, 1, 2, 1, 1))[0]()


def near_miss(rng, clauses):
    """One small change, which most often spoils some symmetry and gives a few models."""
    clauses = list(clauses)
    clause = clauses.pop(rng.randrange(len(clauses)))
    stranger = formulas.random_ksat(rng, formulas.largest_variable([clause, *clauses]), 1, 1)[0]
    replacements = (
        [],
        [[*clause, *stranger]],
        [[*clause[1:], *stranger]],
        [[-clause[0], *clause[1:]]],
        [clause, [-clause[0], *stranger]],
    )
    return clauses + rng.choice(replacements)


# Disguises. None changes whether there is a model.


def with_splits(rng, clauses):
    """Some clauses are cut in two at a random place, and some of the pieces again."""
    fresh = itertools.count(formulas.largest_variable(clauses) + 1)
    waiting, pieces = list(clauses), []
    while waiting:
        clause = waiting.pop()
        if len(clause) > 1 and rng.random() < (0.6 if len(clause) > 3 else 0.1):
            clause, cut = rng.sample(clause, len(clause)), rng.randrange(1, len(clause))
            link = next(fresh)
            waiting += [[*clause[:cut], link], [-link, *clause[cut:]]]
        else:
            pieces.append(clause)
    return pieces


def with_blocked(rng, clauses):
    """Some literals that have only one clause exclude another literal of that clause."""
    clauses, counts = list(clauses), collections.Counter(itertools.chain(*clauses))
    for clause in [clause for clause in clauses if len(clause) > 2]:
        one, other = rng.sample(clause, 2)
        if counts[one] == 1 and rng.random() < 0.7:
            clauses.append([-one, -other])
            counts.update(clauses[-1])
    return clauses


def with_unused_gates(rng, clauses):
    circuit = formulas.Circuit(variables := formulas.largest_variable(clauses))
    for inputs in formulas.random_ksat(rng, variables, rng.randint(1, 3), 2):
        circuit.gate(rng.choice(("and", "xor")), *inputs)
    return clauses + circuit.clauses


def with_twins(rng, clauses):
    return specialists.with_twins(rng, clauses, rng.randint(1, 2))


def hidden(rng):
    """A small formula whose symmetry is disguised, or a near miss of one.

    With `SYMMETRY_FIRST`, over half are refuted by hidden symmetry. Most others have a model.
    """
    change = rng.choices(("none", "room", "before", "after"), (13, 2, 2, 3))[0]
    clauses = crowded(rng, change == "room")
    if change == "before" or (change == "room" and rng.random() < 0.5):
        clauses = near_miss(rng, clauses)
    disguises = [with_blocked, with_twins, with_unused_gates, with_splits]
    for disguise in sorted(rng.sample(disguises, rng.choice((1, 1, 2, 3))), key=disguises.index):
        clauses = disguise(rng, clauses)
    return formulas.shuffled(rng, near_miss(rng, clauses) if change == "after" else clauses)


# The variables of a formula, each as its name and the kind of point that each index stands for.
SHAPES = (
    {"a": "r", "b": "r", "c": "r"},  # rows
    {"a": "rc"},  # rows and columns
    {"a": "rc", "b": "r", "c": "c"},
    {"a": "rc", "b": "rc"},
    {"a": "rc", "b": "cd"},  # two matrices that share their columns
    {"a": "rr"},  # arcs
    {"set": "rr"},  # edges, which is Johnson's structure
    {"set": "rr", "a": "rc"},
    {"set": "rrr"},
)


def indexed(rng):
    """Random clauses, with all their images when the points of each kind are permuted."""
    shape, var, clauses = rng.choice(SHAPES), numbering(), set()
    kinds = sorted(set("".join(shape.values())))
    sizes = {kind: rng.randint(3, 4) if len(kinds) > 1 else rng.randint(4, 6) for kind in kinds}
    named = {kind: max(2, *(each.count(kind) for each in shape.values())) for kind in kinds}
    named["r"] += len(kinds) == 1

    def random_atom():
        """Its indices are among the first few points of their kind."""
        name = rng.choice(sorted(shape))
        free = {kind: rng.sample(range(named[kind]), named[kind]) for kind in kinds}
        return rng.choice((1, -1, -1)), name, [(kind, free[kind].pop()) for kind in shape[name]]

    def add_images(atoms):
        used = {index for _, _, indices in atoms for index in indices}
        counts = [1 + max((at for k, at in used if k == kind), default=-1) for kind in kinds]
        orders = map(itertools.permutations, (range(sizes[kind]) for kind in kinds), counts)
        for order in itertools.product(*orders):
            image, clause = dict(zip(kinds, order, strict=True)), set()
            for sign, name, indices in atoms:
                points = [image[kind][at] for kind, at in indices]
                clause.add(sign * var[(name, *(sorted(points) if name == "set" else points))])
            clauses.add(frozenset(clause))

    for _ in range(rng.randint(1, 3)):
        add_images([random_atom() for _ in range(rng.choice((2, 2, 3, 3, 4)))])
    for name, indices in shape.items():  # one variable along a line is true
        axis, lines = rng.randrange(len(indices)), collections.defaultdict(set)
        for (other, *points), variable in list(var.items()):
            if other == name:
                for at in range(len(points)) if name == "set" else [axis]:
                    lines[(*points[:at], *points[at + 1 :])].add(variable)
        clauses.update(map(frozenset, lines.values()))
    return sorted(map(sorted, clauses))


def interchangeable(rng):
    """A small formula with row, row-and-column or Johnson symmetry, or a near miss of one."""
    n = rng.randint
    makers = (
        lambda: indexed(rng),
        lambda: crowded(rng, rng.random() < 0.7),
        lambda: clique_colouring(n(4, 5), k := n(3, 4), k - n(0, 1), functional=True),
        lambda: specialists.ramsey(3, n(5, 6)) if n(0, 1) else specialists.ramsey(4, n(6, 7)),
        lambda: specialists.rectangle_free(n(3, 5), n(4, 6)),
        lambda: partition(n(5, 6), 3),
    )
    clauses = rng.choices(makers, (10, 5, 1, 1, 1, 0.5))[0]()
    return formulas.shuffled(rng, near_miss(rng, clauses) if rng.random() < 0.35 else clauses)
