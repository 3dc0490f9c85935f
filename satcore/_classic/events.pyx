cimport cython

from satcore._state.limits cimport CALLBACK
from satcore._state.types cimport (
    NO_REASON, NONE, Assignment, Clause, cause_of, is_binary, literals_of, variable_of
)


@cython.final
cdef class Recorder:
    def __cinit__(self):
        self.words = Stack()

    cdef int note(
        self, Context context, Event event, Literal literal, uint32_t level, Literal* clause, size_t size
    ) except -1 nogil:
        cdef size_t index
        if not self.room:
            return 0
        self.room -= 1
        if not self.room:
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
        while self.room and self.reported < context.trail.size:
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
