cimport cython

cdef enum:
    LARGEST_ORIGINAL = 1 << 21  # words; a larger input is not searched for structure
    MANY_VARIABLES = 100000     # nor is an eighth of that, with more variables than this


@cython.final
cdef class Intake:
    def __cinit__(self):
        self.pending = Stack()
        self.unnamed = Stack()
        self.units = Stack()
        self.pairs = Stack()
        self.unit_clauses = Stack()
        self.original = Stack()
        self.stage = DETACHED

    cdef int remember(self, Stack clauses, size_t largest) except -1 nogil:
        if self.original.size + clauses.size > LARGEST_ORIGINAL // (8 if largest > MANY_VARIABLES else 1):
            self.too_large = True
            return self.original.release()
        if not self.too_large:
            self.original.extend(clauses.data(), clauses.size)
            self.revision += 1
        return 0
