"""The gate extractor: finds the clauses that define a variable as an AND, an XOR or an if-then-else.

It reads either a whole attached formula, or the clauses of one variable of a detached one.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport Context, Flat, Literal, Ranking, Reference, Stack, Variable

cdef enum GateKind:
    AND_GATE
    XOR_GATE
    IF_THEN_ELSE_GATE  # its inputs are the condition, then the two values

cdef enum:
    LARGEST_ARITY = 64  # of a gate from a whole formula

cdef struct Gate:  # its inputs follow it
    uint32_t shape  # four times the arity, plus the kind
    Literal output

cdef struct Side:  # the clauses of one literal
    Literal pivot
    Reference* clauses
    uint32_t size
    uint32_t gates  # how many at the front define the pivot

cdef int encode_gate(Gate* gate, Flat clauses) except -1 nogil


@cython.final
cdef class Extractor:
    cdef Stack gates     # those found, one after another
    cdef Variable wanted  # the only output to report, or NONE for all
    cdef Ranking families
    cdef Stack branches  # halves of if-then-elses
    cdef Ranking branches_by_key

    cdef int extract_equivalences(self, Context context) except -1 nogil
    cdef int extract_all(self, Context context, uint64_t end) except -1 nogil
    cdef int extract_for(self, Context context, Side* one, Side* other) except -1 nogil


cdef inline GateKind kind_of(Gate* gate) noexcept nogil:
    return <GateKind>(gate.shape & 3)


cdef inline uint32_t arity_of(Gate* gate) noexcept nogil:
    return gate.shape >> 2


cdef inline Literal* inputs_of(Gate* gate) noexcept nogil:
    return <Literal*>(gate + 1)


cdef inline uint32_t words_of(Gate* gate) noexcept nogil:
    return sizeof(Gate) // sizeof(uint32_t) + arity_of(gate)
