"""Work that a higher layer defines and a lower one starts, such as a round of simplification.

The context cannot name the classes of the layers above it, so it holds them as this base.
"""

# Uses from this folder: context, memory


cdef class Routine(Owner):
    cdef int run(self, Context context) except -1 nogil
