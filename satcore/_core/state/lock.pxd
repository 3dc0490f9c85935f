"""A mutex that needs no GIL.

Its holder may take the GIL. To avoid a deadlock, a thread must not wait for it while holding the GIL.
"""

from cpython.pythread cimport (
    WAIT_LOCK, PyThread_acquire_lock, PyThread_allocate_lock, PyThread_free_lock, PyThread_release_lock,
    PyThread_type_lock
)

ctypedef PyThread_type_lock Lock  # NULL while there is only one thread, which then needs none


cdef inline Lock new_lock() except NULL:
    cdef Lock lock = PyThread_allocate_lock()
    if not lock:
        raise MemoryError("out of memory")
    return lock


cdef inline void free_lock(Lock lock) noexcept:
    if lock:
        PyThread_free_lock(lock)


cdef inline void acquire(Lock lock) noexcept nogil:
    if lock:
        PyThread_acquire_lock(lock, WAIT_LOCK)


cdef inline void release(Lock lock) noexcept nogil:
    if lock:
        PyThread_release_lock(lock)
