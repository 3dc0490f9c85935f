"""Clauses in the user's numbers, packed into about a third of the space of 32-bit words.

A literal is coded as the distance of its variable from the one before, its sign, and whether it ends
the clause. That code takes one to five bytes, and starts with its length in unary, so that reading it
needs no loop. A clause's first distance is from the *base* of the page on which the clause starts.
So a clause can be read from its offset alone.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t

# Uses from this folder: memory, stack


@cython.final
cdef class Archive(Owner):
    cdef uint8_t[::1] codes
    cdef size_t size   # in bytes: the offset of the next clause
    cdef size_t words  # that the clauses would take with a zero after each
    cdef Stack bases   # by page

    cdef int extend(self, const uint32_t* words, size_t count) except -1 nogil
    cdef Py_ssize_t read(self, size_t offset, Stack literals) except -1 nogil
    cdef int unpack(self, Stack clauses, size_t start, size_t end) except -1 nogil
    cdef Stack unpacked(self)
    cdef int release(self) except -1 nogil
