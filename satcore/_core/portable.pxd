"""The wrappers of portable.h."""

from libc.stdint cimport uint64_t


cdef extern from "portable.h" nogil:
    const bint CHECKED "SATCORE_CHECKED"

    void point_view "satcore_point_view"(...)
    void* view_address "satcore_view_address"(...)

    void prefetch "satcore_prefetch"(const void* address)
    bint likely "satcore_likely"(bint condition)
    bint unlikely "satcore_unlikely"(bint condition)
    int lowest_bit "satcore_lowest_bit"(uint64_t word)

    int load_flag "satcore_load_flag"(int* flag)
    void store_flag "satcore_store_flag"(int* flag, int value)

    double seconds "satcore_seconds"()

    size_t round_size "satcore_round_size"(size_t size)
    void* resize_block "satcore_resize"(void* block, size_t old_size, size_t size)
    void release_block "satcore_release"(void* block, size_t size)
    void forget_memory "satcore_forget"(void* address, size_t size)
