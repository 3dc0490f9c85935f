"""Truth tables. Bit r of a table is its value in row r, where variable i has bit i of r."""

from libc.stdint cimport uint32_t, uint64_t

cdef enum:
    WORD_VARIABLES = 6  # whose rows fill one word


cdef inline uint64_t variable_word(uint32_t variable, uint32_t index) noexcept nogil:
    """One word of a variable's own table."""
    if variable >= WORD_VARIABLES:
        return 0 - <uint64_t>(index >> (variable - WORD_VARIABLES) & 1)
    # Dividing all ones by 2^k + 1 leaves k ones and k zeros in turn.
    return ~(0xFFFFFFFFFFFFFFFFULL // ((1ULL << (1 << variable)) + 1))


cdef inline uint32_t words_of_table(uint32_t variables) noexcept nogil:
    return 1U << (variables - WORD_VARIABLES) if variables > WORD_VARIABLES else 1


cdef inline void set_cube(uint64_t* table, uint32_t variables, uint32_t fixed, uint32_t ones) noexcept nogil:
    """Sets the rows in which the variables of the set `fixed` are as in `ones`."""
    cdef uint32_t variable, free = (words_of_table(variables) - 1) & ~(fixed >> WORD_VARIABLES), subset = 0
    cdef uint64_t word = 0xFFFFFFFFFFFFFFFFULL
    for variable in range(WORD_VARIABLES):
        if fixed >> variable & 1:
            word &= variable_word(variable, 0) ^ ((ones >> variable & 1) - 1ULL)
    while True:
        table[ones >> WORD_VARIABLES | subset] |= word
        subset = (subset - free) & free
        if not subset:
            return
