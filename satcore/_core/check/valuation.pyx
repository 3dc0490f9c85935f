"""Evaluates clauses under a model, and counts them."""

cimport cython
from libc.stdint cimport int32_t, int64_t

# Uses from this folder: storage, variables


@cython.final
cdef class Valuation:
    """Makes the given literals true, and the other variables up to `false_up_to` false."""

    cdef readonly int32_t contradiction  # a variable that is given with both signs, or 0
    cdef readonly int64_t num_satisfied

    cdef Effort effort
    cdef Variables variables
    cdef int32_t[::1] true_literals  # by the number of their variable
    cdef int64_t false_up_to

    def __cinit__(self, const int32_t[::1] literals not None, int64_t false_up_to=0):
        self.effort = Effort()
        self.variables = Variables(self.effort)
        self.true_literals = memoryview(bytearray(4 * (literals.shape[0] + 1))).cast("i")
        self.false_up_to = false_up_to
        cdef Py_ssize_t index
        cdef Literal literal
        with nogil:
            for index in range(literals.shape[0]):
                literal = self.variables.intern(literals[index])
                if self.true_literals[literal >> 1] not in (0, literals[index]):
                    self.contradiction = self.variables.written(literal & ~1U)
                    break
                self.true_literals[literal >> 1] = literals[index]
                spend_ticks(self.effort, 1)

    cpdef bint is_true(self, int32_t written) noexcept nogil:
        cdef Literal literal = self.variables.find(written)
        if literal:
            return self.true_literals[literal >> 1] == written
        return -self.false_up_to <= written < 0

    def first_unsatisfied(self, const int32_t[::1] clauses not None):
        """The first of these zero-terminated clauses that has no true literal, or None."""
        cdef Py_ssize_t index = 0, start = 0
        cdef bint satisfied = False
        with nogil:
            for index in range(clauses.shape[0]):
                spend_ticks(self.effort, 1)
                if clauses[index]:
                    satisfied = satisfied or self.is_true(clauses[index])
                elif satisfied:
                    self.num_satisfied += 1
                    start, satisfied = index + 1, False
                else:
                    break
        if start == clauses.shape[0]:
            return None
        return [clauses[place] for place in range(start, index)]


def count_clauses(const int32_t[::1] clauses not None):
    cdef Py_ssize_t index, count = 0
    with nogil:
        for index in range(clauses.shape[0]):
            count += clauses[index] == 0
    return count
