"""python -m bench COMMAND: measures satcore against other solvers."""

import argparse
import importlib
import sys
from collections.abc import Sequence

from satcore import SatcoreError

# Each is a module with `main(words)`. Only the one that is asked for is imported, so that
# `library` also runs on an interpreter with an older satcore.
COMMANDS = ("race", "generate", "library", "latency", "cluster")
EXIT_CANNOT_RUN = 2  # as argparse has it for bad usage


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m bench")
    parser.add_argument("command", choices=COMMANDS)
    parser.add_argument("words", nargs=argparse.REMAINDER, help="see COMMAND --help")
    arguments = parser.parse_args(argv)
    try:
        return int(importlib.import_module(f"bench.{arguments.command}").main(arguments.words))
    except ModuleNotFoundError as missing:
        print(f"bench: {missing}. In the checkout, run: pip install '.[bench]'", file=sys.stderr)
    except (SatcoreError, OSError) as error:
        print(f"bench: {error}", file=sys.stderr)
    return EXIT_CANNOT_RUN


if __name__ == "__main__":
    sys.exit(main())
