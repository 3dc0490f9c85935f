"""The bytes of DRAT, in text and binary (Wetzler, Heule and Hunt, "DRAT-trim", SAT 2014)."""

from libc.stdint cimport int32_t, uint8_t, uint32_t

from satcore._core.state cimport magnitude

cdef enum:
    LITERAL_BYTES = 12  # at most: a sign, ten digits and a space


cdef inline uint8_t* put_binary(uint8_t* out, uint32_t number, bint negative) noexcept nogil:
    cdef uint32_t code = 2 * number + negative
    while code > 127:
        out[0] = (code & 127) | 128
        out += 1
        code >>= 7
    out[0] = code
    return out + 1


cdef inline uint8_t* put_text(uint8_t* out, uint32_t number, bint negative) noexcept nogil:
    cdef uint32_t rest = number
    cdef uint8_t* digit
    out[0] = b"-"
    out += negative
    while rest:
        out += 1
        rest //= 10
    digit = out
    while number:
        digit -= 1
        digit[0] = c'0' + number % 10
        number //= 10
    out[0] = b" "
    return out + 1


cdef inline uint8_t* put_drat_step(
    uint8_t* out, bint binary, bint deletion, const int32_t* literals, size_t size
) noexcept nogil:
    """Needs space for `size + 1` literals. Returns where the step ends."""
    cdef size_t index
    if binary:
        out[0] = c'd' if deletion else c'a'
        out += 1
        for index in range(size):
            out = put_binary(out, magnitude(literals[index]), literals[index] < 0)
        out[0] = 0
        return out + 1
    if deletion:
        out[0], out[1] = b"d", b" "
        out += 2
    for index in range(size):
        out = put_text(out, magnitude(literals[index]), literals[index] < 0)
    out[0], out[1] = b"0", b"\n"
    return out + 2
