"""The interface for constraints that are not clauses, as in lazy clause generation.

(Ohrimenko, Stuckey and Codish, "Propagation via Lazy Clause Generation", Constraints 2009.)

One object holds all the constraints of a kind. It names its variables, and knows each by its index
in that list. It is told of their values only once the clauses have reached a fixed point, so
propagation and backtracking know nothing of it, and a formula without one pays nothing.

What it implies gets the current level, even if its reason lies lower. So for as long as an implied
literal stands, no value that the constraint had been told before it is taken back.
"""

from libc.stdint cimport uint32_t, uint64_t

from satcore._core.portable cimport unlikely
from satcore._core.state cimport Assignment, Context, Literal, Owner, Stack, has_clause, lazy_reason

# Uses from this folder: propagate


cdef class Constraint(Owner):
    cdef Stack numbers   # its variables, in the user's numbers. While it is active, none is removed
    cdef Stack literals  # by index: the engine's literal, which may be a constant

    cdef uint32_t slot   # among the context's constraints
    cdef bint connected
    cdef bint active
    cdef uint64_t compactions  # when `literals` were looked up
    cdef Stack indices   # by the engine's variable, or NONE
    cdef Stack told      # for each value that it knows: the position on the trail, and the index
    cdef uint32_t head   # the trail before here has been read; 0 until it is told of the constants
    cdef uint32_t cut    # the least size of the trail since it was last read, or NONE

    # What a kind of constraint defines
    cdef int on_assign(self, Context context, uint32_t index, bint value) except -1 nogil
    cdef int on_unassign(self, Context context, uint32_t index) except -1 nogil
    cdef int on_backtrack(self, Context context, uint32_t position) except -1 nogil
    cdef int propagate(self, Context context) except -1 nogil
    cdef int explain(self, Context context, uint32_t index, Stack reason) except -1 nogil
    cdef int check_model(self, Context context) except -1 nogil
    cdef int decide(self, Context context) except -1 nogil

    # What it calls
    cdef int activate(self, Context context) except -1 nogil
    cdef int deactivate(self, Context context) except -1 nogil
    cdef int rewind(self, Context context) except -1 nogil
    cdef void keep_variables(self, size_t count) noexcept nogil
    cdef int index_of(self, Context context, uint32_t number) except -1 nogil
    cdef int report_conflict(self, Context context, Stack clause) except -1 nogil


cdef int propagate_constraints(Context context) except -1 nogil
cdef int freeze_constraints(Context context) except -1 nogil
cdef int explain_lazy(Context context, Assignment* assignment) except -1 nogil


cdef inline void imply(Constraint constraint, Context context, Literal literal) noexcept nogil:
    context.trail.assign(literal, context.trail.level, lazy_reason(constraint.slot))


cdef inline int propagate_all(Context context) except -1 nogil:
    """Clauses and constraints, to a fixed point of both. Returns false at a conflict."""
    return propagate(context) and (not context.constraints.active or propagate_constraints(context))


cdef inline bint decided_externally(Context context) except -1 nogil:
    """Whether a constraint has opened a level."""
    return context.constraints.external and (<Constraint>context.constraints.external).decide(context)


cdef inline int require_clause(Context context, Assignment* assignment) except -1 nogil:
    """Turns a lazy reason into a clause. It must not be binary or missing. The arena may move."""
    return explain_lazy(context, assignment) if unlikely(not has_clause(assignment.reason)) else 0


cdef inline size_t lazy_effort(Context context) noexcept nogil:
    """The work spent on lazy reasons so far: a word for each literal, and the ticks to find those."""
    return context.arena.disposable + context.constraints.searched


cdef inline bint is_too_costly(Context context, Assignment* assignment, size_t limit) noexcept nogil:
    """Whether the reason is lazy, and `lazy_effort` has already passed the limit.

    A long sum can imply thousands of literals, each with a reason of thousands.
    """
    return unlikely(not has_clause(assignment.reason)) and lazy_effort(context) > limit
