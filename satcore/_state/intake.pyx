cimport cython


@cython.final
cdef class Intake:
    def __cinit__(self):
        self.pending = Stack()
        self.unnamed = Stack()
        self.units = Stack()
        self.pairs = Stack()
        self.stage = DETACHED
