"""Recovers the gates that an attached formula encodes."""

from libc.stdint cimport uint32_t, uint64_t

from satcore._state.context cimport Context
from satcore._state.stack cimport Stack
from satcore._state.types cimport Literal

cdef enum Kind:
    AND
    XOR
    IF_THEN_ELSE

cdef enum:
    LARGEST_ARITY = 64

cdef struct Gate:  # its inputs follow it
    uint32_t shape  # four times the arity, plus the kind
    Literal output

cdef int extract_gates(Context context, Stack gates, Stack scratch, uint64_t end) except -1 nogil


cdef inline Kind kind_of(Gate* gate) noexcept nogil:
    return <Kind>(gate.shape & 3)


cdef inline uint32_t arity_of(Gate* gate) noexcept nogil:
    return gate.shape >> 2


cdef inline Literal* inputs_of(Gate* gate) noexcept nogil:
    return <Literal*>(gate + 1)
