"""A connected system of XOR equations, kept in reduced form while its variables get values.

(Han and Jiang, "When Boolean Satisfiability Meets Gaussian Elimination in a Simplex Way", CAV 2012.)

Each row keeps an unassigned pivot for as long as it has an unassigned column. Then no sum of rows
implies a literal unless one row does. Any choice of pivots is valid, so a backtrack undoes nothing.

Each row also watches a second column. It becomes a *suspect* when either gets a value, and only suspects
are checked. A row that has no column left to assign is *closed*: it moves behind the open ones, where
nothing is added to it and nothing moves it. So it can explain later what it has implied.

Equations can come and go while no column has a value. One that may have to go has a *tag*: a column of
its own that is always false, and so shows which rows it has been added to.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memset

from satcore._core.portable cimport lowest_bit
from satcore._core.state cimport NONE, Owner, Stack, resized

# Uses from this folder: matrix

cdef enum:
    PARITY = 0  # the first column, which counts as a variable that is always true


@cython.final
cdef class System(Owner):
    cdef Matrix matrix
    cdef Stack indices             # by column: its variable in `Gauss`; NONE for the parity and the tags
    cdef Stack spare_tags
    cdef uint32_t reduced          # rows that the first elimination has been through
    cdef uint32_t open_rows
    cdef Stack watches             # by row: a column of it besides the pivot, or the parity's
    cdef uint64_t[::1] unassigned  # a bit for each column
    cdef uint64_t[::1] truths      # likewise
    cdef uint64_t[::1] suspects    # a bit for each row
    cdef uint64_t[::1] watchers    # likewise, for each column: the rows that its value makes suspects
    cdef uint32_t row_words        # in such a set of rows

    # For `Xors`
    cdef Stack equations        # for each: the offset of its record, and its tag or NONE
    cdef size_t literals        # in those
    cdef bint changed           # since `watch_anew`

    # For `Gauss`
    cdef uint32_t guard         # of the innermost scope that has an equation here; or 0
    cdef bint queued
    cdef bint optional          # the clauses imply it
    cdef bint resting           # it is optional, and has not paid
    cdef bint cuttable          # its equations are short enough to be written as clauses
    cdef uint64_t trial_end
    cdef uint64_t trial_length
    cdef uint64_t implications  # since the trial began

    def __cinit__(self):
        self.matrix, self.watches = Matrix(), Stack()
        self.indices, self.spare_tags, self.equations = Stack(), Stack(), Stack()
        self.indices.push(NONE)

    # While no column has a value

    cdef int new_column(self, uint32_t index) except -1 nogil:
        """Returns it. The matrix has it after the next `resize`."""
        self.indices.push(index)
        return <int>self.indices.size - 1

    cdef int new_tag(self) except -1 nogil:
        return self.spare_tags.pop() if self.spare_tags.size else self.new_column(NONE)

    cdef int resize(self, uint32_t rows) except -1 nogil:
        """New rows are empty. They are to be filled, and then reduced."""
        cdef uint32_t column, old_columns = self.matrix.columns
        self.matrix.resize(rows, <uint32_t>self.indices.size)
        if self.matrix.words > <size_t>self.truths.shape[0]:
            self.unassigned = resized(self, self.unassigned, self.matrix.words)
            self.truths = resized(self, self.truths, self.matrix.words)
        self.truths[0] = 1 << PARITY
        for column in range(old_columns, self.matrix.columns):
            if self.indices.items[column] != NONE:
                self.unassign(column)
        self.open_rows, self.reduced, self.changed = rows, min(self.reduced, rows), True
        self.watches.size = min(self.watches.size, <size_t>rows)
        return self.watches.fill(rows, PARITY)

    cdef uint64_t reduce_next(self) noexcept nogil:
        """Takes one step of the first elimination, and returns its ticks.

        A row without variables takes the parity's column for a pivot. It is then closed, or is a conflict.
        """
        cdef uint32_t[::1] pivots = self.matrix.pivots.items
        cdef uint32_t earlier, column, row = self.reduced
        cdef uint64_t ticks = 1 + row // 16
        for earlier in range(row):  # a row that came late still has their pivots
            if pivots[earlier] != PARITY and self.matrix.has(row, pivots[earlier]):
                add_row(self.matrix.row(row), self.matrix.row(earlier), self.matrix.words)
                ticks += 1 + self.matrix.words // 16
        self.reduced += 1
        column = pivots[row] = first_free_column(self, row)
        return ticks if column == PARITY else ticks + self.matrix.pivot(row, column)

    cdef int remove_tagged(self, uint32_t tag) except -1 nogil:
        """Of a reduced matrix: takes an equation out of all rows but one, and drops that.

        A row without variables is the first choice, since adding any other to it would leave it no pivot.
        """
        cdef uint32_t row, chosen = NONE, last = self.matrix.rows - 1
        for row in range(self.matrix.rows):
            if self.matrix.has(row, tag) and (chosen == NONE or self.matrix.pivots.items[row] == PARITY):
                chosen = row
        self.matrix.pivot(chosen, tag)
        self.matrix.swap_rows(chosen, last)
        self.watches.items[chosen] = self.watches.items[last]
        self.spare_tags.push(tag)
        return self.resize(last)

    cdef int watch_anew(self) except -1 nogil:
        """After a change, once it is reduced. Every row is a suspect, and keeps its watch if it can."""
        cdef uint32_t[::1] watches = self.watches.items
        cdef uint32_t row
        self.row_words = (self.matrix.rows + 63) // 64
        cdef size_t words = <size_t>self.matrix.columns * self.row_words
        if words > <size_t>self.watchers.shape[0]:
            self.watchers = resized(self, self.watchers, words + self.watchers.shape[0] // 2)
        if words:
            memset(&self.watchers[0], 0, words * sizeof(uint64_t))
        self.suspects = resized(self, self.suspects, self.row_words)
        for row in range(self.matrix.rows):
            self.suspect(row)
            if watches[row] == self.matrix.pivots.items[row] or not self.matrix.has(row, watches[row]):
                watches[row] = PARITY
        self.changed = False
        return 0

    # During search

    cdef uint64_t repair_pivots(self) noexcept nogil:
        """Returns its ticks. One pass is enough: a row with no unassigned column is never added to."""
        cdef uint32_t[::1] pivots = self.matrix.pivots.items
        cdef uint64_t ticks = 1 + self.row_words // 4
        cdef uint32_t column, row = self.next_suspect(0)
        while row != NONE:
            if not self.is_free(pivots[row]):
                column = free_column(self, row, NONE, pivots[row])
                ticks += 1 + self.matrix.words // 16
                if column != NONE:
                    ticks += move_pivot(self, row, column)
            row = self.next_suspect(row + 1)
        return ticks

    cdef uint32_t next_suspect(self, uint32_t start) noexcept nogil:
        """The first open one from `start` on, or NONE."""
        cdef uint64_t bits
        while start < self.open_rows:
            bits = self.suspects[start >> 6] >> (start & 63)
            if bits:
                start += lowest_bit(bits)
                return start if start < self.open_rows else NONE
            start = (start | 63) + 1
        return NONE

    cdef bint renew_watch(self, uint32_t row) noexcept nogil:
        """After `repair_pivots`. Clears a suspect, or returns false if at most its pivot is unassigned."""
        cdef uint32_t watch = self.watches.items[row], pivot = self.matrix.pivots.items[row]
        if not self.is_free(watch):
            watch = free_column(self, row, pivot, watch)
            if watch == NONE:
                return False
            self.watches.items[row] = watch
        add_watcher(self, watch, row)
        add_watcher(self, pivot, row)
        self.suspects[row >> 6] &= ~(1ULL << (row & 63))
        return True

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
        """A suspect becomes row number `open_rows`. The row that takes its place is a suspect there."""
        cdef uint32_t[::1] watches = self.watches.items
        self.open_rows -= 1
        if row != self.open_rows:
            self.matrix.swap_rows(row, self.open_rows)
            watches[row], watches[self.open_rows] = watches[self.open_rows], watches[row]

    cdef inline bint is_free(self, uint32_t column) noexcept nogil:
        return self.unassigned[column >> 6] >> (column & 63) & 1

    cdef inline void suspect(self, uint32_t row) noexcept nogil:
        self.suspects[row >> 6] |= 1ULL << (row & 63)

    cdef inline void assign(self, uint32_t column, bint value) noexcept nogil:
        cdef size_t word, first = <size_t>column * self.row_words
        self.unassigned[column >> 6] &= ~(1ULL << (column & 63))
        self.truths[column >> 6] |= <uint64_t>value << (column & 63)
        for word in range(self.row_words):
            self.suspects[word] |= self.watchers[first + word]
            self.watchers[first + word] = 0

    cdef inline void unassign(self, uint32_t column) noexcept nogil:
        self.unassigned[column >> 6] |= 1ULL << (column & 63)
        self.truths[column >> 6] &= ~(1ULL << (column & 63))

    cdef inline void reopen_row(self) noexcept nogil:
        """The one that was closed last."""
        self.suspect(self.open_rows)
        self.open_rows += 1


cdef uint64_t move_pivot(System self, uint32_t row, uint32_t column) noexcept nogil:
    """Gives a row another pivot.

    Every row that this changes gains the old pivot, which is assigned. It is made to watch that column,
    so that it is checked again.
    """
    cdef uint32_t[::1] watches = self.watches.items
    cdef uint32_t other, words = self.matrix.words, old_pivot = self.matrix.pivots.items[row]
    cdef uint64_t* source = self.matrix.row(row)
    cdef uint64_t* target = self.matrix.row(0)
    cdef uint64_t added = 0, bit = 1ULL << (column & 63)
    for other in range(self.open_rows):
        if target[column >> 6] & bit:
            watches[other] = old_pivot
            self.suspect(other)
            if other != row:
                add_row(target, source, words)
                added += 1
        target += words
    self.matrix.pivots.items[row] = column
    return 1 + self.open_rows // 8 + added * (2 + words // 8) // 2


cdef inline uint64_t free_bits(System self, uint32_t row, uint32_t word, uint32_t skipped) noexcept nogil:
    cdef uint64_t skipped_bit = <uint64_t>(word == skipped >> 6) << (skipped & 63)
    return self.matrix.row(row)[word] & self.unassigned[word] & ~skipped_bit


cdef uint32_t first_free_column(System self, uint32_t row) noexcept nogil:
    """Or the parity's, if the row has none."""
    cdef uint32_t word
    for word in range(self.matrix.words):
        if free_bits(self, row, word, NONE):
            return 64 * word + lowest_bit(free_bits(self, row, word, NONE))
    return PARITY


cdef uint32_t free_column(System self, uint32_t row, uint32_t skipped, uint32_t assigned) noexcept nogil:
    """An unassigned one but `skipped`, or NONE, to take over from a column that has been `assigned`.

    It is far from that, since neighbours often get their values in turn, and a long row would be searched
    for each. Within a word each row starts elsewhere, so few choose the same.
    """
    cdef uint32_t first = 0, last = (self.matrix.columns - 1) // 64, turn = row * 29 & 63
    while not free_bits(self, row, first, skipped):
        if first == last:
            return NONE
        first += 1
    while not free_bits(self, row, last, skipped):
        last -= 1
    cdef uint32_t word = first if 2 * (assigned >> 6) >= first + last else last
    cdef uint64_t free = free_bits(self, row, word, skipped)
    return 64 * word + lowest_bit(free >> turn << turn if free >> turn else free)


cdef inline void add_watcher(System self, uint32_t column, uint32_t row) noexcept nogil:
    self.watchers[<size_t>column * self.row_words + (row >> 6)] |= 1ULL << (row & 63)
