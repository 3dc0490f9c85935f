cimport cython


@cython.final
@cython.no_gc
cdef class Output(Owner):
    pass
