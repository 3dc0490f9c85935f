"""cibuildwheel's test of an installed wheel: the library and the command each give both answers."""

import gzip
import itertools
import subprocess

import satcore

# Every clause over three variables. Without the first, the one model makes all of them false.
ALL_CLAUSES = [list(clause) for clause in itertools.product((1, -1), (2, -2), (3, -3))]


def command(clauses: list[list[int]]) -> subprocess.CompletedProcess[bytes]:
    text = f"p cnf 3 {len(clauses)}\n" + "".join(f"{a} {b} {c} 0\n" for a, b, c in clauses)
    packed = gzip.compress(text.encode())
    return subprocess.run(["satcore", "-"], input=packed, stdout=subprocess.PIPE, timeout=60)


assert satcore.solve(ALL_CLAUSES).status is satcore.Status.UNSAT
assert list(satcore.solve(ALL_CLAUSES[1:]).model) == [-1, -2, -3]

assert command(ALL_CLAUSES).returncode == 20
satisfiable = command(ALL_CLAUSES[1:])
assert satisfiable.returncode == 10
assert b"v -1 -2 -3" in satisfiable.stdout
