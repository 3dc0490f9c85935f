"""The two forms of DRAT. A parser hands steps to a checker, until that meets a conflict."""

cimport cython
from libc.stdint cimport INT32_MAX, UINT32_MAX, int32_t, uint8_t, uint64_t

from satcore._check.checker cimport Checker
from satcore._check.clauses cimport NO_CLAUSE


cdef enum:
    VARINT_BITS = 35  # five bytes hold any literal


cdef inline bint is_blank(uint8_t byte) noexcept nogil:
    return byte == c" " or c"\t" <= byte <= c"\r"


cdef class Parser:
    cdef Checker checker
    cdef readonly bint in_step
    cdef readonly uint64_t line  # 0 in a binary proof
    cdef bint deletion

    def __cinit__(self, Checker checker not None):
        self.checker = checker

    def feed(self, bytes block not None):
        """Returns the offset of what cannot be read, or None."""
        cdef const uint8_t* data = block
        cdef Py_ssize_t stop, size = len(block)
        with nogil:
            stop = self.read(data, size)
        return stop if stop < size and self.checker.conflict == NO_CLAUSE else None

    cdef Py_ssize_t read(self, const uint8_t* data, Py_ssize_t size) except -1 nogil:
        """Returns how far it came."""
        return 0


@cython.final
cdef class TextParser(Parser):
    """No block may end inside a word or a comment."""

    cdef uint64_t step_line

    def __cinit__(self):
        self.line = 1

    cdef Py_ssize_t read(self, const uint8_t* data, Py_ssize_t size) except -1 nogil:
        cdef Py_ssize_t at = 0, word, digits
        cdef uint64_t value
        cdef bint negative
        while at < size and self.checker.conflict == NO_CLAUSE:
            if is_blank(data[at]):
                self.line += data[at] == c"\n"
                at += 1
                continue
            if not self.in_step:
                if data[at] == c"c":
                    while at < size and data[at] != c"\n":
                        at += 1
                    continue
                self.in_step, self.step_line = True, self.line
                self.deletion = data[at] == c"d" and (at + 1 == size or is_blank(data[at + 1]))
                if self.deletion:
                    at += 1
                    continue
            word, negative, value = at, data[at] == c"-", 0
            at = digits = word + negative
            while at < size and c"0" <= data[at] <= c"9" and value <= INT32_MAX:
                value = value * 10 + (data[at] - c"0")
                at += 1
            if at == digits or value > INT32_MAX or (negative and value == 0):
                return word
            if at < size and not is_blank(data[at]):
                return word
            if value:
                self.checker.clauses.extend_draft(-<int32_t>value if negative else <int32_t>value)
            else:
                self.in_step = False
                self.checker.finish_step(self.deletion, self.step_line)
        return at


@cython.final
cdef class BinaryParser(Parser):
    """A step is `a` or `d`, its literals, and a zero byte. Blocks may end anywhere.

    A literal is twice its variable, plus one if negative, in groups of seven bits, lowest first.
    """

    cdef uint64_t value
    cdef int bits

    cdef Py_ssize_t read(self, const uint8_t* data, Py_ssize_t size) except -1 nogil:
        cdef Py_ssize_t at
        cdef int32_t variable
        for at in range(size):
            if not self.in_step:
                if self.checker.conflict != NO_CLAUSE or data[at] not in b"ad":
                    return at
                self.in_step, self.deletion = True, data[at] == c"d"
                continue
            self.value |= <uint64_t>(data[at] & 0x7F) << self.bits
            self.bits += 7
            if data[at] & 0x80:
                if self.bits == VARINT_BITS:
                    return at
                continue
            if self.value == 1 or self.value > UINT32_MAX:
                return at
            variable = <int32_t>(self.value >> 1)
            if variable:
                self.checker.clauses.extend_draft(-variable if self.value & 1 else variable)
            else:
                self.in_step = False
                self.checker.finish_step(self.deletion, 0)
            self.value, self.bits = 0, 0
        return size
