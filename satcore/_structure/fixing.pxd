"""Fixes literals by symmetry, in rounds. This discards models, but never the last.

One literal of a clause is true in every model. If symmetries take each of them to the first, some model
has that one true, so it becomes a unit. The same holds for a literal and its negation. The formula then
shrinks, may show new symmetries, and gets another round. No symmetry moves an assumed variable, so every
core stays a core.

Fixing units and looking again follows satsuma (Anders, Codel and Heule, 2026).
"""

from libc.stdint cimport uint32_t

from satcore._simplify.technique cimport Budget
from satcore._state.context cimport Context
from satcore._state.flat cimport Flat
from satcore._state.ranking cimport Ranking
from satcore._state.stack cimport Stack
from satcore._state.types cimport Literal
from satcore._structure.colouring cimport Colouring
from satcore._structure.group cimport Group
from satcore._structure.orbit_proofs cimport OrbitProofs
from satcore._structure.rivals cimport Rivals
from satcore._structure.specialist cimport Look, Specialist

cdef enum:
    # A literal in more clauses than this, as an edge of a Ramsey formula, settles little. Fixing it
    # would cost more symmetry than it is worth.
    MOST_CLAUSES = 8

cdef enum Step:  # of a round
    STARTING
    FIXING_CLAUSES
    FIXING_NEGATIONS
    STUCK  # it has fixed nothing, but some literals look alike


cdef class Fixer(Look):
    cdef Step step
    cdef uint32_t cursor  # in that step: a clause or a literal
    cdef Flat clauses     # and after them, the sets of the other constraints
    cdef Colouring colouring
    cdef Group group
    cdef OrbitProofs proofs  # None without a proof
    cdef Ranking by_size  # the clauses: the longest first, and then those that exclude the most
    cdef Rivals rivals
    cdef Stack assumed    # by variable
    cdef Stack wanted     # the literals that an orbit is to reach
    cdef uint32_t units   # in this round
    cdef uint32_t failures
    cdef Budget* budget   # of this turn

    cdef void start_turn(self, Budget* budget) noexcept nogil
    cdef int fix(self, Literal unit) except -1 nogil
    cdef int run_rounds(self) except -1 nogil

    cdef inline uint32_t cell_of(self, Literal literal) noexcept nogil:
        return self.group.search.left.cells[literal]

    cdef inline bint pausing(self) noexcept nogil:
        return self.context.out_of_ticks(self.budget.end)


cdef class SymmetrySpecialist(Specialist):
    pass
