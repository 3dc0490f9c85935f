"""Digits to int32, and back.

The scanner knows numbers, blanks and plain comments. At anything else it stops and says where, and
the Python layer decides what that is.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memchr, memmove

from satcore._core.portable cimport likely, load_word, lowest_bit, unlikely

cdef enum:
    LARGEST_VARIABLE = (1 << 30) - 1

cdef enum:
    SHORT_NUMBER_REACH = 9  # one byte and one word
    WIDEST_NUMBER = 12  # "-2147483648" and a blank
    VALUE_LINE_WIDTH = 78  # the SAT Competition allows 80

MAX_VARIABLE = LARGEST_VARIABLE


cdef class Scanner:
    """Collects the literals of successive texts, none of which may end inside a word or comment.

    The buffer holds whole clauses up to `closed`, then the open clause up to `size`. The first
    `taken` literals have been handed out, and are dropped at the next call.
    """

    cdef public int64_t line  # of the next byte
    cdef readonly int64_t last_number_line
    cdef public int64_t num_clauses
    cdef readonly uint64_t largest_variable
    cdef public uint64_t declared_variables
    # Each of these lines is 0 until there is one.
    cdef readonly int64_t first_undeclared_line  # with a variable beyond the declared ones
    cdef readonly int64_t first_open_line  # that ends inside a row
    cdef readonly int64_t first_empty_line  # with an empty clause

    cdef object storage
    cdef int32_t[::1] literals
    cdef Py_ssize_t taken, closed, size
    cdef int state  # how far a subclass has come in its row; 0 between rows

    def __cinit__(self):
        self.line = 1
        self.declared_variables = LARGEST_VARIABLE
        self.allocate(1)

    @property
    def in_clause(self):
        return in_row(self)

    def scan(self, bytes text not None, Py_ssize_t start=0, *, bint numbers=True):
        """Read on from `start`. Returns where the first word that was not read starts, or the end.

        With `numbers` false, only blanks and comments are read.
        """
        cdef const uint8_t* first = text
        cdef const uint8_t* end = first + len(text)
        cdef const uint8_t* stop
        if not 0 <= start <= len(text):
            raise IndexError("the start lies outside the text")
        if not numbers:
            return self.skip_filler(first + start, end) - first
        self.reserve((len(text) - start) // 2 + 1)
        with nogil:
            stop = self.read_clauses(first + start, end)
        return stop - first

    def take(self):
        """The whole clauses read since the last call, valid until the scanner is next used."""
        self.reserve(0)
        self.taken = self.closed
        return self.storage[:self.closed]

    cdef allocate(self, Py_ssize_t capacity):
        # A new buffer, since the old one may still be exported.
        storage = memoryview(bytearray(capacity * sizeof(int32_t))).cast("i")
        if self.size:
            storage[:self.size] = self.storage[:self.size]
        self.literals = storage
        self.storage = storage

    cdef reserve(self, Py_ssize_t count):
        cdef int32_t* literals = &self.literals[0]
        if self.taken:
            self.size -= self.taken
            self.closed -= self.taken
            memmove(literals, literals + self.taken, self.size * sizeof(int32_t))
            self.taken = 0
        if self.size + count > self.literals.shape[0]:
            self.allocate(max(self.size + count, 2 * self.literals.shape[0]))

    cdef const uint8_t* skip_filler(self, const uint8_t* at, const uint8_t* end) noexcept nogil:
        """Pass over blanks and the comments that say nothing about counting."""
        cdef const uint8_t* line_end
        while at < end:
            if is_blank(at[0]):
                pass_blank(self, at[0])
                at += 1
                continue
            if at[0] != c"c":
                break
            line_end = <const uint8_t*>memchr(at, c"\n", end - at)
            if line_end == NULL:
                line_end = end
            if at + 1 < line_end:
                if may_direct_counting(at + 1, line_end):
                    break
                if not is_blank(at[1]) and in_row(self) and self.last_number_line == self.line:
                    break  # "1 cat 0" holds a mistake, not a comment
            at = line_end
        return at

    cdef const uint8_t* read_clauses(self, const uint8_t* at, const uint8_t* end) except NULL nogil:
        cdef const uint8_t* before = NULL
        while at != before:
            before = at
            at = self.read_numbers(self.skip_filler(at, end), end)
        return at

    cdef const uint8_t* read_numbers(self, const uint8_t* at, const uint8_t* end) except NULL nogil:
        """Read numbers that are one blank apart. Signs, lengths and zeros cost no branch."""
        cdef int32_t* literals = &self.literals[0]
        cdef Py_ssize_t size = self.size, closed = self.closed, length
        cdef int64_t line = self.line, last_line = self.last_number_line, clauses = 0
        cdef uint64_t value = 0, largest = self.largest_variable
        cdef bint watches_line_ends = not self.first_open_line
        cdef int32_t negative
        cdef uint8_t after
        while at < end:
            negative = at[0] == c"-"
            length = 0
            if likely(end - at >= SHORT_NUMBER_REACH):
                length = read_short_number(at, negative, &value)
            if likely(length):
                after = at[length]
            else:
                length = negative + read_number(at + negative, end, &value)
                if length == negative or value > LARGEST_VARIABLE:
                    break
                after = at[length] if length < end - at else c" "
            if unlikely((not is_blank(after)) | (value < <uint64_t>negative)):
                break  # such as "1.5" or "-0"
            if unlikely(value > self.declared_variables) and not self.first_undeclared_line:
                self.first_undeclared_line = line
            if unlikely(watches_line_ends & (after == c"\n") & (value != 0)):
                self.first_open_line, watches_line_ends = line, False
            if unlikely((value | <uint64_t>(size - closed)) == 0) and not self.first_empty_line:
                self.first_empty_line = line
            literals[size] = (<int32_t>value ^ -negative) + negative
            size += 1
            closed += (size - closed) & -<Py_ssize_t>(value == 0)
            clauses += value == 0
            largest = max(largest, value)
            last_line = line
            line += after == c"\n"
            at += length + 1
        self.size, self.closed = size, closed
        self.line, self.last_number_line = line, last_line
        self.num_clauses += clauses
        self.largest_variable = largest
        return at if at < end else end


cdef inline bint in_row(Scanner scanner) noexcept nogil:
    return scanner.size > scanner.closed or scanner.state != 0


cdef inline void pass_blank(Scanner scanner, uint8_t blank) noexcept nogil:
    if blank == c"\n":
        if in_row(scanner) and not scanner.first_open_line:
            scanner.first_open_line = scanner.line
        scanner.line += 1


cdef inline bint is_blank(uint8_t byte) noexcept nogil:
    """A space, a tab or a line end; without a branch, since any of them may follow a number."""
    return (byte == c" ") | (<uint8_t>(byte - c"\t") <= c"\r" - c"\t")


cdef inline const uint8_t* skip_spaces(const uint8_t* at, const uint8_t* end) noexcept nogil:
    """And whatever is not ASCII, since it may be a typeset space."""
    while at < end and (is_blank(at[0]) or at[0] > 127):
        at += 1
    return at


cdef inline bint is_word(const uint8_t* at, const uint8_t* end, const char* word) noexcept nogil:
    """Whether this word, in either case, comes next, and after it something that is no letter."""
    while word[0] and at < end and at[0] | 32 == word[0]:
        at += 1
        word += 1
    return not word[0] and at < end and not c"a" <= at[0] | 32 <= c"z"


cdef inline bint may_direct_counting(const uint8_t* at, const uint8_t* end) noexcept nogil:
    """Whether the text of a comment starts as a projection or a weight does, perhaps after `p`."""
    at = skip_spaces(at, end)
    if at < end and at[0] | 32 == c"p":
        at = skip_spaces(at + 1, end)
    return (
        is_word(at, end, b"ind") or is_word(at, end, b"show")
        or is_word(at, end, b"weight") or is_word(at, end, b"weights")
    )


cdef inline int read_short_number(const uint8_t* at, int negative, uint64_t* value) noexcept nogil:
    """Convert a word of up to eight bytes at once. Returns its length, or 0 if it is no such number.

    The length does not depend on the sign or the digits, so the next number need not wait for those.
    """
    # Digits have bit 4 set, and blanks do not.
    cdef uint64_t ends = ~load_word(at + 1) & 0x1010101010101010ULL
    if unlikely(ends == 0):
        return 0
    cdef int length = 1 + (lowest_bit(ends) >> 3)
    if unlikely(length == negative):
        return 0
    cdef uint64_t word = (load_word(at + negative) ^ 0x3030303030303030ULL) << (64 - 8 * (length - negative))
    # Adding 0x76 sets the top bit of a byte above 9.
    if unlikely(((word + 0x7676767676767676ULL) | word) & 0x8080808080808080ULL):
        return 0
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FFULL
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFFULL
    value[0] = <uint32_t>(word * 10000 + (word >> 32))
    return length


cdef inline Py_ssize_t read_number(
    const uint8_t* at, const uint8_t* end, uint64_t* value
) noexcept nogil:
    """Convert digits until they end or pass the largest variable. Returns how many."""
    cdef Py_ssize_t length = 0
    value[0] = 0
    while at + length < end and c"0" <= at[length] <= c"9" and value[0] <= LARGEST_VARIABLE:
        value[0] = value[0] * 10 + (at[length] - c"0")
        length += 1
    return length


cdef inline Py_ssize_t width_of(int32_t number) noexcept nogil:
    cdef int64_t magnitude = -<int64_t>number if number < 0 else number
    cdef int64_t power = 10
    cdef Py_ssize_t width = 1 + (number < 0)
    while magnitude >= power:
        power *= 10
        width += 1
    return width


cdef inline char* write_number(char* at, int32_t number, Py_ssize_t width) noexcept nogil:
    cdef uint32_t magnitude = <uint32_t>(-<int64_t>number if number < 0 else number)
    cdef Py_ssize_t place
    at[0] = c"-"
    for place in range(width - 1, (number < 0) - 1, -1):
        at[place] = c"0" + magnitude % 10
        magnitude //= 10
    return at + width


def has_negative_start(const int32_t[::1] literals not None):
    """Whether one of the zero-terminated clauses starts with a negative literal."""
    cdef Py_ssize_t index
    for index in range(literals.shape[0]):
        if literals[index] < 0 and (index == 0 or literals[index - 1] == 0):
            return True
    return False


def format_clauses(const int32_t[::1] literals not None):
    """Zero-terminated clauses as DIMACS, one to a line."""
    cdef Py_ssize_t index, count = literals.shape[0]
    cdef int32_t literal
    if count and literals[count - 1] != 0:
        raise ValueError("the last clause does not end in 0")
    cdef bytearray text = bytearray(count * WIDEST_NUMBER)
    cdef char* first = text
    cdef char* at = first
    with nogil:
        for index in range(count):
            literal = literals[index]
            at = write_number(at, literal, width_of(literal))
            at[0] = c" " if literal else c"\n"
            at += 1
    return first[:at - first]


def format_values(const int32_t[::1] literals not None):
    """Literals as the `v` lines of the SAT Competition. No final 0 is added."""
    cdef Py_ssize_t index, width, count = literals.shape[0]
    if count == 0:
        return b""
    # A line holds at least six numbers, so one more byte for each pays for "v" and the line end.
    cdef bytearray text = bytearray(count * (WIDEST_NUMBER + 1) + 2)
    cdef char* first = text
    cdef char* line = first
    cdef char* at = first + 1
    with nogil:
        line[0] = c"v"
        for index in range(count):
            width = width_of(literals[index])
            if at - line + 1 + width > VALUE_LINE_WIDTH:
                at[0] = c"\n"
                line = at + 1
                line[0] = c"v"
                at = line + 1
            at[0] = c" "
            at = write_number(at + 1, literals[index], width)
        at[0] = c"\n"
    return first[:at + 1 - first]
