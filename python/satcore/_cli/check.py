"""The command `satcore check`."""

from __future__ import annotations

import argparse
import os

from satcore._checking.answers import check_output
from satcore._checking.proofs import check_and_export
from satcore._cli.console import encodable, input_named
from satcore._cli.flags import Parser


def run(arguments: list[str]) -> int:
    given = _parse(arguments)
    formula = input_named(given.file)
    if given.model is None:
        verdict = check_and_export(formula, input_named(given.proof), given.core, given.lrat)
        verified = f"the proof uses {len(verdict.core or ())} of the formula's clauses"
    else:
        verdict, verified = check_output(formula, input_named(given.model))
    # The reason may quote the proof, which the encoding of the output may not cover.
    print(f"c {verified if verdict else encodable(verdict.reason, 'ascii')}")
    print("s VERIFIED" if verdict else "s NOT VERIFIED")
    return 0 if verdict else 1


def _parse(arguments: list[str]) -> argparse.Namespace:
    parser = Parser(
        "satcore check",
        "Check a solver's answer. Any one input may be -, for standard input.",
        usage="%(prog)s FILE (PROOF | --model FILE) [--core FILE] [--lrat FILE]",
        epilog="Exits with 0 if the answer is verified, 1 if not, and 2 for bad usage.",
    )
    parser.add_argument(
        "file", metavar="FILE", help="the formula, in any format that satcore reads"
    )
    parser.add_argument("proof", metavar="PROOF", nargs="?", help="in DRAT, DSR, LRAT or LSR")
    parser.add_argument("--model", metavar="FILE", help="a solver's output, JSON, or literals")
    parser.add_argument("--core", metavar="FILE", help="write the clauses that the proof uses")
    parser.add_argument(
        "--lrat",
        metavar="FILE",
        help="write the proof with hints: LRAT, or LSR if it needs witnesses",
    )
    given = parser.parse_intermixed_args(arguments)
    if (given.proof is None) == (given.model is None):
        parser.error("give either a PROOF or --model")
    for flag, output in (("--core", given.core), ("--lrat", given.lrat)):
        if output is not None and given.proof is None:
            parser.error(f"{flag} needs a PROOF")
        if output == "-":
            parser.error(f"{flag} needs a file, since standard output carries the verdict")
    if given.core and given.lrat and os.path.realpath(given.core) == os.path.realpath(given.lrat):
        parser.error("--core and --lrat need a file each")
    if [given.file, given.proof, given.model].count("-") > 1:
        parser.error("only one input can be standard input")
    return given
