cimport cython
from libc.stdint cimport UINT64_MAX

# Uses from this folder: lock, stack


@cython.final
cdef class Pool:
    def __cinit__(self):
        self.lock = new_lock()
        self.ring, self.removed = Stack(), Stack()
        self.disjuncts = Stack()
        self.ring.reserve(RING_WORDS)
        self.disjuncts = Stack()

    def __dealloc__(self):
        free_lock(self.lock)


@cython.final
cdef class Exchange:
    def __cinit__(self):
        self.next_swap = UINT64_MAX


cdef bint offer_job(Exchange exchange, void* job) noexcept nogil:
    """Asks the other engines to run a Routine too. Returns false if there are none, or they have a job."""
    if exchange.pool is None:
        return False
    acquire(exchange.pool.lock)
    cdef bint offered = not exchange.pool.job and not exchange.pool.helping
    if offered:
        exchange.pool.job = job
    release(exchange.pool.lock)
    return offered


cdef void withdraw_job(Exchange exchange) noexcept nogil:
    """Waits until nobody runs it. It must have been told to end."""
    cdef bint in_use = True
    while in_use:
        acquire(exchange.pool.lock)
        in_use = exchange.pool.helping > 0
        if not in_use:
            exchange.pool.job = NULL
        release(exchange.pool.lock)
