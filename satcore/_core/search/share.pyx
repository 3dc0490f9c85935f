from satcore._core.proof cimport trace_clause
from satcore._core.state cimport BOX_WORDS

cdef enum:
    LOW_GLUE = 3    # a clause of such glue is shared up to this size
    LOW_GLUE_SIZE = 30
    SHORT = 8       # a clause this short is worth sharing whatever its glue
    GENEROUS = 200  # with just two engines, a clause of middling glue may be this much longer


cdef inline uint32_t longest_shared(Context context, uint32_t glue) noexcept nogil:
    """The size limit. Long clauses would flood many engines, and a proof can never delete a shared one."""
    cdef uint32_t others = max(context.settings.threads, 2U) - 1
    cdef uint32_t size = SHORT if context.proof.enabled else SHORT + GENEROUS // (others * others)
    if glue <= LOW_GLUE:
        return max(size, <uint32_t>LOW_GLUE_SIZE)
    return size if glue <= context.mode().tier2 else SHORT  # or else its own engine will soon drop it


cdef int post_clause(Context context, Literal* literals, uint32_t size, uint32_t glue) except -1 nogil:
    cdef uint32_t index
    if size > longest_shared(context, glue) or context.exchange.outbox.size >= BOX_WORDS:
        return 0
    # This copy is never deleted, so it is still in the proof whenever another engine takes it.
    trace_clause(context, literals, size)
    context.exchange.outbox.push(glue + 1)
    for index in range(size):
        context.exchange.outbox.push(<uint32_t>context.names.external(literals[index]))
    context.counters.exported += 1
    return context.exchange.outbox.push(0)
