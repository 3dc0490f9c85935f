"""Records a textbook search, for `satcore.explain`.

An event is its kind, a literal, a level, a count, and that many literals, in the user's numbers.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport (
    CALLBACK, NO_REASON, NONE, Assignment, Clause, Context, Literal, Stack, cause_of, is_binary,
    literals_of, variable_of
)

cdef enum Event:
    DECISION
    FLIP         # the other value of a decision that has failed
    IMPLICATION  # with its reason
    CONFLICT     # with the false clause
    LEARNING     # with the clause
    BACKJUMP     # to the level, which stays whole
    REOPENING    # of the level: it is emptied, for a failure-driven assertion
    RESTART
    FORGETTING   # with the clause


@cython.final
cdef class Recorder:
    cdef Stack words
    cdef size_t events_left        # when it reaches 0 the search stops
    cdef uint32_t reported  # literals of the trail

    def __cinit__(self):
        self.words = Stack()

    cdef int note(
        self, Context context, Event event, Literal literal, uint32_t level, Literal* clause, size_t size
    ) except -1 nogil:
        cdef size_t index
        if not self.events_left:
            return 0
        self.events_left -= 1
        if not self.events_left:
            context.limits.stop = CALLBACK
        self.words.push(event)
        self.words.push(0 if literal == NONE else <uint32_t>context.names.external(literal))
        self.words.push(level)
        self.words.push(<uint32_t>size)
        for index in range(size):
            self.words.push(<uint32_t>context.names.external(clause[index]))
        self.reported = context.trail.size if event in (DECISION, FLIP) else min(
            self.reported, context.trail.size
        )
        return 0

    cdef int note_implications(self, Context context) except -1 nogil:
        """Reports what has come onto the trail. A literal with no reason was a unit clause."""
        cdef Assignment* assignment
        cdef Clause* clause
        cdef Literal pair[2]
        cdef Literal* reason
        cdef size_t size
        self.reported = max(self.reported, 1U)
        while self.events_left and self.reported < context.trail.size:
            pair[0] = context.trail.literals[self.reported]
            self.reported += 1
            assignment = &context.trail.assignments[variable_of(pair[0])]
            pair[1] = cause_of(assignment.reason)
            reason, size = pair, 1 + is_binary(assignment.reason)
            if assignment.reason != NO_REASON and not is_binary(assignment.reason):
                clause = context.arena.at(cause_of(assignment.reason))
                reason, size = literals_of(clause), clause.size
            self.note(context, IMPLICATION, pair[0], assignment.level, reason, size)
        return 0
