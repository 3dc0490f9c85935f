"""Hides the order and signs that an encoder gave a formula, and keeps its structure."""

from __future__ import annotations

import random
from pathlib import Path

import numpy as np

from bench.check import blocks_of_clauses


def shuffle(plain: Path, seed: int) -> None:
    """Rewrites a plain DIMACS file with variables, signs, clauses and literals shuffled."""
    chance = random.Random(seed)
    literals = np.concatenate([np.empty(0, np.int64), *blocks_of_clauses(plain)])
    variables = sorted(set(np.abs(literals).tolist()) - {0})
    numbers = chance.sample(range(1, len(variables) + 1), len(variables))
    renamed = {}
    for variable, number in zip(variables, numbers, strict=True):
        renamed[variable] = chance.choice((number, -number))
        renamed[-variable] = -renamed[variable]
    lines = []
    for clause in np.split(literals, np.flatnonzero(literals == 0) + 1)[:-1]:
        words = [f"{renamed[literal]} " for literal in clause[:-1].tolist()]
        lines.append("".join(chance.sample(words, len(words))) + "0\n")
    chance.shuffle(lines)
    plain.write_bytes(f"p cnf {len(variables)} {len(lines)}\n{''.join(lines)}".encode())
