cimport cython
from cpython.bytes cimport PyBytes_AsString, PyBytes_FromStringAndSize
from libc.stdint cimport int32_t, uint32_t
from libc.string cimport memset

from satcore._core.state cimport HIDDEN, NONE, Literal

cdef enum:
    BYTES_PER_SET_ITEM = 64  # about what a set spends on each of its integers


@cython.final
cdef class Snapshot:
    """The counters at one moment. They become a dictionary only when they are read."""

    def as_dict(self):
        return self.counters


cdef Snapshot snapshot(Context context, double running_seconds):
    cdef Snapshot result = Snapshot.__new__(Snapshot)
    cdef uint32_t assigned = context.trail.root_size()
    result.counters = context.counters
    result.counters.variables = context.variables - assigned
    result.counters.fixed = context.names.fixed.size + assigned - 1
    result.counters.clauses = context.arena.irredundant + context.watches.binaries
    result.counters.learned_clauses = context.arena.learned
    result.counters.seconds += running_seconds
    return result


cdef bint is_dense(Context context) noexcept:
    """Whether a byte for each of the user's variables takes less space than a set of the true ones."""
    return context.names.largest <= BYTES_PER_SET_ITEM * (context.names.numbers.size + 16)


cdef model_of(Context context, Stack truths):
    """A byte for each of the user's variables or, if few of them occur, the set of the true ones."""
    cdef uint32_t[::1] numbers = context.names.numbers.items
    cdef size_t slot, largest = context.names.largest
    if not is_dense(context):
        return frozenset([
            numbers[slot] for slot in range(1, truths.size)
            if truths.items[slot] and numbers[slot] < HIDDEN
        ])
    model = PyBytes_FromStringAndSize(NULL, largest)
    cdef char* truth = PyBytes_AsString(model)
    memset(truth, 0, largest)
    for slot in range(1, truths.size):
        if numbers[slot] < HIDDEN:
            truth[numbers[slot] - 1] = truths.items[slot]
    return model


cdef list implied_literals(Context context, bint with_root):
    """The user's literals that are fixed or on the trail."""
    cdef size_t index, fixed = context.names.fixed.size if with_root else 0
    cdef list literals = [<int32_t>context.names.fixed.items[index] for index in range(fixed)]
    cdef Literal literal
    for index in range(1 if with_root else context.trail.root_size(), context.trail.size):
        literal = context.trail.literals[index]
        if context.names.number_of(literal) < HIDDEN and (with_root or context.trail.level_of(literal)):
            literals.append(context.names.external(literal))
    return literals


cdef bint is_fixed(Context context, int32_t external) noexcept:
    cdef Literal literal = context.names.place_of(external)
    return literal != NONE and context.trail.values[literal] > 0 and not context.trail.level_of(literal)


cdef list occurring_variables(Context context):
    cdef uint32_t[::1] numbers = context.names.numbers.items
    cdef size_t slot
    return sorted([
        numbers[slot] for slot in range(1, context.names.numbers.size) if numbers[slot] < HIDDEN
    ])
