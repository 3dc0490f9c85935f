from libc.stdint cimport int32_t, uint8_t, uint32_t
from libc.string cimport memcpy

from satcore._core.portable cimport view_address
from satcore._core.state cimport (
    HIDDEN, NO_REASON, Stack, Tracer, acquire, new_lock, release, resized, sign_of, variable_of
)

# Uses from this folder: drat

cdef enum:
    FLUSH_BYTES = 1 << 17


cdef int open_proof(Context context, file, bint binary) except -1:
    context.proof.step = Stack()
    context.proof.file = file
    context.proof.binary = binary
    context.proof.enabled = True
    context.proof.links = <uint32_t>context.names.hidden.size
    context.proof.first_link = context.names.largest + 1
    return 0


cdef int join_proof(Context context, Context owner) except -1:
    """Has another thread's context, yet to load the owner's clauses, write to the owner's proof, if any."""
    if owner.proof.enabled:
        if not owner.proof.lock:
            owner.proof.lock = new_lock()
        context.proof = owner.proof
        context.borrows_input = True
    return 0


cdef int open_draft(Context context, Context owner) except -1:
    """For a context that is yet to load the owner's clauses."""
    open_proof(context, None, owner.proof.binary)
    context.proof.links, context.proof.first_link = owner.proof.links, owner.proof.first_link
    context.borrows_input = True
    return 0


cdef int append_draft(Context owner, Context context) except -1 nogil:
    """Only while no other thread writes."""
    cdef size_t size = context.proof.size
    reserve_trace(owner.proof, size + 1)
    memcpy(&owner.proof.buffer[owner.proof.size], view_address(context.proof.buffer), size)
    owner.proof.size += size
    return 0


cdef inline int reserve_trace(Tracer proof, size_t extra) except -1 nogil:
    if proof.size + extra > <size_t>proof.buffer.shape[0]:
        proof.buffer = resized(proof, proof.buffer, 2 * (proof.size + extra))
    return 0


cdef int hand_over(Context context, bint flushing) except -1 with gil:
    """Gives the buffer to the file."""
    cdef size_t size = context.proof.size
    if context.proof.error is not None:
        raise context.proof.error
    context.proof.size = 0
    context.proof.unflushed = True
    try:
        if size:
            # A waiting Ctrl-C would otherwise be raised inside the write, and tear the proof.
            context.limits.check_signals()
            context.proof.file.write((<char*>&context.proof.buffer[0])[:size])
        if flushing:
            context.proof.file.flush()
            context.proof.unflushed = False
    except BaseException as error:
        if context.proof.lock:  # the other threads must fail too
            context.proof.error = error
        raise
    return 0


cdef int finish_proof(Context context) except -1 nogil:
    """Leaves the file complete as far as the engine has come."""
    if context.proof.enabled:
        acquire(context.proof.lock)
        try:
            if context.proof.size or context.proof.unflushed:
                hand_over(context, True)
        finally:
            release(context.proof.lock)
    return 0


cdef inline int32_t number_in_proof(Context context, Literal literal, bint by_number) noexcept nogil:
    """Signed, or 0 if the proof cannot name it."""
    cdef uint32_t number = variable_of(literal) if by_number else context.names.number_of(literal)
    assert number, "the constant has no name"
    if number >= HIDDEN:
        if not context.one_shot:
            return 0
        number -= HIDDEN
        number += context.proof.first_link if number < context.proof.links else context.names.largest + 1
    return -<int32_t>number if sign_of(literal) else <int32_t>number


cdef int write_step(Context context, Step step) except -1 nogil:
    cdef size_t index
    reserve_trace(context.proof, LITERAL_BYTES * (step.size + 1))
    if step.size > <size_t>context.proof.step.items.shape[0]:
        context.proof.step.reserve(step.size)
    cdef int32_t* numbers = <int32_t*>context.proof.step.data()
    for index in range(step.size):
        numbers[index] = number_in_proof(context, step.literals[index], step.by_number)
        if not numbers[index]:
            return 0
        if step.literals[index] == step.witness:  # DRAT takes the first literal for the witness
            numbers[0], numbers[index] = numbers[index], numbers[0]
    cdef uint8_t* start = &context.proof.buffer[0]
    context.proof.size = put_drat_step(
        start + context.proof.size, context.proof.binary, step.deletion, numbers, step.size
    ) - start
    if context.proof.size >= FLUSH_BYTES and context.proof.file is not None:
        hand_over(context, False)
    return 0


cdef int write_step_in_turn(Context context, Step step) except -1 nogil:
    acquire(context.proof.lock)
    try:
        write_step(context, step)
    finally:
        release(context.proof.lock)
    return 0


cdef int trace_step(Context context, Step step) except -1 nogil:
    return write_step_in_turn(context, step) if context.proof.lock else write_step(context, step)


cdef int trace_units(Context context) except -1 nogil:
    """Writes what was propagated at the root as units, so that their reasons may be deleted."""
    cdef uint32_t position, end = context.trail.root_size()
    cdef Literal unit
    if context.proof.enabled:
        for position in range(context.trail.traced, end):
            unit = context.trail.literals[position]
            if context.trail.assignments[variable_of(unit)].reason != NO_REASON:
                trace_clause(context, &unit, 1)
    context.trail.traced = end
    return 0
