"""Checking a proof, in DRAT, DSR, LRAT or LSR, and wording the verdict."""

from __future__ import annotations

import os
from array import array
from contextlib import ExitStack
from itertools import chain

from satcore._check.checker import Checker
from satcore._check.export import HintedProof
from satcore._check.hinted import HintChecker
from satcore._check.valuation import count_clauses
from satcore._checking.reading import ProofReader, name_step, twice
from satcore._checking.verdict import Verdict, show_clause
from satcore._formats import streams
from satcore._formats.outputs import refuse_unwritten_archive, write_formula, write_proof
from satcore._formats.proof_file import FORMATS, OTHER_FORMATS
from satcore._formats.sources import Reading
from satcore._values.wording import counted

TYPE_CHECKING: bool = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from satcore._values.aliases import PathOrFile, Source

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
    return check_and_export(Reading(source), proof, core, None)


def check_and_export(
    reading: Reading, proof: PathOrFile | bytes, core: PathOrFile | None, hinted: PathOrFile | None
) -> Verdict:
    """As `check_proof`. A verified proof is also written to `hinted`, with hints."""
    _refuse_to_overwrite("core", core, reading.source, proof)
    _refuse_to_overwrite("proof with hints", hinted, reading.source, proof)
    if _format_named(hinted) not in (None, "LRAT", "LSR"):
        raise ValueError(f"{streams.name_of(hinted)}: a proof with hints is .lrat or .lsr")
    with ExitStack() as stack:
        contents = twice(proof, stack)
        first = next(contents)  # a missing file is told before a long formula is read
        formula = Formula(reading)
        readers = (ProofReader(each, formula.num_clauses) for each in chain([first], contents))
        verdict = _check(formula, readers, hinted)
    if core is not None and verdict.core is not None:
        formula.write_part(verdict.core, core)
    return verdict


class Formula:
    """The clauses, for whichever checkers the proof calls for. A pipe is read once."""

    def __init__(self, reading: Reading) -> None:
        blocks = reading.all_blocks("the proof checker")
        self._blocks = [array("i", block.tobytes()) for block in blocks]
        self.num_clauses = sum(map(count_clauses, self._blocks))

    def hand_to(self, checker: Checker | HintChecker) -> None:
        for block in self._blocks:
            checker.add_inputs(block)

    def write_part(self, indices: tuple[int, ...], target: PathOrFile) -> None:
        parts = [part for part in self._select(indices) if part]
        num_vars = max((max(max(part), -min(part)) for part in parts), default=0)
        write_formula(target, num_vars, len(indices), map(memoryview, parts))

    def _select(self, indices: tuple[int, ...]) -> Iterator[array[int]]:
        """The clauses with these rising indices, a block at a time."""
        remaining = iter(indices)
        index, wanted = 0, next(remaining, None)
        for block in self._blocks:
            part, start = array("i"), 0
            while start < len(block) and wanted is not None:
                end = block.index(0, start) + 1
                if index == wanted:
                    part += block[start:end]
                    wanted = next(remaining, None)
                index, start = index + 1, end
            yield part


def _check(formula: Formula, readers: Iterator[ProofReader], hinted: PathOrFile | None) -> Verdict:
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
    formula: Formula, reader: ProofReader, hinted: PathOrFile | None, *, with_witnesses: bool
) -> tuple[Verdict, int]:
    """In DSR or DRAT. It gives the length of the longest witness too."""
    checker = Checker(with_witnesses)
    formula.hand_to(checker)
    flaw = "" if checker.has_conflict else reader.feed(checker)
    has_conflict = checker.has_conflict
    if not checker.verify(hinted is not None):
        return Verdict(_explain_rejection(checker, flaw, has_conflict)), checker.longest_witness
    if hinted is not None:
        steps = HintedProof(checker, formula.num_clauses)
        if steps.has_witness and _format_named(hinted) == "LRAT":
            raise ValueError(
                f"{streams.name_of(hinted)}: the proof holds, but needs witnesses, which LRAT does "
                "not have; name the file .lsr"
            )
        write_proof(hinted, steps)
    return Verdict(core=tuple(checker.core())), checker.longest_witness


def _explain_rejection(checker: Checker, flaw: str, has_conflict: bool) -> str:
    failure = checker.first_failure(UNLIMITED_TICKS if has_conflict else TICKS_WITHOUT_CONFLICT)
    if failure is not None:
        return _explain_failure(checker, failure)
    if not flaw and not checker.num_steps:
        flaw = "the proof is empty, with no conflict; it may be cut short, or read from its end"
    return flaw or _explain_end(checker.num_steps, "conflict")


def _check_lrat(formula: Formula, reader: ProofReader) -> Verdict:
    checker = HintChecker()
    formula.hand_to(checker)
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


def _format_named(output: PathOrFile | None) -> str | None:
    return (FORMATS | OTHER_FORMATS).get(streams.inner_suffix(streams.name_of(output) or ""))


def _refuse_to_overwrite(kind: str, output: object, *inputs: Any) -> None:
    if isinstance(output, str | os.PathLike):
        if any(streams.is_same_file(output, given) for given in inputs):
            raise FileExistsError(f"the {kind} would overwrite the input {streams.name_of(output)}")
        refuse_unwritten_archive(output)
    elif output is not None and not hasattr(output, "write"):
        raise TypeError(f"{kind} must be a path or an open file, not {type(output).__name__}")
