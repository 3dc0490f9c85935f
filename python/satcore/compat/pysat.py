"""satcore as a back end of PySAT.

`Solver` stands in for a class such as `pysat.solvers.Glucose4`, and does not need PySAT. After
`register()`, PySAT and the tools built on it also take the names "satcore" and
"satcore-card".
"""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator, Mapping
from time import process_time
from typing import Any, NoReturn, Self, SupportsIndex, Union

from satcore import Options, Result, SatcoreError
from satcore._base.checks import FOREVER, checked_count, checked_literals, checked_variables
from satcore._base.types import Clauses, Literals, Visitor, Weights
from satcore._internal import SATISFIABLE, UNKNOWN, UNSATISFIABLE, Session, xor_record
from satcore.compat._atmosts import add_formula, atmost_record
from satcore.compat._bridge import Bridge
from satcore.compat._registry import register_back_end

__all__ = ["Solver", "register"]

# False first, as in MiniSat and Glucose: PySAT's encodings and tools are made for that.
_OPTIONS = Options(binary=False, phase=False)
_STATUSES = {SATISFIABLE: True, UNSATISFIABLE: False, UNKNOWN: None}
_COUNTERS = ("restarts", "conflicts", "decisions", "propagations")


def register() -> None:
    """Make `pysat.solvers.Solver(name="satcore")` work. Calling it again does nothing."""
    register_back_end(Solver)


def _lacking(feature: str) -> NotImplementedError:
    return NotImplementedError(f"satcore does not support {feature}")


def _unsupported(feature: str) -> Callable[..., NoReturn]:
    def method(self: Solver, *arguments: object, **keywords: object) -> NoReturn:
        """Not supported: it raises `NotImplementedError`."""
        raise _lacking(feature)

    return method


def _budget(budget: int) -> int | None:
    """PySAT lifts a budget with 0 or -1."""
    lifted = hasattr(budget, "__index__") and budget <= 0
    return None if lifted else checked_count("budget", budget)


def _variable(literal: SupportsIndex) -> int:
    return abs(checked_literals([literal])[0])


class Solver:
    """A PySAT back end. `incr` changes nothing, since satcore is always incremental.

    Nor does `sync_with`, since satcore's own variables take no numbers from a pool.
    """

    def __init__(
        self,
        bootstrap_with: Clauses | None = None,
        use_timer: bool = False,
        incr: bool = False,
        with_proof: bool = False,
        warm_start: bool = False,
        native_card: bool = False,
        sync_with: object = None,
    ) -> None:
        self._alive = False
        self.new(bootstrap_with, use_timer, incr, with_proof, warm_start, native_card)

    def new(
        self,
        bootstrap_with: Clauses | None = None,
        use_timer: bool = False,
        incr: bool = False,
        with_proof: bool = False,
        warm_start: bool = False,
        native_card: bool = False,
        sync_with: object = None,
    ) -> None:
        """Start afresh after `delete`. Before it, this does nothing."""
        if self._alive:
            return
        self._proof = io.BytesIO() if with_proof else None
        self._session = Session(_OPTIONS, proving=bool(with_proof))
        if self._proof is not None:
            self._session.start_proof(self._proof, None)
        self.start_mode(warm_start)
        self._native_card = bool(native_card)
        self._bridge: Bridge | None = None
        self._status: bool | None = None
        self._outcome: tuple[Any, ...] | None = None
        self._conflicts: int | None = None
        self._propagations: int | None = None
        self._interrupted = False
        self._use_timer = use_timer
        self._call_time = self._total_time = 0.0
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)
        self._alive = True

    def delete(self) -> None:
        """Free the memory. `new` starts afresh."""
        self._session.close()
        self._alive = False
        self._status = self._outcome = self._proof = self._bridge = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.delete()

    # Building the formula

    def add_clause(self, clause: Literals, no_return: bool = True) -> bool | None:
        """With `no_return=False`, says whether the formula still stands up to propagation."""
        self._session.engine.add_clause(clause)
        return None if no_return else self._still_consistent()

    def append_formula(self, formula: Clauses, no_return: bool = True) -> bool | None:
        """Add clauses and at-most constraints, all or none. It returns what `add_clause` does."""
        add_formula(self._session, formula)
        return None if no_return else self._still_consistent()

    def add_atmost(
        self,
        lits: Literals,
        k: SupportsIndex,
        weights: Weights | Mapping[int, int] = (),
        no_return: bool = True,
    ) -> bool | None:
        """Require that the true literals number or weigh at most `k`. See `add_clause`."""
        self._session.add_constraints(atmost_record(lits, k, weights))
        return None if no_return else self._still_consistent()

    def add_xor_clause(self, lits: Literals, value: bool = True) -> None:
        """Require that the number of true literals is odd or, with `value=False`, even."""
        self._session.add_constraints(xor_record(lits, value))

    def set_phases(self, literals: Literals = (), hard: bool = False) -> None:
        """Prefer these literals until they are set otherwise, with `hard` or without."""
        self._session.prefer(checked_literals(literals))

    # Asking

    def solve(self, assumptions: Literals = ()) -> bool:
        """Always answers: it lifts the budgets, and takes no notice of `interrupt`."""
        self._conflicts = self._propagations = None
        return bool(self._search(assumptions, None))

    def solve_limited(
        self, assumptions: Literals = (), expect_interrupt: bool = False
    ) -> bool | None:
        """None if a budget or an interrupt stops it. An interrupt need not be expected."""
        if self._interrupted:
            self._status = self._outcome = None
            return None
        return self._search(assumptions, self._is_interrupted)

    def conf_budget(self, budget: int = -1) -> None:
        """Allow each `solve_limited` this many conflicts."""
        self._conflicts = _budget(budget)

    def prop_budget(self, budget: int = -1) -> None:
        """Allow each `solve_limited` this many propagations."""
        self._propagations = _budget(budget)

    def interrupt(self) -> None:
        """From any thread: stop `solve_limited`, now and until `clear_interrupt`."""
        # The search polls this flag. The engine's own is cleared as a call starts, so an interrupt
        # just before would be lost; and it would stop `solve`, whose None reads as "no".
        self._interrupted = True

    def clear_interrupt(self) -> None:
        """Let `solve_limited` search again."""
        self._interrupted = False

    def propagate(
        self, assumptions: Literals = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Whether no conflict arises, and if so the literals that the assumptions newly assign."""
        started = process_time() if self._use_timer else 0.0
        propagate = self._session.engine.propagate if self._bridge is None else self._bridge.implied
        implied = propagate(assumptions, False)
        if implied and phase_saving:
            self._session.engine.suggest(implied)
        if self._use_timer:
            self._charge(started)
        return implied is not None, implied or []

    def enum_models(
        self, assumptions: Literals = (), projection: Literals = ()
    ) -> Iterator[list[int]]:
        """As in PySAT, each model is blocked for good, and clauses may be added on the way."""
        assumed, shown = checked_literals(assumptions), checked_literals(projection)
        if len(checked_variables(shown)) < len(shown):
            raise ValueError("the projection repeats a variable")
        while self.solve(assumed):
            model = self.get_model() or []
            if shown:
                if max(shown) > len(model):
                    raise ValueError(f"the projection has {max(shown)}, which is not in the model")
                model = [model[variable - 1] for variable in shown]
            self.add_clause([-literal for literal in model])
            yield model

    # Reading the answer

    def get_status(self) -> bool | None:
        """The last answer, or None if there is none."""
        return self._status

    def get_model(self) -> Union[list[int], Any]:  # noqa: UP007
        """After a True, the signed literals of all variables."""
        if not self._status or self._outcome is None:
            return None
        return list(Result(self._outcome).model)

    def get_core(self) -> Union[list[int], Any]:  # noqa: UP007
        """After a False, the failed assumptions: an empty list if the clauses alone fail."""
        if self._status is not False:
            return None
        return [] if self._outcome is None else list(Result(self._outcome).core)

    def get_proof(self) -> list[str] | None:
        """The lines of the DRAT proof so far, given `with_proof=True`."""
        return None if self._proof is None else self._proof.getvalue().decode().splitlines()

    def time(self) -> float:
        """The processor time of the last call, given `use_timer=True`."""
        return self._call_time

    def time_accum(self) -> float:
        """The processor time of all calls, given `use_timer=True`."""
        return self._total_time

    def nof_vars(self) -> int:
        """The largest variable that has been used."""
        return self._session.engine.num_vars

    def nof_clauses(self) -> int:
        """Those that are stored now: no units, and none that simplification has removed."""
        self._load()
        return int(self._session.stats().clauses)

    def accum_stats(self) -> dict[str, int]:
        """The restarts, conflicts, decisions and propagations of all calls."""
        stats = self._session.stats()
        return {name: int(stats[name]) for name in _COUNTERS}

    # What only some of PySAT's back ends have

    def supports_atmost(self) -> bool:
        """Whether tools should prefer `add_atmost`, which works either way, to their encodings."""
        engine = self._bridge and type(self._bridge.propagator).__name__ == "BooleanEngine"
        return (self._native_card or bool(engine)) and self._proof is None

    def activate_atmost(self) -> None:
        """Make `supports_atmost` true, as `native_card=True` does."""
        self._native_card = True

    def start_mode(self, warm: bool = False) -> None:
        """With `warm`, a new clause undoes only the decisions that it contradicts."""
        self._session.engine.start_warm(bool(warm))

    def connect_propagator(self, propagator: object) -> None:
        """Let a `pysat.engines.Propagator` take part in every search, in place of any other."""
        bridge = Bridge(propagator, self._session)
        self.disconnect_propagator()
        self._bridge = bridge

    def disconnect_propagator(self) -> None:
        """Remove the propagator. The clauses that it has given stay."""
        if self._bridge is not None:
            self._bridge.detach()
        self._bridge = None

    def observe(self, var: SupportsIndex) -> None:
        """Tell the propagator of this variable's values. The propagator itself may call this."""
        self._connected().observe(_variable(var))

    def ignore(self, var: SupportsIndex) -> None:
        """Undo `observe`."""
        self._connected().ignore(_variable(var))

    def reset_observed(self) -> None:
        """Ignore every variable."""
        self._connected().ignore(None)

    def enable_propagator(self) -> None:
        """Undo `disable_propagator`."""
        self._connected().set_active(True)

    def disable_propagator(self) -> None:
        """From the next return to the root, tell it only of fixed values and of models."""
        self._connected().set_active(False)

    def propagator_active(self) -> bool:
        """Whether a propagator is connected, and not disabled."""
        return self._bridge is not None and self._bridge.active

    def is_decision(self, lit: SupportsIndex) -> bool:
        """Whether an observed variable has its value from a decision or an assumption."""
        return self._connected().is_decision(_variable(lit))

    dec_budget = _unsupported("a budget of decisions")
    configure = _unsupported("other solvers' options: satcore.Solver takes its own")
    set_activities = get_activities = apply_jw = _unsupported("access to activities")
    process = restore = _unsupported("preprocessing on its own")
    flip_bits = _unsupported("local search on its own")
    attach_vpool = sync_vars = sync_vpool = _unsupported("synchronizing with a pool of variables")

    def _connected(self) -> Bridge:
        if self._bridge is None:
            raise SatcoreError("there is no propagator: call connect_propagator() first")
        return self._bridge

    def _search(self, assumptions: Literals, visitor: Visitor | None) -> bool | None:
        self._status = None  # in case it raises
        started = process_time() if self._use_timer else 0.0
        search = self._session.engine.solve if self._bridge is None else self._bridge.search
        self._outcome = outcome = search(
            assumptions, FOREVER, visitor, self._conflicts, self._propagations
        )
        if self._use_timer:
            self._charge(started)
        self._status = status = _STATUSES[outcome[0]]
        return status

    def _load(self) -> bool:
        """Has the engine take in and propagate what was added. False if that refutes it."""
        settle = self._session.engine.settle
        return settle() if self._bridge is None else self._bridge.run(settle)

    def _still_consistent(self) -> bool:
        if self._load():
            return True
        self._status, self._outcome = False, None
        return False

    def _is_interrupted(self, at_start: bool) -> bool:
        return self._interrupted

    def _charge(self, started: float) -> None:
        self._call_time = process_time() - started
        self._total_time += self._call_time
