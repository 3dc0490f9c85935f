"""Formulas for exhaustive simulation, hidden symmetry and local search."""

import itertools

from support import formulas


class Netlist:
    """Gates as truth tables, so that it can both run and encode them."""

    def __init__(self, inputs):
        self.inputs = list(range(1, inputs + 1))
        self.size = inputs
        self.gates = []  # of outputs, operands and a function from bits to bits

    def box(self, function, operands, width):
        outputs = list(range(self.size + 1, self.size + width + 1))
        self.size += width
        self.gates.append((outputs, list(operands), function))
        return outputs

    def gate(self, function, *operands):
        return self.box(lambda *bits: [function(*bits)], operands, 1)[0]

    def both(self, a, b):
        return self.gate(lambda x, y: x and y, a, b)

    def differ(self, *operands):
        return self.gate(lambda *bits: sum(bits) % 2, *operands)

    def majority(self, *operands):
        return self.gate(lambda *bits: sum(bits) > 1, *operands)

    def carry(self, a, b, c):
        """The majority, in the gates that sweeping knows."""
        return self.differ(self.both(a, b), self.both(self.differ(a, b), c))

    def run(self, bits):
        """The true literals."""
        true = {v if bit else -v for v, bit in zip(self.inputs, bits, strict=True)}
        for outputs, operands, function in self.gates:
            values = function(*(operand in true for operand in operands))
            true |= {v if bit else -v for v, bit in zip(outputs, values, strict=True)}
        return true

    def clauses(self):
        """A gate's prime implicates. A box forbids each wrong row, so no output is a gate."""
        clauses = []
        for outputs, operands, function in self.gates:
            patterns = itertools.product((False, True), repeat=len(operands))
            rows = {bits: tuple(map(bool, function(*bits))) for bits in patterns}
            if len(outputs) == 1:
                clauses += implicates(outputs[0], operands, rows)
                continue
            for bits, right in rows.items():
                wrong = set(itertools.product((False, True), repeat=len(outputs))) - {right}
                clauses += [denial(operands + outputs, bits + row) for row in sorted(wrong)]
        return clauses


def denial(literals, bits):
    return [-x if bit else x for x, bit in zip(literals, bits, strict=True) if bit is not None]


def implicates(output, operands, rows):
    def values(cube):
        return {
            rows[bits] for bits in itertools.product(*((0, 1) if b is None else (b,) for b in cube))
        }

    clauses = []
    for cube in itertools.product((False, True, None), repeat=len(operands)):
        wider = [(*cube[:i], None, *cube[i + 1 :]) for i, bit in enumerate(cube) if bit is not None]
        if len(values(cube)) == 1 and all(len(values(each)) == 2 for each in wider):
            clauses.append(
                [output if values(cube) == {(True,)} else -output, *denial(operands, cube)]
            )
    return clauses


def product(net, left, right, carry):
    """Its bits, the lowest first."""
    columns = [[] for _ in range(len(left) + len(right) + 1)]
    for (i, a), (j, b) in itertools.product(enumerate(left), enumerate(right)):
        columns[i + j].append(net.both(a, b))
    for column, higher in itertools.pairwise(columns):
        while len(column) > 1:
            terms, column[:3] = column[:3], []
            column.append(net.differ(*terms))
            higher.append(carry(*terms) if len(terms) == 3 else net.both(*terms))
    return [column[0] for column in columns[:-1] if column]


def commutativity(bits, needle=None, carry="majority"):
    """Can a * b differ from b * a? With a `needle`, it does for just those bits of the inputs."""
    net = Netlist(2 * bits)
    a, b = net.inputs[:bits], net.inputs[bits:]
    one, other = product(net, a, b, getattr(net, carry)), product(net, b, a, getattr(net, carry))
    if needle is not None:
        first, *rest = denial(net.inputs, [not bit for bit in needle])
        for literal in rest:
            first = net.both(first, literal)
        other[bits] = net.differ(other[bits], first)
    differences = [net.differ(x, y) for x, y in zip(one, other, strict=True)]
    return [*net.clauses(), differences]


def planted_miter(rng, bits):
    """Two multipliers that differ on just one pair of factors, and that pair as literals."""
    needle = [rng.random() < 0.5 for _ in range(2 * bits)]
    clauses = commutativity(bits, needle, rng.choice(("majority", "carry")))
    return clauses, denial(range(1, 2 * bits + 1), [not bit for bit in needle])


def cipher(rng, nibbles, rounds, solvable):
    """Which key gives these bits? Each round has S-boxes, a shuffle and the key."""
    net, table = Netlist(4 * nibbles), rng.sample(list(itertools.product((0, 1), repeat=4)), 16)
    state, shown = formulas.signed(rng, net.inputs), []
    for number in range(rounds + 1):
        boxes = [state[start : start + 4] for start in range(0, len(state), 4)]
        state = [x for box in boxes for x in net.box(lambda *b: table[int_of(b)], box, 4)]
        rng.shuffle(state)
        state = [net.differ(x, key) for x, key in zip(state, net.inputs, strict=True)]
        shown += [
            net.differ(*rng.sample(state, 3)) for _ in range(4 * nibbles * (number >= rounds - 1))
        ]
    return net.clauses() + pinned(rng, net, shown, solvable)


def int_of(bits):
    return sum(bit << place for place, bit in enumerate(bits))


def pinned(rng, net, signals, solvable):
    """Units for the values of a random run; unless `solvable`, with one of them wrong."""
    true = net.run([rng.random() < 0.5 for _ in net.inputs])
    units = [[signal if signal in true else -signal] for signal in signals]
    return units if solvable else [[-units[0][0]], *units[1:]]


def random_netlist(rng, inputs, gates):
    """With any function of three operands, so with every instruction of the kernel."""
    net = Netlist(inputs)
    for _ in range(gates):
        operands = formulas.signed(rng, rng.sample(range(max(1, net.size - 24), net.size + 1), 3))
        table = rng.choice((0x96, 0x66, 0x88, 0xE8, 0xCA, rng.randrange(256), rng.randrange(256)))
        net.gate(lambda *bits, table=table: table >> int_of(bits) & 1, *operands)
    return net


def preimage(rng, inputs, gates, solvable):
    net = random_netlist(rng, inputs, gates)
    signals = rng.sample(range(inputs + 1, net.size + 1), min(gates, 2 * inputs))
    hidden = [net.differ(*rng.sample(signals, 3)) for _ in signals]
    return net.clauses() + pinned(rng, net, hidden, solvable)


def one_sided(rng, inputs, gates):
    """A constrained circuit, less the clauses that no polarity needs (Plaisted and Greenbaum)."""
    net = random_netlist(rng, inputs, gates)
    signals = range(max(1, net.size - gates // 2), net.size + 1)
    kept = [formulas.signed(rng, rng.sample(signals, 2)) for _ in range(rng.randint(3, gates // 2))]
    needed = {literal for clause in kept for literal in clause}
    for clause in reversed(net.clauses()):
        if -clause[0] in needed:
            kept.append(clause)
            needed.update(clause[1:])
    return kept


def beside_noise(rng, clauses):
    """With too many inputs for the whole, so that its circuits are left to sweeping."""
    shift, noise = formulas.largest_variable(clauses), formulas.random_ksat(rng, 200, 650)
    return clauses + [[x + shift if x > 0 else x - shift for x in clause] for clause in noise]


def relativized_pigeonhole(pigeons, places, holes):
    """Pigeons take resting places, and each place that is taken needs a hole of its own."""
    clauses = formulas.pigeonhole(pigeons, places)
    rows, fresh = clauses[:pigeons], itertools.count(pigeons * places + 1)
    taken = [next(fresh) for _ in range(places)]
    flights = [[next(fresh) for _ in range(holes)] for _ in range(places)]
    clauses += [[-row[place], taken[place]] for row in rows for place in range(places)]
    clauses += [[-taken[place], *flights[place]] for place in range(places)]
    for i, j in itertools.combinations(range(places), 2):
        pairs = zip(flights[i], flights[j], strict=True)
        clauses += [[-taken[i], -taken[j], -a, -b] for a, b in pairs]
    return clauses


def split(clauses):
    """As clauses of at most three literals."""
    fresh, pieces = itertools.count(formulas.largest_variable(clauses) + 1), []
    for clause in clauses:
        rest = list(clause)
        while len(rest) > 3:
            link = next(fresh)
            pieces.append([*rest[:2], link])
            rest[:2] = [-link]
        pieces.append(rest)
    return pieces


def with_twins(rng, clauses, count):
    """Some literals get a copy with the same clauses, which takes over some of their negations."""
    for _ in range(count):
        literal = rng.choice(rng.choice([clause for clause in clauses if clause] or [[1]]))
        twin = formulas.largest_variable(clauses) + 1
        copies = [
            [twin if x == literal else x for x in clause] for clause in clauses if literal in clause
        ]
        clauses = [
            [-twin if x == -literal and rng.random() < 0.5 else x for x in c] for c in clauses
        ]
        clauses += copies
    return clauses


def ramsey(size, vertices):
    """Two colours for the edges of a complete graph, with no clique of one."""
    edges = {edge: n for n, edge in enumerate(itertools.combinations(range(vertices), 2), 1)}
    cliques = itertools.combinations(range(vertices), size)
    rows = [[edges[edge] for edge in itertools.combinations(clique, 2)] for clique in cliques]
    return rows + [[-x for x in row] for row in rows]


def rectangle_free(rows, columns):
    """Two colours for a grid, with no rectangle whose corners have one."""
    corners = itertools.product(*(itertools.combinations(range(n), 2) for n in (rows, columns)))
    clauses = [[1 + r * columns + c for r in pair for c in other] for pair, other in corners]
    return clauses + [[-x for x in clause] for clause in clauses]


def hidden_clique(rng, vertices, size, density, colours):
    """But for the clique, the graph has a colouring with as many colours as that has vertices."""
    pairs = itertools.combinations(range(vertices), 2)
    edges = [
        (a, b)
        for a, b in pairs
        if b < size or ((a - b) % size and rng.random() < density * (1 + (a >= size)))
    ]
    return formulas.colouring(vertices, edges, colours)


def pythagorean(largest):
    """Two colours for the numbers, with no Pythagorean triple of one."""
    roots = {n * n: n for n in range(1, largest + 1)}
    pairs = itertools.combinations(range(1, largest + 1), 2)
    triples = [[a, b, roots[a * a + b * b]] for a, b in pairs if a * a + b * b in roots]
    return triples + [[-x for x in triple] for triple in triples]


def set_cover(rng, sets, elements, size, clashes):
    """Each element is in `size` sets, and some pairs of sets exclude each other."""
    covered = [rng.sample(range(1, sets + 1), size) for _ in range(elements)]
    return covered + [rng.sample(range(-sets, 0), 2) for _ in range(clashes)]


def dense(rng):
    """Small and without locality, which suits look-ahead. About half are satisfiable."""
    n = rng.randint
    makers = (
        lambda: formulas.random_ksat(rng, v := n(20, 70), round(v * rng.uniform(4.0, 4.8))),
        lambda: formulas.random_ksat(rng, v := n(12, 26), round(v * rng.uniform(9.3, 11)), 4),
        lambda: set_cover(rng, v := n(20, 40), 4 * v, n(6, 7), n(2 * v, 4 * v)),
        lambda: formulas.one_hot(rng, g := n(5, 9), s := n(3, 5), n(g * s * s, 2 * g * s * s)),
        lambda: formulas.general(rng),
    )
    return formulas.shuffled(rng, rng.choice(makers)())


def disguised(rng):
    """A symmetric formula, most often with its symmetry hidden; satisfiable half the time."""
    n, coin, pigeons = rng.randint, rng.random() < 0.5, rng.randint(2, 4)
    makers = (
        lambda: relativized_pigeonhole(pigeons, n(4, 7), pigeons - 1 + coin),
        lambda: hidden_clique(rng, n(8, 16), pigeons + 2, 0.2, pigeons + 1 + coin),
        lambda: ramsey(3, n(5, 6)) if coin else ramsey(4, n(6, 8)),
        lambda: rectangle_free(n(3, 5), n(4, 7)),
        lambda: formulas.structured(rng),
    )
    disguise = rng.choice((list, split, lambda clauses: with_twins(rng, clauses, n(1, 3))))
    return disguise(rng.choice(makers)())


def formula(rng):
    """For the fuzzer; satisfiable about half the time, and then often with one model."""
    n, coin = rng.randint, rng.random() < 0.5

    def multiplier(bits, carry):
        needle = [rng.random() < 0.5 for _ in range(2 * bits)]
        return commutativity(bits, needle if coin else None, carry)

    makers = {
        lambda: preimage(rng, n(4, 17), n(10, 50), coin): 8,
        lambda: one_sided(rng, n(4, 17), n(10, 50)): 6,
        lambda: cipher(rng, n(1, 2), n(1, 2), coin): 1,
        lambda: multiplier(n(2, 4), "majority"): 1,
        lambda: beside_noise(rng, multiplier(n(4, 5), "carry")): 0.3,
        lambda: formulas.random_ksat(rng, v := n(20, 60), int(4.3 * v)): 2,
        lambda: disguised(rng): 9,
    }
    clauses = rng.choices(list(makers), list(makers.values()))[0]()
    return formulas.shuffled(rng, clauses) if rng.random() < 0.5 else clauses
