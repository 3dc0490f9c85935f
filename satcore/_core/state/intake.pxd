"""Clauses and constraints on their way in. Each stage of loading can stop at a limit and go on later.

It also keeps the input as it was given, since learning and simplification blur the structure that the
specialists look for. The `original` input lasts, and says the same as the formula outside of scopes.
"""

cimport cython
from libc.stdint cimport uint32_t

# Uses from this folder: archive, ranking, stack, wide

cdef enum Stage:
    ATTACHED  # every clause is watched
    DETACHED  # none is; binary clauses are in the arena or in `pairs`
    SIZING    # attaching is under way: it counts the space that each watch list needs
    FILLING   # and then fills the lists


@cython.final
cdef class Intake:
    cdef Stack pending     # zero-terminated clauses of the user's numbers
    cdef size_t scanned    # words of `pending` whose numbers have been noted
    cdef size_t taken      # words of `pending` that are in the formula
    cdef Ranking unnamed   # numbers that the scan met, and that have no slot
    cdef Stack units       # unit clauses that the scan met
    cdef Stack pairs       # binary clauses waiting to be watched
    cdef Stack unit_clauses  # for a textbook search, which assigns them itself
    cdef bint constraints_due  # the context's store has constraints to take in, or to drop
    cdef size_t loads

    cdef Stage stage
    cdef size_t cursor     # of the stage: through `pairs`, then through the arena

    cdef bint has_objective  # an optimizer runs on it, or on the engine of which it is a subproblem
    cdef bint keeps_input  # otherwise all that follows is empty
    cdef Archive original
    cdef WideStack original_constraints  # in normal form
    cdef WideStack recovered_sums  # likewise: the counts that the lasting clauses encode
    cdef size_t revision   # how often the user has added to the original input
    cdef size_t size_at_pruning  # of `original`
    # What holds only while a hidden variable is assumed: a scope's guard, or the optimizer's bound on a core.
    cdef Archive guarded
    cdef WideStack guarded_constraints
    cdef size_t guarded_revision

    cdef int add(self, Stack clauses) except -1 nogil
    cdef int add_in_scope(self, Stack clauses, uint32_t guard) except -1 nogil
    cdef int forget_input(self) except -1 nogil

    cdef inline bint waiting(self) noexcept nogil:
        """Whether something must be loaded before the search can go on."""
        return self.stage != ATTACHED or self.pending.size or self.constraints_due

    cdef inline size_t original_size(self) noexcept nogil:
        """In words."""
        return self.original.words + self.original_constraints.size

    cdef inline size_t input_size(self) noexcept nogil:
        return self.original_size() + self.guarded.words + self.guarded_constraints.size
