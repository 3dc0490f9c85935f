from libc.stdint cimport int8_t, uint32_t

from satcore._core.state cimport NONE, Literal, sign_of, variable_of


cdef int reconstruct(Context context, Stack truths) except -1 nogil:
    """Fills `truths` with 0 or 1 for every slot, from a trail that assigns every variable.

    A removed variable is false unless one of its clauses needs it. If one does, every clause with
    the other sign is satisfied without it, or else their resolvent would be false.
    """
    cdef int8_t[::1] values = context.trail.values
    cdef Literal[::1] places = context.names.places.items
    cdef uint32_t[::1] words = context.removed.words.items
    cdef size_t slot, index, record = context.removed.owners.size
    cdef bint satisfied = False
    truths.size = 0
    truths.reserve(context.names.places.size)
    truths.size = context.names.places.size
    cdef uint32_t[::1] truth = truths.items
    for slot in range(truths.size):
        truth[slot] = places[slot] != NONE and values[places[slot]] > 0
    while record:
        record -= 1
        slot = context.removed.owners.items[record]
        if slot == NONE:
            continue
        for index in range(context.removed.starts.items[record], context.removed.end_of(record)):
            if words[index] != NONE:
                satisfied |= truth[variable_of(words[index])] != sign_of(words[index])
            elif satisfied:
                satisfied = False
            else:
                assert not truth[slot]
                truth[slot] = True
    return 0
