"""The XOR equations that a workspace's clauses hold, and their elimination.

Variables that occur in XORs alone are *private*. They get the first columns, and so are eliminated
first, which leaves equations over the others.

With a proof, each row has an extra bit for each XOR, which tells what it is the sum of.

Recovering XORs for Gaussian elimination is from Soos (POS 2010).
"""

from libc.stdint cimport uint32_t, uint64_t

from satcore._constraints.matrix cimport Matrix
from satcore._proof.xor_sums cimport XorSums
from satcore._simplify.gates cimport Extractor
from satcore._simplify.technique cimport Budget
from satcore._state.context cimport Context
from satcore._state.flat cimport Flat
from satcore._state.ranking cimport Ranking
from satcore._state.stack cimport Stack
from satcore._state.types cimport Literal
from satcore._structure.specialist cimport Look


cdef class Equations(Look):
    cdef Flat xors      # each is literals of which an even number are true
    cdef Flat clauses
    cdef Extractor equivalences
    cdef Ranking families
    cdef Stack uses     # by variable: its occurrences in the clauses of XORs
    cdef Stack columns  # by variable
    cdef Stack variables  # by column
    cdef uint32_t private    # how many of the columns are
    cdef bint other_clauses  # the XORs are not the whole formula
    cdef uint32_t next_row   # of the elimination
    cdef Matrix matrix
    cdef XorSums sums   # None without a proof
    cdef Stack summands

    cdef int tidy(self) except -1 nogil
    cdef int find_long_xors(self) except -1 nogil
    cdef int complete(self, Context main) except -1 nogil
    cdef int eliminate(self, Context main, Budget* budget) except -1 nogil
    cdef Literal unit_of(self, uint32_t row) noexcept nogil
    cdef int prove_row(self, Context main, uint32_t row) except -1 nogil
    cdef int report(self, Literal* literals, uint32_t size) except -1 nogil
