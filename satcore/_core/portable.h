/* What differs between compilers and systems. No solver logic lives here. */
#ifndef SATCORE_PORTABLE_H
#define SATCORE_PORTABLE_H

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifndef SATCORE_CHECKED
#define SATCORE_CHECKED 0
#endif

/* Points a Cython typed memoryview at plain memory. Cython keeps no reference count for a view
   whose owner is None, so such a view is bound, copied and dropped without the GIL or an atomic. */
#define satcore_point_view(view, address, length) \
    ((view).memview = (void *)Py_None, (view).data = (char *)(address), (view).shape[0] = (length))
#define satcore_view_address(view) ((void *)(view).data)

/* A daemon thread can search on after Python has shut down, and asking for the GIL would then crash.
   Every `with gil` comes through here, and such a thread waits for the process to end instead. */
static __inline PyGILState_STATE satcore_take_gil(void) {
    if (!Py_IsInitialized() && PyGILState_GetThisThreadState() == NULL) {
        PyThread_type_lock never_released = PyThread_allocate_lock();
        for (;;)
            if (never_released) PyThread_acquire_lock(never_released, WAIT_LOCK);
    }
    return PyGILState_Ensure();
}
#define PyGILState_Ensure satcore_take_gil

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#if defined(_M_X64)
#define satcore_prefetch(address) _mm_prefetch((const char *)(address), _MM_HINT_T0)
#else
#define satcore_prefetch(address) ((void)0)
#endif
#define satcore_likely(condition) (condition)
#define satcore_unlikely(condition) (condition)
#define satcore_load_flag(flag) (*(volatile int *)(flag))
#define satcore_store_flag(flag, value) (*(volatile int *)(flag) = (value))
static __inline int satcore_lowest_bit(uint64_t word) {
    unsigned long index;
    _BitScanForward64(&index, word);
    return (int)index;
}
static __inline int satcore_highest_bit(uint64_t word) {
    unsigned long index;
    _BitScanReverse64(&index, word);
    return (int)index;
}
#define satcore_add_atomically(sum, amount) (_InterlockedExchangeAdd64(sum, amount) + (amount))
static __declspec(thread) void *satcore_thread_usage;
#else
#define satcore_prefetch(address) __builtin_prefetch(address)
#define satcore_likely(condition) __builtin_expect(!!(condition), 1)
#define satcore_unlikely(condition) __builtin_expect(!!(condition), 0)
#define satcore_load_flag(flag) __atomic_load_n(flag, __ATOMIC_RELAXED)
#define satcore_store_flag(flag, value) __atomic_store_n(flag, value, __ATOMIC_RELAXED)
#define satcore_lowest_bit(word) __builtin_ctzll(word)
#define satcore_highest_bit(word) (63 - __builtin_clzll(word))
#define satcore_add_atomically(sum, amount) __atomic_add_fetch(sum, amount, __ATOMIC_ACQ_REL)
static __thread void *satcore_thread_usage;
#endif
#define satcore_set_thread_usage(usage) (satcore_thread_usage = (usage))

/* By sums of ever wider fields, since not every processor has an instruction for it. */
static inline int satcore_count_bits(uint64_t word) {
    word -= word >> 1 & 0x5555555555555555ULL;
    word = (word & 0x3333333333333333ULL) + (word >> 2 & 0x3333333333333333ULL);
    return (int)(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56);
}

/* Eight bytes at any address, the first one lowest. Compilers make one instruction of each of these. */
static __inline uint64_t satcore_load_word(const uint8_t *at) {
    return (uint64_t)at[0] | (uint64_t)at[1] << 8 | (uint64_t)at[2] << 16 | (uint64_t)at[3] << 24
        | (uint64_t)at[4] << 32 | (uint64_t)at[5] << 40 | (uint64_t)at[6] << 48 | (uint64_t)at[7] << 56;
}
static __inline void satcore_store_word(uint8_t *at, uint64_t word) {
    at[0] = (uint8_t)word, at[1] = (uint8_t)(word >> 8), at[2] = (uint8_t)(word >> 16);
    at[3] = (uint8_t)(word >> 24), at[4] = (uint8_t)(word >> 32), at[5] = (uint8_t)(word >> 40);
    at[6] = (uint8_t)(word >> 48), at[7] = (uint8_t)(word >> 56);
}

#ifdef _WIN32
#define WIN32_LEAN_AND_MEAN
#define NOMINMAX
#include <windows.h>
static __inline double satcore_seconds(void) {
    LARGE_INTEGER count, frequency;
    QueryPerformanceCounter(&count);
    QueryPerformanceFrequency(&frequency);
    return (double)count.QuadPart / (double)frequency.QuadPart;
}
#else
#include <time.h>
static inline double satcore_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
#endif

/* Blocks of zeroed memory that can grow and shrink. On Linux a large block is mapped directly:
   it then grows without a copy, costs nothing until it is touched, and can use huge pages. */
static inline void *satcore_resize_small(void *block, size_t old_size, size_t size) {
    char *moved = (char *)realloc(block, size);
    if (moved && size > old_size) memset(moved + old_size, 0, size - old_size);
    return moved;
}

#if defined(__linux__) && !defined(SATCORE_SANITIZE)
#include <sys/mman.h>
#define SATCORE_LARGE ((size_t)1 << 18)
#define SATCORE_HUGE ((size_t)1 << 21)

static inline void satcore_release(void *block, size_t size) {
    if (size >= SATCORE_LARGE) munmap(block, size);
    else free(block);
}

/* Hands back the pages of a stretch whose contents are no longer needed. Returns their size. */
static inline size_t satcore_forget(void *address, size_t size) {
    uintptr_t first = ((uintptr_t)address + SATCORE_HUGE - 1) / SATCORE_HUGE * SATCORE_HUGE;
    uintptr_t last = ((uintptr_t)address + size) / SATCORE_HUGE * SATCORE_HUGE;
    return first < last && !madvise((void *)first, last - first, MADV_DONTNEED) ? last - first : 0;
}

/* A large size must be rounded by satcore_round_size, so that mapped bytes past it stay zero. */
static inline size_t satcore_round_size(size_t size) {
    size_t unit = size >= SATCORE_HUGE ? SATCORE_HUGE : size >= SATCORE_LARGE ? 65536 : 1;
    return (size + unit - 1) / unit * unit;
}

static inline void *satcore_resize(void *block, size_t old_size, size_t size) {
    void *moved;
    if (old_size < SATCORE_LARGE && size < SATCORE_LARGE)
        return satcore_resize_small(block, old_size, size);
    if (old_size >= SATCORE_LARGE && size >= SATCORE_LARGE) {
        moved = mremap(block, old_size, size, MREMAP_MAYMOVE);
        if (moved == MAP_FAILED) return NULL;
    } else {
        moved = size < SATCORE_LARGE
            ? malloc(size)
            : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (!moved || moved == MAP_FAILED) return NULL;
        if (old_size) memcpy(moved, block, old_size < size ? old_size : size);
        satcore_release(block, old_size);
    }
#ifdef MADV_HUGEPAGE
    if (size >= SATCORE_HUGE) madvise(moved, size, MADV_HUGEPAGE);
#endif
    return moved;
}
#else
#define satcore_forget(address, size) ((size_t)0)
#define satcore_round_size(size) (size)
#define satcore_resize satcore_resize_small
#define satcore_release(block, size) free(block)
#endif

#endif
