"""The one way into the proof. Whatever derives or drops a clause says so here, in its context's literals.

A clause either follows by unit propagation, or comes with a *witness*: a change that turns a model
which breaks it into one which does not (Heule, Kiesl and Biere, "Short Proofs Without New
Variables", CADE 2017). A technique asks `can_trace` whether the proof can express its steps.

The solver's own variables are written after the user's largest. That is safe only in a one-shot
search. Otherwise the only such variables are the guards of scopes, and steps that hold one are left
out: a guard occurs in one polarity, so no other step depends on them.

A *draft* is a proof without a file. It is kept in memory, to be appended to the real one or dropped.
"""

from satcore._core.state cimport NONE, Context, Literal

cdef enum Reasoning:  # what a technique's steps need of a proof
    IMPLIED     # each follows by unit propagation
    EXTENDED    # they define fresh variables, each with a literal of one as its witness
    UNPROVABLE  # the technique cannot justify them

cdef struct Step:
    bint deletion
    const Literal* literals
    size_t size
    Literal witness  # the literal of the clause to make true, or NONE
    bint by_number   # each literal is twice a variable's number plus its sign, whatever the context has

cdef int open_proof(Context context, file, bint binary) except -1
cdef int join_proof(Context context, Context owner) except -1
cdef int open_draft(Context context, Context owner) except -1
cdef int append_draft(Context owner, Context context) except -1 nogil
cdef int finish_proof(Context context) except -1 nogil
cdef int trace_step(Context context, Step step) except -1 nogil
cdef int trace_units(Context context) except -1 nogil


cdef inline bint can_trace(Context context, Reasoning reasoning) noexcept nogil:
    if not context.proof.enabled:
        return True
    return reasoning == IMPLIED or reasoning == EXTENDED and context.one_shot and not context.borrows_input


cdef inline int fresh_number(Context context) except -1 nogil:
    """Names a variable that is in no clause, of the formula or of the proof."""
    assert can_trace(context, EXTENDED)
    return context.names.new_hidden()


cdef inline int trace_redundant(
    Context context, const Literal* clause, size_t size, Literal witness
) except -1 nogil:
    return trace_step(context, Step(False, clause, size, witness, False)) if context.proof.enabled else 0


cdef inline int trace_clause(Context context, const Literal* clause, size_t size) except -1 nogil:
    return trace_redundant(context, clause, size, NONE)


cdef inline int trace_deletion(Context context, const Literal* clause, size_t size) except -1 nogil:
    return trace_step(context, Step(True, clause, size, NONE, False)) if context.proof.enabled else 0


cdef inline int trace_binary(Context context, Literal first, Literal second) except -1 nogil:
    cdef Literal pair[2]
    pair[0], pair[1] = first, second
    return trace_clause(context, pair, 2)


cdef inline int trace_binary_deletion(Context context, Literal first, Literal second) except -1 nogil:
    cdef Literal pair[2]
    pair[0], pair[1] = first, second
    return trace_deletion(context, pair, 2)
