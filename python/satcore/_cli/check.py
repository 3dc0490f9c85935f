"""The command `satcore check`."""

from __future__ import annotations

import argparse
import os

from satcore._checking.answers import NOT_VERIFIED, VERIFIED, Finding, check_output
from satcore._checking.proofs import check_and_export
from satcore._cli.console import encodable, input_named
from satcore._cli.flags import Parser, add_relaxed


def run(words: list[str]) -> int:
    given = _parse(words)
    formula = input_named(given.file)
    if given.model is None:
        proof = input_named(given.proof)
        verdict = check_and_export(formula, proof, given.core, given.lrat, relaxed=given.relaxed)
        used = f"the proof uses {len(verdict.core or ())} of the formula's clauses"
        finding = Finding(VERIFIED, used) if verdict else Finding(NOT_VERIFIED, verdict.reason)
    else:
        finding = check_output(formula, input_named(given.model), relaxed=given.relaxed)
    # The detail may quote the proof, which the encoding of the output may not cover.
    print(f"c {encodable(finding.detail, 'ascii')}")
    print(f"s {finding.verdict}")
    return 1 if finding.verdict == NOT_VERIFIED else 0


def _parse(words: list[str]) -> argparse.Namespace:
    parser = Parser(
        "satcore check",
        "Check a solver's answer. Any one input may be -, for standard input.",
        usage="%(prog)s FILE (PROOF | --model FILE) [--core FILE] [--lrat FILE]",
        epilog="Exits with 0 if the proof or the models hold, 1 if not, and 2 for bad usage.",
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
    add_relaxed(parser)
    given = parser.parse_intermixed_args(words)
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
