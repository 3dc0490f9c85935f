cimport cython
from libc.stdint cimport UINT32_MAX, int32_t, uint32_t, uint64_t
from libc.string cimport memcpy

from satcore._check.storage cimport Effort, Words, push, spend
from satcore._check.variables cimport Literal, Variables, literal_count


@cython.final
cdef class Clauses:
    def __cinit__(self, Effort effort not None):
        self.effort = effort
        self.variables = Variables(effort)
        self.arena = Words()
        self.arena.size = FIRST_CLAUSE
        self.draft = Words()
        self.in_draft = Words()
        self.buckets = Words()
        push(self.buckets, NO_CLAUSE)
        self.occurrences = Words()
        self.occurrence_starts = Words()

    cdef int extend_draft(self, int32_t written) except -1 nogil:
        """Returns false if it has that literal already."""
        cdef Literal literal = self.variables.intern(written)
        spend(self.effort, 1)
        if (literal | 1) >= self.in_draft.items.shape[0]:
            self.in_draft.reserve(literal_count(self.variables))
        if self.in_draft.items[literal]:
            return False
        self.in_draft.items[literal] = True
        push(self.draft, literal)
        return True

    cdef void clear_draft(self) noexcept nogil:
        while self.draft.size:
            self.draft.size -= 1
            self.in_draft.items[self.draft.items[self.draft.size]] = False

    cdef Reference store_draft(self) except NO_CLAUSE nogil:
        """Make the draft a clause that is not yet active, and clear it."""
        cdef Reference reference = self.arena.size
        cdef uint64_t end = <uint64_t>reference + HEADER_WORDS + self.draft.size
        if end >= UINT32_MAX:
            with gil:
                raise MemoryError("the formula and proof pass the checker's limit of 16 GiB")
        if self.num_listed == self.buckets.size:
            self.grow_buckets()
        self.arena.reserve(end)
        self.arena.size = end
        cdef Clause* clause = clause_at(self, reference)
        clause.size = self.draft.size
        memcpy(literals_of(clause), &self.draft.items[0], clause.size * sizeof(Literal))
        cdef Reference* bucket = self.bucket_of(literals_of(clause), clause.size)
        clause.next_in_bucket = bucket[0]
        bucket[0] = reference
        self.num_listed += 1
        self.clear_draft()
        return reference

    cdef Reference unlist_draft(self) except? NO_CLAUSE nogil:
        """Take one copy of the draft out of the table, if there is one, and clear the draft."""
        cdef Reference* link = self.bucket_of(&self.draft.items[0], self.draft.size)
        while link[0] != NO_CLAUSE and not self.equals_draft(clause_at(self, link[0])):
            link = &clause_at(self, link[0]).next_in_bucket
            spend(self.effort, 1)
        cdef Reference found = link[0]
        if found != NO_CLAUSE:
            link[0] = clause_at(self, found).next_in_bucket
            self.num_listed -= 1
        self.clear_draft()
        return found

    cdef bint equals_draft(self, Clause* clause) noexcept nogil:
        cdef uint32_t place
        if clause.size != self.draft.size:
            return False
        for place in range(clause.size):
            if not self.in_draft.items[literals_of(clause)[place]]:
                return False
        return True

    cdef Reference* bucket_of(self, const Literal* literals, size_t size) noexcept nogil:
        cdef uint64_t mixed, total = 0  # a sum, since the order of literals must not matter
        cdef size_t place
        for place in range(size):
            mixed = <uint64_t>literals[place] * 0x9E3779B97F4A7C15ULL
            total += (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93ULL
        return &self.buckets.items[(total >> 32) & (self.buckets.size - 1)]

    cdef int grow_buckets(self) except -1 nogil:
        """Split each chain in two. Order is kept, so the newest copy is the first to be deleted."""
        cdef size_t index, half = self.buckets.size
        cdef Reference reference
        cdef Reference* tails[2]
        cdef Clause* clause
        cdef bint moves
        self.buckets.reserve(2 * half)
        self.buckets.size = 2 * half
        for index in range(half):
            reference = self.buckets.items[index]
            tails[0], tails[1] = &self.buckets.items[index], &self.buckets.items[index + half]
            while reference != NO_CLAUSE:
                clause = clause_at(self, reference)
                moves = (
                    self.bucket_of(literals_of(clause), clause.size) != &self.buckets.items[index]
                )
                tails[moves][0] = reference
                tails[moves] = &clause.next_in_bucket
                reference = clause.next_in_bucket
                spend(self.effort, 1 + clause.size)
            tails[0][0] = NO_CLAUSE
            tails[1][0] = NO_CLAUSE
        return 0

    cdef int index_occurrences(self) except -1 nogil:
        """List the clauses of each literal, oldest first, from its start to that of the next."""
        cdef size_t literal, count = literal_count(self.variables) + 2
        cdef uint32_t place
        cdef Reference reference = FIRST_CLAUSE
        cdef Clause* clause
        self.occurrence_starts.reserve(count)
        cdef uint32_t[::1] starts = self.occurrence_starts.items
        # Counts go two places up. Summing, and then filling, each bring them down by one.
        while reference < self.arena.size:
            clause = clause_at(self, reference)
            for place in range(clause.size):
                starts[literals_of(clause)[place] + 2] += 1
            spend(self.effort, 1 + clause.size)
            reference = clause_after(self, reference)
        for literal in range(1, count):
            starts[literal] += starts[literal - 1]
        self.occurrences.reserve(starts[count - 1])
        self.occurrences.size = starts[count - 1]
        reference = FIRST_CLAUSE
        while reference < self.arena.size:
            clause = clause_at(self, reference)
            for place in range(clause.size):
                literal = literals_of(clause)[place]
                self.occurrences.items[starts[literal + 1]] = reference
                starts[literal + 1] += 1
            spend(self.effort, 1 + clause.size)
            reference = clause_after(self, reference)
        return 0
