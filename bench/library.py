"""Time calls beside a peer's, in turns, and make sure that their answers agree."""

import argparse
from pathlib import Path

from bench import file_parts, library_parts, modelling
from bench.console import EXIT_WRONG_ANSWER, table
from bench.turns import Comparison, Disagreement

PARTS = library_parts.PARTS | modelling.PARTS


def main(words: list[str]) -> int:
    parser = argparse.ArgumentParser("python -m bench library", description=__doc__)
    add = parser.add_argument
    add("part", nargs="?", choices=[*PARTS, *file_parts.PARTS], help="default: all without files")
    add("files", nargs="*", type=Path, metavar="FILE", help=f"for {', '.join(file_parts.PARTS)}")
    add("--repeats", type=int, default=3, metavar="N", help="best of N (default: 3)")
    add("--scale", type=float, default=1, metavar="X", help="of the generated work (default: 1)")
    arguments = parser.parse_args(words)
    if (arguments.part in file_parts.PARTS) != bool(arguments.files):
        parser.error(f"name files for {', '.join(file_parts.PARTS)}, and only for those")
    found: list[Comparison] = []
    try:
        for path in arguments.files:
            found += file_parts.PARTS[arguments.part](path, arguments.repeats)
        for name in (each for each in PARTS if arguments.part in (None, each)):
            found += PARTS[name](arguments.scale, arguments.repeats)
    except Disagreement as disagreement:
        print(f"WRONG ANSWER: {disagreement}")
        return EXIT_WRONG_ANSWER
    print(f"Best of {arguments.repeats}. The speed-up is the peer's time over satcore's.\n")
    print(table(["task", "satcore", "peer", "its time", "speed-up", "target"], map(_row, found)))
    return 0


def _row(comparison: Comparison) -> list[str]:
    task, seconds, peer, peer_seconds, target = comparison
    speed_up = peer_seconds / seconds
    verdict = (
        "-" if target is None else f"{target:.2g}, {'met' if speed_up >= target else 'MISSED'}"
    )
    return [task, _duration(seconds), peer, _duration(peer_seconds), f"{speed_up:.2f}", verdict]


def _duration(seconds: float) -> str:
    return f"{seconds:.3f} s" if seconds >= 1e-3 else f"{seconds * 1e6:.2f} us"
