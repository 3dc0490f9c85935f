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

from satcore._constraints.matrix cimport Matrix
from satcore._state.memory cimport Owner
from satcore._state.stack cimport Stack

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

    # While no column has a value
    cdef int new_column(self, uint32_t index) except -1 nogil
    cdef int new_tag(self) except -1 nogil
    cdef int resize(self, uint32_t rows) except -1 nogil
    cdef uint64_t reduce_next(self) noexcept nogil
    cdef int remove_tagged(self, uint32_t tag) except -1 nogil
    cdef int watch_anew(self) except -1 nogil

    # During search
    cdef uint64_t repair_pivots(self) noexcept nogil
    cdef uint32_t next_suspect(self, uint32_t start) noexcept nogil
    cdef bint renew_watch(self, uint32_t row) noexcept nogil
    cdef bint is_odd(self, uint32_t row) noexcept nogil
    cdef void close(self, uint32_t row) noexcept nogil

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
