cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from satcore._core.portable cimport CHECKED, lowest_bit
from satcore._core.search cimport imply
from satcore._core.state cimport NONE, TRUE, Literal, negation

# Uses from this folder: system

cdef enum:
    FIRST_TRIAL = 2000  # conflicts
    CONFLICTS_PER_QUERY = 20  # so that a stream of easy queries ends a trial too

# A system stays on while it finds this many implications per conflict that the clauses had missed.
cdef double LEAST_YIELD = 0.5


cdef inline uint64_t trial_clock(Context context) noexcept nogil:
    return context.counters.conflicts + CONFLICTS_PER_QUERY * context.counters.solves


cdef inline bint is_exhausted(Gauss self) noexcept nogil:
    return self.prover is not None and self.prover.exhausted


cdef void start_trial(Context context, System system, uint64_t length) noexcept nogil:
    system.implications, system.trial_length = 0, length
    system.trial_end = trial_clock(context) + length


cdef void end_trial(Gauss self, Context context, System system) noexcept nogil:
    """A system that passes its trial gets another, twice as long. One that fails is switched off.

    A system that is not also written as clauses has nothing to be compared with. So after a long search
    it asks the store to write those clauses.
    """
    if system.optional and (system.implications < LEAST_YIELD * system.trial_length or is_exhausted(self)):
        system.resting = True
        self.working -= 1
    elif system.cuttable and context.counters.conflicts >= system.trial_length:
        system.resting = context.intake.constraints_due = True
    start_trial(context, system, 2 * system.trial_length)


cdef inline int enqueue_row(Gauss self, System system, uint32_t number) except -1 nogil:
    if not system.queued:
        system.queued = True
        self.queue.push(number)
    return 0


cdef inline Literal system_guard(Context context, System system) noexcept nogil:
    return context.names.place_of(<int32_t>system.guard) if system.guard else TRUE


cdef int add_false_literals(
    Gauss self, Context context, System system, uint32_t row, uint32_t skipped, Stack clause
) except -1 nogil:
    """Of the guard, and of the row's columns but one. Those of the root are left out."""
    cdef uint32_t word, column
    cdef Literal literal
    cdef uint64_t bits
    if system.guard:
        clause.push(negation(system_guard(context, system)))
    for word in range(system.matrix.words):
        bits = system.matrix.row(row)[word]
        while bits:
            column = 64 * word + lowest_bit(bits)
            bits &= bits - 1
            if column != skipped and system.indices.items[column] != NONE:
                literal = self.literals.items[system.indices.items[column]]
                if context.trail.level_of(literal):
                    clause.push(literal ^ (context.trail.values[literal] > 0))
    return 0


cdef int prove_row(Gauss self, Context context, System system, uint32_t row) except -1 nogil:
    """With a proof no equation is in a scope, so there are no tags."""
    cdef uint32_t column = system.matrix.next_column(row, PARITY + 1)
    self.row_numbers.size = 0
    while column < system.matrix.columns:
        self.row_numbers.push(self.numbers.items[system.indices.items[column]])
        column = system.matrix.next_column(row, column + 1)
    return self.prover.prove(context, self.row_numbers)


cdef int settle_row(
    Gauss self, Context context, System system, uint32_t number, uint32_t row
) except -1 nogil:
    """For a row in which at most the pivot is unassigned. Closes it, or returns false at a conflict."""
    cdef uint32_t pivot = system.matrix.pivots.items[row], index = system.indices.items[pivot]
    cdef bint odd = system.is_odd(row), implying = system.is_free(pivot)
    system.implications += implying or odd
    context.counters.parity_propagations += implying or odd
    context.counters.ticks += 1 + system.matrix.words // 4
    if self.prover is not None and (not context.trail.level if implying else odd):  # `explain` has the rest
        prove_row(self, context, system, row)
    if odd and not implying:
        self.conflict.size = 0
        add_false_literals(self, context, system, row, NONE, self.conflict)
        return self.report_conflict(context, self.conflict)
    system.close(row)
    if implying:
        self.implying_rows.items[index] = system.open_rows
        imply(self, context, self.literals.items[index] ^ (not odd))
    self.closings.push(context.trail.size)
    self.closings.push(number)
    return True


cdef int check_rows(Gauss self, Context context, System system, uint32_t number) except -1 nogil:
    """Assigns the pivots that are alone in their rows. Returns false at a conflict."""
    context.counters.ticks += system.repair_pivots()
    cdef uint32_t row = system.next_suspect(0)
    while row != NONE:
        context.counters.ticks += 1
        if not system.renew_watch(row) and not settle_row(self, context, system, number, row):
            return False
        row = system.next_suspect(row)
    return True


cdef int take_turn(Gauss self, Context context, System system, uint32_t number) except -1 nogil:
    """It stays queued at a conflict, and while its guard is not true."""
    cdef Literal guard = system_guard(context, system)
    if (trial_clock(context) >= system.trial_end or is_exhausted(self)) and not system.resting:
        end_trial(self, context, system)
    if not system.resting:
        if guard == NONE or context.trail.values[guard] <= 0:
            return True
        if not check_rows(self, context, system, number):
            return False
    system.queued = False
    return True


cdef int prepare_system(Gauss self, Context context, System system, uint32_t number) except -1 nogil:
    """One that has changed is reduced, and begins a new trial. Returns false on a stop."""
    while system.reduced < system.matrix.rows:
        context.counters.ticks += system.reduce_next()
        if system.matrix.rows > 64 and context.stopping():
            return False
    system.watch_anew()
    context.counters.ticks += <uint64_t>system.matrix.columns * system.row_words // 32
    start_trial(context, system, 1 + <uint64_t>(FIRST_TRIAL / context.limits.speedup))
    enqueue_row(self, system, number)
    return True


cdef int new_system(Gauss self) except -1 with gil:
    self.owned.append(System())
    return self.systems.push(<int64_t><size_t><void*>self.owned[len(self.owned) - 1])


cdef int drop_systems(Gauss self) except -1 with gil:
    self.systems.size = 0
    self.owned = []
    return 0


cdef class RowProver:
    cdef int prove(self, Context context, Stack numbers) except -1 nogil:
        """Makes each clause of the equation over these variables follow by propagation."""
        with gil:
            raise NotImplementedError


@cython.final
cdef class Gauss(Constraint):
    def __cinit__(self):
        self.owned, self.systems = [], WideStack()
        self.owners, self.columns, self.queue, self.closings = Stack(), Stack(), Stack(), Stack()
        self.implying_rows, self.conflict, self.row_numbers = Stack(), Stack(), Stack()

    cdef int clear(self, Context context) except -1 nogil:
        """At the root."""
        self.deactivate(context)
        self.numbers.size = self.owners.size = self.columns.size = self.queue.size = self.working = 0
        return drop_systems(self) if self.systems.size else 0

    cdef int add_system(self, Context context) except -1 nogil:
        """Returns the number of a new one, which is empty."""
        new_system(self)
        self.working += 1
        context.counters.matrices += 1
        return <int>self.systems.size - 1

    cdef int empty_system(self, uint32_t number) except -1 nogil:
        """It rests for good, and keeps its variables until another system takes them."""
        cdef void* system = self.at(number)
        (<System>system).equations.size = 0
        (<System>system).resting = (<System>system).optional = True
        self.working -= 1
        return (<System>system).resize(0)

    cdef int add_variable(self, uint32_t variable) except -1 nogil:
        """Takes one of the user's, and returns its index. It must be given a column next."""
        self.numbers.push(variable)
        self.owners.push(NONE)
        self.columns.push(NONE)
        self.implying_rows.fill(self.numbers.size, NONE)
        return <int>self.numbers.size - 1

    cdef int give_column(self, uint32_t index, uint32_t number) except -1 nogil:
        """Moves a variable into a system, unless it is there. No other may have an equation with it."""
        if self.owners.items[index] != number:
            self.columns.items[index] = (<System>self.at(number)).new_column(index)
            self.owners.items[index] = number
        return 0

    cdef int reduce(self, Context context) except -1 nogil:
        """Once the rows are filled. Returns false on a stop, and the next call goes on from there."""
        cdef uint32_t number
        for number in range(self.systems.size):
            if (<System>self.at(number)).changed:
                if not prepare_system(self, context, <System>self.at(number), number):
                    return False
        if self.working:
            self.activate(context)
        return True

    cdef int on_assign(self, Context context, uint32_t index, bint value) except -1 nogil:
        cdef void* system = self.at(self.owners.items[index])
        (<System>system).assign(self.columns.items[index], value)
        return enqueue_row(self, <System>system, self.owners.items[index])

    cdef int on_unassign(self, Context context, uint32_t index) except -1 nogil:
        (<System>self.at(self.owners.items[index])).unassign(self.columns.items[index])
        return 0

    cdef int on_backtrack(self, Context context, uint32_t position) except -1 nogil:
        cdef uint32_t number
        while self.closings.size and self.closings.items[self.closings.size - 2] > position:
            number = self.closings.pop()
            self.closings.pop()
            (<System>self.at(number)).reopen_row()
            enqueue_row(self, <System>self.at(number), number)
        return 0

    cdef int propagate(self, Context context) except -1 nogil:
        cdef size_t place = self.queue.size
        cdef uint32_t number
        while place:
            place -= 1
            number = self.queue.items[place]
            if not take_turn(self, context, <System>self.at(number), number):
                return False
            if not (<System>self.at(number)).queued:
                self.queue.items[place] = self.queue.last()
                self.queue.pop()
        if not self.working:
            self.deactivate(context)
        return True

    cdef int explain(self, Context context, uint32_t index, Stack reason) except -1 nogil:
        cdef void* system = self.at(self.owners.items[index])
        cdef uint32_t column = self.columns.items[index], row = self.implying_rows.items[index]
        if self.prover is not None:
            prove_row(self, context, <System>system, row)
        return add_false_literals(self, context, <System>system, row, column, reason)

    cdef int check_model(self, Context context) except -1 nogil:
        cdef uint32_t number, row
        cdef void* system
        cdef Literal guard
        for number in range(self.systems.size if CHECKED else 0):
            system = self.at(number)
            guard = system_guard(context, <System>system)
            if (<System>system).resting or guard == NONE or context.trail.values[guard] <= 0:
                continue
            for row in range((<System>system).matrix.rows):
                assert not (<System>system).is_odd(row)
        return True
