"""The whole state of one engine, as small parts that each keep their own invariant."""

cimport cython
from libc.stdint cimport int8_t, uint8_t, uint32_t, uint64_t

from satcore._core.portable cimport unlikely

# Uses from this folder: analysis, arena, counters, exchange, heap, intake, limits, memory, names, phases,
#   query, queue, removed, routine, schedule, settings, stack, tracer, trail, types, watches

cdef enum:  # flags of a variable
    PINNED = 1    # never to be removed: it guards a scope, or the user steers it
    QUERIED = 2   # recently assumed, so not worth removing
    FROZEN = PINNED | QUERIED
    REMOVED = 4   # in no irredundant clause; the next compaction drops it
    TO_ELIMINATE = 8  # these say that a technique has yet to try it, or should try it again
    TO_PROBE = 16
    TO_FACTOR = 32
    UNTRIED = TO_ELIMINATE | TO_PROBE | TO_FACTOR
    FOLLOWED = 64  # the leader of a portfolio has removed it, so this follower should too
    TO_SWEEP = 128  # set at first only on the neighbours of merged variables

cdef struct Constraints:  # other than clauses: see `search/constraint.pxd`
    void* connected[MOST_CONSTRAINTS]
    uint32_t count
    uint32_t active  # how many of them take part in the search
    void* external   # the active constraint that may make decisions (the user's propagator), or NULL
    size_t searched  # the ticks that they have spent on finding the literals of reasons


@cython.final
@cython.no_gc
cdef class Context(Owner):
    cdef Trail trail
    cdef Watches watches
    cdef Arena arena
    cdef Analysis analysis
    cdef Heap heap
    cdef Queue queue
    cdef Phases phases
    cdef Names names
    cdef Intake intake
    cdef Removed removed
    cdef Query query
    cdef Limits limits
    cdef Tracer proof        # may be shared, with other threads and with workspaces
    cdef Exchange exchange
    cdef Routine textbook     # the search of a textbook's algorithm; None for the default one
    cdef Routine simplifiers  # runs a round of the simplifiers; None before the first
    cdef Routine specialists  # runs a round of the specialists; None in a workspace
    cdef Routine store        # of the constraints that are not clauses; None until it is needed
    cdef Constraints constraints
    cdef list constraint_objects  # keeps the objects in `constraints` alive

    cdef uint32_t variables  # the constant included
    cdef uint8_t[::1] flags
    cdef bint inconsistent   # the empty clause is derived
    cdef bint one_shot       # no clause will be added, and nothing asked after this search
    cdef bint borrows_input  # the input is shared with another context, so the proof gets a copy of it
    cdef bint keeps_numbers  # its variables are never renumbered, since a counter has tables by them
    cdef uint64_t random

    cdef int8_t[::1] marks   # by literal, and all zero between uses
    cdef Stack clause        # the literals of a clause that is about to be added or rewritten

    cdef Settings settings
    cdef Schedule schedule
    cdef Counters counters

    cdef int reserve_variables(self, size_t extra) except -1 nogil
    cdef int trim(self) except -1 nogil
    cdef int add_variable(self, uint32_t slot) except -1 nogil
    cdef void renew(self, uint8_t flag) noexcept nogil

    cdef inline bint stopping(self) noexcept nogil:
        if unlikely(self.counters.ticks >= self.limits.next_poll):
            self.limits.poll(self.counters.ticks)
        return self.limits.stop != RUNNING

    cdef inline bint out_of_budget(self) noexcept nogil:
        """Whether the search must stop: `stopping`, with the limits that only search counts."""
        if self.stopping():
            return True
        if self.counters.conflicts >= self.limits.conflicts:
            self.limits.stop = CONFLICT_LIMIT
        elif self.counters.propagations >= self.limits.propagations:
            self.limits.stop = PROPAGATION_LIMIT
        return self.limits.stop != RUNNING

    cdef inline bint may_restore(self) noexcept nogil:
        """Whether removed clauses may be needed again: by a later call, or by another thread."""
        return not self.one_shot or self.settings.threads > 1

    cdef inline bint out_of_ticks(self, uint64_t end) noexcept nogil:
        """Whether a technique whose budget lasts until `end` must leave off."""
        return self.counters.ticks >= end or self.inconsistent or self.stopping()

    cdef inline bint presumed_easy(self) noexcept nogil:
        """Whether a new query is still left to plain stable search, with nothing else scheduled."""
        return self.counters.conflicts < self.schedule.presumed_easy_until

    cdef inline Mode* mode(self) noexcept nogil:
        return &self.schedule.modes[self.schedule.stable]

    cdef inline double earnings(self, uint64_t since) noexcept nogil:
        """The ticks of search since their count was `since`. Each technique may spend a share of them."""
        return self.counters.search_ticks - since + (self.limits.speedup - 1) * self.formula_words()

    cdef inline uint64_t formula_words(self) noexcept nogil:
        """The size of the formula, which is about the ticks that a pass over it takes."""
        return self.arena.words.size + 4 * self.watches.binaries + 4 * <uint64_t>self.variables
