"""The scanner of DIMACS, and what those of the other formats take from it."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t


cdef enum:
    LARGEST_VARIABLE = (1 << 30) - 1


cdef class Scanner:
    cdef public int64_t line  # of the next byte
    cdef readonly int64_t last_number_line
    cdef readonly int64_t num_clauses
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

    cdef allocate(self, Py_ssize_t capacity)
    cdef make_room(self, Py_ssize_t count)
    cdef const uint8_t* skip_filler(self, const uint8_t* at, const uint8_t* end) noexcept nogil
    cdef const uint8_t* read_clauses(self, const uint8_t* at, const uint8_t* end) except NULL nogil
    cdef const uint8_t* read_numbers(self, const uint8_t* at, const uint8_t* end) except NULL nogil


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
