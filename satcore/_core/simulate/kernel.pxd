"""The interpreter that runs a program on vectors, in the widest form that the processor has."""

from libc.stdint cimport uint8_t, uint32_t, uint64_t

cdef enum:
    LANE_INPUTS = 12  # whose patterns lie side by side in a slot
    SLOT_WORDS = 64   # of 64 bits
    SLOT_BYTES = 512

cdef enum Code:  # of the instructions that are no gates, as kernels.h explains them
    INPUT = 256
    REQUIRE
    FORBID
    END

cdef struct Instruction:
    uint32_t code
    uint32_t output
    uint32_t operands[3]

cdef const Instruction* run_kernel(const Instruction* first, uint64_t* slots, uint64_t counter) noexcept nogil
cdef int gate_tables(const uint8_t** tables) noexcept nogil
