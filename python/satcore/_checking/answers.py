"""Checking all that a solver printed: its models, the cost that it claims, or many answers."""

from __future__ import annotations

from array import array
from itertools import chain

from satcore._checking.models import check_valuation, valuation_of
from satcore._checking.solutions import read_answers
from satcore._checking.verdict import Verdict
from satcore._formats.sources import Reading
from satcore._values.wording import counted

TYPE_CHECKING: bool = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from _typeshed import ReadableBuffer

    from satcore._check.valuation import Valuation
    from satcore._checking.solutions import Answer
    from satcore._values.aliases import PathOrFile
    from satcore._values.objective import Objective


class Rejected(Exception):
    """The argument says why."""


def check_output(formula: PathOrFile, output: PathOrFile) -> tuple[Verdict, str]:
    """The verdict and, if that is true, what has been verified. Each input is read once."""
    reading = Reading(formula, with_objective=True, with_queries=True)
    try:
        answers = read_answers(output, reading.find_format())
        if reading.format == "icnf":
            return Verdict(), _check_series(reading, answers)
        return Verdict(), _check_answer(reading, *answers)
    except Rejected as rejection:
        return Verdict(str(rejection)), ""
    finally:
        reading.close()


def _require(verdict: Verdict, prefix: str = "") -> None:
    if not verdict:
        raise Rejected(prefix + verdict.reason)


def _check_answer(reading: Reading, answer: Answer) -> str:
    if not answer.models:
        raise Rejected(f"the solver gave no model: its answer is {answer.status}")
    several = len(answer.models) > 1
    blocks: Iterable[ReadableBuffer] = reading.blocks()
    if several:
        blocks = [array("i", bytes(block)) for block in reading.blocks()]
    for number, model in enumerate(answer.models, 1):
        valuation = valuation_of(model)
        _require(check_valuation(blocks, reading, valuation), f"model {number}: " * several)
    rows = {"cnf": "clause", "wcnf": "hard clause"}.get(reading.format, "constraint")
    if several:
        return f"each of the {len(answer.models)} models satisfies every {rows}"
    if reading.objective is None:
        return f"the model satisfies every {rows}"
    cost = _cost(reading.objective, valuation)
    if answer.cost is not None and (type(answer.cost) is not int or answer.cost != cost):
        raise Rejected(f"the model costs {cost}, but the solver claims {answer.cost!r:.40}")
    return f"the model satisfies every {rows} and costs {cost}; whether that is best is not checked"


def _cost(objective: Objective, valuation: Valuation) -> int:
    for literal in filter(None, chain(objective.literals, objective.soft_clauses)):
        if not valuation.is_true(literal) and not valuation.is_true(-literal):
            raise Rejected(f"the cost depends on variable {abs(literal)}, which has no value")
    return objective.cost(valuation.is_true)


def _check_series(reading: Reading, answers: Iterator[Answer]) -> str:
    """Each model against the clauses above its query, and against the query."""
    clauses, number, models = array("i"), 0, 0
    for number, query in enumerate(_queries(reading, clauses), 1):
        if (answer := next(answers, None)) is None:
            raise Rejected(f"query {number} has no answer")
        for model in answer.models:
            valuation = valuation_of(model)
            _require(check_valuation([clauses], reading, valuation), f"query {number}: ")
            if missed := [literal for literal in query if not valuation.is_true(literal)]:
                raise Rejected(f"query {number}: the model lacks the assumption {missed[0]}")
            models += 1
        if answer.status and not answer.status.startswith("UNSAT"):
            break  # the solver has stopped
    last = next(answers, None)
    if last is not None and (last.status != "UNKNOWN" or next(answers, None)):
        raise Rejected(f"there is an answer too many after that to query {number}")
    if not models:
        raise Rejected("the solver gave no model for any query")
    rest = "; the other answers are not checked" if models < number else ""
    return f"each model satisfies its query: {counted(models, 'model')} in all{rest}"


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
