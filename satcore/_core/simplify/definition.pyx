"""Sorts the clauses that define a variable from its others.

Elimination then needs only the resolvents of a defining clause with another kind: the rest are
tautologies, or follow from those (Eén and Biere, SAT 2005).
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport Clause, Context, Flat, Literal, literals_of

# Uses from this folder: gates


@cython.final
cdef class Definition:
    cdef Extractor extractor
    cdef Flat clauses

    def __cinit__(self):
        self.extractor, self.clauses = Extractor(), Flat()

    cdef int find(self, Context context, Side* one, Side* other) except -1 nogil:
        """Moves a gate's clauses to the front of both sides, if there is one, and counts them in `gates`."""
        cdef Literal* literals
        cdef uint32_t clause
        if not self.extractor.extract_for(context, one, other):
            return False
        encode_gate(<Gate*>self.extractor.gates.data(), self.clauses)
        for clause in range(self.clauses.count()):
            literals = self.clauses.at(clause)
            claim_clause(
                context, one if literals[0] == one.pivot else other, literals, self.clauses.size_of(clause)
            )
        return True


cdef bint all_marked(Context context, Clause* clause) noexcept nogil:
    cdef uint32_t index
    for index in range(clause.size):
        if not context.marks[literals_of(clause)[index]]:
            return False
    return True


cdef void claim_clause(Context context, Side* side, Literal* literals, uint32_t size) noexcept nogil:
    """Moves the clause of these literals to the defining ones. The side must have it."""
    cdef uint32_t index, found = side.gates
    cdef Clause* clause = context.arena.at(side.clauses[found])
    for index in range(size):
        context.marks[literals[index]] = 1
    while clause.size != size or not all_marked(context, clause):
        found += 1
        assert found < side.size
        clause = context.arena.at(side.clauses[found])
    for index in range(size):
        context.marks[literals[index]] = 0
    context.counters.ticks += (found - side.gates) // 4
    side.clauses[side.gates], side.clauses[found] = side.clauses[found], side.clauses[side.gates]
    side.gates += 1
