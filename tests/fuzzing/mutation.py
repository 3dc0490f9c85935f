"""Damage for the inputs of parsers. SATCORE_FUZZ_ROUNDS makes their tests run for longer."""

import os

ROUNDS = int(os.environ.get("SATCORE_FUZZ_ROUNDS", "600"))


def mutated(rng, data, fragments):
    """A few edits: a changed bit, a cut, a repeat, or a fragment put in."""
    data = bytearray(data)
    for _ in range(rng.randint(1, 4)):
        at, length = rng.randint(0, len(data)), rng.choice([0, 1, 1, 3, 20])
        stretch = data[at : at + length]
        flipped = bytes(byte ^ 1 << rng.randrange(8) for byte in stretch[:1]) + stretch[1:]
        repeated = stretch * rng.choice([2, 2, 70])
        data[at : at + length] = rng.choice([b"", flipped, repeated, *rng.sample(fragments, 2)])
    return bytes(data)
