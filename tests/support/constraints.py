"""Sums and XORs as plain data: how to give them to satcore, and two independent judges of them."""

import dataclasses
import functools
import itertools
import operator

from support.formulas import signed, xor_clauses

RELATIONS = {"at_most": operator.le, "at_least": operator.ge, "exactly": operator.eq}


@dataclasses.dataclass(frozen=True)
class Sum:
    relation: str
    literals: list
    k: int
    weights: list | None = None
    when: tuple = ()

    @property
    def terms(self):
        return list(zip(self.literals, self.weights or itertools.repeat(1), strict=False))

    @property
    def variables(self):
        return [abs(literal) for literal in (*self.literals, *self.when)]

    def add_to(self, target):
        add = getattr(target, f"add_{self.relation}")
        add(self.literals, self.k, weights=self.weights, when=self.when)

    def holds(self, true):
        total = sum(weight for literal, weight in self.terms if literal in true)
        return RELATIONS[self.relation](total, self.k) or not all(x in true for x in self.when)

    def clauses(self, fresh):
        """A decision diagram on the sum so far. `fresh` is an iterator of unused variables."""
        terms, clauses, relation = self.terms, [], RELATIONS[self.relation]
        gains = [sum(max(w, 0) for _, w in terms[index:]) for index in range(len(terms) + 1)]
        losses = [sum(min(w, 0) for _, w in terms[index:]) for index in range(len(terms) + 1)]

        @functools.cache
        def node(index, total):
            least, most = total + losses[index], total + gains[index]
            verdict = relation(least, self.k)
            if verdict == relation(most, self.k) and not least < self.k < most:
                return verdict
            here, (literal, weight) = next(fresh), terms[index]
            imply([-here, -literal], node(index + 1, total + weight))
            imply([-here, literal], node(index + 1, total))
            return here

        def imply(clause, child):
            if child is not True:
                clauses.append(clause if child is False else [*clause, child])

        imply([-x for x in self.when], node(0, 0))
        return clauses


@dataclasses.dataclass(frozen=True)
class Xor:
    literals: list
    parity: bool = True

    @property
    def variables(self):
        return [abs(literal) for literal in self.literals]

    def add_to(self, target):
        target.add_xor(self.literals, self.parity)

    def holds(self, true):
        return sum(literal in true for literal in self.literals) % 2 == self.parity

    def clauses(self, fresh):
        rest, clauses = list(self.literals), []
        while len(rest) > 3:
            link = next(fresh)
            clauses += xor_clauses([rest.pop(), rest.pop(), link], False)
            rest.append(link)
        return clauses + xor_clauses(rest, self.parity)


def given(target, items):
    """Adds clauses, which are lists, and constraints to a Solver or a CNF."""
    for item in items:
        target.add_clause(item) if isinstance(item, list) else item.add_to(target)
    return target


def all_hold(model, items):
    true = set(model)
    return all(true.intersection(x) if isinstance(x, list) else x.holds(true) for x in items)


def brute_force(items, num_vars):
    signs = itertools.product(*((-v, v) for v in range(1, num_vars + 1)))
    return [model for model in signs if all_hold(model, items)]


def random_sum(rng, variables, looseness=0.5):
    """With repeats, conditions, and weights from units to the very largest."""
    size = rng.choice((rng.randint(0, 5), rng.randint(6, 10), rng.randint(7, 22)))
    heaviest = rng.choice((1, 1, 1, 3, 20, 1000, 2**62 // 10) if size <= 10 else (1, 1, 1, 4))
    population = range(1, variables + 1)
    picked = rng.choices(population, k=size) if rng.random() < 0.2 else population
    literals = signed(rng, rng.sample(picked, min(size, len(picked))))
    weights = [rng.randint(-heaviest, heaviest) if heaviest > 1 else 1 for _ in literals]
    relation = rng.choice(("at_most", "at_most", "at_least", "at_least", "exactly"))
    chance = {"at_most": looseness, "at_least": 1 - looseness, "exactly": 0.5}[relation]
    k = sum(weight for weight in weights if (rng.random() < chance) == (weight > 0))
    when = signed(rng, rng.choices(population, k=rng.choice((0, 0, 0, 0, 1, 1, 2))))
    return Sum(relation, literals, k, weights if heaviest > 1 else None, tuple(when))


def random_xor(rng, variables):
    size = rng.choice((rng.randint(0, 5), rng.randint(4, 9), rng.randint(6, 20)))
    return Xor(signed(rng, rng.choices(range(1, variables + 1), k=size)), rng.random() < 0.5)


def grid(rows, columns):
    return [[row * columns + column + 1 for column in range(columns)] for row in range(rows)]


def seating(guests, tables, seats):
    """The pigeonhole principle, with room for several."""
    rows = grid(guests, tables)
    return rows + [Sum("at_most", list(column), seats) for column in zip(*rows, strict=True)]


def bin_packing(sizes, bins, capacity):
    rows = grid(len(sizes), bins)
    return rows + [Sum("at_most", list(c), capacity, sizes) for c in zip(*rows, strict=True)]


def regular_subgraph(rng, vertices, cycles, degree):
    """Edges of a random regular multigraph, `degree` at each vertex: not if both are odd."""
    edges, names = [[] for _ in range(vertices)], itertools.count(1)
    for _ in range(cycles):
        cycle = rng.sample(range(vertices), vertices)
        for one, other in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            edges[one].append(edge := next(names))
            edges[other].append(edge)
    return [Sum("exactly", around, degree) for around in edges]


def cyclic(rng):
    """A few constraints with all their images under a rotation, and now and then one odd one."""
    period = rng.randint(2, 4)
    variables = period * rng.randint(3, 5)

    def rotated(literals, turn):
        images = (
            x - 1 - (x - 1) % period + (x - 1 + turn) % period + 1 for x in map(abs, literals)
        )
        return [image if x > 0 else -image for x, image in zip(literals, images, strict=True)]

    items = [list(range(1, period + 1))]
    for _ in range(rng.randint(1, 3)):
        seed = random_sum(rng, variables, 0.6) if rng.random() < 0.8 else random_xor(rng, variables)
        clause = signed(rng, rng.sample(range(1, variables + 1), 3))
        for turn in range(period):
            changes = {"when": tuple(rotated(seed.when, turn))} if isinstance(seed, Sum) else {}
            items.append(
                dataclasses.replace(seed, literals=rotated(seed.literals, turn), **changes)
            )
            items.append(rotated(clause, turn))
    return items + [random_sum(rng, variables)] * (rng.random() < 0.4)


COUNT_ENCODINGS = ("seqcounter", "totalizer", "cardnetwrk", "sortnetwrk")


def encoded(sums, encodings):
    """The clauses of PySAT's encoders for these counts, which take the encodings in turn."""
    from pysat.card import CardEnc, EncType

    clauses, top = [], max(max(each.variables) for each in sums)
    for each, name in zip(sums, itertools.cycle(encodings)):
        encode = CardEnc.atmost if each.relation == "at_most" else CardEnc.atleast
        result = encode(each.literals, each.k, top_id=top, encoding=getattr(EncType, name))
        clauses, top = clauses + result.clauses, max(top, result.nv)
    return clauses


def roster(rng, people, shifts, offered, least, places):
    """Each person works at least so many of the shifts offered, and a shift has so many places."""
    rows = [range(shifts * person + 1, shifts * (person + 1) + 1) for person in range(people)]
    sums = [Sum("at_least", rng.sample(row, offered), least) for row in rows]
    return sums + [Sum("at_most", list(column), places) for column in zip(*rows, strict=True)]
