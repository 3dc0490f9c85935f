"""Seeded formulas. Random 3-SAT triggers few techniques, so most of these have structure."""

import itertools


def largest_variable(clauses):
    return max((abs(literal) for clause in clauses for literal in clause), default=0)


def signed(rng, variables):
    return [variable if rng.random() < 0.5 else -variable for variable in variables]


def shuffled(rng, clauses):
    """The same formula under other names, signs and orders."""
    names = signed(rng, range(1, largest_variable(clauses) + 1))
    rng.shuffle(names)
    renamed = [[names[x - 1] if x > 0 else -names[-x - 1] for x in clause] for clause in clauses]
    for clause in renamed:
        rng.shuffle(clause)
    rng.shuffle(renamed)
    return renamed


def random_ksat(rng, variables, clauses, width=3):
    population = range(1, variables + 1)
    return [signed(rng, rng.sample(population, min(width, variables))) for _ in range(clauses)]


def xor_clauses(literals, parity):
    return [
        [-x if truth else x for x, truth in zip(literals, truths, strict=True)]
        for truths in itertools.product((False, True), repeat=len(literals))
        if sum(truths) % 2 != parity
    ]


def at_most(k, literals):
    return [[-x for x in subset] for subset in itertools.combinations(literals, k + 1)]


def pigeonhole(pigeons, holes):
    rows = [[p * holes + h + 1 for h in range(holes)] for p in range(pigeons)]
    return rows + [clause for column in zip(*rows, strict=True) for clause in at_most(1, column)]


def chessboard(width, height, missing=()):
    """Cover the squares that are not missing with dominoes."""
    squares = {(x, y): [] for x in range(width) for y in range(height) if (x, y) not in missing}
    dominoes = itertools.count(1)
    for x, y in squares:
        for neighbour in ((x + 1, y), (x, y + 1)):
            if neighbour in squares:
                domino = next(dominoes)
                squares[x, y].append(domino)
                squares[neighbour].append(domino)
    return [c for covers in squares.values() for c in (covers, *at_most(1, covers))]


def tseitin(rng, vertices, degree, odd):
    """Parity at each vertex of a random regular multigraph: unsatisfiable if the total is odd."""
    edges = [[] for _ in range(vertices)]
    names = itertools.count(1)
    for _ in range(degree // 2):
        cycle = rng.sample(range(vertices), vertices)
        for one, other in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            edges[one].append(edge := next(names))
            edges[other].append(edge)
    charges = [rng.random() < 0.5 for _ in range(vertices - 1)]
    charges.append(sum(charges) % 2 != odd)
    return [c for at, charge in zip(edges, charges, strict=True) for c in xor_clauses(at, charge)]


def colouring(vertices, edges, colours):
    rows = [[v * colours + c + 1 for c in range(colours)] for v in range(vertices)]
    return rows + [[-rows[u][c], -rows[v][c]] for u, v in edges for c in range(colours)]


class Circuit:
    def __init__(self, inputs):
        self.variables = inputs
        self.clauses = []

    def gate(self, kind, *inputs):
        self.variables = out = self.variables + 1
        if kind == "and":
            self.clauses += [[out, *(-x for x in inputs)], *([-out, x] for x in inputs)]
        elif kind == "xor":
            self.clauses += xor_clauses([out, *inputs], False)
        else:
            c, t, e = inputs
            self.clauses += [[-c, -t, out], [-c, t, -out], [c, -e, out], [c, e, -out]]
        return out

    def table(self, rows, inputs):
        """Any function, by its values in order. The clauses are the paths of a decision tree."""
        self.variables = out = self.variables + 1

        def cover(rows, inputs, path):
            low, high = rows[: len(rows) // 2], rows[len(rows) // 2 :]
            if len(set(rows)) == 1:
                self.clauses.append([*path, out if rows[0] else -out])
            elif low == high:
                cover(low, inputs[1:], path)
            else:
                cover(low, inputs[1:], [*path, inputs[0]])
                cover(high, inputs[1:], [*path, -inputs[0]])

        cover(rows, inputs, [])
        return out

    def differ(self, one, other):
        """An XOR in AND gates."""
        return -self.gate("and", -self.gate("and", one, -other), -self.gate("and", -one, other))

    def rewritten(self, kind, *inputs):
        """The same function from other gates, which only sweeping sees through."""
        if kind == "ite":
            c, t, e = inputs
            return -self.gate("and", -self.gate("and", c, t), -self.gate("and", -c, e))
        result, *rest = inputs[::-1]
        for x in rest:
            result = (
                self.gate("and", result, x)
                if kind == "and"
                else self.gate("ite", x, -result, result)
            )
        return result


def miter(rng, inputs, gates, rewrite=0.0, faults=0.0):
    """Two copies of a random circuit that must differ: unsatisfiable without faults."""
    circuit = Circuit(inputs)
    left, right = list(range(1, inputs + 1)), list(range(1, inputs + 1))
    for _ in range(gates):
        kind = rng.choice(("and", "and", "xor", "xor", "ite"))
        arity = 3 if kind == "ite" else rng.choice((1, 2, 2, 2, 2, 3, 4))
        recent = range(max(0, len(left) - 3 * inputs), len(left))
        wires = [(rng.choice(recent), rng.choice((1, -1))) for _ in range(arity)]
        left.append(circuit.gate(kind, *(sign * left[wire] for wire, sign in wires)))
        build = circuit.rewritten if rng.random() < rewrite else circuit.gate
        twin = build(kind, *(sign * right[wire] for wire, sign in wires))
        right.append(-twin if rng.random() < faults else twin)
    outputs = list(zip(left, right, strict=True))[-max(1, gates // 4) :]
    differences = [circuit.gate("xor", one, other) for one, other in outputs]
    return [*circuit.clauses, differences]


def miter_of_tables(rng, inputs, gates, faults=0.0, widest=4):
    """As an encoder writes it that covers a circuit by cuts. The two copies have other clauses."""
    circuit = Circuit(inputs)
    left, right = list(range(1, inputs + 1)), list(range(1, inputs + 1))
    for _ in range(gates):
        recent = range(max(0, len(left) - 3 * inputs), len(left))
        wires = rng.sample(recent, min(rng.randint(2, widest), inputs))
        values = list(itertools.product((0, 1), repeat=len(wires)))
        function = {value: rng.random() < 0.5 for value in values}
        if rng.random() < 0.3:  # the clauses then also define the first input
            function = {value: function[(0, *value[1:])] ^ value[0] for value in values}
        left.append(circuit.table([function[value] for value in values], [left[w] for w in wires]))
        function[rng.choice(values)] ^= rng.random() < faults
        rows = [function[value[::-1]] for value in values]
        right.append(circuit.table(rows, [right[wire] for wire in wires[::-1]]))
    outputs = list(zip(left, right, strict=True))[-max(1, gates // 4) :]
    differences = [circuit.gate("xor", one, other) for one, other in outputs]
    return [*circuit.clauses, differences]


def with_tree_of_ors(clauses):
    """The last clause becomes a tree of gates, as a circuit's output is."""
    circuit, outputs = Circuit(largest_variable(clauses)), list(clauses[-1])
    while len(outputs) > 1:
        outputs.append(-circuit.gate("and", -outputs.pop(0), -outputs.pop(0)))
    return [*clauses[:-1], *circuit.clauses, outputs]


def rewritten_adders(rng, bits, rounds):
    """A miter of two chains of additions, in AND gates only, whose full adders are built apart."""
    circuit = Circuit(2 * bits + 1)

    def both(one, other):
        return circuit.gate("and", one, other)

    def by_halves(a, b, carry):
        half = circuit.differ(a, b)
        return circuit.differ(half, carry), -both(-both(a, b), -both(half, carry))

    def by_majority(*inputs):
        def differ(one, other):
            return both(-both(-one, -other), -both(one, other))

        a, b, c = rng.sample(inputs, 3)
        return differ(differ(a, b), c), -both(-both(a, b), -both(c, -both(-a, -b)))

    results = []
    for adder in (by_halves, by_majority):
        left, right = [*range(1, bits + 1)], [*range(bits + 1, 2 * bits + 1)]
        carry = 2 * bits + 1
        for _ in range(rounds):
            total = []
            for a, b in zip(left, right, strict=True):
                digit, carry = adder(a, b, carry)
                total.append(digit)
            left, right = right[5:] + right[:5], total
        results.append(right)
    differences = [circuit.gate("xor", *pair) for pair in zip(*results, strict=True)]
    return [*circuit.clauses, differences]


def cancellation(bits):
    """x + k = y + k, yet x differs from y. The sums are equal by constraint, not by design."""
    circuit, sums = Circuit(3 * bits), []
    k, x, y = (range(part * bits + 1, (part + 1) * bits + 1) for part in range(3))
    for term in (x, y):
        carry = circuit.gate("and", term[0], k[0])
        sums.append([circuit.differ(term[0], k[0])])
        for a, b in zip(term[1:], k[1:], strict=True):
            half = circuit.differ(a, b)
            sums[-1].append(circuit.differ(half, carry))
            carry = circuit.gate("ite", half, carry, a)
    ties = [clause for pair in zip(*sums, strict=True) for clause in xor_clauses(pair, False)]
    differences = [circuit.gate("xor", *pair) for pair in zip(x, y, strict=True)]
    return [*circuit.clauses, *ties, differences]


def with_faults(rng, clauses):
    """Drops a clause or two, or none."""
    return rng.sample(clauses, len(clauses) - rng.choice((0, 1, 2)))


def constrained_circuit(rng, inputs, gates, constraints):
    clauses = miter(rng, inputs, gates, rng.random(), 0.3)[:-1]
    variables = largest_variable(clauses)
    return clauses + random_ksat(rng, variables, constraints, rng.choice((2, 3, 3)))


def layered(rng, layers, width):
    """Clauses of mixed length, each within a layer and the one before."""
    clauses = []
    for layer in range(layers):
        near = range(max(0, layer - 1) * width + 1, (layer + 1) * width + 1)
        for _ in range(round(width * rng.uniform(2.2, 4))):
            length = min(rng.choice((2, 3, 3, 3, 3, 4, 5)), len(near))
            clauses.append(signed(rng, rng.sample(near, length)))
    return clauses


def one_hot(rng, groups, size, conflicts):
    """Choose one value in each group, pairwise encoded, avoiding random conflicts."""
    rows = [[g * size + v + 1 for v in range(size)] for g in range(groups)]
    clauses = [clause for row in rows for clause in (row, *at_most(1, row))]
    for _ in range(conflicts):
        clauses.append([-rng.choice(row) for row in rng.sample(rows, 2)])
    return clauses


def messy(rng, variables, clauses):
    """With repeats, tautologies, units and now and then the empty clause."""
    lengths = rng.choices(range(7), (0.02, 1, 5, 12, 4, 1, 1), k=clauses)
    return [signed(rng, rng.choices(range(1, variables + 1), k=length)) for length in lengths]


def general(rng):
    """A small formula of some kind, satisfiable about half the time."""
    n = rng.randint
    makers = (
        lambda: random_ksat(rng, v := n(5, 70), round(v * rng.uniform(3.9, 4.8))),
        lambda: miter(rng, n(2, 8), n(2, 40), rng.random() ** 2, rng.choice((0, 0.05))),
        lambda: miter(rng, n(2, 8), n(2, 40), rng.random() ** 2, rng.choice((0, 0.05))),
        lambda: with_tree_of_ors(miter(rng, n(3, 8), n(24, 44), 0.5, rng.choice((0, 0.05)))),
        lambda: miter_of_tables(rng, n(2, 8), n(2, 30), rng.choice((0, 0.3)), n(3, 6)),
        lambda: with_faults(rng, miter_of_tables(rng, n(3, 8), n(20, 30), rng.choice((0, 0.2)))),
        lambda: with_faults(rng, rewritten_adders(rng, n(1, 4), n(1, 2))),
        lambda: constrained_circuit(rng, n(3, 10), g := n(5, 30), n(0, 2 * g)),
        lambda: layered(rng, n(2, 8), n(3, 14)),
        lambda: one_hot(rng, g := n(3, 8), s := n(3, 9), round(g * s * s * rng.uniform(0.5, 2))),
        lambda: messy(rng, v := n(1, 14), n(0, 5 * v)),
    )
    clauses = rng.choice(makers)()
    return shuffled(rng, clauses) if rng.random() < 0.5 else clauses


def harder(rng):
    """Takes hundreds of conflicts or more, so that threads have the time to exchange clauses."""
    n = rng.randint
    makers = (
        lambda: random_ksat(rng, v := n(80, 130), round(v * rng.uniform(4.1, 4.4))),
        lambda: miter(rng, n(10, 16), n(60, 150), rng.random(), rng.choice((0, 0.01))),
        lambda: miter_of_tables(rng, n(10, 16), n(40, 100), rng.choice((0, 0.05))),
        lambda: one_hot(rng, g := n(10, 14), s := n(7, 10), round(g * s * s * rng.uniform(1.5, 3))),
        lambda: linear_system(rng, n(35, 55)),  # exponential without `parity`
        lambda: pigeonhole((holes := n(5, 6)) + n(0, 1), holes),
    )
    return shuffled(rng, rng.choice(makers)())


def orbit_closed(rng):
    """Random clauses, with all their images under one or two signed permutations."""
    variables = rng.randint(4, 24)
    maps = []
    for _ in range(rng.randint(1, 2)):
        image = {v: v for v in range(1, variables + 1)}
        order, length = rng.sample(sorted(image), variables), rng.choice((1, 2, 2, 3))
        for start in range(0, variables - length + 1, length):
            cycle = order[start : start + length]
            for one, other in zip(cycle, cycle[1:] + cycle[:1], strict=True):
                image[one] = -other if rng.random() < 0.2 else other
        maps.append(image | {-v: -w for v, w in image.items()})
    clauses, wanted = set(), variables * rng.uniform(1.5, 5)
    for seed in random_ksat(rng, variables, 5 * variables):
        fresh = [frozenset(seed)] if len(clauses) < wanted else []
        while fresh and len(clauses) < 400:
            if (clause := fresh.pop()) not in clauses:
                clauses.add(clause)
                fresh += [frozenset(image[x] for x in clause) for image in maps]
    return sorted(map(sorted, clauses))


def interchangeable_rows(rng):
    """Constraints within a row and between two rows, repeated for all rows."""
    rows, columns = rng.randint(3, 6), rng.randint(2, 5)
    matrix = [signed(rng, range(r * columns + 1, (r + 1) * columns + 1)) for r in range(rows)]
    within = random_ksat(rng, columns, rng.randint(1, 3), rng.randint(2, 4))
    between = random_ksat(rng, 2 * columns, rng.randint(1, 3 * columns), rng.randint(2, 3))

    def placed(templates, row):
        return [[row[x - 1] if x > 0 else -row[-x - 1] for x in c] for c in templates]

    clauses = [clause for row in matrix for clause in placed(within, row)]
    for one, other in itertools.permutations(matrix, 2):
        clauses += placed(between, one + other)
    for column in rng.sample(range(columns), rng.randint(0, columns)):
        clauses.append([row[column] for row in matrix])
    return clauses


def counted_groups(rng):
    """At most k in each group of one partition, and at least k in each group of another."""
    size = rng.randint(3, 5)
    k, variables = rng.randint(1, size - 1), list(range(1, size * rng.randint(2, 6) + 1))
    clauses = []
    for sign, bound in ((1, k), (-1, size - k)):
        rng.shuffle(variables)
        groups = [variables[start : start + size] for start in range(0, len(variables), size)]
        tight = sign < 0 and rng.random() < 0.5
        for index, group in enumerate(groups):
            clauses += at_most(bound - (tight and not index), [sign * v for v in group])
    return clauses


def linear_system(rng, variables):
    rows = random_ksat(rng, variables, round(variables * rng.uniform(0.4, 1.05)), rng.randint(3, 5))
    clauses = [clause for row in rows for clause in xor_clauses(row, True)]
    return clauses + random_ksat(rng, variables, rng.randint(0, variables), 3)


def charged_graphs(rng, graphs, vertices, charges):
    """Tseitin formulas in which some vertices take their charge from the first variables.

    Each so ties up those of its own in one equation, which search alone is slow to find.
    """
    clauses = []
    for _ in range(graphs):
        first = max(largest_variable(clauses), charges) + 1
        at = [[] for _ in range(vertices)]
        cycles = [rng.sample(range(vertices), vertices) for _ in range(2)]
        pairs = [pair for cycle in cycles for pair in itertools.pairwise([*cycle, cycle[0]])]
        for edge, (one, other) in enumerate(pairs, first):
            at[one].append(edge)
            at[other].append(edge)
        for vertex, charge in enumerate(rng.sample(range(1, charges + 1), min(vertices, 5))):
            at[vertex].append(charge)
        clauses += [clause for edges in at for clause in xor_clauses(edges, rng.random() < 0.5)]
    return clauses


def structured(rng):
    """Symmetric, parity-heavy or counting-heavy, or a near miss; satisfiable half the time."""
    n = rng.randint

    def board():
        width, height = n(2, 6), n(2, 5)
        squares = list(itertools.product(range(width), range(height)))
        return chessboard(width, height, rng.sample(squares, len(squares) % 2 + rng.choice((0, 2))))

    def graph():
        vertices, density = n(4, 10), rng.uniform(0.4, 1)
        pairs = itertools.combinations(range(vertices), 2)
        return colouring(vertices, [pair for pair in pairs if rng.random() < density], n(2, 5))

    makers = (
        lambda: pigeonhole((holes := n(2, 5)) + n(0, 1), holes),
        lambda: tseitin(rng, n(3, 10), 4, rng.random() < 0.6),
        lambda: linear_system(rng, n(4, 40)),
        lambda: charged_graphs(rng, n(2, 4), n(3, 5), 8) + random_ksat(rng, 8, n(8, 30)),
        lambda: orbit_closed(rng),
        lambda: interchangeable_rows(rng),
        lambda: counted_groups(rng),
        board,
        graph,
    )
    clauses = rng.choice(makers)()
    change = rng.random()
    if change < 0.2 and clauses:
        del clauses[rng.randrange(len(clauses))]
    elif change < 0.4:
        clauses += random_ksat(rng, largest_variable(clauses) or 1, 1, n(1, 3))
    return shuffled(rng, clauses)
