"""The benchmark's generators."""

import csv

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

import satcore
from bench import families, generate
from bench.__main__ import main


def test_the_multiplier_multiplies():
    formula = families.Formula("SAT")
    left, right = formula.fresh(4), formula.fresh(4)
    product = formula.product(left, right)
    with Solver(bootstrap_with=formula.clauses) as solver:
        for both in range(256):
            assert solver.solve([v if both >> i & 1 else -v for i, v in enumerate(left + right)])
            model = set(solver.get_model())
            value = sum(1 << place for place, wire in enumerate(product) if wire in model)
            assert value == (both & 15) * (both >> 4)


def test_generated_sets_are_seeded_and_their_index_is_right(tmp_path):
    small = dict.fromkeys(generate.SETS["short"], (4, 5))
    small |= {families.tseitin: (9,), families.colouring: (30,)}
    contents = []
    for name, seed in [("a", 1), ("b", 1), ("c", 2)]:
        (folder := tmp_path / name).mkdir()
        generate.write_set(folder, small, seed)
        index = list(csv.reader((folder / "index.tsv").read_text().splitlines(), delimiter="\t"))
        contents.append([(folder / file).read_text() for file, _ in index[1:]])
        for file, answer in index[1:]:
            with Solver(bootstrap_with=CNF(from_file=str(folder / file))) as solver:
                found = "SAT" if solver.solve() else "UNSAT"
            assert answer == ("UNKNOWN" if "random_3sat" in file else found)
    assert contents[0] == contents[1]
    assert not set(contents[0]) & set(contents[2])
    assert main(["generate", "short", str(tmp_path / "a")]) == 2


@pytest.mark.parametrize("family", [families.dense_xors, families.sparse_xors])
def test_planted_xors_have_a_model(family, tmp_path):
    generate.write_set(tmp_path, {family: [40]}, 1)
    [path] = tmp_path.glob("*.cnf")
    assert path.read_text().count("x") >= 4
    assert satcore.solve(path)


def changed(kind, path, seed=1):
    folder = path.parent / f"{kind}{seed}"
    assert main(["generate", kind, str(folder), str(path), "--seed", str(seed)]) == 0
    return satcore.read_dimacs(folder / path.name, strict=True)


def test_a_shuffled_copy_differs_and_has_as_many_models(dimacs):
    path = dimacs(clauses := [[1, 2, 3], [-1, 4], [-2, -4, 5], [5, -3], [2, 2, -5]])
    copies = [list(changed("shuffled", path, seed)) for seed in range(5)]
    assert len(set(map(str, copies))) == 5
    assert set(map(satcore.count, copies)) == {satcore.count(clauses)}


@pytest.mark.parametrize("clauses", [[[1, 2]], [[1], [-1]]])
def test_a_padded_copy_keeps_its_answer(clauses, dimacs, monkeypatch):
    monkeypatch.setattr(generate, "EASY_CLAUSES", 500)
    copy = changed("padded", dimacs(clauses))
    assert (len(copy) > 500, bool(satcore.solve(copy))) == (True, bool(satcore.solve(clauses)))
