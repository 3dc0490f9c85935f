"""Scopes, by activation literals (Eén and Sörensson, "Temporal Induction by Incremental SAT Solving", 2003).

Each open scope has a hidden variable, its *guard*. Every query assumes the guards, and every clause
of a scope holds the negation of the innermost one. A guard is used again after its scope has closed, so
the scope's share of the kept input goes at once.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from satcore._core.state cimport (
    HIDDEN, Context, Intake, Record, Stack, WideStack, conditions_of, copy_record, magnitude, record_at,
    words_in
)

cdef struct Extent:  # of the guarded input
    int64_t size
    int64_t words
    int64_t constraint_words

cdef enum:
    EXTENT_WORDS = 3


@cython.final
cdef class Scopes:
    cdef Stack guards
    cdef WideStack extents  # at the opening of each, but for a copy's first scopes, whose input is mixed

    def __cinit__(self):
        self.guards, self.extents = Stack(), WideStack()

    cdef int open(self, Context context) except -1:
        cdef Intake intake = context.intake
        cdef Extent extent = Extent(
            intake.guarded.size, intake.guarded.words, intake.guarded_constraints.size
        )
        self.guards.reserve(1)
        self.extents.reserve(EXTENT_WORDS)
        self.guards.push(context.names.new_guard())
        return self.extents.extend(&extent, EXTENT_WORDS)

    cdef int close(self, Context context) except -1:
        cdef Intake intake = context.intake
        cdef Extent* extent
        if not self.extents.size:
            drop_guarded_input(intake, self.guards.last())
        retire_guard(context, self.guards.last())
        self.guards.pop()
        intake.guarded_revision += 1
        if self.extents.size:
            self.extents.size -= EXTENT_WORDS
            extent = <Extent*>&self.extents.items[self.extents.size]
            if intake.keeps_input:
                intake.guarded.size, intake.guarded.words = extent.size, extent.words
                intake.guarded_constraints.size = extent.constraint_words
        return 0


cdef int retire_guard(Context context, uint32_t guard) except -1:
    """A guard that is false for good satisfies all that its scope has added or implied."""
    context.intake.pending.reserve(2)
    context.names.retired.push(guard)
    context.intake.constraints_due |= context.store is not None
    context.intake.pending.push(0U - guard)
    return context.intake.pending.push(0)


cdef int drop_guarded_input(Intake intake, uint32_t guard) except -1:
    """If memory runs out, more is lost, which only leaves the specialists less to see."""
    cdef Stack clause = Stack(), clauses = Stack()
    cdef WideStack records = WideStack()
    cdef size_t index, offset = 0
    cdef Record* record
    while offset < intake.guarded.size:
        clause.size = 0
        offset = intake.guarded.read(offset, clause)
        if not any([clause.items[index] == 0U - guard for index in range(clause.size)]):
            clauses.extend(clause.data(), clause.size)
            clauses.push(0)
    offset = 0
    while offset < intake.guarded_constraints.size:
        record = record_at(intake.guarded_constraints, offset)
        offset += words_in(record)
        if not any([conditions_of(record)[index] == guard for index in range(record.conditions)]):
            copy_record(records, record)
    intake.guarded_constraints = records
    intake.guarded.release()
    return intake.guarded.extend(clauses.data(), clauses.size)


cdef int set_scoped_apart(Context context, Stack words, guards) except -1:
    """Of a copy's clauses, takes in those with a guard, and leaves the others in `words`."""
    cdef set negated_guards = {0U - <uint32_t>guard for guard in guards}
    cdef size_t index, start = 0, kept = 0
    cdef bint scoped = False
    if not guards:
        return 0
    for index in range(words.size):
        words.items[kept] = words.items[index]
        kept += 1
        if magnitude(<int32_t>words.items[index]) >= HIDDEN:
            scoped |= words.items[index] in negated_guards
        elif not words.items[index]:
            if scoped:
                context.intake.pending.extend(words.data() + start, kept - start)
                if context.intake.keeps_input:
                    context.intake.guarded.extend(words.data() + start, kept - start)
                kept = start
            start, scoped = kept, False
    words.size = kept
    return 0
