"""Looks for symmetry in a cleaned formula, whose models are not the input's. So it can only refute."""

cimport cython

from satcore._core.simplify cimport Budget
from satcore._core.state cimport Context, Stack, WideStack

# Uses from this folder: cleaning, fixing, regularity


@cython.final
cdef class Refuter(Fixer):
    cdef bint cleaned

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        self.start_turn(budget)
        if not self.cleaned:
            if not clean(self.context):
                return not self.context.stopping()
            self.colouring.start(self.context)
            self.assumed.fill(self.context.variables, False)
            self.cleaned = True
            if is_dense(main):  # only a round can tell whether it is regular, so one must start in this turn
                budget.end = max(budget.end, self.context.counters.ticks + 1)
        cdef bint done = self.run_rounds()
        self.facts.size = 0
        main.counters.hidden_symmetry_refutations += self.context.inconsistent
        return done


@cython.final
cdef class HiddenSymmetry(SymmetrySpecialist):
    """It must run before `SymmetryBreaking`, whose added clauses would destroy the symmetry."""

    cdef size_t given  # where the input ends, and the clauses that break symmetries begin

    def __cinit__(self):
        self.share, self.allowance = 0.005, 5e5

    cdef bint prepare(self, Context context) noexcept nogil:
        self.given = self.given or context.intake.original.size
        return not context.intake.original_constraints.size and SymmetrySpecialist.prepare(self, context)

    cdef Stack input(self, Context main):
        cdef Stack clauses = Stack()
        main.intake.original.unpack(clauses, 0, min(self.given, main.intake.original.size))
        return clauses

    cdef Attempt start(self, Context main, Context workspace):
        return Refuter(workspace, WideStack())
