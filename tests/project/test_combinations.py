"""The reference's table of which features combine: each cell is right, or refused by name."""

import pickle
from pathlib import Path

import pytest

import satcore

CLAUSES = [[1, 2], [-1, 3]]  # with four models


def in_a_scope(solver):
    with solver.scope():
        solver.add_clauses([[1], [-3]])
        inside = solver.solve()
    return not inside and solver.solve()


def with_a_sum(solver):
    solver.add_at_least([-1, -2, -3], 2)
    return list(solver.solve().model) == [-1, 2, -3]


def with_an_xor(solver):
    solver.add_xor([2, 3], False)
    return solver.solve([2]).model.value(3)


def with_a_propagator(solver):
    solver.connect(satcore.Propagator(), [1])
    return solver.solve()


FEATURES = {
    "Assumptions and cores": lambda solver: set(solver.solve([1, -3]).core) == {1, -3},
    "Scopes": in_a_scope,
    "XORs": with_an_xor,
    "Counts and sums": with_a_sum,
    "Objectives": lambda solver: solver.minimize({1: 1, 2: 3, 3: 1}).cost == 2,
    "Enumeration": lambda solver: len(list(solver.models())) == 4,
    "The backbone": lambda solver: solver.backbone([1]) == [1, 3],
    "Samples": lambda solver: len(list(solver.sample(2))) == 2,
    "Counting": lambda solver: solver.count() == 4,
    "Copies and pickles": lambda solver: pickle.loads(pickle.dumps(solver)).solve(),
}


def table():
    text = (Path(__file__).parents[2] / "docs" / "reference.md").read_text("utf-8")
    section = text.partition("## What combines")[2].partition("\n## ")[0]
    lines = [line.strip("| ").split(" | ") for line in section.splitlines() if line[:2] == "| "]
    return {name: dict(zip(lines[0][1:], cells, strict=True)) for name, *cells in lines[1:]}


@pytest.mark.parametrize("mode", ["A proof", "Threads", "A propagator", "A textbook search"])
@pytest.mark.parametrize("feature", FEATURES)
def test_a_cell(feature, mode, tmp_path):
    options = {
        "A proof": {"proof": tmp_path / "proof.drat"},
        "Threads": {"threads": 2},
        "A textbook search": {"algorithm": "grasp"},
    }
    with satcore.Solver(CLAUSES, **options.get(mode, {})) as solver:
        assert mode != "A propagator" or with_a_propagator(solver)
        try:
            outcome = "yes" if FEATURES[feature](solver) else "wrong"
        except (satcore.SatcoreError, ValueError, TypeError):
            outcome = "no"
    assert outcome == table()[feature][mode]
