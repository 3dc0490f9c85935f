"""Substitution redundancy by its definition, forwards: an oracle for proofs and for the checker."""

from support.oracles import unit_propagate


def steps_of(text):
    """Of a proof in text: `a` or `d`, and the literals, a witness included."""
    lines = [line.split() for line in text.splitlines()]
    return [
        ("d", [*map(int, words[1:-1])]) if words[0] == "d" else ("a", [*map(int, words[:-1])])
        for words in lines
    ]


def split_witness(literals):
    """The clause, and the image of each literal that moves. None for half a pair."""
    starts = [place for place, literal in enumerate(literals) if literal == literals[0]]
    _, second, third = [*starts, len(literals), len(literals), len(literals)][:3]
    pairs, images = literals[third + 1 :], {}
    for literal in literals[:1] + literals[second:third]:
        images |= {literal: "true", -literal: "false"}
    for literal, image in zip(pairs[::2], pairs[1::2], strict=False):
        images |= {literal: image, -literal: -image}
    return literals[:second], None if len(pairs) % 2 else images


def is_redundant(clauses, literals):
    clause, images = split_witness(literals)
    true = unit_propagate(clauses, [-literal for literal in clause])
    if true is None or not clause or images is None:
        return true is None
    for old in [*clauses, clause]:
        new = [images.get(literal, literal) for literal in old]
        if "true" in new or new == list(old):
            continue
        if unit_propagate(clauses, [*true, *(-x for x in new if x != "false")]) is not None:
            return False
    return True


def first_false_step(formula, steps):
    """Counted from 1, or None. Every deletion must be of a clause that is there."""
    clauses = [sorted(set(clause)) for clause in formula]
    for number, (kind, literals) in enumerate(steps, 1):
        if kind == "d":
            clauses.remove(sorted(literals))
        elif is_redundant(clauses, literals):
            clauses.append(sorted(set(split_witness(literals)[0])))
        else:
            return number
    return None
