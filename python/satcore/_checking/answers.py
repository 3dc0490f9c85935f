"""Checking all that a solver printed: its models, the cost that it claims, or many answers."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from satcore._base.types import Buffer, PathOrFile
from satcore._base.wording import counted
from satcore._checking.models import check_valuation, valuation_of
from satcore._checking.solutions import Answer, read_answers
from satcore._checking.verdict import Verdict
from satcore._core.check import Valuation
from satcore._formats.objective import Objective
from satcore._formats.reading import Reading
from satcore._formats.streams import read_blocks


class Rejected(Exception):
    """The argument says why."""


class Finding(NamedTuple):
    """The words of the `s` line, and what was checked or what is wrong."""

    verdict: str
    detail: str


VERIFIED = "VERIFIED"
MODEL_VERIFIED = "MODEL VERIFIED"  # the output also claims an optimum or a refutation
NOT_VERIFIED = "NOT VERIFIED"


def check_output(formula: PathOrFile, output: PathOrFile, *, relaxed: bool = False) -> Finding:
    """Each input is read once."""
    reading = Reading(formula, relaxed=relaxed, with_objective=True, with_queries=True)
    printed = read_blocks(output)
    try:
        blocks: Iterable[Buffer] = reading.blocks()
        if reading.find_format() == "opb":  # its names are known only at its end
            blocks = _held(blocks)
        answers = map(_consistent, read_answers(printed, reading.format, reading.naming.names))
        if reading.format == "icnf":
            return _check_series(reading, answers)
        return _check_answer(reading, blocks, *answers)
    except Rejected as rejection:
        return Finding(NOT_VERIFIED, str(rejection))
    finally:
        reading.close()
        printed.close()


def _consistent(answer: Answer) -> Answer:
    if answer.models and answer.status:
        raise Rejected(f"the solver gives a model, and yet its answer is {answer.status}")
    return answer


def _require(verdict: Verdict, prefix: str = "") -> None:
    if not verdict:
        raise Rejected(prefix + verdict.reason)


def _held(blocks: Iterable[Buffer]) -> list[Buffer]:
    return [array("i", bytes(block)) for block in blocks]


def _check_answer(reading: Reading, blocks: Iterable[Buffer], answer: Answer) -> Finding:
    if not answer.models:
        raise Rejected(f"the solver gave no model: its answer is {answer.status}")
    several = len(answer.models) > 1
    blocks = _held(blocks) if several else blocks
    for number, model in enumerate(answer.models, 1):
        valuation = valuation_of(
            reading.naming.completed(model) if reading.naming.helpers else model
        )
        _require(check_valuation(blocks, reading, valuation), f"model {number}: " * several)
    rows = {"cnf": "clause", "gcnf": "clause", "wcnf": "hard clause"}.get(
        reading.format, "constraint"
    )
    subject = f"each of the {len(answer.models)} models" if several else "the model"
    holds = f"{subject} satisfies every {rows}"
    if reading.objective is None:
        return Finding(VERIFIED, holds)
    cost = _cost(reading.objective, valuation)
    if answer.cost is not None and (type(answer.cost) is not int or answer.cost != cost):
        raise Rejected(f"the model costs {cost}, but the solver claims {answer.cost!r:.40}")
    detail = f"{holds} and costs {cost}; whether that is best is not checked"
    return Finding(MODEL_VERIFIED if answer.optimal else VERIFIED, detail)


def _cost(objective: Objective, valuation: Valuation) -> int:
    for literal in filter(None, chain(objective.literals, objective.soft_clauses)):
        if not valuation.is_true(literal) and not valuation.is_true(-literal):
            raise Rejected(f"the cost depends on variable {abs(literal)}, which has no value")
    return objective.cost(valuation.is_true)


def _check_series(reading: Reading, answers: Iterator[Answer]) -> Finding:
    """Each model against the clauses above its query, and against the query."""
    clauses, number, models, refuted = array("i"), 0, 0, 0
    for number, query in enumerate(_queries(reading, clauses), 1):
        if (answer := next(answers, None)) is None:
            raise Rejected(f"query {number} has no answer")
        for model in answer.models:
            valuation = valuation_of(model)
            _require(check_valuation([clauses], reading, valuation), f"query {number}: ")
            if missed := [literal for literal in query if not valuation.is_true(literal)]:
                raise Rejected(f"query {number}: the model lacks the assumption {missed[0]}")
            models += 1
        if answer.status.startswith("UNSAT"):
            refuted += 1
        elif answer.status:
            break  # the solver has stopped
    last = next(answers, None)
    if last is not None and (last.status != "UNKNOWN" or next(answers, None)):
        raise Rejected(f"there is an answer too many after that to query {number}")
    if not models:
        raise Rejected("the solver gave no model for any query")
    detail = f"each model satisfies its query: {counted(models, 'model')} in all"
    if refuted:
        return Finding(MODEL_VERIFIED, f"{detail}; {counted(refuted, 'refutation')} not checked")
    return Finding(VERIFIED, detail)


def _queries(reading: Reading, clauses: array[int]) -> Iterator[tuple[int, ...]]:
    """Adds the clauses above each query before it gives it. With none, the file itself is one."""
    asked = False
    while True:
        for block in reading.blocks():
            clauses.frombytes(block.tobytes())
        if reading.query is None:
            break
        asked = True
        yield reading.query
    if not asked:
        yield ()
