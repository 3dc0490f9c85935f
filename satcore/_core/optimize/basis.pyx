"""The inverse of a simplex basis, as a dense matrix with the squared norm of each row.

Only the rows of a linear program that matter are in it at a time, so it stays small.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport Owner, Stack, resized

cdef double ZERO = 1e-11  # what cancellation leaves is flushed, or the matrix would fill up
cdef double LEAST_NORM = 1e-6


@cython.final
cdef class Inverse(Owner):
    cdef double[::1] entries
    cdef double[::1] norms
    cdef uint32_t size
    cdef uint32_t capacity
    cdef Stack support  # of the row that was last passed to `find_support`

    def __cinit__(self):
        self.support = Stack()

    cdef int start(self, uint32_t capacity) except -1 nogil:
        self.size, self.capacity = 0, capacity | 1  # an even stride would crowd a column into few cache sets
        self.entries = resized(self, self.entries, <size_t>self.capacity * self.capacity)
        self.norms = resized(self, self.norms, self.capacity)
        return self.support.reserve(self.capacity)

    cdef void grow(self) noexcept nogil:
        """By the slack of a new row, as if no basic variable were in that."""
        cdef uint32_t index
        for index in range(self.size):
            self.row(index)[self.size] = self.row(self.size)[index] = 0
        self.row(self.size)[self.size] = -1
        self.norms[self.size] = 1
        self.size += 1

    cdef void measure(self, uint32_t row) noexcept nogil:
        cdef double* entries = self.row(row)
        cdef double norm = 0
        cdef uint32_t index
        for index in range(self.size):
            norm += entries[index] * entries[index]
        self.norms[row] = norm

    cdef void find_support(self, uint32_t row) noexcept nogil:
        cdef uint32_t* support = self.support.data()
        cdef double* entries = self.row(row)
        cdef uint32_t index, count = 0
        for index in range(self.size):
            entries[index] = entries[index] if fabs(entries[index]) > ZERO else 0
            support[count] = index
            count += entries[index] != 0
        self.support.size = count

    cdef uint64_t pivot(self, uint32_t row, const double* column) noexcept nogil:
        """The entering `column` has been multiplied by it, and `support` is the row's. Returns the ticks."""
        cdef uint32_t* support = self.support.data()
        cdef uint32_t other, index, count = <uint32_t>self.support.size
        cdef double* source = self.row(row)
        cdef double* target
        cdef double factor, overlap, entry
        cdef uint64_t changed = 0
        for index in range(count):
            source[support[index]] /= column[row]
        self.measure(row)
        for other in range(self.size):
            factor = column[other]
            if other == row or fabs(factor) <= ZERO:
                continue
            target, overlap = self.row(other), 0
            for index in range(count):
                entry = target[support[index]]
                overlap += entry * source[support[index]]
                target[support[index]] = entry - factor * source[support[index]]
            self.norms[other] += factor * (factor * self.norms[row] - 2 * overlap)
            self.norms[other] = max(self.norms[other], LEAST_NORM)
            changed += 1
        return self.size // 8 + changed * (1 + count // 8)

    cdef void keep(self, Stack rows, Stack columns) noexcept nogil:
        """Both are rising lists of the same length."""
        cdef uint32_t row, column
        self.size = <uint32_t>rows.size
        for row in range(self.size):
            for column in range(self.size):
                self.row(row)[column] = self.row(rows.items[row])[columns.items[column]]
            self.measure(row)

    cdef inline double* row(self, uint32_t row) noexcept nogil:
        return &self.entries[<size_t>row * self.capacity]
