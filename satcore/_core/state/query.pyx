cimport cython

# Uses from this folder: stack


@cython.final
cdef class Query:
    def __cinit__(self):
        self.assumptions = Stack()
        self.given = Stack()
        self.projection = Stack()
        self.priorities = Stack()
        self.hinted = Stack()
        self.disjuncts = Stack()
