cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memmove, memset

# Uses from this folder: arena, context, memory, random, ranking, stack, types


cdef int add_unassigned(Flat flat, Context context, Literal* literals, uint32_t size) except -1 nogil:
    cdef uint32_t index
    for index in range(size):
        if context.trail.values[literals[index]] > 0:
            return 0
    for index in range(size):
        if not context.trail.values[literals[index]]:
            flat.literals.push(literals[index])
    return flat.add(NULL, 0)


cdef bint same_literals(Flat flat, Context context, uint32_t one, uint32_t other) noexcept nogil:
    cdef bint same = flat.size_of(one) == flat.size_of(other)
    cdef uint32_t index
    for index in range(flat.size_of(one)):
        context.marks[flat.at(one)[index]] = 1
    for index in range(flat.size_of(other)):
        same &= context.marks[flat.at(other)[index]]
    for index in range(flat.size_of(one)):
        context.marks[flat.at(one)[index]] = 0
    return same


cdef int find_repeats(Flat flat, Context context, Ranking by_hash, Stack repeated) except -1 nogil:
    cdef uint32_t clause, index, other
    cdef uint64_t key
    repeated.fill(flat.count(), False)
    for clause in range(flat.count()):
        key = 0
        for index in range(flat.size_of(clause)):
            key += scramble(flat.at(clause)[index])
        by_hash.push(<uint32_t>key, clause)
    by_hash.sort()
    for index in range(1, flat.count()):
        clause = by_hash.item(index)
        other = index
        while other and by_hash.rank(other - 1) == by_hash.rank(index) and not repeated.items[clause]:
            other -= 1
            repeated.items[clause] = same_literals(flat, context, clause, by_hash.item(other))
    return 0


cdef int drop_repeats(Flat flat, Context context) except -1 with gil:
    cdef Ranking by_hash = Ranking()
    cdef Stack repeated = Stack()  # by clause
    cdef uint32_t clause, start, size, kept = 0, end = 0
    with nogil:
        find_repeats(flat, context, by_hash, repeated)
        for clause in range(flat.count()):
            start, size = flat.starts.items[clause], flat.size_of(clause)
            if not repeated.items[clause]:
                memmove(flat.literals.data() + end, flat.literals.data() + start, size * sizeof(Literal))
                flat.starts.items[kept] = end
                kept += 1
                end += size
    flat.starts.items[kept] = end
    flat.starts.size, flat.literals.size = kept + 1, end
    context.counters.ticks += 2 * kept
    return 0


@cython.final
cdef class Flat(Owner):
    def __cinit__(self):
        self.literals = Stack()
        self.starts = Stack()
        self.clear()

    cdef int clear(self) except -1 nogil:
        self.literals.size = self.starts.size = 0
        return self.starts.push(0)

    cdef int add(self, const Literal* literals, uint32_t size) except -1 nogil:
        """Ends a clause of these literals, and of any that were pushed since the last."""
        self.literals.extend(literals, size)
        if self.literals.size >= NONE:
            out_of_memory("the clauses exceed the limit of 8 GiB")
        return self.starts.push(<uint32_t>self.literals.size)

    cdef int copy(self, Context context, bint simplified) except -1 nogil:
        """Copies an attached formula, as it is or `simplified` by the trail."""
        cdef Reference reference = FIRST_CLAUSE
        cdef WatchList* watchers
        cdef Clause* clause
        cdef Literal literal
        cdef Literal pair[2]
        cdef size_t index
        self.clear()
        for literal in range(2 * context.variables):
            watchers = &context.watches.lists[literal]
            for index in range(watchers.start, watchers.middle):
                pair[0], pair[1] = literal, context.watches.pool[index]
                if pair[0] < pair[1] and simplified:
                    add_unassigned(self, context, pair, 2)
                elif pair[0] < pair[1]:
                    self.add(pair, 2)
        while reference < context.arena.end():
            clause = context.arena.at(reference)
            if not clause.flags & (LEARNED | GARBAGE) and simplified:
                add_unassigned(self, context, literals_of(clause), clause.size)
            elif not clause.flags & (LEARNED | GARBAGE):
                self.add(literals_of(clause), clause.size)
            reference = context.arena.after(reference)
        context.counters.ticks += self.literals.size // 2
        return 0

    cdef int drop_repeats(self, Context context) except -1 nogil:
        """Keeps one of each set of equal clauses."""
        return drop_repeats(self, context)

    cdef int index(self, Context context) except -1 nogil:
        context.counters.ticks += self.literals.size // 2
        return self.index_literals(2 * context.variables)

    cdef int index_literals(self, size_t literals) except -1 nogil:
        cdef size_t index
        cdef uint32_t clause = self.count()
        cdef Literal literal
        if <size_t>self.first_occurrence.shape[0] <= literals:
            self.first_occurrence = resized(self, self.first_occurrence, literals + 1)
        if <size_t>self.occurrences.shape[0] < self.literals.size:
            self.occurrences = resized(self, self.occurrences, self.literals.size)
        memset(&self.first_occurrence[0], 0, (literals + 1) * sizeof(uint32_t))
        for index in range(self.literals.size):
            self.first_occurrence[self.literals.items[index]] += 1
        for index in range(literals):
            self.first_occurrence[index + 1] += self.first_occurrence[index]
        while clause:
            clause -= 1
            for index in range(self.size_of(clause)):
                literal = self.at(clause)[index]
                self.first_occurrence[literal] -= 1
                self.occurrences[self.first_occurrence[literal]] = clause
        return 0
