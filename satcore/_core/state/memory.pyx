from libc.stdint cimport int64_t
from libc.string cimport memset

from satcore._core.portable cimport (
    CHECKED, forget_memory, release_block, resize_block, round_size, thread_usage
)

# Uses from this folder: allowance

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


cdef size_t grown(size_t capacity, size_t needed) noexcept nogil:
    """The next capacity of an array. Under a memory limit it grows in small steps, since all of it counts."""
    return max(needed, capacity + capacity // (16 if thread_usage else 2))


cdef inline void set_charge(Block* block, size_t size) noexcept nogil:
    if block.usage and size != block.charged:
        charge(block.usage, <int64_t>size - <int64_t>block.charged)
        block.charged = size


cdef class Owner:
    def __dealloc__(self):
        cdef Block* block
        while self.blocks:
            block = self.blocks
            self.blocks = block.next
            set_charge(block, 0)
            release_block(block, footprint(block.size))

    cdef void* reallocate(self, void* items, size_t size) except NULL nogil:
        cdef Block* block = <Block*>items - 1 if items else NULL
        cdef size_t old_size = block.size if block else 0
        cdef Block** link = &self.blocks
        while link[0] != block:
            link = &link[0].next
        if CHECKED and failure_injected():
            out_of_memory("out of memory")
        if thread_usage and size > old_size:
            require_memory(<Usage*>thread_usage, footprint(size) - (block.charged if block else 0))
        block = <Block*>resize_block(block, footprint(old_size) if block else 0, footprint(size))
        if not block:
            out_of_memory("out of memory")
        link[0] = block
        block.size = size
        if not block.usage:
            block.usage = <Usage*>thread_usage
        set_charge(block, footprint(size))
        if size < old_size:  # what rounding left of the tail must be zero when it is used again
            memset(<char*>(block + 1) + size, 0, min(old_size, footprint(size) - sizeof(Block)) - size)
        return block + 1

    cdef void charge_to(self, Usage* usage) noexcept nogil:
        """For blocks that were allocated while no engine ran."""
        cdef Block* block = self.blocks
        while block:
            if not block.usage:
                block.usage = usage
                set_charge(block, footprint(block.size))
            block = block.next

    cdef void forget(self, void* items, size_t size) noexcept nogil:
        """Hands back the memory of a block's first bytes, where the system can take it."""
        cdef Block* block = <Block*>items - 1
        set_charge(block, footprint(block.size) - forget_memory(items, size))
