"""The wrappers of portable.h."""

from libc.stdint cimport int64_t, uint8_t, uint64_t


cdef extern from "portable.h" nogil:
    const bint CHECKED "SATCORE_CHECKED"

    void point_view "satcore_point_view"(...)
    void* view_address "satcore_view_address"(...)

    void prefetch "satcore_prefetch"(const void* address)
    bint likely "satcore_likely"(bint condition)
    bint unlikely "satcore_unlikely"(bint condition)
    int lowest_bit "satcore_lowest_bit"(uint64_t word)
    int highest_bit "satcore_highest_bit"(uint64_t word)
    int count_bits "satcore_count_bits"(uint64_t word)
    uint64_t load_word "satcore_load_word"(const uint8_t* at)
    void store_word "satcore_store_word"(uint8_t* at, uint64_t word)

    int load_flag "satcore_load_flag"(int* flag)
    void store_flag "satcore_store_flag"(int* flag, int value)
    int64_t add_atomically "satcore_add_atomically"(int64_t* sum, int64_t amount)
    void* thread_usage "satcore_thread_usage"  # each thread has its own, in each module
    void set_thread_usage "satcore_set_thread_usage"(void* usage)

    double seconds "satcore_seconds"()

    size_t round_size "satcore_round_size"(size_t size)
    void* resize_block "satcore_resize"(void* block, size_t old_size, size_t size)
    void release_block "satcore_release"(void* block, size_t size)
    size_t forget_memory "satcore_forget"(void* address, size_t size)
