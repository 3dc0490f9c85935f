cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp

from satcore._core.portable cimport (
    CHECKED, highest_bit, load_word, lowest_bit, store_word, unlikely, view_address
)

# Uses from this folder: memory, names, stack

cdef enum:
    PAGE_BYTES = 256
    LONGEST_CODE = 5
    PACKING_STRIDE = 4096  # words, for which space is made at once


cdef inline uint8_t* put_code(uint8_t* at, int64_t distance, uint32_t negative, bint last) noexcept nogil:
    """It writes eight bytes, of which the next code overwrites the spare ones."""
    cdef uint64_t folded = (<uint64_t>distance << 1) ^ (0 - (<uint64_t>distance >> 63))  # the sign is bit 0
    cdef uint64_t code = folded << 2 | negative << 1 | <uint64_t>last
    cdef uint32_t extra_bytes = <uint32_t>highest_bit(code | 1) * 37 >> 8  # divides by 7
    store_word(at, (code << 1 | 1) << extra_bytes)
    return at + 1 + extra_bytes


cdef int grow_archive(Archive self, size_t needed) except -1 nogil:
    """A function that resizes a view clears a large temporary on every call, so this stands apart."""
    self.codes = resized(self, self.codes, grown(self.codes.shape[0], needed))
    return 0


cdef int pack_words(Archive self, const uint32_t* words, size_t count) except -1 nogil:
    """Takes whole clauses. An empty one is coded as the literal 0."""
    cdef size_t index = 0, needed = self.size + LONGEST_CODE * count + sizeof(uint64_t)
    cdef int64_t number, previous
    cdef bint last
    if needed > <size_t>self.codes.shape[0]:
        grow_archive(self, needed)
    cdef uint8_t* first = <uint8_t*>view_address(self.codes)
    cdef uint8_t* at = first + self.size
    self.bases.size = min(self.bases.size, (self.size + PAGE_BYTES - 1) // PAGE_BYTES)  # it may have been cut
    cdef size_t pages_end = self.bases.size * PAGE_BYTES
    cdef int64_t base = self.bases.items[self.size // PAGE_BYTES] if self.size < pages_end else 0
    while index < count:
        if unlikely(<size_t>(at - first) >= pages_end):
            base = magnitude(<int32_t>words[index])
            self.bases.fill(<size_t>(at - first) // PAGE_BYTES + 1, <uint32_t>base)
            pages_end = self.bases.size * PAGE_BYTES
        previous, last = base, not words[index]
        if unlikely(last):
            at = put_code(at, -previous, False, True)
        while not last:
            number, last = magnitude(<int32_t>words[index]), not words[index + 1]
            at = put_code(at, number - previous, words[index] >> 31, last)
            previous = number
            index += 1
        index += 1
    self.size = at - first
    self.words += count
    return 0


cdef int check_read_back(Archive self, size_t offset, const uint32_t* words, size_t count) except -1 with gil:
    cdef Stack again = Stack()
    self.unpack(again, offset, self.size)
    assert again.size == count and not (count and memcmp(again.data(), words, count * sizeof(uint32_t)))
    return 0


@cython.final
cdef class Archive(Owner):
    def __cinit__(self):
        self.bases = Stack()

    cdef int extend(self, const uint32_t* words, size_t count) except -1 nogil:
        """Takes zero-terminated clauses. If memory runs out, it may have taken some of them."""
        cdef size_t start = 0, end, offset = self.size
        while start < count:
            end = min(start + PACKING_STRIDE, count)
            while words[end - 1]:
                end += 1
            pack_words(self, words + start, end - start)
            start = end
        if CHECKED:
            check_read_back(self, offset, words, count)
        return 0

    cdef Py_ssize_t read(self, size_t offset, Stack literals) except -1 nogil:
        """Appends the literals of one clause, and returns the offset of the next."""
        cdef const uint8_t* first = <uint8_t*>view_address(self.codes)
        cdef uint32_t length, negative, number = self.bases.items[offset // PAGE_BYTES]
        cdef uint64_t code = 0
        while not code & 1:
            code = load_word(first + offset)
            length = lowest_bit(code) + 1
            code = code << (64 - 8 * length) >> (64 - 7 * length)
            offset += length
            number += <uint32_t>(code >> 3) ^ (0U - <uint32_t>(code >> 2 & 1))
            negative = code >> 1 & 1
            if number:
                literals.push((number ^ (0U - negative)) + negative)
        return offset

    cdef int unpack(self, Stack clauses, size_t start, size_t end) except -1 nogil:
        """Appends the clauses between two offsets, with a zero after each."""
        while start < end:
            start = self.read(start, clauses)
            clauses.push(0)
        return 0

    cdef Stack unpacked(self):
        cdef Stack clauses = Stack()
        with nogil:
            clauses.reserve(self.words)
            self.unpack(clauses, 0, self.size)
        return clauses

    cdef int release(self) except -1 nogil:
        self.size = self.words = 0
        self.codes = resized(self, self.codes, 0)
        return self.bases.release()
