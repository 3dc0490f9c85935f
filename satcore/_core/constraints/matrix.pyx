cimport cython
from libc.string cimport memmove, memset

from satcore._core.portable cimport lowest_bit
from satcore._core.state cimport NONE, resized


@cython.final
cdef class Matrix(Owner):
    def __cinit__(self):
        self.pivots = Stack()

    cdef int reset(self, uint32_t rows, uint32_t columns, uint32_t extra) except -1 nogil:
        self.rows, self.columns, self.words = rows, columns, 4 * ((columns + extra) // 256 + 1)
        self.bits = resized(self, resized(self, self.bits, 0), <size_t>rows * self.words)
        self.pivots.size = 0
        return self.pivots.fill(rows, NONE)

    cdef int resize(self, uint32_t rows, uint32_t columns) except -1 nogil:
        """Keeps the first rows, and all the columns. What is new is empty."""
        cdef size_t row, kept = min(rows, self.rows), old_words = self.words, words = 4 * (columns // 256 + 1)
        cdef size_t capacity = self.bits.shape[0]
        assert columns >= self.columns
        if rows * words > capacity:
            self.bits = resized(self, self.bits, max(rows * words, capacity + capacity // 2))
        self.rows, self.columns, self.words = rows, columns, <uint32_t>words
        for row in reversed(range(kept if words > old_words else 0)):
            memmove(&self.bits[row * words], &self.bits[row * old_words], old_words * sizeof(uint64_t))
            memset(&self.bits[row * words + old_words], 0, (words - old_words) * sizeof(uint64_t))
        if rows > kept:
            memset(&self.bits[kept * words], 0, (rows - kept) * words * sizeof(uint64_t))
        self.pivots.size = kept
        return self.pivots.fill(rows, NONE)

    cdef uint64_t pivot(self, uint32_t row, uint32_t column) noexcept nogil:
        """Adds the row to every other that has the column. Returns the ticks that this took."""
        cdef uint64_t* source = self.row(row)
        cdef uint64_t* target = self.row(0)
        cdef uint64_t added = 0, bit = 1ULL << (column & 63)
        cdef uint32_t _, words = self.words
        for _ in range(self.rows):
            if target[column >> 6] & bit and target != source:
                add_row(target, source, words)
                added += 1
            target += words
        self.pivots.items[row] = column
        return 1 + self.rows // 8 + added * (2 + words // 8) // 2

    cdef void swap_rows(self, uint32_t one, uint32_t other) noexcept nogil:
        cdef uint64_t* first = self.row(one)
        cdef uint64_t* second = self.row(other)
        cdef uint32_t word
        for word in range(self.words):
            first[word], second[word] = second[word], first[word]
        self.pivots.items[one], self.pivots.items[other] = self.pivots.items[other], self.pivots.items[one]

    cdef uint32_t next_column(self, uint32_t row, uint32_t start) noexcept nogil:
        """The row's first column from `start` on; `columns` if it has none."""
        cdef uint32_t word = start >> 6
        cdef uint64_t bits = self.row(row)[word] >> (start & 63) << (start & 63)
        while not bits and word + 1 < self.words:
            word += 1
            bits = self.row(row)[word]
        return min(64 * word + lowest_bit(bits), self.columns) if bits else self.columns
