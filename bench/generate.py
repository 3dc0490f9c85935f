"""Write generated instances, or changed copies of given ones, into a folder."""

import argparse
import random
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from bench import families
from bench.families import Formula
from bench.race import INDEX
from satcore import SatcoreError, read_dimacs
from satcore._batch.instances import find_instances, without_compression_suffix

Sizes = Mapping[Callable[[int, int], Formula], Sequence[int]]

EASY_CLAUSES, JOINS = 1_000_000, 5
SETS: dict[str, Sizes] = {
    # Kissat takes from a fraction of a second to about ten seconds on these.
    "short": {
        families.random_3sat: (280, 300, 305),
        families.commutativity: (6, 7, 8),
        families.factoring: (17, 19, 20),
        families.primality: (15, 17, 19),
        families.sorting: (14, 18, 20),
        families.pigeonhole: (8, 9),
        families.chessboard: (10, 12, 13),
        families.tseitin: (26, 35),
        families.colouring: (100, 140, 170),
    },
    # Kissat needs more than a minute for each. By the growth of the smaller sizes, it is a few.
    "long": {
        families.commutativity: (10,),
        families.primality: (23,),
        families.sorting: (26,),
        families.pigeonhole: (11,),
        families.chessboard: (16,),
    },
    "xors": dict.fromkeys((families.dense_xors, families.sparse_xors), (200, 500, 1000, 2000)),
}


def shuffled(formula: Formula, chance: random.Random) -> None:
    """Hides the order and the signs that an encoder gave, and keeps the structure."""
    numbers = chance.sample(range(1, formula.variables + 1), formula.variables)
    renamed = [0, *(chance.choice((each, -each)) for each in numbers)]
    renamed += [-each for each in renamed[:0:-1]]
    for clause in formula.clauses:
        clause[:] = (renamed[each] for each in chance.sample(clause, len(clause)))


def padded(formula: Formula, chance: random.Random) -> None:
    """Joins it by a few clauses to many easy ones, of which there are 2.5 for each variable."""
    joined = [abs(chance.choice(chance.choice(formula.clauses))) for _ in range(JOINS)]
    easy = formula.fresh(int(EASY_CLAUSES / 2.5))
    triples = [[each, *chance.sample(easy, 2)] for each in joined]
    triples += (chance.sample(easy, 3) for _ in range(EASY_CLAUSES))
    formula.clauses += ([chance.choice((each, -each)) for each in triple] for triple in triples)


CHANGES = {"shuffled": shuffled, "padded": padded}


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser("python -m bench generate", description=__doc__)
    parser.add_argument("kind", choices=[*SETS, *CHANGES])
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="new, or empty")
    parser.add_argument("places", nargs="*", metavar="FILE_OR_FOLDER", help="CNF, to be changed")
    parser.add_argument("--seed", type=int, default=1, metavar="N", help="default: 1")
    arguments = parser.parse_args(words)
    if (arguments.kind in CHANGES) != bool(arguments.places):
        parser.error(f"name instances for {' and '.join(CHANGES)}, and only for those")
    (folder := arguments.folder).mkdir(parents=True, exist_ok=True)
    if any(folder.iterdir()):
        raise SatcoreError(f"{folder} is not empty")
    for path in find_instances(arguments.places):
        given = read_dimacs(path)
        formula = Formula("UNKNOWN", given.num_vars, list(map(list, given)))
        CHANGES[arguments.kind](formula, random.Random(arguments.seed))
        _write(formula, folder / without_compression_suffix(path).name, arguments.seed)
    if arguments.kind in SETS:
        write_set(folder, SETS[arguments.kind], arguments.seed)
    return 0


def write_set(folder: Path, sizes: Sizes, seed: int) -> None:
    index = ["file\tanswer\n"]
    for family, members in sizes.items():
        for size in members:
            name = f"{family.__name__}-{size:03}.cnf"
            _write(formula := family(size, seed), folder / name, seed)
            index.append(f"{name}\t{formula.answer}\n")
    (folder / INDEX).write_text("".join(index))


def _write(formula: Formula, path: Path, seed: int) -> None:
    """The rows come in a random order, so that a new seed varies the families without chance."""
    lines = [" ".join(map(str, [*clause, 0])) + "\n" for clause in formula.clauses]
    lines += ["x" + " ".join(map(str, [*xor, 0])) + "\n" for xor in formula.xors]
    random.Random(seed).shuffle(lines)
    with path.open("x") as file:
        file.writelines([f"p cnf {formula.variables} {len(lines)}\n", *lines])
