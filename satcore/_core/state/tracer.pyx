cimport cython

# Uses from this folder: lock, memory


@cython.final
@cython.no_gc
cdef class Tracer(Owner):
    def __dealloc__(self):
        free_lock(self.lock)
