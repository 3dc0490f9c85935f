"""python -m bench COMMAND: measures satcore against other solvers."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

try:
    from bench import (
        backbone,
        budgets,
        circuits,
        cluster,
        counting,
        generate,
        latency,
        library,
        load,
        plan,
        race,
        reach,
        report,
        simulate,
        startup,
        streams,
        xors,
    )
    from satcore import SatcoreError
except ModuleNotFoundError as missing:
    sys.exit(f"bench: {missing}. In the checkout, run: pip install '.[bench]'")

# Each module has a docstring, `add_arguments(parser)`, and `main(arguments)` for the exit status.
COMMANDS = {
    "race": race,
    "report": report,
    "generate": generate,
    "load": load,
    "startup": startup,
    "latency": latency,
    "library": library,
    "streams": streams,
    "reach": reach,
    "budgets": budgets,
    "circuits": circuits,
    "counting": counting,
    "xors": xors,
    "backbone": backbone,
    "simulate": simulate,
    "cluster": cluster,
    "plan": plan,
}

EXIT_CANNOT_RUN = 2  # as argparse has it for bad usage
EXIT_INTERRUPTED = 130  # as a shell has it for SIGINT


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m bench")
    subparsers = parser.add_subparsers(dest="subcommand", metavar="COMMAND", required=True)
    for name, module in COMMANDS.items():
        module.add_arguments(
            subparsers.add_parser(name, help=module.__doc__, description=module.__doc__)
        )
    arguments = parser.parse_args(argv)
    try:
        return int(COMMANDS[arguments.subcommand].main(arguments))
    except (SatcoreError, OSError) as error:
        print(f"bench: {error}", file=sys.stderr)
        return EXIT_CANNOT_RUN
    except KeyboardInterrupt:
        print("bench: interrupted", file=sys.stderr)
        return EXIT_INTERRUPTED


if __name__ == "__main__":
    sys.exit(main())
