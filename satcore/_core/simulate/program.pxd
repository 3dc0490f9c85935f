"""Compiles a graph into instructions for the kernel.

The program has a *section* for each level, the highest first. When bit j is the highest that has
changed in the counter, a run starts at section j. One slot, *alive*, holds the patterns that have met
every requirement so far, and a run ends when there is none.

Gates come in depth-first order, and a slot is used again as soon as it is free, so that the values in
use fit the first-level cache.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport Context, Ranking, Stack

# Uses from this folder: aig, kernel, levels, mapping

cdef enum:
    TRUE_SLOT = LANE_INPUTS  # the lanes come before it


@cython.final
cdef class Program:
    cdef Levels levels
    cdef Stack words  # of the instructions
    cdef uint32_t sections[MOST_INPUTS + 1]  # by level: its first instruction
    cdef uint32_t slots
    cdef uint32_t alive  # the slot that holds the result, after a run to the END

    # For compiling
    cdef Mapping mapping
    cdef Ranking by_depth  # the requirements
    cdef Ranking steps     # by section: nodes, and CHECK plus a required signal
    cdef Stack path        # of the depth-first search
    cdef Stack uses        # by node: those to come, or KEPT if a later section has one
    cdef Stack places      # by node: twice its slot, plus 1 if that holds its negation
    cdef Stack free_slots

    cdef int compile(self, Context context, Aig aig) except -1 nogil
    cdef double most_gates(self) noexcept nogil

    cdef inline Instruction* at(self, uint32_t index) noexcept nogil:
        return <Instruction*>self.words.data() + index

    cdef inline uint32_t size(self) noexcept nogil:
        return <uint32_t>(self.words.size * sizeof(uint32_t) // sizeof(Instruction))

    cdef inline uint64_t blocks(self) noexcept nogil:
        """The values of the counter."""
        return 1ULL << self.levels.bits
