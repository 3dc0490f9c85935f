cimport cython


@cython.final
cdef class Exchange:
    def __cinit__(self):
        self.outbox = Stack()
        self.inbox = Stack()
        self.removed_by_leader = Stack()
