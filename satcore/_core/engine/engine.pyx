"""`Engine`, through which Python uses the solver. It adds the questions to what `Builder` can do."""

cimport cython
from libc.stdint cimport int32_t

from satcore._core.classic cimport recorded_events, start_recording
from satcore._core.loop cimport (
    Enumeration, Question, Task, first_model_task, implied_literals, in_stream, is_dense, is_fixed,
    load_task, model_of, next_model_task, occurring_variables, propagate_task, question_task,
    routine_task, settle_task, snapshot, solve_task, split_task, suggest_task
)
from satcore._core.pack cimport Packed, list_of, pack_literals
from satcore._core.portable cimport CHECKED, seconds
from satcore._core.state cimport SATISFIABLE, UNKNOWN, UNSATISFIABLE, Routine, Stack

from satcore._core.loop import Stream
from satcore._core.optimize import Objective, Optimizer

# Uses from this folder: builder

CHECKED_BUILD = bool(CHECKED)


@cython.final
cdef class Engine(Builder):
    cdef int assume(self, assumptions) except -1:
        cdef Stack words = self.borrow()
        cdef Packed packed = Packed(0, 0)
        pack_literals(words, assumptions, &packed)
        self.access.require_free(False)
        self.context.query.given.size = 0
        if self.context.constraints.external:
            self.external.restart(self.context)
        if self.external_guard:
            self.context.query.given.push(self.external_guard)
        self.context.query.given.extend(self.scopes.guards.data(), self.scopes.guards.size)
        self.context.query.given.extend(words.data(), words.size)
        self.context.names.largest = max(self.context.names.largest, packed.largest)
        self.request.enumeration = None
        return self.give_back(words)

    cdef tuple outcome(self, int answer):
        cdef int stop = self.context.limits.stop
        found = None
        if answer == SATISFIABLE and self.request.shortcut is not None:
            found = self.request.shortcut.model(self.context)
        elif answer == SATISFIABLE:
            found = model_of(self.context, self.request.found)
        elif answer == UNSATISFIABLE:
            found = tuple(list_of(self.request.found))
        return answer, found, self.context.names.largest, stop, snapshot(self.context, 0)

    @cython.critical_section
    def solve(self, assumptions, double time_limit, visitor, conflicts, propagations):
        """Returns the answer, the model or core, `num_vars`, what stopped it, and the counters."""
        self.assume(assumptions)
        self.context.counters.solves += 1
        if not is_dense(self.context) or self.context.settings.algorithm:
            self.request.shortcut = None
        elif self.request.shortcut is None and in_stream(self.context):
            self.request.shortcut = Stream()
        return self.outcome(self.run(solve_task, time_limit, visitor, conflicts, propagations))

    @cython.critical_section
    def split(self, assumptions):
        """A variable to branch on; 0 if none is left; None if the assumptions fail at once."""
        self.assume(assumptions)
        if self.run_to_end(split_task) == SATISFIABLE:
            return self.request.found.items[0]
        return None

    @cython.critical_section
    def propagate(self, assumptions, bint with_root=True):
        if self.context.settings.algorithm:
            raise self.access.refusal("propagate() needs the default algorithm, cdcl")
        self.assume(assumptions)
        if self.run_to_end(propagate_task) == SATISFIABLE:
            return implied_literals(self.context, with_root)
        return None

    @cython.critical_section
    def settle(self):
        """Loads and propagates. Returns false if that refutes the formula."""
        self.assume(())
        return self.run_to_end(settle_task) == SATISFIABLE

    @cython.critical_section
    def is_fixed(self, int32_t external):
        """Whether one of the user's literals is known to be true for good."""
        self.access.require_free(False)
        return is_fixed(self.context, external)

    @cython.critical_section
    def suggest(self, literals):
        self.assume(literals)
        self.request.shortcut = None  # it would keep to the last model
        self.run_to_end(suggest_task)

    @cython.critical_section
    def start_enumeration(self, assumptions, projection):
        cdef Enumeration enumeration = Enumeration()
        cdef Packed packed = Packed(0, 0)
        pack_literals(enumeration.projection, projection, &packed)
        self.assume(assumptions)
        self.declare(packed.largest)
        enumeration.path.extend(self.context.query.given.data(), self.context.query.given.size)
        return enumeration

    @cython.critical_section
    def next_model(self, Enumeration enumeration not None, double time_limit, visitor, conflicts):
        """Returns the answer, and the model if there is one more."""
        self.access.require_free(False)
        cdef Task task = next_model_task if self.request.enumeration is enumeration else first_model_task
        self.request.enumeration = enumeration
        cdef int answer = UNKNOWN
        try:
            answer = self.run(task, time_limit, visitor, conflicts)
        finally:
            if answer == UNKNOWN:
                self.request.enumeration = None
        return answer, model_of(self.context, self.request.found) if answer == SATISFIABLE else None

    @cython.critical_section
    def set_literals(self, Question question not None, literals):
        """Their variables must have been declared."""
        cdef Stack words = Stack()
        cdef Packed packed = Packed(0, 0)
        pack_literals(words, literals, &packed)
        self.access.require_free(False)
        question.literals, question.found = words, Stack()

    cdef int ask(self, Question question, assumptions, double time_limit, visitor, conflicts) except -1:
        self.assume(assumptions)
        self.request.routine = question
        try:
            return self.run(question_task, time_limit, visitor, conflicts)
        finally:
            self.request.routine = None

    @cython.critical_section
    def find_backbone(self, Question backbone not None, assumptions, double time_limit, visitor, conflicts):
        """Returns the answer, the literals that are proven, and those that are still open."""
        answer = self.ask(backbone, assumptions, time_limit, visitor, conflicts)
        return answer, list_of(backbone.found), list_of(backbone.literals)

    @cython.critical_section
    def draw(self, Question sample not None, assumptions, double time_limit, visitor, conflicts):
        """Returns the answer, and the model if there is one."""
        answer = self.ask(sample, assumptions, time_limit, visitor, conflicts)
        return answer, model_of(self.context, sample.found) if answer == SATISFIABLE else None

    @cython.critical_section
    def compile(self, Question counter not None, assumptions, double time_limit, visitor):
        return self.ask(counter, assumptions, time_limit, visitor, None)

    @cython.critical_section
    def load(self, double time_limit, visitor):
        self.access.require_free(False)
        return self.run(load_task, time_limit, visitor) != UNKNOWN

    @cython.critical_section
    def variables(self):
        """The user's variables that have occurred, in order."""
        self.access.require_free(False)
        self.run_to_end(load_task)
        return occurring_variables(self.context)

    @cython.critical_section
    def counters(self):
        """While it runs, only its visitor may ask."""
        return snapshot(self.context, seconds() - self.started if self.access.running else 0)

    @property
    @cython.critical_section
    def stop(self):
        return <int>self.context.limits.stop

    # Optimizing

    @cython.critical_section
    def new_objective(self, literals, weights, soft_clauses, soft_weights):
        """Its soft clauses get hidden variables of this engine. Copies of the engine may share it."""
        self.access.require_free(False)
        return Objective(self.context, literals, weights, soft_clauses, soft_weights)

    @cython.critical_section
    def new_optimizer(self, objective, incumbent, bint from_below, bint from_above):
        self.access.require_free(False)
        return Optimizer(self.context, objective, incumbent, from_below, from_above)

    @cython.critical_section
    def improve(self, Routine optimizer not None, double time_limit, visitor):
        """Runs one of its optimizers until that has a better model, or has shown that there is none."""
        self.access.require_free(False)
        self.request.routine = optimizer
        try:
            return self.run(routine_task, time_limit, visitor)
        finally:
            self.request.routine = None

    # Explaining a textbook search

    @cython.critical_section
    def record(self, size_t events, script):
        self.assume(script)
        start_recording(self.context, events, self.context.query.given)

    @cython.critical_section
    def recording(self):
        self.access.require_free(False)
        return recorded_events(self.context)
