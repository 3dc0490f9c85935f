"""The body of OPB: `min: 2 x1 -3 ~x2 ;` and `+1 x1 +2 x2 >= 2 ;`, with or without the blanks."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr, strchr

# Uses from this folder: rows, scan

cdef enum:
    BEFORE_ROW
    AFTER_COLON
    AFTER_TERM
    AFTER_SIGN
    AFTER_WEIGHT
    AFTER_STAR
    AFTER_RELATION
    AFTER_SIGN_OF_BOUND
    AFTER_BOUND


cdef inline bint ends_before(const uint8_t* at, const uint8_t* end, const char* marks) noexcept nogil:
    """Whether a word ends here, at a blank or at one of these."""
    return ends_word(at, end) or (at[0] != 0 and strchr(marks, at[0]) != NULL)


cdef inline bint may_be_header(const uint8_t* at, const uint8_t* end) noexcept nogil:
    at = skip_spaces(at, end)
    return at < end and at[0] == c"#" and is_word(skip_spaces(at + 1, end), end, b"variable")


@cython.final
cdef class OpbScanner(RowScanner):
    cdef public int64_t objective_line  # 0 while there is none
    cdef public bint omits_ends         # a row has ended with its line, and no semicolon
    cdef readonly bint maximizing
    cdef readonly bint in_objective

    cdef int64_t factor  # the sign and the weight that have been read of a term, or the sign of a bound
    cdef int64_t row_line
    cdef Py_ssize_t first_line_terms  # of the open row
    cdef Py_ssize_t earlier_terms     # than the line of its last word
    cdef Numbers objective_literals, objective_weights

    def __cinit__(self):
        self.factor = 1
        self.objective_literals, self.objective_weights = Numbers(), Numbers()

    @property
    def expected(self):
        if self.state == AFTER_BOUND:
            return "';'"
        if self.state >= AFTER_RELATION:
            return "a bound"
        if self.state >= AFTER_WEIGHT:
            return "a variable such as x1"
        if self.state == BEFORE_ROW or self.state == AFTER_SIGN:
            return "a term such as '+2 x1'"
        return "a term or ';'" if self.in_objective else "a term, '>=', '<=' or '='"

    def objective(self):
        """Its literals and their weights."""
        return self.objective_literals.as_array("i"), self.objective_weights.as_array("q")

    def give_up_row(self):
        """Forgets the open row. Returns its line, and its text so far.

        That has a line end after its first line, and one before the present line.
        """
        cdef Py_ssize_t place
        cdef list words = []
        if not in_row(self):
            return self.line, ""
        for place in range(self.weights.size):
            literal = self.literals[self.closed + place]
            words.append(f"{self.weights.items[place]:+} {'~' * (literal < 0)}x{abs(literal)}")
        if self.state >= AFTER_RELATION:
            relation = "=" if self.kind == EXACTLY else "><"[self.kind == AT_MOST] + "=" * (not self.margin)
            words.append(relation)
        if self.state == AFTER_BOUND:
            words.append(str(self.bound - self.margin))
        elif self.state in (AFTER_SIGN, AFTER_SIGN_OF_BOUND):
            words.append("-" if self.factor < 0 else "+")
        elif self.state in (AFTER_WEIGHT, AFTER_STAR):
            words.append(f"{self.factor:+}")
        if self.last_number_line != self.line:
            self.earlier_terms = len(words)
        if self.row_line != self.line:
            words.insert(self.earlier_terms, "\n")
        if self.row_line != self.line and self.first_line_terms < min(self.earlier_terms, self.weights.size):
            words.insert(self.first_line_terms, "\n")
        if self.in_objective:
            words.insert(0, "max:" if self.maximizing else "min:")
            self.in_objective, self.objective_line = False, 0
        self.factor = 1
        self.drop_row()
        return self.row_line, " ".join(words)

    cdef const uint8_t* skip_filler(self, const uint8_t* at, const uint8_t* end) noexcept nogil:
        """Pass over blanks, and the comments that can be neither the header nor a projection."""
        cdef const uint8_t* line_end
        while at < end:
            if is_blank(at[0]):
                pass_blank(self, at[0])
                at += 1
                continue
            if at[0] != c"*" or (self.state != BEFORE_ROW and self.last_number_line == self.line):
                break
            line_end = <const uint8_t*>memchr(at, c"\n", end - at)
            if line_end == NULL:
                line_end = end
            if may_direct_counting(at + 1, line_end):
                break
            if not self.last_number_line and may_be_header(at + 1, line_end):
                break
            at = line_end
        return at

    cdef const uint8_t* read_word(self, const uint8_t* at, const uint8_t* end) except NULL nogil:
        if self.state == AFTER_BOUND and at[0] != c";" and self.last_number_line != self.line:
            if not self.tolerates():
                return at
            self.omits_ends = True
            self.close_sum()
        if self.state == BEFORE_ROW:
            self.row_line, self.first_line_terms = self.line, 0
        if self.last_number_line != self.line:
            self.earlier_terms = self.weights.size
        if is_digit(at[0]):
            return self.read_number(at, end)
        if at[0] | 32 == c"x" or at[0] == c"~":
            return self.read_variable(at, end)
        if at[0] == c"+" or at[0] == c"-":
            return at + self.read_sign(at, end)
        if at[0] == c";":
            return at + self.close_row()
        if at[0] == c"*" and self.state == AFTER_WEIGHT:
            if self.last_number_line != self.line or not self.tolerates():
                return at
            self.state = AFTER_STAR
            return at + 1
        if self.state == BEFORE_ROW and at[0] | 32 == c"m":
            return self.open_objective(at, end)
        if self.state > AFTER_TERM or self.in_objective:
            return at
        cdef const uint8_t* after = self.read_relation(at, end)
        if after != at:
            self.state = AFTER_RELATION
        return after

    cdef bint read_sign(self, const uint8_t* at, const uint8_t* end) noexcept nogil:
        if self.state > AFTER_SIGN and self.state != AFTER_RELATION:
            return False
        if not (at + 1 < end and is_digit(at[1])) and not self.tolerates():
            return False
        self.state = AFTER_SIGN_OF_BOUND if self.state == AFTER_RELATION else AFTER_SIGN
        self.factor *= -1 if at[0] == c"-" else 1
        return True

    cdef const uint8_t* read_number(self, const uint8_t* at, const uint8_t* end) noexcept nogil:
        cdef int64_t number
        cdef const uint8_t* after = read_digits(at, end, &number)
        if self.state <= AFTER_SIGN and ends_before(after, end, b"xX~*") and number <= largest_sum():
            self.state, self.factor = AFTER_WEIGHT, self.factor * number
            return after
        if AFTER_RELATION <= self.state < AFTER_BOUND and ends_before(after, end, b";"):
            if self.set_bound(self.factor * number):
                self.state, self.factor = AFTER_BOUND, 1
                return after
        return at

    cdef const uint8_t* read_variable(self, const uint8_t* at, const uint8_t* end) except NULL nogil:
        cdef int64_t variable
        cdef const uint8_t* letter = at + (at[0] == c"~")
        if self.state == AFTER_TERM or self.state > AFTER_STAR or letter == end or letter[0] | 32 != c"x":
            return at
        cdef const uint8_t* after = read_digits(letter + 1, end, &variable)
        if not 0 < variable <= LARGEST_VARIABLE or not ends_before(after, end, b"+-<>=;*~"):
            return at
        if (self.state < AFTER_WEIGHT or letter[0] == c"X") and not self.tolerates():
            return at
        if not self.weigh(self.factor):
            return at
        add_literal(self, variable if letter == at else -variable)
        push_number(self.weights, self.factor)
        self.first_line_terms += self.line == self.row_line
        self.state, self.factor = AFTER_TERM, 1
        return after

    cdef const uint8_t* open_objective(self, const uint8_t* at, const uint8_t* end) noexcept nogil:
        if self.objective_line or not (is_word(at, end, b"min") or is_word(at, end, b"max")):
            return at
        cdef const uint8_t* colon = at + 3 + (at[3] == c" ")
        if colon == end or colon[0] != c":":
            return at
        if (at[0] == c"M" or at[3] == c" ") and not self.tolerates():
            return at
        self.maximizing = at[1] | 32 == c"a"
        self.state, self.in_objective, self.objective_line = AFTER_COLON, True, self.line
        return colon + 1

    cdef int close_row(self) except -1 nogil:
        """Returns false if the row is not complete."""
        cdef Py_ssize_t place
        if self.state == AFTER_BOUND:
            self.close_sum()
            return True
        if not self.in_objective or self.state > AFTER_TERM:
            return False
        for place in range(self.weights.size):
            push_number(self.objective_literals, self.literals[self.closed + place])
            push_number(self.objective_weights, self.weights.items[place])
        self.in_objective = False
        self.drop_row()
        return True
