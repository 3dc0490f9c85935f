"""Looks for symmetry in a cleaned formula, whose models are not the input's. So it can only refute."""

cimport cython

from satcore._simplify.technique cimport Budget
from satcore._state.context cimport Context
from satcore._state.stack cimport Stack
from satcore._state.wide cimport WideStack
from satcore._structure.cleaning cimport clean
from satcore._structure.fixing cimport Fixer, SymmetrySpecialist
from satcore._structure.specialist cimport Look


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
        cdef bint done = self.run_rounds()
        self.facts.size = 0
        main.counters.hidden_symmetry_refutations += self.context.inconsistent
        return done


@cython.final
cdef class HiddenSymmetry(SymmetrySpecialist):
    """It must be asked before `SymmetryBreaking` is, whose facts would spoil the input for it."""

    cdef size_t given  # words of the input, without those

    def __cinit__(self):
        self.share, self.allowance = 0.005, 5e5

    cdef bint prepare(self, Context context) noexcept nogil:
        self.given = self.given or context.intake.original.size
        return not context.intake.original_constraints.size and SymmetrySpecialist.prepare(self, context)

    cdef Stack input(self, Context main):
        cdef Stack clauses = Stack()
        clauses.extend(main.intake.original.data(), min(self.given, main.intake.original.size))
        return clauses

    cdef Look start(self, Context main, Context workspace):
        return Refuter(workspace, WideStack())
