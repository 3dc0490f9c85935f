"""Decides the literals of `query.projection`, the *preferences*, from the last to the first.

It learns from conflicts as the search does, but never restarts, so most of them end up true. A fixed
order is poor on a hard formula, so it gives up after some conflicts, and sooner each time that it has had
to. `search` can go on from wherever it stops.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.search cimport (
    analyze, assume_next, backtrack, clean_up, collect_reasons, load_pending, most_active,
    preferred_literal, propagate_all, reasons_pile_up, reduce, reduce_due
)
from satcore._core.state cimport Context, Literal, Stack

cdef enum:
    CONFLICTS = 200
    VARIABLES_PER_CONFLICT = 16  # a long trail meets more of them, even where the formula is easy
    MOST_HALVINGS = 6
    # After a conflict, this many decisions go to the variables that caused it. Otherwise thousands of
    # unrelated preferences would be decided again, only to be undone by the next conflict.
    ACTIVE_DECISIONS = 3


@cython.final
cdef class Dive:
    cdef size_t preferences  # how many it decides, from the front of the list
    cdef size_t cursor  # those from here on have a value
    cdef Stack cursors  # by level: the cursor when it was opened
    cdef uint64_t last_conflict
    cdef int halvings   # of the conflicts that it may take
    cdef bint gave_up

    def __cinit__(self):
        self.cursors = Stack()

    cdef int start(self, Context context, size_t preferences) except -1 nogil:
        """First does the search's housekeeping, which a long series of dives would otherwise never reach."""
        backtrack(context, <uint32_t>context.query.assumptions.size)
        load_pending(context)
        if may_go_on(context):
            if reduce_due(context):
                reduce(context)
            elif reasons_pile_up(context):
                collect_reasons(context)
            else:
                clean_up(context)
        self.halvings = min(self.halvings + 1, MOST_HALVINGS) if self.gave_up else max(self.halvings - 1, 0)
        self.last_conflict = context.counters.conflicts + (
            (CONFLICTS + context.variables // VARIABLES_PER_CONFLICT) >> self.halvings
        )
        self.preferences = self.cursor = preferences
        self.gave_up = False
        return 0

    cdef int advance(self, Context context) except -1 nogil:
        """Returns true at a fixed point where the assumptions hold, and every preference has a value."""
        cdef size_t before, active = 0
        while may_go_on(context):
            if not propagate_all(context):
                analyze(context)
                self.gave_up = context.counters.conflicts >= self.last_conflict
                if self.gave_up:  # its decisions stay as phases, and do not bind the search
                    backtrack(context, <uint32_t>context.query.assumptions.size)
                    return False
                self.cursor, active = self.preferences, ACTIVE_DECISIONS
                if context.trail.level > context.query.assumptions.size and not context.inconsistent:
                    self.cursor = self.cursors.items[context.trail.level + 1]
            elif context.intake.waiting():
                return False
            elif context.trail.level < context.query.assumptions.size:
                if not assume_next(context):
                    return False
            elif active and context.trail.size < context.variables:
                active -= 1
                self.decide(context, preferred_literal(context, most_active(context)))
            else:
                before = self.cursor
                while self.cursor and context.trail.values[context.query.projection.items[self.cursor - 1]]:
                    self.cursor -= 1
                context.counters.ticks += (before - self.cursor) // 8
                if not self.cursor:
                    return True
                self.decide(context, context.query.projection.items[self.cursor - 1])
        return False

    cdef int decide(self, Context context, Literal literal) except -1 nogil:
        """Between two calls of `advance`, the caller may decide any literal."""
        context.trail.decide(literal)
        context.counters.decisions += 1
        self.cursors.fill(context.trail.level + 1, 0)
        self.cursors.items[context.trail.level] = <uint32_t>self.cursor
        return 0


cdef inline bint may_go_on(Context context) noexcept nogil:
    return not (context.inconsistent or context.intake.waiting() or context.out_of_budget())
