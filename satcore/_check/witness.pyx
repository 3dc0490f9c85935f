cimport cython

from satcore._check.storage cimport push


cdef int substitute(Witness self, Literal literal, Literal image) except -1 nogil:
    self.changes.items[literal] = self.changes.items[literal ^ 1] = literal ^ image
    return push(self.moved, literal)


@cython.final
cdef class Witness:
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
            substitute(self, words[index], TRUE)
            index += 1
        index += 1
        while index + 1 < count:
            substitute(self, words[index], words[index + 1])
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
