"""Measure exhaustive simulation against a bare loop of vector ANDs, with each kernel."""

from __future__ import annotations

import argparse
import subprocess
import tempfile
from pathlib import Path

import satcore
from bench.console import note, positive_number, table
from bench.corpus import read_corpus
from satcore._core.simulate import choose_kernel, kernel_names

PATTERNS_PER_GATE = 4096

# Three arrays that fit any first-level cache, in the widest vectors that the compiler finds here.
BARE_LOOP = r"""
#include <stdio.h>
#include <time.h>
#if defined(__AVX512F__)
#define BYTES 64
#elif defined(__AVX2__)
#define BYTES 32
#else
#define BYTES 16
#endif
enum { LENGTH = 6400 / BYTES, ROUNDS = 1000000 };
typedef unsigned long long Vector __attribute__((vector_size(BYTES)));
Vector memory[3][LENGTH];
int main(void) {
    clock_t start = clock();
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 10
        for (int i = 0; i < LENGTH; i++) memory[2][i] = memory[0][i] & memory[1][i];
        __asm__ volatile("" ::: "memory");
    }
    printf("%f", 8.0 * BYTES * LENGTH * ROUNDS * CLOCKS_PER_SEC / (clock() - start));
}
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("places", nargs="+", type=Path, metavar="FILE_OR_FOLDER")
    add("--time", type=positive_number, default=5, metavar="S", help="for each run (default: 5)")
    add("--widest", action="store_true", help="only the kernel that the solver would choose")


def main(arguments: argparse.Namespace) -> int:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        bare_loop = _compiled(Path(folder))
        for instance in read_corpus(arguments.places):
            for name in kernel_names()[-1 if arguments.widest else 0 :]:
                note(f"{instance.name}: {name}")
                before = float(subprocess.check_output([bare_loop]))
                rate = _rate(instance.path, name, arguments.time)
                limit = (before + float(subprocess.check_output([bare_loop]))) / 2
                figures = [f"{rate / 1e9:.0f}", f"{limit / 1e9:.0f}", f"{rate / limit:.2f}"]
                rows.append([instance.name, name, *(figures if rate else ["-"] * 3)])
    print("Thousands of millions of gate-patterns a second.\n")
    print(table(["instance", "kernel", "satcore", "bare loop", "ratio"], rows))
    return 0


def _compiled(folder: Path) -> Path:
    (folder / "bare.c").write_text(BARE_LOOP)
    command = ["cc", "-O2", "-march=native", "bare.c", "-o", "bare"]
    if subprocess.run(command, cwd=folder, check=False).returncode:
        raise satcore.SatcoreError("cc could not compile the bare loop")
    return folder / "bare"


def _rate(path: Path, kernel_name: str, time_limit: float) -> float:
    """The time includes finding and compiling the circuit. It is 0 if there is none."""
    choose_kernel(kernel_name)
    try:
        stats = satcore.solve(path, time_limit=time_limit, sweep=False).stats
    finally:
        choose_kernel(kernel_names()[-1])
    gates = stats["simulated_gates"]
    return gates * PATTERNS_PER_GATE / stats["simulate_seconds"] if gates else 0
