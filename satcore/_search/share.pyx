from satcore._proof.drat cimport log_clause
from satcore._state.exchange cimport EXCHANGE_WORDS

cdef enum:
    LARGEST_GLUE = 3
    LARGEST_SIZE = 30
    SHORT = 8  # a clause this short is worth sharing whatever its glue


cdef int post_clause(Context context, Literal* literals, uint32_t size, uint32_t glue) except -1 nogil:
    cdef uint32_t index
    if size > SHORT and (glue > LARGEST_GLUE or size > LARGEST_SIZE):
        return 0
    if context.exchange.outbox.size >= EXCHANGE_WORDS:
        return 0
    for index in range(size):
        if context.names.number_of(literals[index]) >= context.exchange.private:
            return 0
    # This copy is never deleted, so it is still in the proof whenever another engine takes it.
    log_clause(context, literals, size)
    context.exchange.outbox.push(glue + 1)
    for index in range(size):
        context.exchange.outbox.push(<uint32_t>context.names.external(literals[index]))
    context.counters.exported += 1
    return context.exchange.outbox.push(0)
