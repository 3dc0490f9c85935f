"""What the scanners of formats with weights and bounds share.

A row is a clause, a sum or an objective. Its literals gather where an open clause would. A word is
read whole or not at all, so the Python layer can respell the rest of a line and go on from there.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.stdlib cimport free, realloc

from satcore._core.portable cimport unlikely

from array import array

# Uses from this folder: scan

cdef enum:
    AT_LEAST = 1  # the kinds of the records of sums
    AT_MOST = 2
    EXACTLY = 3


@cython.final
cdef class Numbers:
    cdef int64_t* items
    cdef Py_ssize_t size, capacity

    def __dealloc__(self):
        free(self.items)

    cdef int grow(self) except -1 nogil:
        cdef Py_ssize_t capacity = 2 * self.capacity + 64
        cdef void* items = realloc(self.items, capacity * sizeof(int64_t))
        if items == NULL:
            with gil:
                raise MemoryError
        self.items, self.capacity = <int64_t*>items, capacity
        return 0

    cdef as_array(self, str code):
        """Of 64-bit numbers for "q", and of 32-bit ones for "i"."""
        cdef int32_t[::1] narrow
        cdef int64_t[::1] wide
        cdef Py_ssize_t index
        numbers = array(code, [0]) * self.size
        if code == "i":
            narrow = numbers
            for index in range(self.size):
                narrow[index] = <int32_t>self.items[index]
        else:
            wide = numbers
            for index in range(self.size):
                wide[index] = self.items[index]
        return numbers


cdef class RowScanner(Scanner):
    """`num_clauses` counts every row but an objective."""

    cdef public bint strict
    cdef readonly bint unclean    # it stopped at something that only `strict` forbids
    cdef readonly bint too_heavy  # it stopped at weights or a bound beyond 2^62

    cdef Numbers weights  # of the open row; none if each literal counts 1
    cdef int64_t total    # their sizes, added up
    cdef int kind
    cdef int margin       # what `<` or `>` adds to the bound
    cdef int64_t bound
    cdef Numbers sums

    def __cinit__(self):
        self.weights, self.sums = Numbers(), Numbers()

    def records(self):
        """Those of the sums that are not just clauses."""
        return self.sums.as_array("q")

    cdef const uint8_t* read_numbers(self, const uint8_t* at, const uint8_t* end) except NULL nogil:
        cdef const uint8_t* after
        while at < end:
            if is_blank(at[0]):
                pass_blank(self, at[0])
                at += 1
                continue
            after = self.read_word(at, end)
            if after == at:
                break
            self.last_number_line = self.line
            at = after
        return at

    cdef const uint8_t* read_word(self, const uint8_t* at, const uint8_t* end) except NULL nogil:
        """Returns where the word ends, or `at` if it does not belong here."""
        with gil:
            raise NotImplementedError

    cdef const uint8_t* read_relation(self, const uint8_t* at, const uint8_t* end) noexcept nogil:
        """One of `=`, `<=`, `>=`, `<` and `>`. Returns where it ends, or `at` if there is none."""
        cdef bint or_equal = at + 1 < end and at[1] == c"="
        if at[0] == c"=":
            self.kind, self.margin = EXACTLY, 0
            return at + 1
        if at[0] != c"<" and at[0] != c">":
            return at
        self.kind = AT_MOST if at[0] == c"<" else AT_LEAST
        self.margin = 0 if or_equal else -1 if at[0] == c"<" else 1
        return at + 1 + or_equal

    cdef bint tolerates(self) noexcept nogil:
        self.unclean = self.strict
        return not self.strict

    cdef bint weigh(self, int64_t weight) noexcept nogil:
        """Counts it towards the total, unless that would pass the limit."""
        self.too_heavy = max(weight, -weight) > largest_sum() - self.total
        if not self.too_heavy:
            self.total += max(weight, -weight)
        return not self.too_heavy

    cdef bint set_bound(self, int64_t bound) noexcept nogil:
        self.bound = bound + self.margin
        self.too_heavy = max(self.bound, -self.bound) > largest_sum()
        return not self.too_heavy

    cdef void close_clause(self) noexcept nogil:
        if not in_row(self) and not self.first_empty_line:
            self.first_empty_line = self.line
        self.literals[self.size] = 0
        self.size += 1
        self.closed = self.size
        self.num_clauses += 1
        self.state = 0

    cdef int close_sum(self) except -1 nogil:
        cdef int64_t sign = -1 if self.kind == AT_MOST else 1
        cdef Py_ssize_t place, count = self.size - self.closed
        if self.kind != EXACTLY and is_clause(self, sign):
            rewrite_as_clause(self, sign)
            self.close_clause()
        else:
            push_number(self.sums, self.kind)
            push_number(self.sums, self.bound)
            push_number(self.sums, 0)  # conditions
            push_number(self.sums, count)
            for place in range(count):
                push_number(self.sums, self.literals[self.closed + place])
            for place in range(count):
                push_number(self.sums, weight_at(self, place))
            self.num_clauses += 1
        self.drop_row()
        return 0

    cdef void drop_row(self) noexcept nogil:
        self.size = self.closed
        self.weights.size = self.total = self.state = 0


cdef inline int64_t largest_sum() noexcept nogil:
    return 1LL << 62


cdef inline int push_number(Numbers numbers, int64_t number) except -1 nogil:
    if unlikely(numbers.size == numbers.capacity):
        numbers.grow()
    numbers.items[numbers.size] = number
    numbers.size += 1
    return 0


cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return c"0" <= byte <= c"9"


cdef inline bint ends_word(const uint8_t* at, const uint8_t* end) noexcept nogil:
    return at == end or is_blank(at[0])


cdef inline const uint8_t* read_digits(const uint8_t* at, const uint8_t* end, int64_t* value) noexcept nogil:
    """Returns where the digits end. A value far beyond 2^62 is capped a little above that."""
    cdef int64_t number = 0
    while at < end and is_digit(at[0]):
        number = number * 10 + (at[0] - c"0") if number <= largest_sum() // 10 else largest_sum() + 2
        at += 1
    value[0] = number
    return at


cdef inline const uint8_t* read_integer(const uint8_t* at, const uint8_t* end, int64_t* value) noexcept nogil:
    """Returns where it ends, or `at` if there is none."""
    cdef bint negative = at < end and at[0] == c"-"
    cdef const uint8_t* after = read_digits(at + negative, end, value)
    if negative:
        value[0] = -value[0]
    return at if after == at + negative else after


cdef inline const uint8_t* read_literal(const uint8_t* at, const uint8_t* end, int64_t* value) noexcept nogil:
    """A literal or 0, as a whole word. Returns where it ends, or `at` if there is none."""
    cdef const uint8_t* after = read_integer(at, end, value)
    if after == at or not ends_word(after, end) or not -LARGEST_VARIABLE <= value[0] <= LARGEST_VARIABLE:
        return at
    return at if at[0] == c"-" and not value[0] else after


cdef inline void add_literal(Scanner scanner, int64_t literal) noexcept nogil:
    cdef size_t variable = -literal if literal < 0 else literal
    if unlikely(variable > scanner.declared_variables) and not scanner.first_undeclared_line:
        scanner.first_undeclared_line = scanner.line
    scanner.largest_variable = max(scanner.largest_variable, variable)
    scanner.literals[scanner.size] = <int32_t>literal
    scanner.size += 1


cdef inline int64_t weight_at(RowScanner self, Py_ssize_t place) noexcept nogil:
    return self.weights.items[place] if self.weights.size else 1


cdef bint is_clause(RowScanner self, int64_t sign) noexcept nogil:
    """Whether `sign` times the sum falls short of its bound just when all its terms are least."""
    cdef int64_t weight, least = 0
    cdef uint64_t lightest = <uint64_t>-1
    cdef Py_ssize_t place
    for place in range(self.size - self.closed):
        weight = sign * weight_at(self, place)
        least += min(weight, 0)
        if weight:
            lightest = min(lightest, <uint64_t>max(weight, -weight))
    # The difference may be 2^63.
    return sign * self.bound > least and <uint64_t>(sign * self.bound) - <uint64_t>least <= lightest


cdef void rewrite_as_clause(RowScanner self, int64_t sign) noexcept nogil:
    cdef Py_ssize_t place, count = self.size - self.closed
    cdef int32_t literal
    self.size = self.closed
    for place in range(count):
        if weight_at(self, place):
            literal = self.literals[self.closed + place]
            self.literals[self.size] = literal if sign * weight_at(self, place) > 0 else -literal
            self.size += 1
