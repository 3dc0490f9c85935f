"""The witness of a step: a substitution of literals and constants for variables.

A clause may be added if, wherever it is false and the formula true, the witness makes both true (Buss and
Thapen, 2021). That is sound for any substitution at all. RAT is the case that only makes the pivot true.

In DSR and LSR it follows the clause: the pivot again and the other true literals, and then perhaps the pivot
a third time and pairs of a literal and its image.
"""

cimport cython

# Uses from this folder: storage, variables

cdef enum:  # as images; no variable has these literals
    TRUE = 0
    FALSE = 1


@cython.final
cdef class Witness:
    cdef Words changes  # by literal: its XOR with its image, so 0 if it stays
    cdef Words moved    # one literal of each variable that may not

    def __cinit__(self):
        self.changes, self.moved = Words(), Words()

    cdef int load(self, const Literal* words, size_t count, size_t literal_count) except -1 nogil:
        """From the second pivot on. Returns false if half a pair is left over."""
        cdef size_t index
        for index in range(self.moved.size):
            self.changes.items[self.moved.items[index]] = self.changes.items[self.moved.items[index] ^ 1] = 0
        self.moved.size = index = 0
        self.changes.reserve(literal_count)
        while index < count and (index == 0 or words[index] != words[0]):
            set_image(self, words[index], TRUE)
            index += 1
        index += 1
        while index + 1 < count:
            set_image(self, words[index], words[index + 1])
            index += 2
        return index >= count

    cdef bint satisfies(self, const Literal* literals, size_t size) noexcept nogil:
        cdef size_t place
        for place in range(size):
            if self.image(literals[place]) == TRUE:
                return True
        return False

    cdef bint touches(self, const Literal* literals, size_t size) noexcept nogil:
        cdef size_t place
        for place in range(size):
            if self.changes.items[literals[place]]:
                return True
        return False

    cdef inline Literal image(self, Literal literal) noexcept nogil:
        return literal ^ self.changes.items[literal]


cdef int set_image(Witness self, Literal literal, Literal image) except -1 nogil:
    self.changes.items[literal] = self.changes.items[literal ^ 1] = literal ^ image
    return push_word(self.moved, literal)
