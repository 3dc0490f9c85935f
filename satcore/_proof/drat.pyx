from libc.stdint cimport uint8_t, uint32_t

from satcore._state.memory cimport resized
from satcore._state.names cimport HIDDEN
from satcore._state.types cimport NO_REASON, sign_of, variable_of

cdef enum:
    FLUSH_BYTES = 1 << 17
    LITERAL_BYTES = 12  # a sign, ten digits and a space


cdef int open_proof(Context context, file, bint binary) except -1:
    context.proof.file = file
    context.proof.binary = binary
    context.proof.enabled = True
    context.proof.links = <uint32_t>context.names.hidden.size
    context.proof.first_link = context.names.largest + 1
    return 0


cdef int hand_over(Context context) except -1 with gil:
    cdef bytes steps = (<char*>&context.proof.buffer[0])[:context.proof.size]
    context.proof.size = 0
    context.proof.unflushed = True
    # A waiting Ctrl-C would otherwise be raised inside the write, and tear the proof.
    context.limits.check_signals()
    context.proof.file.write(steps)
    return 0


cdef int flush_proof(Context context) except -1 nogil:
    """The buffer only ever holds whole steps, so several engines can share one file."""
    return hand_over(context) if context.proof.size else 0


cdef int finish_proof(Context context) except -1:
    """Leaves the file complete as far as the engine has come."""
    flush_proof(context)
    if context.proof.unflushed:
        context.proof.unflushed = False
        context.proof.file.flush()
    return 0


cdef inline uint8_t* put_binary(uint8_t* out, uint32_t number, bint negative) noexcept nogil:
    cdef uint32_t code = 2 * number + negative
    while code > 127:
        out[0] = (code & 127) | 128
        out += 1
        code >>= 7
    out[0] = code
    return out + 1


cdef inline uint8_t* put_text(uint8_t* out, uint32_t number, bint negative) noexcept nogil:
    cdef uint32_t rest = number
    cdef uint8_t* digit
    out[0] = b"-"
    out += negative
    while rest:
        out += 1
        rest //= 10
    digit = out
    while number:
        digit -= 1
        digit[0] = c'0' + number % 10
        number //= 10
    out[0] = b" "
    return out + 1


cdef int write_step(Context context, bint deletion, const Literal* clause, size_t size) except -1 nogil:
    cdef size_t index, room = context.proof.size + LITERAL_BYTES * (size + 1)
    cdef bint binary = context.proof.binary
    cdef uint32_t number
    if room > <size_t>context.proof.buffer.shape[0]:
        context.proof.buffer = resized(context.proof, context.proof.buffer, 2 * room)
    cdef uint8_t* start = &context.proof.buffer[0]
    cdef uint8_t* out = start + context.proof.size
    if binary:
        out[0] = c'd' if deletion else c'a'
        out += 1
    elif deletion:
        out[0], out[1] = b"d", b" "
        out += 2
    for index in range(size):
        number = context.names.number_of(clause[index])
        assert number, "the constant has no name"
        if number >= HIDDEN:
            if not context.sealed:
                return 0
            number -= HIDDEN
            number += context.proof.first_link if number < context.proof.links else context.names.largest + 1
        if binary:
            out = put_binary(out, number, sign_of(clause[index]))
        else:
            out = put_text(out, number, sign_of(clause[index]))
    if binary:
        out[0] = 0
        out += 1
    else:
        out[0], out[1] = b"0", b"\n"
        out += 2
    context.proof.size = out - start
    return flush_proof(context) if context.proof.size >= FLUSH_BYTES else 0


cdef int log_units(Context context) except -1 nogil:
    """Writes what was propagated at the root as units, so that their reasons may be deleted."""
    cdef uint32_t position, end = context.trail.root_size()
    cdef Literal unit
    if context.proof.enabled:
        for position in range(context.proof.units, end):
            unit = context.trail.literals[position]
            if context.trail.assignments[variable_of(unit)].reason != NO_REASON:
                write_step(context, False, &unit, 1)
    context.proof.units = end
    return 0
