# Uses from this folder: context, memory


cdef class Routine(Owner):
    cdef int run(self, Context context) except -1 nogil:
        with gil:
            raise NotImplementedError
