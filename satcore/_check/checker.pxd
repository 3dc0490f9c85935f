"""Checks a refutation in DRAT, or in DSR, which is DRAT with witnesses.

Steps are first applied unchecked, until propagation meets a conflict. They are then undone from
last to first, and only those lemmas are checked that the conflict, or a later check, relied on.

Deleting the reason of a propagated literal is ignored. The clause stays in the formula for every
purpose, RAT included, so this is the check of a proof with fewer deletions, and sound.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._check.clauses cimport Clauses, Reference
from satcore._check.propagation cimport Propagator
from satcore._check.redundancy cimport Redundancy
from satcore._check.steps cimport StepTaker
from satcore._check.storage cimport Block, Effort, Words
from satcore._check.variables cimport Literal

cdef struct Step:
    Reference clause  # NO_CLAUSE for a deletion that was ignored
    Literal pivot  # the first literal of a lemma, if it has any
    uint32_t witness  # where its size stands in `witnesses`, before it; 0 if it has none
    uint32_t trail_size  # before the lemma was added; DELETION for a deletion
    uint32_t line  # 0 if not known


@cython.final
cdef class Checker(StepTaker):
    cdef Effort effort
    cdef Clauses clauses
    cdef Propagator propagator
    cdef Reference inputs_end
    cdef Reference conflict  # the first falsified clause; nothing is added after it
    cdef Redundancy redundancy
    cdef bint reads_witnesses  # in DRAT, a second pivot is only a literal that is written twice
    cdef readonly size_t longest_witness

    cdef Block step_block
    cdef Step[::1] steps
    cdef Words witnesses
    cdef bint deleting  # of the step that is being read
    cdef size_t witness  # likewise
    cdef uint64_t line

    cdef int finish_step(self) except -1 nogil
    cdef Reference delete(self, Reference reference) noexcept nogil
    cdef int check_backwards(self) except -1 nogil
    cdef int restart(self) except -1 nogil
    cdef int check_step(self, Step* step) except -1 nogil
