"""Runs a graph on all patterns of its inputs, until one meets every requirement.

A *block* is the patterns for one value of the counter. Where a section leaves none alive, all the blocks
that agree on its bits are skipped. Blocks are handed out in *stretches*, so several threads can take
part; whoever takes a stretch finishes it.

Deciding miters in this way is from Chen, Zhang, Qian, Xu and Cai, "Integrating Exact Simulation into
Sweeping for Datapath Combinational Equivalence Checking" (ICCAD 2023).
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport Context, Lock, Routine, WideStack

# Uses from this folder: aig, program

cdef enum:
    GATES_PER_TICK = 2  # the same for all kernels, so that a search goes alike on every machine


@cython.final
cdef class Worker:
    cdef WideStack memory
    cdef uint64_t* slots   # an aligned address in `memory`
    cdef uint64_t block    # of the last run
    cdef uint32_t reached  # the level at which that ended; the sections above it are still valid


@cython.final
cdef class Exhaustive(Routine):
    cdef Aig aig
    cdef Program program
    cdef Worker worker     # of the thread that owns it
    cdef uint64_t flipped  # bits of the counter, so that the first blocks are typical ones
    cdef Lock lock         # for what follows, once it has been shared
    cdef bint open         # helpers may take stretches
    cdef uint64_t cursor   # the first block that nobody has taken
    cdef uint64_t gates    # that have been computed
    cdef bint found
    cdef uint64_t pattern  # that was found, with bit i for input i

    cdef int start(self, Context context) except -1 nogil
    cdef int advance(self, Context context, uint64_t end) except -1 nogil
    cdef int advance_together(self, Context context, Context member, uint64_t end) except -1 nogil

    cdef inline bint finished(self) noexcept nogil:
        return self.found or self.cursor >= self.program.blocks()
