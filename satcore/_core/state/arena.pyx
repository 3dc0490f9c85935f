cimport cython

# Uses from this folder: memory, ranking, stack, types


@cython.final
cdef class Arena:
    def __cinit__(self):
        self.words = Stack()
        self.candidates = Ranking()
        self.words.fill(FIRST_CLAUSE, 0)
        self.at(BINARY_CONFLICT).size = 2
        self.first_garbage = NONE

    cdef int add(self, const Literal* literals, uint32_t size, uint8_t flags) except -1 nogil:
        """Returns the new clause's reference. `literals` must not point into the arena."""
        cdef Reference reference = self.end()
        cdef size_t end = self.words.size + HEADER_WORDS + size
        cdef uint32_t index
        if end > <size_t>self.words.items.shape[0]:
            self.words.reserve(HEADER_WORDS + size)
        if end >= NONE:
            out_of_memory("the clauses exceed the limit of 8 GiB")
        self.words.size = end
        cdef Clause* clause = self.at(reference)
        clause[0] = Clause(glue=0, used=0, flags=flags | HEADER, size=size, searched=2)
        for index in range(size):
            literals_of(clause)[index] = literals[index]
        if flags & LEARNED:
            self.learned += 1
        else:
            self.irredundant += 1
        return reference

    cdef int add_garbage(self, const Literal* literals, uint32_t size) except -1 nogil:
        """A clause for analysis alone, which the next collection takes."""
        cdef Reference reference = self.add(literals, size, LEARNED)
        self.discard(reference)
        self.disposable += HEADER_WORDS + size
        self.at(reference).flags = self.at(reference).flags & ~LEARNED | UNTRACED
        return reference

    cdef void discard(self, Reference reference) noexcept nogil:
        """Marks a clause as garbage. It stays readable until it is collected."""
        cdef Clause* clause = self.at(reference)
        assert not clause.flags & GARBAGE
        clause.flags |= GARBAGE
        if clause.flags & LEARNED:
            self.first_garbage = min(self.first_garbage, reference)
            self.learned -= 1
        else:
            self.irredundant -= 1

    cdef void shrink(self, Reference reference, uint32_t size) noexcept nogil:
        """Keeps only the first `size` literals."""
        cdef Clause* clause = self.at(reference)
        cdef uint32_t index
        for index in range(size, clause.size):
            literals_of(clause)[index] = 0
        clause.size = size
        clause.searched = 2
        if clause.glue >= size:
            clause.glue = size - 1

    cdef void make_irredundant(self, Reference reference) noexcept nogil:
        cdef Clause* clause = self.at(reference)
        if clause.flags & LEARNED:
            clause.flags &= ~LEARNED
            self.learned -= 1
            self.irredundant += 1
