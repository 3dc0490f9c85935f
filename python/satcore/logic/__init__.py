"""Boolean formulas over named variables.

>>> from satcore.logic import Var, counterexample, solve
>>> a, b = Var("a"), Var("b")
>>> solve(a & ~b).model
{'a': True, 'b': False}
>>> counterexample(~(a & b), ~a | ~b) is None
True
"""

from satcore._base.naming import publish as _publish
from satcore.logic._aiger import Circuit, read_aiger
from satcore.logic._errors import OutOfTimeError, ParseError, UndecidedError
from satcore.logic._formula import FALSE, TRUE, Formula, Sum, Var, from_rows
from satcore.logic._model import Counterexample, Model, PartialModel
from satcore.logic._oneshot import (
    count,
    counterexample,
    estimate_count,
    maximize,
    minimize,
    models,
    solve,
    to_cnf,
)
from satcore.logic._operators import (
    And,
    AtLeast,
    AtMost,
    Const,
    Exactly,
    Iff,
    Implies,
    Ite,
    Not,
    Or,
    Xor,
)
from satcore.logic._parser import parse
from satcore.logic._propagator import Propagator
from satcore.logic._result import Result
from satcore.logic._solver import Solver
from satcore.logic._words import BitVec

__all__ = [
    "FALSE",
    "TRUE",
    "And",
    "AtLeast",
    "AtMost",
    "BitVec",
    "Const",
    "Exactly",
    "Formula",
    "Iff",
    "Implies",
    "Ite",
    "Not",
    "Or",
    "ParseError",
    "Propagator",
    "Result",
    "Solver",
    "Sum",
    "UndecidedError",
    "Var",
    "Xor",
    "count",
    "counterexample",
    "estimate_count",
    "maximize",
    "minimize",
    "models",
    "parse",
    "read_aiger",
    "solve",
    "to_cnf",
]

_publish(__name__, [globals()[name] for name in __all__])
_publish(
    __name__, [Circuit, Counterexample, Model, PartialModel, OutOfTimeError, from_rows]
)  # for pickles
