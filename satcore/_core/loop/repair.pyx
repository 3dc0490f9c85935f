"""Completes a partial trail with the values of a known model, at a cost that follows the difference.

The *overlay* has the trail's value for a variable, or else the model's. Once the trail is propagated,
the overlay satisfies every binary clause. Each longer clause is watched here by one literal that is
true in the model, so it can be broken only if the trail has flipped that. Sums and XORs are left to
propagation, by deciding all their variables.

It works on a copy of the clauses, which what is learned or forgotten does not change. A later clause that
the model breaks is watched by FALSE, which counts as flipped.
"""

cimport cython
from libc.stdint cimport int8_t, int32_t, uint32_t, uint64_t
from libc.string cimport memcpy

from satcore._core.search cimport Constraint
from satcore._core.state cimport (
    FALSE, FIRST_CLAUSE, GARBAGE, LEARNED, NONE, TRUE, Clause, Context, Literal, Reference, Stack,
    WatchList, literals_of, negation, positive, variable_of
)

# Uses from this folder: witnesses

cdef struct Copy:  # of a clause; its literals follow it
    uint32_t next
    uint32_t size

cdef enum:
    COPY_WORDS = 2


@cython.final
cdef class Repair:
    cdef Stack model    # by variable: its true literal
    cdef Stack clauses  # for each: the next with the same watch or NONE, its size, and its literals
    cdef Stack watched  # by literal: its first clause, or NONE. Empty until the copy is made
    cdef Stack flipped  # scratch
    cdef uint32_t agreed  # the model has the literals before here on the trail
    cdef uint64_t epoch  # of the formula that the model belongs to

    # How far the overlay has been checked, since this conflict
    cdef uint64_t conflicts
    cdef uint32_t position    # on the trail; 0 stands for the clauses that FALSE watches
    cdef uint32_t previous    # the last clause that has stayed with the literal there, or NONE
    cdef uint32_t constraint
    cdef uint32_t index       # among that constraint's variables

    def __cinit__(self):
        self.model, self.clauses, self.watched, self.flipped = Stack(), Stack(), Stack(), Stack()

    cdef bint is_current(self, Context context) noexcept nogil:
        return self.model.size == context.variables and self.epoch == epoch_of(context)

    cdef int absorb(self, Context context, Stack clauses) except -1 nogil:
        """After `start`, takes the zero-terminated clauses of the user's that are all that has been loaded.

        New variables are false in the model.
        """
        cdef uint32_t place = NONE
        cdef Literal literal, support = FALSE
        cdef size_t index
        while self.model.size < context.variables:
            self.model.push(negation(positive(<uint32_t>self.model.size)))
        self.watched.fill(2 * context.variables, NONE)
        self.epoch = epoch_of(context)
        for index in range(clauses.size):
            if place == NONE:
                place, support = <uint32_t>self.clauses.size, FALSE
                self.clauses.fill(place + COPY_WORDS, 0)
            if clauses.items[index]:
                literal = context.names.place_of(<int32_t>clauses.items[index])
                self.clauses.push(literal)
                copy_at(self, place).size += 1
                support = literal if in_model(self, literal) else support
            else:
                watch_copy(self, support, place)
                place = NONE
        return 0

    cdef int adopt(self, Context context, const Literal* literals, size_t count) except -1 nogil:
        """Makes these true in the model. They must be a whole model, or a trail that was repaired."""
        cdef uint32_t index, place, following
        cdef Literal literal
        if not self.is_current(context):
            assert count == context.variables
            self.model.size = self.watched.size = 0
            self.model.fill(context.variables, NONE)
            self.epoch = epoch_of(context)
        for index in range(count):
            literal = literals[index]
            if self.watched.size and not in_model(self, literal):
                self.flipped.push(negation(literal))
            self.model.items[variable_of(literal)] = literal
        if self.watched.size:
            self.flipped.push(FALSE)
        self.agreed = context.trail.root_size()
        while self.flipped.size:
            literal = self.flipped.pop()
            place, self.watched.items[literal] = self.watched.items[literal], NONE
            while place != NONE:
                following = copy_at(self, place).next
                watch_any(self, place)
                place = following
                context.counters.ticks += 1
        context.counters.ticks += count // 8
        return 0

    cdef int start(self, Context context) except -1 nogil:
        """Returns false if it has no model to start from, or if only a whole one can be judged."""
        if context.constraints.external or not self.is_current(context):
            return False
        if not self.watched.size:
            copy_clauses(self, context)
        rewind_repair(self, context)
        return True

    cdef int next_decision(self, Context context) except -1 nogil:
        """At a fixed point. NONE once the overlay is a model. A literal must be decided."""
        cdef void* constraint
        cdef Literal literal
        if self.conflicts != context.counters.conflicts:
            rewind_repair(self, context)
        while self.position < context.trail.size:
            literal = context.trail.literals[self.position]
            if literal == TRUE or not in_model(self, literal):
                literal = mend_watchers(self, context, negation(literal))
                if literal != NONE:
                    return literal
            self.position, self.previous = max(self.position + 1, self.agreed), NONE
        while self.constraint < context.constraints.count:
            constraint = context.constraints.connected[self.constraint]
            literal = next_unassigned(self, context, <Constraint>constraint)
            if literal != NONE:
                return literal
            self.constraint, self.index = self.constraint + 1, 0
        return NONE


cdef inline uint64_t epoch_of(Context context) noexcept nogil:
    return formula_epoch(context) + context.counters.compactions


cdef inline Copy* copy_at(Repair self, uint32_t place) noexcept nogil:
    return <Copy*>&self.clauses.items[place]


cdef inline bint in_model(Repair self, Literal literal) noexcept nogil:
    return self.model.items[variable_of(literal)] == literal


cdef inline void watch_copy(Repair self, Literal literal, uint32_t place) noexcept nogil:
    copy_at(self, place).next = self.watched.items[literal]
    self.watched.items[literal] = place


cdef inline void watch_any(Repair self, uint32_t place) noexcept nogil:
    cdef Literal* literals = <Literal*>(copy_at(self, place) + 1)
    cdef uint32_t index = 0
    while not in_model(self, literals[index]):
        index += 1
        assert index < copy_at(self, place).size
    watch_copy(self, literals[index], place)


cdef int copy_clauses(Repair self, Context context) except -1 nogil:
    cdef Reference reference = FIRST_CLAUSE
    cdef uint32_t place
    cdef Clause* clause
    self.clauses.size = 0
    self.clauses.reserve(context.arena.end())
    self.watched.fill(2 * context.variables, NONE)
    while reference < context.arena.end():
        clause = context.arena.at(reference)
        if not clause.flags & (GARBAGE | LEARNED):
            place = <uint32_t>self.clauses.size
            self.clauses.size += COPY_WORDS + clause.size
            copy_at(self, place).size = clause.size
            memcpy(copy_at(self, place) + 1, literals_of(clause), clause.size * sizeof(Literal))
            watch_any(self, place)
        reference = context.arena.after(reference)
    context.counters.ticks += context.arena.end() // 8
    return 0


cdef inline Literal support_of(Repair self, int8_t[::1] values, Copy* clause) noexcept nogil:
    """A literal that is true in the overlay, if possible in the model too; or NONE."""
    cdef Literal literal, found = NONE
    cdef uint32_t index
    for index in range(clause.size):
        literal = (<Literal*>(clause + 1))[index]
        if values[literal] >= 0 and in_model(self, literal):
            return literal
        if values[literal] > 0:
            found = literal
    return found


cdef Literal cheapest_literal(Context context, Copy* clause) noexcept nogil:
    """The unassigned one that has the fewest clauses to propagate through."""
    cdef Literal literal, found = NONE
    cdef uint32_t index, least = NONE
    cdef WatchList* watchers
    for index in range(clause.size):
        literal = (<Literal*>(clause + 1))[index]
        watchers = &context.watches.lists[negation(literal)]
        if not context.trail.values[literal] and (found == NONE or watchers.end - watchers.start < least):
            found, least = literal, watchers.end - watchers.start
    assert found != NONE
    return found


cdef Literal mend_watchers(Repair self, Context context, Literal falsified) noexcept nogil:
    """A literal that would satisfy a clause which the overlay breaks, or NONE if there is none."""
    cdef int8_t[::1] values = context.trail.values
    cdef uint32_t* link
    cdef uint32_t place
    cdef Literal literal
    while True:
        link = &self.watched.items[falsified] if self.previous == NONE else &copy_at(self, self.previous).next
        place = link[0]
        if place == NONE:
            return NONE
        context.counters.ticks += 1
        literal = support_of(self, values, copy_at(self, place))
        if literal != NONE and in_model(self, literal):
            link[0] = copy_at(self, place).next
            watch_copy(self, literal, place)
            continue
        self.previous = place
        if literal == NONE:
            return cheapest_literal(context, copy_at(self, place))


cdef Literal next_unassigned(Repair self, Context context, Constraint constraint) noexcept nogil:
    cdef Literal literal
    while constraint.active and self.index < constraint.literals.size:
        literal = constraint.literals.items[self.index]
        self.index += 1
        if not context.trail.values[literal]:
            return self.model.items[variable_of(literal)]
    return NONE


cdef void rewind_repair(Repair self, Context context) noexcept nogil:
    self.conflicts = context.counters.conflicts
    self.position, self.previous = 0, NONE
    self.constraint = self.index = 0
    context.counters.ticks += context.trail.size // 8
