"""Typed memoryviews that can be resized without the GIL.

An Owner holds blocks of plain memory and frees them when it dies. `resized` points a view at one of
them. No Python object stands behind such a view, so binding it to a local costs nothing; it is valid
while its owner lives and until it is resized again.
"""

from libc.stdint cimport int8_t, int64_t, uint8_t, uint32_t, uint64_t

from satcore._core.portable cimport point_view, view_address

# Uses from this folder: allowance, types

ctypedef fused Item:
    int8_t
    uint8_t
    uint32_t
    int64_t
    uint64_t
    double
    Assignment
    Level
    Link
    WatchList

cdef struct Block:  # its items follow it
    Block* next
    size_t size
    Usage* usage     # to which it is charged, or NULL
    size_t charged


cdef class Owner:
    cdef Block* blocks

    cdef void* reallocate(self, void* items, size_t size) except NULL nogil
    cdef void charge_to(self, Usage* usage) noexcept nogil
    cdef void forget(self, void* items, size_t size) noexcept nogil


cdef int out_of_memory(const char* cause) except -1 nogil
cdef size_t grown(size_t capacity, size_t needed) noexcept nogil


cdef inline Item[::1] resized(Owner owner, Item[::1] view, size_t length) nogil:
    """The view with a new length. Its items are kept, and new ones are zero."""
    cdef void* items = owner.reallocate(view_address(view), length * sizeof(Item))
    point_view(view, items, length)
    return view
