from libc.string cimport memset

from satcore._core.portable cimport CHECKED, release_block, resize_block, round_size

cdef long long allocations_until_failure = -1


def fail_allocation(count):
    """Makes the allocation after the next `count` fail; -1 for none. Checked builds only."""
    global allocations_until_failure
    allocations_until_failure = count


cdef bint failure_injected() noexcept nogil:
    global allocations_until_failure
    if allocations_until_failure < 0:
        return False
    allocations_until_failure -= 1
    return allocations_until_failure < 0


cdef int out_of_memory(const char* cause) except -1 nogil:
    with gil:
        raise MemoryError(cause.decode("ascii"))


cdef inline size_t footprint(size_t size) noexcept nogil:
    return round_size(sizeof(Block) + size)


cdef class Owner:
    def __dealloc__(self):
        cdef Block* block
        while self.blocks:
            block = self.blocks
            self.blocks = block.next
            release_block(block, footprint(block.size))

    cdef void* reallocate(self, void* items, size_t size) except NULL nogil:
        cdef Block* block = <Block*>items - 1 if items else NULL
        cdef size_t old_size = block.size if block else 0
        cdef Block** link = &self.blocks
        while link[0] != block:
            link = &link[0].next
        if CHECKED and failure_injected():
            out_of_memory("out of memory")
        block = <Block*>resize_block(block, footprint(old_size) if block else 0, footprint(size))
        if not block:
            out_of_memory("out of memory")
        link[0] = block
        block.size = size
        if size < old_size:  # what rounding left of the tail must be zero when it is used again
            memset(<char*>(block + 1) + size, 0, min(old_size, footprint(size) - sizeof(Block)) - size)
        return block + 1
