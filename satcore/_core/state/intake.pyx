cimport cython

# Uses from this folder: ranking, stack, wide

cdef enum:
    LARGEST_ORIGINAL = 1 << 23  # words; a larger input is not searched for structure
    MANY_VARIABLES = 100000     # with more variables than this, the limit is 32 times lower


@cython.final
cdef class Intake:
    def __cinit__(self):
        self.pending = Stack()
        self.unnamed = Ranking()
        self.units = Stack()
        self.pairs = Stack()
        self.unit_clauses = Stack()
        self.original = Stack()
        self.original_constraints = WideStack()
        self.recovered_sums = WideStack()
        self.stage = DETACHED

    cdef int may_keep_original(self, size_t words, size_t largest) except -1 nogil:
        """Whether the copy of the input may grow by this much. If not, it is given up: a part is no use."""
        cdef size_t limit = LARGEST_ORIGINAL // 32 if largest > MANY_VARIABLES else LARGEST_ORIGINAL
        if self.original_size() + words > limit:
            self.too_large = True
            self.original.release()
            self.original_constraints.release()
        self.revision += not self.too_large
        return not self.too_large

    cdef int add(self, Stack clauses, size_t largest, bint remembering) except -1 nogil:
        """Makes packed clauses pending, all or none. It may leave `clauses` with other content."""
        if self.pending.size:
            self.pending.reserve(clauses.size)
        if remembering and self.may_keep_original(clauses.size, largest):
            self.original.extend(clauses.data(), clauses.size)
        if self.pending.size:
            return self.pending.extend(clauses.data(), clauses.size)
        self.pending.swap(clauses)
        return 0
