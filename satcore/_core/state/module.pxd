"""A part of the solver that is imported only when it is first needed, to keep start-up short.

Simplification, structure and the textbook searches are half of the core, and most calls end without
them. Each is a subclass in a later layer, which the context reaches through this base.
"""


cdef class Module(Owner):
    cdef int run(self, context) except -1 nogil


cdef object load_module(str path, str name, context)
