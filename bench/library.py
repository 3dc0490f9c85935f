"""Time the library beside PySAT, pycosat and Z3, in one process, and compare with the targets."""

from __future__ import annotations

import argparse

from bench import library_parts, modelling
from bench.console import EXIT_WRONG_ANSWER, positive_int, positive_number, table
from bench.turns import Comparison, Disagreement

PARTS = library_parts.PARTS | modelling.PARTS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("parts", nargs="*", type=_part, metavar="PART", help=f"{', '.join(PARTS)} (default: all)")
    add("--repeats", type=positive_int, default=3, metavar="N", help="best of N (default: 3)")
    add(
        "--scale",
        type=positive_number,
        default=1,
        metavar="X",
        help="size of the work (default: 1)",
    )


def main(arguments: argparse.Namespace) -> int:
    rows: list[list[str]] = []
    try:
        for name in arguments.parts or PARTS:
            rows += map(_row, PARTS[name](arguments.scale, arguments.repeats))
    except Disagreement as disagreement:
        print(f"WRONG ANSWER: {disagreement}")
        return EXIT_WRONG_ANSWER
    print(f"Best of {arguments.repeats}. The speed-up is the peer's time over satcore's.")
    if arguments.scale != 1:
        print("The targets are meant for scale 1.")
    print()
    print(table(["task", "satcore", "peer", "its time", "speed-up", "target"], rows))
    return 0


def _part(name: str) -> str:
    if name not in PARTS:
        raise argparse.ArgumentTypeError(f"{name!r} is none of {', '.join(PARTS)}")
    return name


def _row(comparison: Comparison) -> list[str]:
    task, seconds, peer, peer_seconds, target = comparison
    speed_up = peer_seconds / seconds
    verdict = "-" if target is None else f"{target:g}, {'met' if speed_up >= target else 'MISSED'}"
    return [task, _duration(seconds), peer, _duration(peer_seconds), f"{speed_up:.2f}", verdict]


def _duration(seconds: float) -> str:
    return f"{seconds:.3f} s" if seconds >= 1e-3 else f"{seconds * 1e6:.2f} us"
