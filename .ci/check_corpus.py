"""check_corpus.py INSTANCES DIALECTS: holds the installed command to two folders' index.tsv."""

import csv
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SECONDS = 120


def satcore(*arguments: object, given: str = "") -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-P", "-m", "satcore", *map(str, arguments)]
    return subprocess.run(command, input=given, capture_output=True, text=True, timeout=SECONDS)


def rows(folder: str) -> list[tuple[Path, dict[str, str]]]:
    with Path(folder, "index.tsv").open(newline="") as index:
        return [(Path(folder, row["file"]), row) for row in csv.DictReader(index, delimiter="\t")]


def answers_rightly(path: Path, row: dict[str, str]) -> bool:
    """With a model that checks, or both without a proof and with one that checks."""
    run = satcore(path)
    if row["answer"] == "SAT":
        checked = satcore("check", path, "--model", "-", given=run.stdout)
        return (run.returncode, checked.returncode) == (10, 0)
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder, "proof.drat")
        codes = [satcore(path, proof).returncode, satcore("check", path, proof).returncode]
    return [run.returncode, *codes] == [20, 20, 0]


def reads_rightly(path: Path, row: dict[str, str]) -> bool:
    run = satcore(path, "--all", "-q")
    kinds = {line.split(": ")[1] for line in run.stderr.splitlines()}
    if kinds != {row["message"]} - {""}:
        return False
    if row["message"] == "error":
        return (run.returncode, run.stdout) == (1, "")
    models = sum(line.endswith(" 0") for line in run.stdout.splitlines())
    return models == int(row["models"]) and run.returncode == (10 if models else 20)


def main(instances: str, dialects: str) -> int:
    cases = [(answers_rightly, *row) for row in rows(instances)]
    cases += [(reads_rightly, *row) for row in rows(dialects)]
    with ThreadPoolExecutor(2) as pool:
        held = list(pool.map(lambda case: case[0](*case[1:]), cases))
    for (_, path, _), passed in zip(cases, held, strict=True):
        if not passed:
            print(f"failed: {path.name}")
    print(f"corpus: {sum(held)} passed, {held.count(False)} failed")
    return 0 if all(held) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
