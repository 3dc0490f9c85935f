"""The options that the engine reads. `satcore.Options` declares and explains them."""

from libc.stdint cimport uint32_t, uint64_t


cdef struct Settings:
    uint64_t seed
    bint phase
    uint32_t mode

    bint lucky
    bint minimize
    bint shrink
    bint bump_reasons
    bint otfs
    bint eager_subsume
    bint chrono
    bint reuse_trail
    bint target
    bint rephase
    bint walk

    bint eliminate
    bint gates
    bint subsume
    bint vivify
    bint substitute
    bint probe
    bint transitive
    bint congruence
    bint sweep
    bint factor

    bint symmetry
    bint parity
    bint counting

    uint32_t chrono_levels
    uint32_t mode_interval
    uint32_t reduce_interval
    uint32_t rephase_interval
    uint32_t restart_interval
    uint32_t simplify_interval

    double x[16]
