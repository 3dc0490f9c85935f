"""Drops each binary clause that a chain of others implies. Propagation loses nothing by it.

This is the transitive reduction of the binary implication graph (Heule, Järvisalo and Biere, SAT 2011).
"""

cimport cython
from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._core.proof cimport trace_binary_deletion, trace_units
from satcore._core.search cimport derive_unit, note_removal, propagate_root
from satcore._core.state cimport ATTACHED, Context, Literal, Stack, WatchList, negation

# Uses from this folder: technique


@cython.final
cdef class Reducer:
    cdef Context context
    cdef Stack reached    # the source and what it is known to imply, all marked
    cdef Stack redundant  # what it implies directly, and also by a longer chain

    def __cinit__(self, Context context):
        self.context, self.reached, self.redundant = context, Stack(), Stack()

    cdef int reach(self, Literal start) except -1 nogil:
        """Adds `start` and all that it implies. Returns false on meeting the negation of a reached one."""
        cdef int8_t[::1] marks = self.context.marks
        cdef uint32_t[::1] pool = self.context.watches.pool
        cdef size_t index, head = self.reached.size
        cdef WatchList* implications
        cdef Literal implied
        if marks[negation(start)]:
            return False
        self.reached.push(start)
        marks[start] = 1
        while head < self.reached.size:
            implications = &self.context.watches.lists[negation(self.reached.items[head])]
            head += 1
            self.context.counters.ticks += 2 + (implications.middle - implications.start) // 8
            for index in range(implications.start, implications.middle):
                implied = pool[index]
                if marks[implied] or self.context.trail.values[implied]:
                    continue
                if marks[negation(implied)]:
                    return False
                self.reached.push(implied)
                marks[implied] = 1
        return True

    cdef int find_redundant(self, Literal source, bint backwards) except -1 nogil:
        """Those of the source's implications that its earlier ones reach. False if the source fails."""
        cdef WatchList* implications = &self.context.watches.lists[negation(source)]
        cdef uint32_t step, size = implications.middle - implications.start
        cdef bint consistent = True
        cdef Literal implied
        self.redundant.size = 0
        self.reached.push(source)
        self.context.marks[source] = 1
        for step in range(size):
            implied = self.context.watches.pool[implications.start + (size - 1 - step if backwards else step)]
            if self.context.trail.values[implied]:
                continue
            if self.context.marks[implied]:
                self.redundant.push(implied)
            elif not self.reach(implied):
                consistent = False
                break
        while self.reached.size:
            self.context.marks[self.reached.pop()] = 0
        return consistent

    cdef int reduce(self, Literal source, bint backwards, uint64_t end) except -1 nogil:
        """Returns false if the source fails."""
        cdef Literal pair[2]
        cdef size_t index
        if not self.find_redundant(source, backwards):
            return False
        for index in range(self.redundant.size):
            if self.context.out_of_ticks(end):
                break
            pair[0], pair[1] = negation(source), self.redundant.items[index]
            self.context.watches.remove_binary(pair[0], pair[1])
            trace_binary_deletion(self.context, pair[0], pair[1])
            note_removal(self.context, pair, 2)
            self.context.counters.ticks += 2 + self.context.watches.cost_of_edit(pair[0], pair[1])
            self.context.counters.transitive += 1
        return True

    cdef int run(self, uint64_t end) except -1 nogil:
        cdef uint64_t before = self.context.counters.transitive + self.context.trail.size
        cdef uint32_t _, literals = 2 * self.context.variables
        cdef WatchList* implications
        cdef Literal source
        trace_units(self.context)
        for _ in range(literals):
            if self.context.out_of_ticks(end):
                break
            source = self.context.schedule.transitive_cursor % literals
            self.context.schedule.transitive_cursor = source + 1
            implications = &self.context.watches.lists[negation(source)]
            if self.context.trail.values[source] or implications.middle - implications.start < 2:
                continue
            if not (self.reduce(source, False, end) and self.reduce(source, True, end)):
                derive_unit(self.context, negation(source))
                propagate_root(self.context)
                trace_units(self.context)
        return <int>(self.context.counters.transitive + self.context.trail.size - before)


@cython.final
cdef class TransitiveReduction(Technique):
    def __cinit__(self):
        self.form = ATTACHED
        self.share, self.passes, self.worth = 0.005, 0.1, 500

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef Reducer reducer = Reducer(context)
        with nogil:
            return reducer.run(budget.end)
