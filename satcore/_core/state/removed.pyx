cimport cython

# Uses from this folder: memory, names, stack, types


cdef inline int same_slot(Names names, Names other, uint32_t other_slot) except -1 nogil:
    cdef uint32_t number = other.numbers.items[other_slot], slot = names.slot_of(number)
    return names.add_slot(number) if slot == NO_SLOT else slot


@cython.final
cdef class Removed:
    def __cinit__(self):
        self.words = Stack()
        self.starts = Stack()
        self.owners = Stack()
        self.records = Stack()

    cdef int open_record(self, uint32_t slot) except -1 nogil:
        if self.words.size >= NONE:
            out_of_memory("the removed clauses exceed the limit of 8 GiB")
        self.records.fill(slot + 1, NONE)
        self.records.items[slot] = <uint32_t>self.starts.size
        self.starts.push(<uint32_t>self.words.size)
        self.owners.push(slot)
        self.count += 1
        return 0

    cdef int store(self, Names names, const Literal* literals, uint32_t size) except -1 nogil:
        """Adds a clause to the last record."""
        cdef uint32_t index, slot
        for index in range(size):
            slot = names.slots.items[variable_of(literals[index])]
            self.words.push(positive(slot) | sign_of(literals[index]))
        return self.words.push(NONE)

    cdef int write_out(self, Names names, size_t record, Stack clauses) except -1 nogil:
        """Appends a record's clauses in the user's numbers."""
        cdef uint32_t word, number
        cdef size_t index
        for index in range(self.starts.items[record], self.end_of(record)):
            word = self.words.items[index]
            number = 0 if word == NONE else names.numbers.items[variable_of(word)]
            clauses.push(0U - number if sign_of(word) else number)
        return 0

    cdef int restore(self, Names names, uint32_t slot, Stack clauses) except -1 nogil:
        """Gives up the slot's record, if it has one, into `clauses`. Returns whether it had."""
        if slot >= self.records.size or self.records.items[slot] == NONE:
            return False
        self.write_out(names, self.records.items[slot], clauses)
        self.owners.items[self.records.items[slot]] = NONE
        self.records.items[slot] = NONE
        self.count -= 1
        return True

    cdef int inherit(self, Names names, Removed other, Names other_names) except -1 nogil:
        """Takes the records of another engine, whose remaining clauses this one has loaded."""
        cdef size_t record, index
        cdef uint32_t word, slot
        for record in range(other.owners.size):
            if other.owners.items[record] == NONE:
                continue
            slot = same_slot(names, other_names, other.owners.items[record])
            assert names.places.items[slot] == NONE
            self.open_record(slot)
            for index in range(other.starts.items[record], other.end_of(record)):
                word = other.words.items[index]
                if word != NONE:
                    word = positive(same_slot(names, other_names, variable_of(word))) | sign_of(word)
                self.words.push(word)
        return 0

    cdef void purge(self, Names names) noexcept nogil:
        """Drops the restored records, and the clauses that a constant satisfies."""
        cdef uint32_t[::1] words = self.words.items
        cdef size_t record, index, start, end, kept = 0, size = 0, clause_start
        cdef bint satisfied = False
        cdef uint32_t slot, word, place
        for record in range(self.starts.size):
            slot, start, end = self.owners.items[record], self.starts.items[record], self.end_of(record)
            if slot == NONE:
                continue
            self.records.items[slot] = <uint32_t>kept
            self.owners.items[kept] = slot
            self.starts.items[kept] = <uint32_t>size
            kept += 1
            clause_start = size
            for index in range(start, end):
                word = words[size] = words[index]
                size += 1
                if word != NONE:
                    place = names.places.items[variable_of(word)]
                    satisfied |= (place ^ sign_of(word)) == TRUE
                    continue
                if satisfied:
                    size = clause_start
                clause_start, satisfied = size, False
        self.starts.size = self.owners.size = kept
        self.words.size = size
