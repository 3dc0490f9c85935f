"""Clauses and constraints on their way in. Each stage of loading can stop at a limit and go on later."""

cimport cython

# Uses from this folder: ranking, stack, wide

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
    cdef Stack original    # the input as it was given, for as long as it is small
    cdef WideStack original_constraints  # likewise, in normal form
    cdef WideStack recovered_sums  # in normal form: what counting has found the lasting clauses to imply
    cdef bint too_large    # the input has outgrown those two, so they are empty
    cdef bint constraints_due  # the context's store has constraints to take in, or to drop
    cdef size_t revision   # how often the user has added to the original input
    cdef size_t loads

    cdef Stage stage
    cdef size_t cursor     # of the stage: through `pairs`, then through the arena

    cdef int add(self, Stack clauses, size_t largest, bint remembering) except -1 nogil
    cdef int may_keep_original(self, size_t words, size_t largest) except -1 nogil

    cdef inline bint waiting(self) noexcept nogil:
        """Whether something must be loaded before the search can go on."""
        return self.stage != ATTACHED or self.pending.size or self.constraints_due

    cdef inline size_t original_size(self) noexcept nogil:
        return self.original.size + self.original_constraints.size
