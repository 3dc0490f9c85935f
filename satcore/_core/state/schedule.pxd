"""What the search remembers in order to know what is due."""

from libc.math cimport log10
from libc.stdint cimport uint32_t, uint64_t

cdef enum:
    TRACKED_GLUES = 64

cdef struct Average:  # exponential, and a plain mean until it has a window of samples
    double value
    double samples

cdef struct Mode:  # kept apart for focused and stable search, whose clauses differ
    Average fast_glue
    Average slow_glue
    Average decision_rate
    uint64_t uses[TRACKED_GLUES]  # of learned clauses in analysis, by glue
    uint32_t tier1
    uint32_t tier2

cdef struct Backoff:  # exponential backoff: the more often a step fails, the more turns it skips
    uint32_t length
    uint32_t remaining

cdef struct Schedule:
    bint stable
    Mode modes[2]
    uint64_t mode_start  # in search ticks
    uint64_t mode_end    # in conflicts when focused, in search ticks when stable

    uint64_t next_restart  # these are in conflicts
    uint64_t next_reduce
    uint64_t next_rephase
    uint64_t next_random
    uint64_t random_end
    uint64_t next_simplify
    uint64_t presumed_easy_until
    uint64_t next_simplify_ticks

    uint64_t restart_ticks  # the search's ticks at the last restart, until the next conflict; then 0
    uint64_t next_restart_ticks

    uint64_t random_bursts
    uint64_t reluctant_index
    uint64_t reluctant_length
    uint64_t decisions_at_conflict
    uint64_t ticks_at_rebuild
    uint64_t search_ticks_at_walk
    uint64_t search_ticks_at_query
    uint64_t conflicts_at_query
    uint64_t conflicts_at_mode_start
    Average query_conflicts
    Backoff reason_bumping

    bint gates_read  # gates have been extracted; before that, nothing may change their clauses
    bint is_circuit  # at first sight, gates defined most variables
    bint has_eliminated  # elimination has had a turn
    uint32_t elimination_bound
    uint32_t transitive_cursor


cdef inline void update_average(Average* average, double value, double window) noexcept nogil:
    if average.samples < window:
        average.samples += 1
    average.value += (value - average.value) / average.samples


cdef inline bint skipping(Backoff* backoff) noexcept nogil:
    if not backoff.remaining:
        return False
    backoff.remaining -= 1
    return True


cdef inline void back_off(Backoff* backoff, bint failed) noexcept nogil:
    backoff.length = backoff.length + 1 if failed else backoff.length // 2
    backoff.remaining = backoff.length


cdef inline uint64_t growing_interval(double interval, uint64_t count, int power) noexcept nogil:
    """The interval times n log^power n, where n is `count`: the shape of every schedule."""
    cdef double result = interval * count
    cdef int _
    for _ in range(power):
        result *= log10(count + 9)
    return <uint64_t>result
