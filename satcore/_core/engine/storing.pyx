"""An engine's content as Python objects, and the checks on such content when it comes back."""

from libc.stdint cimport int32_t, uint32_t

from satcore._core.constraints cimport store_of
from satcore._core.pack cimport bytes_of, list_of
from satcore._core.search cimport export_formula, export_learned
from satcore._core.state cimport HIDDEN, LARGEST_NUMBER, Context, Stack, magnitude


cdef inline tuple exported(Context context, Stack guards, bint with_removed):
    cdef Stack clauses = Stack(), learned = Stack()
    export_formula(context, clauses, with_removed)
    export_learned(context, learned)
    constraints = b"" if context.store is None else store_of(context).export(context)
    arrays = [bytes_of(clauses), bytes_of(learned), constraints]
    return arrays, context.names.hidden.size, list_of(guards)


cdef inline int restore_names(Context context, size_t hidden, guards) except -1:
    if hidden > LARGEST_NUMBER or not all([0 <= guard - HIDDEN < hidden for guard in guards]):
        raise ValueError("a scope has no guard")
    return context.names.hidden.fill(hidden, 0)


cdef inline int take_words(Context context, Stack words, const int32_t[::1] literals) except -1:
    """Appends zero-terminated clauses that may hold hidden variables. Returns the user's largest."""
    cdef uint32_t number, largest = 0
    cdef Py_ssize_t index, count = literals.shape[0]
    for index in range(count):
        number = magnitude(literals[index])
        if number >= HIDDEN + context.names.hidden.size:
            raise ValueError(f"{literals[index]} is not a literal of this solver")
        largest = max(largest, number if number < HIDDEN else 0U)
    if count:
        if literals[count - 1]:
            raise ValueError("the last clause has no end")
        words.extend(<const uint32_t*>&literals[0], count)
    return largest
