cimport cython
from libc.string cimport memcpy, memmove, memset

# Uses from this folder: memory, stack, types

cdef enum:
    LEAST_SPARE = 4  # words that a moved list can grow by, at least


cdef int reserve_pool(Watches watches, size_t size) except -1 nogil:
    cdef size_t capacity = watches.pool.shape[0]
    if size > 0xFFFFFFFFU:
        out_of_memory("the watch lists exceed the limit of 16 GiB")
    if size >= capacity:
        watches.pool = resized(watches, watches.pool, grown(capacity, size + 1))
    return 0


cdef inline size_t grown_capacity(WatchList* watchers) noexcept nogil:
    """The capacity for a list that moves. Binary clauses are seldom added, so they get less spare space."""
    cdef size_t binaries = watchers.middle - watchers.start
    return binaries + binaries // 8 + 2 * <size_t>(watchers.end - watchers.middle) + LEAST_SPARE


cdef inline void relocate_list(WatchList* watchers, size_t start, size_t capacity) noexcept nogil:
    watchers.middle = <uint32_t>start + (watchers.middle - watchers.start)
    watchers.end = <uint32_t>start + (watchers.end - watchers.start)
    watchers.start = <uint32_t>start
    watchers.limit = <uint32_t>(start + capacity)


cdef int insert_binary(Watches watches, Literal literal, Literal other) except -1 nogil:
    cdef WatchList* watchers = &watches.lists[literal]
    if watchers.end == watchers.limit:
        watches.enlarge(literal)
    cdef uint32_t* gap = &watches.pool[watchers.middle]
    memmove(gap + 1, gap, (watchers.end - watchers.middle) * sizeof(uint32_t))
    gap[0] = other
    watchers.middle += 1
    watchers.end += 1
    return 0


cdef void erase_words(Watches watches, WatchList* watchers, uint32_t at, uint32_t words) noexcept nogil:
    cdef uint32_t* gap = &watches.pool[at]
    watchers.end -= words
    memmove(gap, gap + words, (watchers.end - at) * sizeof(uint32_t))


cdef void erase_binary(Watches watches, Literal literal, Literal other) noexcept nogil:
    cdef WatchList* watchers = &watches.lists[literal]
    cdef uint32_t at = watchers.start
    while watches.pool[at] != other:
        at += 1
    assert at < watchers.middle
    erase_words(watches, watchers, at, 1)
    watchers.middle -= 1


@cython.final
cdef class Watches(Owner):
    def __cinit__(self):
        self.visits = Stack()

    cdef int resize(self, size_t variables) except -1 nogil:
        self.lists = resized(self, self.lists, 2 * variables)
        return reserve_pool(self, 0)

    cdef int clear(self, size_t literals) except -1 nogil:
        if self.used:
            memset(&self.lists[0], 0, literals * sizeof(WatchList))
        self.used = self.abandoned = self.binaries = 0
        return 0

    cdef int lay_out(self, size_t literals) except -1 nogil:
        """Turns cleared lists into empty ones with the space that was counted into them.

        `middle` counts binary clauses and `limit` the other words. `start` is left at `middle`,
        for binary clauses to be filled in downwards.
        """
        cdef WatchList* watchers
        cdef size_t literal, used = 0
        for literal in range(literals):
            watchers = &self.lists[literal]
            used += watchers.middle
            watchers.start = watchers.middle = watchers.end = <uint32_t>used
            used += watchers.limit
            watchers.limit = <uint32_t>used
        self.used = used + 1  # never zero, which would mean that the lists are clear
        return reserve_pool(self, self.used)

    cdef int enlarge(self, Literal literal) except -1 nogil:
        cdef WatchList* watchers = &self.lists[literal]
        cdef size_t capacity = grown_capacity(watchers)
        cdef size_t size = watchers.end - watchers.start
        reserve_pool(self, self.used + capacity)
        memcpy(&self.pool[self.used], &self.pool[watchers.start], size * sizeof(uint32_t))
        self.abandoned += watchers.limit - watchers.start
        relocate_list(watchers, self.used, capacity)
        self.used += capacity
        return 0

    cdef int defragment(self, size_t literals) except -1 nogil:
        """Puts the lists back in the order of their literals, without the holes between them."""
        cdef WatchList* watchers
        cdef size_t literal, capacity, used = 0
        cdef uint32_t* copy
        # The lists are gathered behind the pool, then moved to its front in one piece.
        self.pool = resized(self, self.pool, 2 * self.used - self.abandoned + 1)
        copy = &self.pool[self.used]
        for literal in range(literals):
            watchers = &self.lists[literal]
            capacity = min(grown_capacity(watchers), <size_t>(watchers.limit - watchers.start))
            memcpy(
                copy + used,
                &self.pool[watchers.start],
                (watchers.end - watchers.start) * sizeof(uint32_t),
            )
            relocate_list(watchers, used, capacity)
            used += capacity
        memmove(&self.pool[0], copy, used * sizeof(uint32_t))
        self.used = used + 1
        self.abandoned = 0
        self.pool = resized(self, self.pool, used + used // 4 + 2)
        return 0

    cdef int add_binary(self, Literal first, Literal second) except -1 nogil:
        insert_binary(self, first, second)
        insert_binary(self, second, first)
        self.binaries += 1
        return 0

    cdef void remove_binary(self, Literal first, Literal second) noexcept nogil:
        erase_binary(self, first, second)
        erase_binary(self, second, first)
        self.binaries -= 1

    cdef void unwatch(self, Literal literal, Reference reference) noexcept nogil:
        cdef WatchList* watchers = &self.lists[literal]
        cdef uint32_t at = watchers.end - 2
        while self.pool[at + 1] != reference:
            at -= 2
        assert at >= watchers.middle
        erase_words(self, watchers, at, 2)
