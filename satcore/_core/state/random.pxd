"""A small seeded generator (SplitMix64), the same on every platform."""

from libc.stdint cimport uint32_t, uint64_t


cdef inline uint64_t scramble(uint64_t word) noexcept nogil:
    """A bijection that spreads every bit over the whole word. It also serves as a hash."""
    word = (word ^ (word >> 30)) * 0xBF58476D1CE4E5B9ULL
    word = (word ^ (word >> 27)) * 0x94D049BB133111EBULL
    return word ^ (word >> 31)


cdef inline uint64_t random_word(uint64_t* state) noexcept nogil:
    state[0] += 0x9E3779B97F4A7C15ULL
    return scramble(state[0])


cdef inline uint32_t random_below(uint64_t* state, uint32_t bound) noexcept nogil:
    return <uint32_t>((random_word(state) >> 32) * bound >> 32)


cdef inline double random_fraction(uint64_t* state) noexcept nogil:
    return <double>(random_word(state) >> 11) / 9007199254740992.0
