"""The DRAT writer. Whatever derives or drops a clause says so here, in the engine's literals.

The solver's own variables are written after the user's largest. That is safe only once the formula
is sealed. Before, the only such variables are the guards of scopes, and lemmas that hold one are
left out: a guard occurs in one polarity, so no other lemma depends on them.
"""

from satcore._state.context cimport Context
from satcore._state.types cimport Literal

cdef int open_proof(Context context, file, bint binary) except -1
cdef int flush_proof(Context context) except -1 nogil
cdef int finish_proof(Context context) except -1
cdef int write_step(Context context, bint deletion, const Literal* clause, size_t size) except -1 nogil
cdef int log_units(Context context) except -1 nogil


cdef inline int log_clause(Context context, const Literal* clause, size_t size) except -1 nogil:
    return write_step(context, False, clause, size) if context.proof.enabled else 0


cdef inline int log_deletion(Context context, const Literal* clause, size_t size) except -1 nogil:
    return write_step(context, True, clause, size) if context.proof.enabled else 0


cdef inline int log_binary(Context context, Literal first, Literal second) except -1 nogil:
    cdef Literal pair[2]
    pair[0], pair[1] = first, second
    return log_clause(context, pair, 2)


cdef inline int log_binary_deletion(Context context, Literal first, Literal second) except -1 nogil:
    cdef Literal pair[2]
    pair[0], pair[1] = first, second
    return log_deletion(context, pair, 2)
