"""The reconstruction stack: for each removed variable, all the clauses that it had then.

A record holds only variables that were present when it was made, so reading the records from last
to first extends a model, and putting one back restores its variable. Literals here are by slot,
which compaction does not change.
"""

cimport cython
from libc.stdint cimport uint32_t

# Uses from this folder: names, stack, types


@cython.final
cdef class Removed:
    cdef Stack words    # clauses, each ended by NONE
    cdef Stack starts   # record to its first word
    cdef Stack owners   # record to slot, or NONE once it is restored
    cdef Stack records  # slot to record, or NONE
    cdef size_t count   # of records that are not restored

    cdef int open_record(self, uint32_t slot) except -1 nogil
    cdef int store(self, Names names, const Literal* literals, uint32_t size) except -1 nogil
    cdef int write_out(self, Names names, size_t record, Stack clauses) except -1 nogil
    cdef int restore(self, Names names, uint32_t slot, Stack clauses) except -1 nogil
    cdef int inherit(self, Names names, Removed other, Names other_names) except -1 nogil
    cdef void purge(self, Names names) noexcept nogil

    cdef inline size_t end_of(self, size_t record) noexcept nogil:
        return self.starts.items[record + 1] if record + 1 < self.starts.size else self.words.size
