"""Up to 64 models of the formula, a bit of each in one word for each slot.

They show that literals are not in the backbone, and most do so again after one more assumption. They
are forgotten when clauses are loaded or simplified. A variable that has come since is in no clause.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from satcore._core.state cimport Context, Literal, Stack, Variable, WideStack, positive, sign_of, variable_of


@cython.final
cdef class Witnesses:
    """A set of them is a mask."""

    cdef WideStack truths  # by slot
    cdef uint64_t kept
    cdef uint64_t needed   # by the present question. The others may be replaced
    cdef uint64_t epoch

    def __cinit__(self):
        self.truths = WideStack()

    cdef int refresh(self, Context context) except -1 nogil:
        """Drops the outdated models, and all of them if there is a propagator, whose rules may change."""
        if self.epoch != formula_epoch(context) or context.constraints.external:
            self.kept = self.needed = 0
        self.epoch = formula_epoch(context)
        return self.truths.fill(context.names.places.size, 0)

    cdef int remember(self, Context context, Stack model) except -1 nogil:
        """Takes the true literal of each variable, unless all the places are needed."""
        cdef Variable variable
        cdef int64_t* truths
        self.refresh(context)
        cdef uint64_t witness = first_of(~self.kept if ~self.kept else ~self.needed)
        if not witness:
            return 0
        for variable in range(context.variables):
            truths = &self.truths.items[context.names.slots.items[variable]]
            truths[0] = truths[0] & ~witness if sign_of(model.items[variable]) else truths[0] | witness
        self.kept |= witness
        self.needed |= witness
        context.counters.ticks += context.variables // 8
        return 0

    cdef int recall(self, Context context, uint64_t witness, Stack literals) except -1 nogil:
        """Gives the true literal of each variable."""
        cdef Variable variable
        literals.size = 0
        for variable in range(context.variables):
            literals.push(positive(variable) | (not self.satisfying(context, positive(variable)) & witness))
        context.counters.ticks += context.variables // 8
        return 0

    cdef inline uint64_t satisfying(self, Context context, Literal literal) noexcept nogil:
        """After `refresh`."""
        cdef uint64_t truths = self.truths.items[context.names.slots.items[variable_of(literal)]]
        return self.kept & (~truths if sign_of(literal) else truths)


cdef inline uint64_t first_of(uint64_t mask) noexcept nogil:
    return mask & (0 - mask)


cdef inline uint64_t formula_epoch(Context context) noexcept nogil:
    """It grows whenever clauses may have come or gone, other than by learning and forgetting."""
    return context.counters.simplifications + context.intake.loads
