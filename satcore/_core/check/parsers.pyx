"""Proofs in text and in binary. A parser hands their numbers to a checker, until that has finished."""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

# Uses from this folder: steps


cdef inline bint is_blank(uint8_t byte) noexcept nogil:
    return byte == c" " or c"\t" <= byte <= c"\r"


cdef inline bint starts_step(uint8_t byte, bint with_hints) noexcept nogil:
    return byte in b"ad\3\4" if with_hints else byte in b"ad\1\2"


cdef class Parser:
    cdef StepTaker taker
    cdef readonly uint64_t line  # 0 in a binary proof

    def __cinit__(self, StepTaker taker not None):
        self.taker = taker

    def feed(self, bytes block not None):
        """Returns the offset of what cannot be read, or None."""
        cdef const uint8_t* data = block
        cdef Py_ssize_t stop, size = len(block)
        with nogil:
            stop = self.read(data, size)
        return stop if stop < size and not self.taker.finished else None

    cdef Py_ssize_t read(self, const uint8_t* data, Py_ssize_t size) except -1 nogil:
        """Returns how far it came."""
        return 0


@cython.final
cdef class TextParser(Parser):
    """No block may end inside a word or a comment."""

    cdef uint64_t step_line
    cdef uint64_t words_in_step

    def __cinit__(self):
        self.line = 1

    cdef Py_ssize_t read(self, const uint8_t* data, Py_ssize_t size) except -1 nogil:
        cdef Py_ssize_t at = 0, word, digits
        cdef uint64_t value, largest
        cdef bint negative
        while at < size and not self.taker.finished:
            if is_blank(data[at]):
                self.line += data[at] == c"\n"
                at += 1
                continue
            if not self.taker.in_step:
                if data[at] == c"c":
                    while at < size and data[at] != c"\n":
                        at += 1
                    continue
                self.step_line, self.words_in_step = self.line, 0
                self.taker.begin_step(False, self.step_line)
            self.words_in_step += 1
            if data[at] == c"d" and self.words_in_step == 1 + self.taker.numbered:
                if at + 1 == size or is_blank(data[at + 1]):
                    self.taker.begin_step(True, self.step_line)
                    at += 1
                    continue
            word, negative, value, largest = at, data[at] == c"-", 0, largest_wanted(self.taker)
            at = digits = word + negative
            while at < size and c"0" <= data[at] <= c"9" and value <= largest:
                value = value * 10 + (data[at] - c"0")
                at += 1
            if at == digits or value > largest or (negative and value == 0):
                return word
            if at < size and not is_blank(data[at]):
                return word
            if not self.taker.take(-<int64_t>value if negative else <int64_t>value):
                return word
        return at


@cython.final
cdef class BinaryParser(Parser):
    """A step is `a` or `d`, and its numbers. Blocks may end anywhere.

    dsr-trim has the bytes 1 and 2 for those letters in DSR, and 3 and 4 in LSR. After a 4 comes the
    step's own number, which deletes nothing.

    A number is twice its magnitude, plus one if negative, in groups of seven bits, lowest first.
    """

    cdef uint64_t value
    cdef int bits
    cdef bint at_step_number

    cdef Py_ssize_t read(self, const uint8_t* data, Py_ssize_t size) except -1 nogil:
        cdef Py_ssize_t at
        cdef uint64_t magnitude, largest
        for at in range(size):
            if not self.taker.in_step:
                if self.taker.finished or not starts_step(data[at], self.taker.numbered):
                    return at
                self.taker.begin_step(data[at] in b"d\2\4", 0)
                self.at_step_number = data[at] == 4
                continue
            self.value |= <uint64_t>(data[at] & 0x7F) << self.bits
            self.bits += 7
            magnitude, largest = self.value >> 1, largest_wanted(self.taker)
            if data[at] & 0x80:
                if largest >> (self.bits - 1) == 0:  # no number in range has a further byte
                    return at
                continue
            if self.value == 1 or magnitude > largest:
                return at
            if self.at_step_number:
                self.at_step_number = False
            elif not self.taker.take(-<int64_t>magnitude if self.value & 1 else <int64_t>magnitude):
                return at
            self.value, self.bits = 0, 0
        return size
