"""The bodies of the dialects of DIMACS that have bounds or weights: KNF, CNF+, GCNF and WCNF."""

cimport cython
from libc.stdint cimport INT64_MAX, UINT64_MAX, int64_t, uint8_t, uint64_t
from libc.string cimport memcmp

# Uses from this folder: rows

cdef enum:
    BETWEEN_ROWS
    IN_CLAUSE
    IN_SOFT_CLAUSE
    IN_COUNT
    IN_SUM
    AT_BOUND


cdef bint is_mark(RowScanner self, const uint8_t* at, const uint8_t* end, uint8_t letter) noexcept nogil:
    """Whether a row starts here with this letter."""
    if self.state != BETWEEN_ROWS or at[0] | 32 != letter or not ends_word(at + 1, end):
        return False
    return at[0] == letter or self.tolerates()


cdef const uint8_t* read_bound(RowScanner self, const uint8_t* at, const uint8_t* end) noexcept nogil:
    cdef int64_t bound
    cdef const uint8_t* after = read_integer(at, end, &bound)
    return after if after != at and ends_word(after, end) and self.set_bound(bound) else at


@cython.final
cdef class KnfScanner(RowScanner):
    """Clauses, and `k 2 1 -2 3 0` for at least two of the literals."""

    @property
    def expected(self):
        return "a bound" if self.state == AT_BOUND else "a literal"

    cdef const uint8_t* read_word(self, const uint8_t* at, const uint8_t* end) except NULL nogil:
        cdef const uint8_t* after
        cdef int64_t literal
        if is_mark(self, at, end, c"k"):
            self.state, self.kind = AT_BOUND, AT_LEAST
            return at + 1
        if self.state == AT_BOUND:
            after = read_bound(self, at, end)
            self.state = AT_BOUND if after == at else IN_COUNT
            return after
        after = read_literal(at, end, &literal)
        if after == at:
            return at
        if literal:
            add_literal(self, literal)
            self.state = self.state or IN_CLAUSE
        elif self.state == IN_COUNT:
            self.close_sum()
        else:
            self.close_clause()
        return after


@cython.final
cdef class GcnfScanner(RowScanner):
    """Clauses that start with their group, as `{2} 1 -3 0`."""

    @property
    def expected(self):
        return "a group such as '{1}'" if self.state == BETWEEN_ROWS else "a literal"

    cdef const uint8_t* read_word(self, const uint8_t* at, const uint8_t* end) except NULL nogil:
        cdef const uint8_t* after
        cdef int64_t number
        if self.state == BETWEEN_ROWS:
            after = read_digits(at + 1, end, &number)
            if at[0] != c"{" or after == at + 1 or after == end or after[0] != c"}":
                return at
            self.state = IN_CLAUSE
            return after + 1
        after = read_literal(at, end, &number)
        if after != at and number:
            add_literal(self, number)
        elif after != at:
            self.close_clause()
        return after


cdef class CnfPlusScanner(RowScanner):
    """Clauses, counts such as `1 -2 3 <= 2`, and sums such as `w 4*1 5*-2 >= 3`."""

    cdef readonly int64_t bound_line  # while the last word was a bound
    cdef readonly bint bound_may_be_cut  # the text ends in it, and one more digit would make sense

    @property
    def expected(self):
        return {AT_BOUND: "a bound", IN_SUM: "a term such as '4*-2'"}.get(self.state, "a literal")

    cdef const uint8_t* read_word(self, const uint8_t* at, const uint8_t* end) except NULL nogil:
        cdef const uint8_t* after
        if self.state == AT_BOUND:
            after = read_bound(self, at, end)
            if after != at:
                self.bound_may_be_cut = after == end and self.bound_could_be_longer()
                self.close_sum()
                self.bound_line = self.line
            return after
        if is_mark(self, at, end, c"w"):
            self.state = IN_SUM
            return at + 1
        after = self.read_relation(at, end)
        if after != at:
            self.state = AT_BOUND
            return after
        return self.read_term(at, end) if self.state == IN_SUM else self.read_plain(at, end)

    cdef bint bound_could_be_longer(self) noexcept nogil:
        """Whether the open row's sum can reach ten times its bound, as that was written."""
        cdef int64_t written = self.bound - self.margin
        cdef int64_t total = self.total if self.weights.size else self.size - self.closed
        return 0 < max(written, -written) <= total // 10

    cdef const uint8_t* read_plain(self, const uint8_t* at, const uint8_t* end) noexcept nogil:
        cdef int64_t literal
        cdef const uint8_t* after = read_literal(at, end, &literal)
        if after == at:
            return at
        if literal:
            add_literal(self, literal)
            self.state = IN_CLAUSE
        elif self.state == IN_CLAUSE or self.bound_line != self.line:
            self.close_clause()
        elif not self.tolerates():  # the 0 of "1 2 <= 1 0" is a habit, and no empty clause
            return at
        self.bound_line = 0
        return after

    cdef const uint8_t* read_term(self, const uint8_t* at, const uint8_t* end) except NULL nogil:
        cdef int64_t weight, literal
        cdef const uint8_t* star = read_integer(at, end, &weight)
        if star == at or star == end or star[0] != c"*":
            return at
        cdef const uint8_t* after = read_literal(star + 1, end, &literal)
        if after == star + 1 or not literal or not self.weigh(weight):
            return at
        add_literal(self, literal)
        push_number(self.weights, weight)
        return after


@cython.final
cdef class WcnfScanner(CnfPlusScanner):
    """Rows that start with a weight, or with `h`. Only the hard clauses are handed out by `take`.

    What follows the mark of a hard row may be any row of CNF+, as in PySAT's WCNF+.
    """

    cdef bytes top  # the digits of the least hard weight, which may be of any size
    cdef const char* top_digits
    cdef Py_ssize_t top_length
    cdef int64_t weight
    cdef Numbers soft_literals, soft_weights

    def __cinit__(self):
        self.soft_literals, self.soft_weights = Numbers(), Numbers()

    @property
    def expected(self):
        return "a weight" if self.state == BETWEEN_ROWS else super().expected

    @property
    def has_sums(self):
        return self.sums.size > 0 or self.state in (IN_SUM, AT_BOUND)

    def set_top(self, top):
        self.top = str(top).encode()
        self.top_digits, self.top_length = self.top, len(self.top)

    def soft(self):
        """The zero-terminated soft clauses that weigh anything, and their weights."""
        return self.soft_literals.as_array("i"), self.soft_weights.as_array("q")

    cdef const uint8_t* read_word(self, const uint8_t* at, const uint8_t* end) except NULL nogil:
        cdef int64_t literal
        if self.state == BETWEEN_ROWS:
            self.bound_line = 0
            return self.read_weight(at, end)
        if self.state == IN_CLAUSE and self.size == self.closed and at[0] == c"w" and ends_word(at + 1, end):
            self.state = IN_SUM
            return at + 1
        if self.state != IN_SOFT_CLAUSE:
            return CnfPlusScanner.read_word(self, at, end)
        cdef const uint8_t* after = read_literal(at, end, &literal)
        if after != at and literal:
            add_literal(self, literal)
        elif after != at:
            self.close_soft_clause()
        return after

    cdef const uint8_t* read_weight(self, const uint8_t* at, const uint8_t* end) noexcept nogil:
        if is_mark(self, at, end, c"h"):
            self.state = IN_CLAUSE
            return at + 1
        cdef const uint8_t* digits = at + (at[0] == c"-")
        cdef const uint8_t* after = digits
        cdef uint64_t weight = 0
        while after < end and is_digit(after[0]):
            weight = 10 * weight + (after[0] - c"0") if weight <= INT64_MAX // 10 else UINT64_MAX
            after += 1
        cdef const uint8_t* point = after
        while after < end and after[0] == (c"." if after == point else c"0"):  # as in 3.0
            after += 1
        if point == digits or not ends_word(after, end):
            return at
        if (digits != at or after != point) and not self.tolerates():
            return at
        if digits == at and self.is_hard(at, point):
            self.state = IN_CLAUSE
            return after
        self.too_heavy = weight > INT64_MAX
        if self.too_heavy:
            return at
        self.state, self.weight = IN_SOFT_CLAUSE, <int64_t>weight if digits == at else -<int64_t>weight
        return after

    cdef bint is_hard(self, const uint8_t* digits, const uint8_t* end) noexcept nogil:
        while digits[0] == c"0" and digits + 1 < end:
            digits += 1
        if end - digits != self.top_length:
            return 0 < self.top_length < end - digits
        return memcmp(digits, self.top_digits, self.top_length) >= 0

    cdef int close_soft_clause(self) except -1 nogil:
        cdef Py_ssize_t index
        if self.weight:
            for index in range(self.closed, self.size):
                push_number(self.soft_literals, self.literals[index])
            push_number(self.soft_literals, 0)
            push_number(self.soft_weights, self.weight)
        self.size, self.state = self.closed, BETWEEN_ROWS
        self.num_clauses += 1
        return 0
