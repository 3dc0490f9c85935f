cimport cython


@cython.final
cdef class Account:
    pass


cdef class Technique(Owner):
    def __cinit__(self):
        self.account = Account()

    cdef bint prepare(self, Context context) noexcept nogil:
        """Before each turn. Returns whether it has anything to do."""
        return True

    cdef double price(self, Context context) noexcept nogil:
        """The credit that it needs for a turn."""
        return self.passes * context.formula_words()

    cdef double memory(self, Context context) noexcept nogil:
        """The bytes that a turn may take, at a guess."""
        return 5.0 * context.formula_words() + 32.0 * context.variables

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        """Works at the root until the budget ends, and returns how many things it has improved.

        It has the GIL only to create its objects.
        """
        raise NotImplementedError

    cdef int finish(self) except -1 nogil:
        """Called after each turn, also after one that was skipped."""
        return 0
