"""Replaces each literal by one representative of its cycle in the graph of binary clauses.

The cycles are strongly connected components, as in Aspvall, Plass and Tarjan (1979).
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.proof cimport trace_binary, trace_binary_deletion
from satcore._core.search cimport derive_unit, detach, drop_clause, replace_clause
from satcore._core.state cimport (
    ATTACHED, FIRST_CLAUSE, FROZEN, GARBAGE, LEARNED, NONE, REMOVED, TO_SWEEP, Clause, Context, Literal,
    Owner, Reference, Stack, Variable, literals_of, negation, positive, resized, variable_of
)

# Uses from this folder: technique


@cython.final
cdef class Substituter(Owner):
    """Finds strongly connected components as Tarjan does, with a stack in place of recursion."""

    cdef Context context
    cdef Literal[::1] representatives
    cdef uint32_t[::1] lowest  # the earliest visit that a literal reaches; NONE once it is placed
    cdef Stack open_literals
    cdef Stack path            # for each literal on it: itself, its visit, and its next edge
    cdef uint32_t visits
    cdef uint32_t found

    def __cinit__(self, Context context):
        self.context = context
        self.open_literals = Stack()
        self.path = Stack()

    cdef inline bint outranks(self, Literal one, Literal other) noexcept nogil:
        """Frozen variables must stay. The order is the same for both signs, so they agree."""
        cdef bint frozen = self.context.flags[variable_of(one)] & FROZEN != 0
        if frozen != (self.context.flags[variable_of(other)] & FROZEN != 0):
            return frozen
        return one < other

    cdef int close_component(self, Literal root) except -1 nogil:
        cdef size_t index, start = self.open_literals.size - 1
        cdef Literal literal, best = root
        while self.open_literals.items[start] != root:
            if self.outranks(self.open_literals.items[start], best):
                best = self.open_literals.items[start]
            start -= 1
        for index in range(start, self.open_literals.size):
            literal = self.open_literals.items[index]
            self.lowest[literal] = NONE
            if literal == negation(best):
                derive_unit(self.context, best)
                derive_unit(self.context, literal)
            elif literal != best and not self.context.flags[variable_of(literal)] & FROZEN:
                self.representatives[literal] = best
                self.found += 1
        self.open_literals.size = start
        return 0

    cdef int enter(self, Literal literal) except -1 nogil:
        self.visits += 1
        self.lowest[literal] = self.visits
        self.open_literals.push(literal)
        self.path.push(literal)
        self.path.push(self.visits)
        return self.path.push(self.context.watches.lists[negation(literal)].start)

    cdef int explore(self, Literal start) except -1 nogil:
        """Returns false on a stop."""
        cdef uint32_t[::1] pool = self.context.watches.pool
        cdef uint32_t[::1] lowest = self.lowest
        cdef uint32_t* step
        cdef uint32_t end
        cdef Literal literal, implied
        self.enter(start)
        while self.path.size:
            step = &self.path.items[self.path.size - 3]
            literal = step[0]
            end = self.context.watches.lists[negation(literal)].middle
            self.context.counters.ticks += 1
            if self.context.stopping():
                return False
            while step[2] < end:
                implied = pool[step[2]]
                if not lowest[implied]:
                    self.enter(implied)
                    break
                lowest[literal] = min(lowest[literal], lowest[implied])
                step[2] += 1
            else:
                self.path.size -= 3
                if lowest[literal] == step[1]:
                    self.close_component(literal)
        return True

    cdef int find_components(self) except -1 nogil:
        cdef Literal literal, literals = 2 * self.context.variables
        self.representatives = resized(self, self.representatives, literals)
        self.lowest = resized(self, self.lowest, literals)
        for literal in range(literals):
            self.representatives[literal] = literal
            if self.context.trail.values[literal]:
                self.lowest[literal] = NONE
        for literal in range(literals):
            if not self.lowest[literal] and not self.explore(literal):
                return False
        self.context.counters.ticks += self.context.watches.binaries // 2
        return not self.context.inconsistent

    cdef int remove_variable(self, Variable variable) except -1 nogil:
        """Its record is the equivalence, which the proof keeps unless nothing can restore it."""
        cdef Literal pair[2]
        cdef uint32_t sign
        self.context.flags[variable] |= REMOVED
        self.context.removed.open_record(self.context.names.slots.items[variable])
        for sign in range(2):
            pair[0] = positive(variable) | sign
            pair[1] = negation(self.representatives[pair[0]])
            trace_binary(self.context, pair[0], pair[1])
            self.context.removed.store(self.context.names, pair, 2)
        self.context.counters.substituted += 1
        return 0

    cdef int run(self) except -1 nogil:
        cdef Reference reference = FIRST_CLAUSE
        cdef Variable variable
        cdef Literal literal
        cdef Clause* clause
        cdef uint32_t index
        if not self.find_components() or not self.found:
            return 0
        detach(self.context)
        for variable in range(1, self.context.variables):
            if self.representatives[positive(variable)] != positive(variable):
                self.remove_variable(variable)
        while reference < self.context.arena.end():
            clause = self.context.arena.at(reference)
            for index in range(0 if clause.flags & GARBAGE else clause.size):
                if self.representatives[literals_of(clause)[index]] != literals_of(clause)[index]:
                    rewrite_clause(self.context, reference, self.representatives)
                    break
            reference = self.context.arena.after(reference)
        self.context.counters.ticks += self.context.arena.end() // 4
        for literal in range(0 if self.context.may_restore() else 2 * self.context.variables):
            if self.representatives[literal] != literal:
                trace_binary_deletion(self.context, literal, negation(self.representatives[literal]))
        return self.found // 2


cdef int rewrite_clause(
    Context context, Reference reference, Literal[::1] representatives
) except -1 nogil:
    """Replaces a detached clause's literals. Returns whether the clause is still there."""
    cdef Clause* clause = context.arena.at(reference)
    cdef bint tautology = False
    cdef Literal literal
    cdef uint32_t index
    context.clause.size = 0
    for index in range(clause.size):
        literal = representatives[literals_of(clause)[index]]
        tautology |= context.marks[negation(literal)]
        if not context.marks[literal]:
            context.clause.push(literal)
            context.marks[literal] = 1
    for index in range(context.clause.size):
        context.marks[context.clause.items[index]] = 0
        if not clause.flags & LEARNED:
            context.flags[variable_of(context.clause.items[index])] |= TO_SWEEP
    context.counters.ticks += 2
    if not tautology and context.clause.size > 1:
        replace_clause(context, reference, context.clause.data(), <uint32_t>context.clause.size)
        return True
    if not tautology:
        derive_unit(context, context.clause.items[0])
    drop_clause(context, reference)
    return False


@cython.final
cdef class Substitution(Technique):
    """It is linear, and of use only when complete, so it runs past its budget if it must."""

    def __cinit__(self):
        self.form, self.keeps_gates, self.urgent = ATTACHED, True, True
        self.share, self.passes, self.worth = 0.04, 0.2, 20000

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef Substituter substituter = Substituter(context)
        with nogil:
            return substituter.run()
