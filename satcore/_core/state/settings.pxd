"""The options that the engine reads. `satcore.Options` declares and explains them."""

from libc.stdint cimport uint32_t, uint64_t

cdef enum ProofFormat:
    DRAT
    DSR

cdef struct Settings:
    uint64_t seed
    uint32_t threads
    uint64_t memory_limit  # 0 if it is not given
    uint32_t algorithm
    uint32_t decide
    uint32_t max_learned_size  # these three are NONE if they are not given
    uint32_t max_learned
    uint32_t restart_after
    bint plain
    uint32_t proof_format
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
    bint split_outputs

    bint symmetry
    bint parity
    bint counting
    bint simulate
    bint lookahead
    bint subproblems
    bint budgets
    bint encode

    bint core_guided
    bint local_search
    bint neighbourhoods
    bint relaxation

    uint32_t chrono_levels
    uint32_t mode_interval
    uint32_t reduce_interval
    uint32_t rephase_interval
    uint32_t restart_interval
    uint32_t simplify_interval


cdef inline double simplify_interval(Settings* settings) noexcept nogil:
    """The option's value in conflicts. 0 stands for the shortest interval, less than one conflict."""
    return max(<double>settings.simplify_interval, 0.2)
