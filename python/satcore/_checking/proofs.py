"""Checking a proof, in DRAT, DSR, LRAT or LSR, and wording the verdict."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from typing import Any

from satcore._base.types import PathOrFile, Source
from satcore._base.wording import counted
from satcore._checking.reading import ProofReader, name_step, twice
from satcore._checking.verdict import Verdict, show_clause
from satcore._core.check import Checker, HintChecker, HintedProof
from satcore._formats import names
from satcore._formats.backups import PROOF
from satcore._formats.outputs import write_formula, write_text
from satcore._formats.packed import PackedFormula
from satcore._formats.reading import Reading

# Finding the first false step means checking every step. A proof that reaches no conflict was most
# likely just cut short, so there the search gets about a second.
TICKS_WITHOUT_CONFLICT = 20_000_000
UNLIMITED_TICKS = 2**63 - 1
UNMISTAKABLE_WITNESS = 6  # literals: two pivots and two pairs


def check_proof(
    source: Source, proof: PathOrFile | bytes, *, core: PathOrFile | None = None
) -> Verdict:
    """Whether `proof`, in DRAT, DSR, LRAT or LSR, shows that the formula is unsatisfiable.

    If so, the clauses that it uses are written as DIMACS to `core`, a path or an open file.
    """
    return check_and_export(source, proof, core, None)


def check_and_export(
    source: Source,
    proof: PathOrFile | bytes,
    core: PathOrFile | None,
    hinted: PathOrFile | None,
    *,
    relaxed: bool = False,
) -> Verdict:
    """As `check_proof`. A verified proof is also written to `hinted`, with hints."""
    _refuse_to_overwrite("core", core, source, proof)
    _refuse_to_overwrite("proof with hints", hinted, source, proof)
    if names.proof_format_of(hinted) not in (None, "LRAT", "LSR"):
        raise ValueError(f"{names.name_of(hinted)}: a proof with hints is .lrat or .lsr")
    with ExitStack() as stack:
        contents = twice(proof, stack)
        first = next(contents)  # a missing file is told before a long formula is read
        formula = Reading(source, relaxed=relaxed, purpose="the proof checker").as_clauses()
        readers = (ProofReader(each, formula.num_clauses) for each in chain([first], contents))
        verdict = _check(formula, readers, hinted)
    if core is not None and verdict.core is not None:
        write_formula(core, _part_of(formula, set(verdict.core)))
    return verdict


def _part_of(formula: PackedFormula, indices: set[int]) -> PackedFormula:
    part = PackedFormula()
    part.add_clauses(clause for index, clause in enumerate(formula.clauses()) if index in indices)
    return part


def _check(
    formula: PackedFormula, readers: Iterator[ProofReader], hinted: PathOrFile | None
) -> Verdict:
    reader = next(readers)
    first = reader.first_number
    if first is not None and first > formula.num_clauses:
        if hinted is not None:
            raise ValueError("the proof has hints already; --lrat takes one in DRAT or DSR")
        return _check_lrat(formula, reader)
    verdict, witness = _check_clausal(formula, reader, hinted, with_witnesses=True)
    if witness and not verdict:  # DRAT allows a pivot to be written twice
        as_drat, _ = _check_clausal(formula, next(readers), hinted, with_witnesses=False)
        if as_drat:
            return as_drat
        if witness < UNMISTAKABLE_WITNESS and as_drat.reason != verdict.reason:
            verdict = Verdict(f"{as_drat.reason} (read as DRAT; in DSR, {verdict.reason})")
    if verdict or not first:
        return verdict
    return Verdict(
        f"{verdict.reason} (read as DRAT; LRAT would not give a new clause the number {first}, "
        f"since the formula has {counted(formula.num_clauses, 'clause')})"
    )


def _check_clausal(
    formula: PackedFormula, reader: ProofReader, hinted: PathOrFile | None, *, with_witnesses: bool
) -> tuple[Verdict, int]:
    """In DSR or DRAT. It gives the length of the longest witness too."""
    checker = Checker(with_witnesses)
    checker.add_inputs(formula.words)
    flaw = "" if checker.has_conflict else reader.feed(checker)
    has_conflict = checker.has_conflict
    if not checker.verify(hinted is not None):
        return Verdict(_explain_rejection(checker, flaw, has_conflict)), checker.longest_witness
    if hinted is not None:
        steps = HintedProof(checker, formula.num_clauses)
        if steps.has_witness and names.proof_format_of(hinted) == "LRAT":
            raise ValueError(
                f"{names.name_of(hinted)}: the proof holds, but needs witnesses, which LRAT does "
                "not have; name the file .lsr"
            )
        write_text(hinted, steps, PROOF)
    return Verdict(core=tuple(checker.core())), checker.longest_witness


def _explain_rejection(checker: Checker, flaw: str, has_conflict: bool) -> str:
    failure = checker.first_failure(UNLIMITED_TICKS if has_conflict else TICKS_WITHOUT_CONFLICT)
    if failure is not None:
        return _explain_failure(checker, failure)
    if not flaw and not checker.num_steps:
        flaw = "the proof is empty, with no conflict; it may be cut short, or read from its end"
    return flaw or _explain_end(checker.num_steps, "conflict")


def _check_lrat(formula: PackedFormula, reader: ProofReader) -> Verdict:
    checker = HintChecker()
    checker.add_inputs(formula.words)
    flaw = reader.feed(checker)
    if checker.has_conflict:
        return Verdict(core=tuple(checker.core()))
    if failure := checker.failure():
        line, literals, why = failure
        clause = f"the clause {show_clause(literals)}" if literals else "the empty clause"
        return Verdict(f"{name_step(checker.num_steps, line)} fails to add {clause}: {why}")
    return Verdict(flaw or _explain_end(checker.num_steps, "empty clause"))


def _explain_end(steps: int, missing: str) -> str:
    return f"the proof ends after {counted(steps, 'step')} with no {missing}; it may be cut short"


def _explain_failure(checker: Checker, index: int) -> str:
    line, literals, has_witness = checker.lemma(index)
    step = name_step(index, line)
    if not literals:
        return f"{step} fails: the empty clause does not follow by unit propagation"
    why = "is not RUP, and its witness does not hold" if has_witness else "is neither RUP nor RAT"
    return f"{step} fails: the clause {show_clause(literals)} {why}"


def _refuse_to_overwrite(kind: str, output: object, *inputs: Any) -> None:
    if isinstance(output, str | os.PathLike):
        if any(names.is_same_file(output, given) for given in inputs):
            raise FileExistsError(f"the {kind} would overwrite the input {names.name_of(output)}")
        names.refuse_unwritten_archive(output)
    elif output is not None and not hasattr(output, "write"):
        raise TypeError(f"{kind} must be a path or an open file, not {type(output).__name__}")
