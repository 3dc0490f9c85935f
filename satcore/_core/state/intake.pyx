cimport cython
from libc.stdint cimport uint32_t

# Uses from this folder: archive, ranking, stack, wide


cdef int keep_all_or_none(Archive archive, const uint32_t* words, size_t count) except -1 nogil:
    cdef size_t size = archive.size, kept_words = archive.words
    try:
        archive.extend(words, count)
    finally:
        if archive.words != kept_words + count:
            archive.size, archive.words = size, kept_words
    return 0


@cython.final
cdef class Intake:
    def __cinit__(self):
        self.pending = Stack()
        self.unnamed = Ranking()
        self.units = Stack()
        self.pairs = Stack()
        self.unit_clauses = Stack()
        self.original, self.guarded = Archive(), Archive()
        self.original_constraints, self.guarded_constraints = WideStack(), WideStack()
        self.recovered_sums = WideStack()
        self.stage = DETACHED

    cdef int add(self, Stack clauses) except -1 nogil:
        """Makes packed clauses pending, all or none. It may leave `clauses` with other content."""
        if self.pending.size:
            self.pending.reserve(clauses.size)
        if self.keeps_input:
            keep_all_or_none(self.original, clauses.data(), clauses.size)
            self.revision += 1
        if self.pending.size:
            return self.pending.extend(clauses.data(), clauses.size)
        self.pending.swap(clauses)
        return 0

    cdef int add_in_scope(self, Stack clauses, uint32_t guard) except -1 nogil:
        """Likewise, with the negation of the guard in each."""
        cdef size_t index, count = 0
        self.pending.reserve(2 * clauses.size)
        cdef uint32_t* words = self.pending.data() + self.pending.size
        for index in range(clauses.size):
            words[count] = 0U - guard
            count += not clauses.items[index]
            words[count] = clauses.items[index]
            count += 1
        if self.keeps_input:
            keep_all_or_none(self.guarded, words, count)
            self.guarded_revision += 1
        self.pending.size += count
        return 0

    cdef int forget_input(self) except -1 nogil:
        self.keeps_input = False
        self.original.release()
        self.guarded.release()
        self.original_constraints.release()
        self.guarded_constraints.release()
        return self.recovered_sums.release()
