cimport cython

from satcore._constraints.matrix cimport add_row
from satcore._state.memory cimport resized
from satcore._state.portable cimport lowest_bit
from satcore._state.types cimport NONE


cdef uint64_t move_pivot(System self, uint32_t row, uint32_t column) noexcept nogil:
    """Each row that this changes gains the old pivot. Watching that, which has a value, has it checked."""
    cdef uint32_t[::1] watches = self.watches.items
    cdef uint32_t other, words = self.matrix.words, old_pivot = self.matrix.pivots.items[row]
    cdef uint64_t* source = self.matrix.row(row)
    cdef uint64_t* target = self.matrix.row(0)
    cdef uint64_t added = 0, bit = 1ULL << (column & 63)
    for other in range(self.open_rows):
        if target[column >> 6] & bit:
            watches[other] = old_pivot
            if other != row:
                add_row(target, source, words)
                added += 1
        target += words
    self.matrix.pivots.items[row] = column
    return 1 + self.open_rows // 8 + added * (2 + words // 8) // 2


@cython.final
cdef class System(Owner):
    def __cinit__(self):
        self.matrix, self.watches = Matrix(), Stack()

    cdef int start(self, uint32_t rows, uint32_t columns) except -1 nogil:
        """Makes an empty matrix, to be filled and then reduced."""
        cdef uint32_t column
        self.matrix.reset(rows, columns, 0)
        self.open_rows = rows
        self.unassigned = resized(self, self.unassigned, self.matrix.words)
        self.truths = resized(self, self.truths, self.matrix.words)
        for column in range(columns):
            self.unassign(column)
        self.assign(columns, True)
        return self.watches.fill(rows, columns)

    cdef uint64_t reduce_next(self) noexcept nogil:
        """Takes one step of the first elimination, and returns its ticks.

        An empty row takes the parity's column for a pivot. It is then closed, or is a conflict.
        """
        cdef uint32_t row = self.reduced, column = self.matrix.next_column(row, 0)
        self.reduced += 1
        if column < self.matrix.columns:
            return self.matrix.pivot(row, column)
        self.matrix.pivots.items[row] = self.matrix.columns
        return 1

    cdef uint64_t repair_pivots(self) noexcept nogil:
        """Returns its ticks. One pass is enough: a row with no unassigned column is never added to."""
        cdef uint32_t[::1] pivots = self.matrix.pivots.items
        cdef uint64_t ticks = 1 + self.open_rows // 8
        cdef uint32_t row, column
        for row in range(self.open_rows):
            if not self.is_free(pivots[row]):
                column = self.free_column(row, NONE)
                if column != NONE:
                    ticks += move_pivot(self, row, column)
        return ticks

    cdef uint32_t free_column(self, uint32_t row, uint32_t skipped) noexcept nogil:
        """An unassigned one but `skipped`, or NONE. Each row starts elsewhere, so few choose the same."""
        cdef uint64_t* bits = self.matrix.row(row)
        cdef uint32_t _, words = self.matrix.columns // 64 + 1, word = row % words, turn = row * 29 & 63
        cdef uint64_t free
        for _ in range(words):
            free = bits[word] & self.unassigned[word] & ~(<uint64_t>(word == skipped >> 6) << (skipped & 63))
            if free:
                return 64 * word + lowest_bit(free >> turn << turn if free >> turn else free)
            word = word + 1 if word + 1 < words else 0
        return NONE

    cdef bint is_odd(self, uint32_t row) noexcept nogil:
        """Whether the true columns and the parity differ."""
        cdef uint64_t* bits = self.matrix.row(row)
        cdef uint64_t folded = 0
        cdef uint32_t word
        for word in range(self.matrix.words):
            folded ^= bits[word] & self.truths[word]
        folded ^= folded >> 32
        folded ^= folded >> 16
        folded ^= folded >> 8
        folded ^= folded >> 4
        return (0x6996 >> (folded & 15)) & 1  # the parities of 0 to 15

    cdef void close(self, uint32_t row) noexcept nogil:
        """It becomes row number `open_rows`."""
        cdef uint32_t[::1] watches = self.watches.items
        self.open_rows -= 1
        if row != self.open_rows:
            self.matrix.swap_rows(row, self.open_rows)
            watches[row], watches[self.open_rows] = watches[self.open_rows], watches[row]
