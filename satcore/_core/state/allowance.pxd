"""The option `memory_limit`: the bytes that an engine may hold, with its workspaces, forks and threads.

While an engine runs, its thread charges every block that it allocates to the engine's `Usage`. The block
remembers that, so it is credited back wherever it is freed. Without a limit nothing is counted.

The limit has three stages. Near it, no technique starts that needs much memory. At it, a poll stops the
search, and `engine/relief.pyx` frees what it can. An allocation that would go well past it is refused.
"""

cimport cython
from libc.stdint cimport int64_t

cdef struct Usage:
    int64_t held   # any thread may change it. It is 1 too high while the `Allowance` lives, and freed at 0
    int64_t limit


@cython.final
cdef class Allowance:
    cdef Usage* usage


cdef Usage* charge_thread_to(Usage* usage) noexcept nogil
cdef bint has_memory_for(Usage* usage, double size) noexcept nogil
