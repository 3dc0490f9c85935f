"""Random terms over words, against Z3."""

import operator
import random

from satcore import logic

ARITHMETIC = ["add", "sub", "mul", "floordiv", "mod", "and_", "or_", "xor", "lshift", "rshift"]
COMPARISONS = ["eq", "ne", "lt", "le", "gt", "ge"]


def check_words(seed):
    """A term has Z3's value on some input, and can equal a number exactly if Z3 says so."""
    import z3

    rng = random.Random(seed)
    width = rng.choice((1, 2, 3, 5, 7, 8, 16, 32, 33, 64))
    words = [(logic.BitVec(name, width), z3.BitVec(name, width)) for name in "xyz"]
    tried = []
    ours, theirs = Terms(z3, rng, words, tried).term(rng.randint(1, 3))
    values = [rng.choice((0, 1, 2**width - 1, *[rng.getrandbits(width)] * 5)) for _ in words]
    pairs = list(zip(words, values, strict=True))
    known = [(word, z3.BitVecVal(value, width)) for (_, word), value in pairs]
    expected = z3.simplify(z3.substitute(theirs, *known)).as_long()
    output = logic.BitVec("output", width)
    solver = logic.Solver(output == ours)
    model = solver.solve([word == value for (word, _), value in pairs]).model
    assert model[output] == model[ours] == expected
    if width <= 5:
        peer = z3.Solver()
        peer.add(theirs == (target := rng.getrandbits(width)))
        assert bool(logic.solve(ours == target)) == (peer.check() == z3.sat)
    return set(tried)


class Terms:
    def __init__(self, z3, rng, words, tried):
        self.z3, self.rng, self.words, self.tried = z3, rng, words, tried
        self.width = words[0][0].width
        self.unsigned = {"floordiv": z3.UDiv, "mod": z3.URem, "rshift": z3.LShR}
        self.unsigned |= {"lt": z3.ULT, "le": z3.ULE, "gt": z3.UGT, "ge": z3.UGE}

    def term(self, depth):
        z3, rng, width = self.z3, self.rng, self.width
        if not depth:
            return rng.choice(self.words)
        kind = rng.choice([*ARITHMETIC, "invert", "neg", "ite", "left", "right", "slice", "lookup"])
        self.tried.append(kind)
        if kind in ARITHMETIC:
            return self.applied(kind, depth)
        ours, theirs = self.term(rng.randrange(depth))
        if kind in ("invert", "neg"):
            return getattr(operator, kind)(ours), getattr(operator, kind)(theirs)
        if kind == "slice":
            low, high = sorted(rng.sample(range(width + 1), 2))
            part = z3.ZeroExt(width - high + low, z3.Extract(high - 1, low, theirs))
            return ours[low:high].widen(width), part
        if kind == "lookup":
            index, table = ours[:3], [rng.getrandbits(width) for _ in range(2 ** min(width, 3))]
            entry = z3.BitVecVal(0, width)
            for place, value in enumerate(table):
                entry = z3.If(z3.Extract(index.width - 1, 0, theirs) == place, value, entry)
            return index.lookup(table, width), entry
        other, peers = self.operand(depth)
        if kind == "ite":
            condition, peers_condition = self.applied(rng.choice(COMPARISONS), depth)
            return logic.Ite(condition, ours, other), z3.If(peers_condition, theirs, peers)
        rotate = z3.RotateLeft if kind == "left" else z3.RotateRight
        rest = z3.URem(peers, z3.BitVecVal(width, width))
        return getattr(ours, f"rotate_{kind}")(other), rotate(theirs, rest)

    def operand(self, depth):
        if self.rng.random() < 0.7:
            return self.term(self.rng.randrange(depth))
        value = self.rng.getrandbits(self.rng.choice((self.width, min(self.width, 3))))
        return value, self.z3.BitVecVal(value, self.width)

    def applied(self, name, depth):
        operands = [self.term(depth - 1), self.operand(depth)]
        self.rng.shuffle(operands)
        ours, theirs = zip(*operands, strict=True)
        function = getattr(operator, name)
        return function(*ours), self.unsigned.get(name, function)(*theirs)
