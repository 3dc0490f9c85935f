"""A small CDCL solver for the many tiny questions of sweeping. It is cheap to fill and to empty.

It has its own dense literals. Watches are linked through the clauses, so no list ever has to grow.
"""

cimport cython
from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._core.state cimport (
    NONE, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Assignment, Literal, Owner, Queue, Stack, Trail, Variable,
    negation, positive, resized, variable_of, with_phase
)

cdef struct InnerClause:  # its literals follow it
    uint32_t size
    uint32_t next[2]  # the next clause that watches its first literal, and its second


@cython.final
cdef class InnerSolver(Owner):
    cdef Trail trail
    cdef Queue queue
    cdef Stack clauses  # in the order in which they were added or learned
    cdef Stack learned
    cdef uint32_t[::1] watches  # by literal: the first clause
    cdef int8_t[::1] phases
    cdef uint32_t variables
    cdef uint64_t ticks

    def __cinit__(self):
        self.trail = Trail()
        self.queue = Queue()
        self.clauses = Stack()
        self.learned = Stack()

    cdef int reset(self, uint32_t capacity) except -1 nogil:
        """Empties it, and gives it variables 1 to `capacity - 1`. The first are decided first."""
        cdef Variable variable
        if capacity > <size_t>self.phases.shape[0]:
            self.trail.resize(2 * capacity)
            self.trail.reserve_levels(2 * capacity + 2)
            self.queue.resize(2 * capacity)
            self.watches = resized(self, self.watches, 4 * capacity)
            self.phases = resized(self, self.phases, 2 * capacity)
        self.queue.clear()
        for variable in range(capacity - 1, 0, -1):
            self.queue.enqueue(variable)
            self.phases[variable] = -1
            self.watches[positive(variable)] = self.watches[negation(positive(variable))] = 0
            self.trail.values[positive(variable)] = 0
            self.trail.values[negation(positive(variable))] = 0
        self.trail.size = self.trail.head = self.trail.level = 0
        self.variables = capacity
        self.clauses.size = 0
        self.ticks += capacity // 4
        return self.clauses.push(0)  # no clause has reference 0

    cdef int add_clause(self, const Literal* literals, uint32_t size) except -1 nogil:
        """Returns its reference. A learned unit is only recorded."""
        cdef uint32_t side, reference = <uint32_t>self.clauses.size
        self.clauses.push(size)
        for side in range(2):
            self.clauses.push(self.watches[literals[side]] if size > 1 else 0)
            if size > 1:
                self.watches[literals[side]] = reference
        self.clauses.extend(literals, size)
        self.ticks += 1
        return reference

    cdef int solve(self, Literal first, Literal second, uint32_t conflicts) except -1 nogil:
        """Searches under two assumptions, which may be the same. Returns an Answer."""
        cdef uint32_t conflict
        cdef Variable variable
        cdef Literal literal
        inner_backtrack(self, 0)
        self.queue.cursor = self.queue.front()
        while True:
            conflict = inner_propagate(self)
            if conflict:
                if not self.trail.level:
                    self.trail.head = 0  # so that every later call meets it again
                    return UNSATISFIABLE
                if not conflicts:
                    return UNKNOWN
                conflicts -= 1
                inner_learn(self, conflict)
            elif self.trail.level < 2:
                literal = second if self.trail.level else first
                if self.trail.values[literal] < 0:
                    return UNSATISFIABLE
                self.trail.decide(NONE if self.trail.values[literal] else literal)
            elif self.trail.size == self.variables - 1:
                return SATISFIABLE
            else:
                variable = self.queue.cursor
                while self.trail.values[positive(variable)]:
                    variable = self.queue.links[variable].previous
                self.queue.cursor = variable
                self.trail.decide(with_phase(variable, self.phases[variable]))
                self.ticks += 1

    cdef inline InnerClause* at(self, uint32_t reference) noexcept nogil:
        return <InnerClause*>&self.clauses.items[reference]

    cdef inline uint32_t after(self, uint32_t reference) noexcept nogil:
        return reference + sizeof(InnerClause) // 4 + self.at(reference).size


cdef inline Literal* inner_literals(InnerClause* clause) noexcept nogil:
    return <Literal*>(clause + 1)


cdef void inner_backtrack(InnerSolver self, uint32_t level) noexcept nogil:
    cdef Literal literal
    if level >= self.trail.level:
        return
    while self.trail.size > self.trail.levels[level + 1].start:
        self.trail.size -= 1
        literal = self.trail.literals[self.trail.size]
        self.trail.values[literal] = self.trail.values[negation(literal)] = 0
    self.trail.head = self.trail.size
    self.trail.level = level
    self.queue.cursor = self.queue.front()


cdef uint32_t inner_propagate(InnerSolver self) noexcept nogil:
    """Returns the conflict, or 0."""
    cdef int8_t[::1] values = self.trail.values
    cdef uint32_t[::1] watches = self.watches
    cdef uint32_t[::1] clauses = self.clauses.items
    cdef uint32_t reference, side, index, ticks = 0, conflict = 0
    cdef uint32_t* link
    cdef InnerClause* clause
    cdef Literal* literals
    cdef Literal falsified
    while self.trail.head < self.trail.size and not conflict:
        falsified = negation(self.trail.literals[self.trail.head])
        self.trail.head += 1
        link = &watches[falsified]
        while link[0]:
            ticks += 1
            reference = link[0]
            clause = <InnerClause*>&clauses[reference]
            literals = inner_literals(clause)
            side = literals[1] == falsified
            if values[literals[1 - side]] > 0:
                link = &clause.next[side]
                continue
            for index in range(2, clause.size):
                if values[literals[index]] >= 0:
                    literals[side], literals[index] = literals[index], falsified
                    link[0] = clause.next[side]
                    clause.next[side] = watches[literals[side]]
                    watches[literals[side]] = reference
                    break
            else:
                if values[literals[1 - side]]:
                    conflict = reference
                    break
                self.trail.assign(literals[1 - side], self.trail.level, reference)
                link = &clause.next[side]
    self.ticks += ticks
    return conflict


cdef int inner_learn(InnerSolver self, uint32_t reference) except -1 nogil:
    """First-UIP learning, with no minimization."""
    cdef uint32_t index, unresolved = 0, jump = 0, position = self.trail.size
    cdef Literal literal, resolved = NONE
    cdef Assignment* assignment
    self.learned.size = 0
    self.learned.push(NONE)
    while True:
        self.ticks += 2
        for index in range(self.at(reference).size):
            literal = inner_literals(self.at(reference))[index]
            assignment = &self.trail.assignments[variable_of(literal)]
            if literal == resolved or assignment.mark or not assignment.level:
                continue
            assignment.mark = 1
            self.queue.move_to_front(variable_of(literal))
            if assignment.level == self.trail.level:
                unresolved += 1
                continue
            self.learned.push(literal)
            if assignment.level > jump:
                jump = assignment.level
                self.learned.items[self.learned.size - 1] = self.learned.items[1]
                self.learned.items[1] = literal
        while True:
            position -= 1
            resolved = self.trail.literals[position]
            assignment = &self.trail.assignments[variable_of(resolved)]
            if assignment.mark:
                break
        assignment.mark = 0
        unresolved -= 1
        if not unresolved:
            break
        reference = assignment.reason
    self.learned.items[0] = negation(resolved)
    for index in range(1, self.learned.size):
        self.trail.assignments[variable_of(self.learned.items[index])].mark = 0
    inner_backtrack(self, jump)
    reference = self.add_clause(self.learned.data(), <uint32_t>self.learned.size)
    self.trail.assign(negation(resolved), jump, reference)
    return 0
