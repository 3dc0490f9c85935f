"""cibuildwheel's test of an installed wheel: it imports, solves, optimizes and checks a proof."""

import gzip
import importlib
import itertools
import pkgutil
import subprocess
import tempfile
from pathlib import Path

import satcore
import satcore._core

# Every clause over three variables. Without the first, the one model makes all of them false.
ALL_CLAUSES = [list(clause) for clause in itertools.product((1, -1), (2, -2), (3, -3))]


def pigeonhole(holes: int) -> list[list[int]]:
    rows = [list(range(1 + row * holes, 1 + (row + 1) * holes)) for row in range(holes + 1)]
    columns = zip(*rows, strict=True)
    return rows + [[-a, -b] for column in columns for a, b in itertools.combinations(column, 2)]


def command(clauses: list[list[int]]) -> subprocess.CompletedProcess[bytes]:
    text = f"p cnf 3 {len(clauses)}\n" + "".join(f"{a} {b} {c} 0\n" for a, b, c in clauses)
    packed = gzip.compress(text.encode())
    return subprocess.run(["satcore", "-"], input=packed, stdout=subprocess.PIPE, timeout=60)


def try_imports() -> None:
    names = {module.name for module in pkgutil.iter_modules(satcore._core.__path__)}
    assert {"engine", "check", "scan"} <= names
    for name in sorted(names):
        importlib.import_module(f"satcore._core.{name}")


def try_solving() -> None:
    assert satcore.solve(ALL_CLAUSES).status is satcore.Status.UNSAT
    assert list(satcore.solve(ALL_CLAUSES[1:]).model) == [-1, -2, -3]


def try_optimizing() -> None:
    """The lightest vertex cover of a cycle of five, in which each vertex weighs its number."""
    edges = [[1, 2], [2, 3], [3, 4], [4, 5], [5, 1]]
    best = satcore.minimize(edges, {vertex: vertex for vertex in range(1, 6)})
    assert best.optimal
    assert best.cost == 7
    assert list(best.model) == [1, 2, -3, 4, -5]


def try_checking() -> None:
    """The formula is hard enough to reach the simplifiers and the specialists."""
    clauses = pigeonhole(9)
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "proof.drat")
        result = satcore.solve(clauses, proof=proof)
        assert result.status is satcore.Status.UNSAT
        assert result.stats["simplifications"]
        assert satcore.check_proof(clauses, proof)
        assert not satcore.check_proof(clauses[1:], proof)


def try_the_command() -> None:
    assert command(ALL_CLAUSES).returncode == 20
    satisfiable = command(ALL_CLAUSES[1:])
    assert satisfiable.returncode == 10
    assert b"v -1 -2 -3" in satisfiable.stdout


try_imports()
try_solving()
try_optimizing()
try_checking()
try_the_command()
