cimport cython
from libc.string cimport memset

# Uses from this folder: memory, random, stack, types

cdef enum:
    ALWAYS_DIRECT = 1024  # a table this long costs less than hashing would
    DENSITY = 4           # the direct table may be this many times as long as what it maps


cdef inline size_t find_cell(uint64_t[::1] table, uint32_t number) noexcept nogil:
    """Where the number is, or the empty cell where it belongs."""
    cdef size_t mask = table.shape[0] - 1
    cdef size_t index = scramble(number) & mask
    while table[index] and table[index] >> 32 != number:
        index = (index + 1) & mask
    return index


cdef int grow_scattered(Names names) except -1 nogil:
    cdef size_t index, count = 0, length = names.scattered.shape[0]
    cdef size_t new_length = max(2 * length, <size_t>16)
    cdef uint64_t entry
    # The entries wait behind the new table while it is cleared.
    names.scattered = resized(names, names.scattered, new_length + names.scattered_count)
    for index in range(length):
        if names.scattered[index]:
            names.scattered[new_length + count] = names.scattered[index]
            count += 1
    memset(&names.scattered[0], 0, length * sizeof(uint64_t))
    for index in range(count):
        entry = names.scattered[new_length + index]
        names.scattered[find_cell(names.scattered[:new_length], entry >> 32)] = entry
    names.scattered = resized(names, names.scattered, new_length)
    return 0


@cython.final
cdef class Names(Owner):
    def __cinit__(self):
        self.hidden = Stack()
        self.numbers = Stack()
        self.places = Stack()
        self.slots = Stack()
        self.fixed = Stack()
        self.retired = Stack()
        self.recycled = Stack()
        self.renumbering = Stack()
        self.numbers.push(0)
        self.places.push(TRUE)
        self.slots.push(NO_SLOT)

    cdef uint32_t find_scattered(self, uint32_t number) noexcept nogil:
        return <uint32_t>self.scattered[find_cell(self.scattered, number)]

    cdef int expect(self, size_t occurrences) except -1 nogil:
        """Lengthens the direct table as far as that many coming literals justify."""
        cdef size_t length = self.direct.shape[0]
        cdef size_t allowed = ALWAYS_DIRECT + DENSITY * (self.numbers.size + occurrences)
        cdef size_t wanted = min(max(<size_t>self.largest + 1, 2 * length), <size_t>HIDDEN)
        if length <= self.largest and min(wanted, allowed) > length + length // 2:
            self.direct = resized(self, self.direct, min(wanted, allowed))
        return 0

    cdef int add_slot(self, uint32_t number) except -1 nogil:
        """Gives a number its slot, with no place yet."""
        cdef uint32_t slot = <uint32_t>self.numbers.size
        if slot >= LARGEST_NUMBER:
            out_of_memory("too many variables")
        self.numbers.push(number)
        self.places.push(NONE)
        if number >= HIDDEN:
            self.hidden.items[number - HIDDEN] = slot
        elif number < <size_t>self.direct.shape[0]:
            self.direct[number] = slot
        else:
            if 2 * self.scattered_count >= <size_t>self.scattered.shape[0]:
                grow_scattered(self)
            self.scattered[find_cell(self.scattered, number)] = <uint64_t>number << 32 | slot
            self.scattered_count += 1
        return slot

    cdef int new_hidden(self) except -1 nogil:
        assert not self.borrows_hidden
        if self.hidden.size >= LARGEST_NUMBER:
            out_of_memory("too many variables")
        self.hidden.push(NO_SLOT)
        return HIDDEN + <int>self.hidden.size - 1

    cdef int new_guard(self) except -1 nogil:
        return self.recycled.pop() if self.recycled.size else self.new_hidden()
