from libc.stdint cimport uint32_t

from satcore._core.state cimport Stack

cdef struct Packed:
    size_t clauses
    uint32_t largest


cdef int pack_literals(Stack words, literals, Packed* packed) except -1
cdef int pack_clauses(Stack words, clauses, Packed* packed) except -1
cdef bytes bytes_of(Stack words)
cdef list list_of(Stack words)
