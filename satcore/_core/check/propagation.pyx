"""Unit propagation that prefers core clauses, so that few others are drawn into the core.

An active clause of two or more literals is watched by its first two. If a watched literal is false
and propagated, the clause has a true literal, which stays true for as long as both that literal
stays false and the clause stays active. So backtracking to any earlier step needs no repair.

A watch goes stale when its clause is deactivated or joins the core, and is dropped when next
visited. A clause that was deactivated may be attached again only after `rewatch`.
"""

cimport cython
from libc.stdint cimport int8_t, int64_t, uint32_t, uint64_t
from libc.stdlib cimport free, realloc

from satcore._core.portable cimport point_view, prefetch, unlikely

# Uses from this folder: clauses, storage, variables

cdef struct Watch:
    Literal blocker  # another literal of the clause: while it is true, the clause needs no visit
    Reference clause

cdef struct WatchList:
    Watch* items
    uint32_t size
    uint32_t capacity

cdef struct Assignment:
    Reference reason  # NO_CLAUSE for an assumption, and once the reason is known to be in the core
    uint32_t position

cdef enum:
    LITERALS_PER_TICK = 16  # a cache line


@cython.final
@cython.no_gc
cdef class Propagator:
    cdef Effort effort
    cdef Clauses clauses
    cdef Block value_block, assignment_block, list_block, trail_block

    cdef int8_t[::1] values  # by literal: 1, -1, or 0 if unassigned
    cdef Assignment[::1] assignments  # by variable
    cdef WatchList* lists  # two for each literal: other clauses, then core clauses
    cdef size_t num_lists

    cdef Literal[::1] trail
    cdef uint32_t trail_size
    cdef uint32_t core_head  # the trail before it has been propagated through the core
    cdef uint32_t head  # and through all clauses
    cdef uint32_t cursor  # how far the list of the literal at `head` has been visited

    cdef Words unexplained

    def __cinit__(self, Clauses clauses not None):
        self.effort = clauses.effort
        self.clauses = clauses
        self.value_block, self.assignment_block = Block(), Block()
        self.list_block, self.trail_block = Block(), Block()
        self.unexplained = Words()
        self.cover_variables()

    def __dealloc__(self):
        cdef size_t index
        for index in range(self.num_lists):
            free(self.lists[index].items)

    cdef int cover_variables(self) except -1 nogil:
        cdef size_t literals = literal_count(self.clauses.variables), variables = literals // 2
        if literals == <size_t>self.values.shape[0]:
            return 0
        self.list_block.reserve(2 * literals * sizeof(WatchList))
        self.lists, self.num_lists = <WatchList*>self.list_block.address, 2 * literals
        self.assignment_block.reserve(variables * sizeof(Assignment))
        point_view(self.assignments, self.assignment_block.address, variables)
        self.trail_block.reserve(variables * sizeof(Literal))
        point_view(self.trail, self.trail_block.address, variables)
        self.value_block.reserve(literals)
        point_view(self.values, self.value_block.address, literals)
        return 0

    cdef void assign(self, Literal literal, Reference reason) noexcept nogil:
        self.values[literal] = 1
        self.values[literal ^ 1] = -1
        self.assignments[literal >> 1].reason = reason
        self.assignments[literal >> 1].position = self.trail_size
        self.trail[self.trail_size] = literal
        self.trail_size += 1
        prefetch(self.lists[2 * (literal ^ 1) + 1].items)

    cdef void backtrack(self, uint32_t trail_size) noexcept nogil:
        """Return to a trail that was fully propagated."""
        cdef int8_t* values = &self.values[0]
        cdef Literal literal
        cdef uint32_t position
        for position in range(trail_size, self.trail_size):
            literal = self.trail[position]
            values[literal] = 0
            values[literal ^ 1] = 0
        self.trail_size = self.core_head = self.head = trail_size
        self.cursor = 0

    cdef bint is_reason(self, Reference reference) noexcept nogil:
        cdef Clause* clause = clause_at(self.clauses, reference)
        if clause.size == 0:
            return False
        cdef Literal first = literals_of(clause)[0]
        return self.values[first] > 0 and self.assignments[first >> 1].reason == reference

    cdef Reference add(self, Reference reference) except? NO_CLAUSE nogil:
        """Activate a new clause and propagate. Returns a falsified clause, if one arises."""
        self.cover_variables()
        self.attach(reference)
        cdef Clause* clause = clause_at(self.clauses, reference)
        cdef Literal* literals = literals_of(clause)
        if clause.size == 0 or self.values[literals[0]] < 0:
            return reference
        if self.values[literals[0]] == 0 and (clause.size == 1 or self.values[literals[1]] < 0):
            self.assign(literals[0], reference)
            return self.propagate()
        return NO_CLAUSE

    cdef int attach(self, Reference reference) except -1 nogil:
        """Activate a clause, and watch the two literals that rank highest."""
        cdef Clause* clause = clause_at(self.clauses, reference)
        cdef Literal* literals = literals_of(clause)
        cdef uint32_t slot, place, best
        cdef uint64_t rank, best_rank
        clause.state |= ACTIVE
        for slot in range(2 if clause.size >= 2 else 0):
            best, best_rank = slot, self.rank(literals[slot])
            for place in range(slot + 1, clause.size):
                rank = self.rank(literals[place])
                if rank > best_rank:
                    best, best_rank = place, rank
            literals[slot], literals[best] = literals[best], literals[slot]
        self.watch(reference)
        return spend_ticks(self.effort, 1 + clause.size)

    cdef uint64_t rank(self, Literal literal) noexcept nogil:
        """True literals rank above unassigned ones, and false ones lowest, the latest first."""
        if self.values[literal] < 0:
            return self.assignments[literal >> 1].position
        return <uint64_t>(1 + self.values[literal]) << 32

    cdef int watch(self, Reference reference) except -1 nogil:
        cdef Clause* clause = clause_at(self.clauses, reference)
        cdef Literal* literals = literals_of(clause)
        cdef bint core = (clause.state & CORE) != 0
        if clause.size >= 2:
            append_watch(&self.lists[2 * literals[0] + core], literals[1], reference)
            append_watch(&self.lists[2 * literals[1] + core], literals[0], reference)
        return 0

    cdef int rewatch(self) except -1 nogil:
        """Drop every watch, stale or not, and attach the active clauses anew."""
        cdef size_t index
        cdef Reference reference = FIRST_CLAUSE
        for index in range(self.num_lists):
            self.lists[index].size = 0
            spend_ticks(self.effort, 1)
        while reference < self.clauses.arena.size:
            if clause_at(self.clauses, reference).state & ACTIVE:
                self.attach(reference)
            spend_ticks(self.effort, 1)
            reference = clause_after(self.clauses, reference)
        return 0

    cdef Reference propagate(self) except? NO_CLAUSE nogil:
        """Propagate until nothing follows or a clause is falsified. Returns that clause."""
        cdef Reference conflict = NO_CLAUSE
        while conflict == NO_CLAUSE and self.head < self.trail_size:
            if self.core_head < self.trail_size:
                conflict = self.visit(self.trail[self.core_head] ^ 1, True)
            else:
                conflict = self.visit(self.trail[self.head] ^ 1, False)
        return conflict

    cdef inline Reference visit(self, Literal falsified, bint core) except? NO_CLAUSE nogil:
        """Visit one list of a false literal. Outside the core, pause at the first consequence."""
        cdef const int8_t* values = &self.values[0]
        cdef uint32_t* arena = &self.clauses.arena.items[0]
        cdef WatchList* lists = &self.lists[core]
        cdef WatchList* watches = &lists[2 * falsified]
        cdef Watch* items = watches.items
        cdef uint32_t first = 0 if core else self.cursor
        cdef uint32_t index = first, size = watches.size, place
        cdef uint32_t flags = ACTIVE | CORE if core else ACTIVE
        cdef Reference reference, conflict = NO_CLAUSE
        cdef Clause* clause
        cdef Literal* literals
        cdef Literal other
        cdef int64_t ticks = 1
        while index < size:
            if values[items[index].blocker] > 0:
                index += 1
                continue
            reference = items[index].clause
            clause = <Clause*>(arena + reference)
            if (clause.state & (ACTIVE | CORE)) != flags:
                size -= 1
                items[index] = items[size]
                continue
            literals = literals_of(clause)
            other = literals[0] ^ literals[1] ^ falsified
            if values[other] > 0:
                items[index].blocker = other
                index += 1
                continue
            place = find_watch(clause, values)
            ticks += clause.size // LITERALS_PER_TICK
            literals[0] = other
            if place:
                clause.state = flags | (place - 2) << FLAG_BITS
                literals[1] = literals[place]
                literals[place] = falsified
                append_watch(&lists[2 * literals[1]], other, reference)
                size -= 1
                items[index] = items[size]
                continue
            literals[1] = falsified
            if values[other] < 0:
                conflict = reference
                break
            self.assign(other, reference)
            index += 1
            if not core:
                break
        spend_ticks(self.effort, ticks + (index - first) + (watches.size - size))
        watches.size = size
        if core:
            self.core_head += 1
        elif index < size:
            self.cursor = index
        else:
            self.head += 1
            self.cursor = 0
        return conflict

    cdef int join_core(self, Reference reference) except -1 nogil:
        """Returns whether it is new there."""
        if clause_at(self.clauses, reference).state & CORE:
            return False
        clause_at(self.clauses, reference).state |= CORE
        self.watch(reference)
        return True

    cdef int mark_core(self, Reference reference) except -1 nogil:
        """Put a clause in the core, and all that made its literals true or false."""
        cdef Clause* clause
        cdef Assignment* assignment
        cdef uint32_t place
        if reference != NO_CLAUSE:
            push_word(self.unexplained, reference)
        while self.unexplained.size:
            self.unexplained.size -= 1
            reference = self.unexplained.items[self.unexplained.size]
            clause = clause_at(self.clauses, reference)
            self.join_core(reference)
            for place in range(clause.size):
                assignment = &self.assignments[literals_of(clause)[place] >> 1]
                if assignment.reason != NO_CLAUSE:
                    if assignment.reason != reference:
                        push_word(self.unexplained, assignment.reason)
                    assignment.reason = NO_CLAUSE
            spend_ticks(self.effort, 1 + clause.size)
        return 0


cdef int grow_list(WatchList* watches) except -1 nogil:
    cdef uint32_t capacity = 4 + watches.capacity + watches.capacity // 2
    cdef void* items = realloc(watches.items, <size_t>capacity * sizeof(Watch))
    if items == NULL:
        out_of_memory()
    watches.items, watches.capacity = <Watch*>items, capacity
    return 0


cdef inline int append_watch(WatchList* watches, Literal blocker, Reference clause) except -1 nogil:
    if unlikely(watches.size == watches.capacity):
        grow_list(watches)
    watches.items[watches.size].blocker = blocker
    watches.items[watches.size].clause = clause
    watches.size += 1
    return 0


cdef inline uint32_t find_watch(Clause* clause, const int8_t* values) noexcept nogil:
    """The place of an unwatched literal that is not false, or 0. Resumes, to stay linear."""
    cdef Literal* literals = literals_of(clause)
    cdef uint32_t place, start = 2 + (clause.state >> FLAG_BITS)
    for place in range(start, clause.size):
        if values[literals[place]] >= 0:
            return place
    for place in range(2, start):
        if values[literals[place]] >= 0:
            return place
    return 0
