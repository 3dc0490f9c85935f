"""Looks for few variables from which a closure computes all the others.

Nothing here needs to be right: a poor choice only makes for more inputs.
"""

cimport cython
from libc.stdint cimport UINT64_MAX, uint32_t, uint64_t

from satcore._core.simplify cimport XOR_GATE, Circuit, Gate, arity_of, kind_of
from satcore._core.state cimport (
    NONE, Context, Ranking, Stack, Variable, negation, positive, random_below, variable_of
)

# Uses from this folder: closure

cdef enum:
    MOST_CHOICES = 128  # a set of this many may still shrink to one that is of use
    MOST_SUBSTITUTES = 2000
    FIRST_EXCHANGES = 16  # after which a set that has never shrunk counts as the smallest
    LATER_EXCHANGES = 4   # for each input, since it last shrank


@cython.final
cdef class Inputs:
    cdef Closure closure
    cdef size_t base     # how many variables are known without any input
    cdef bint found
    cdef Stack best      # the fewest that were found
    cdef Stack chosen
    cdef Stack candidates  # all variables, the likeliest inputs first
    cdef size_t exchanges_left  # that `shrink` may try
    cdef bint has_shrunk

    def __cinit__(self, Closure closure):
        self.closure, self.best, self.chosen, self.candidates = closure, Stack(), Stack(), Stack()

    cdef int try_by_number(self) except -1 nogil:
        """Tries the variables in the order of their numbers: most encoders number a gate after its inputs."""
        cdef Variable variable
        self.base = self.closure.order.size
        for variable in range(self.closure.variables):
            self.candidates.push(variable)
        return choose_in_order(self, self.candidates) and keep_chosen(self)

    cdef int try_by_role(self) except -1 with gil:
        """An input is mostly in many clauses, and a cipher's key in many XORs."""
        cdef Ranking by_clauses = Ranking(), by_xors = Ranking()
        with nogil:
            if rank_by_role(self, self.closure.context, by_clauses, by_xors):
                try_ranking(self, by_xors)
                try_ranking(self, by_clauses)
        self.exchanges_left = FIRST_EXCHANGES if self.found else 0
        return 0

    cdef int shrink(self, size_t few, uint64_t end) except -1 nogil:
        """A random walk among complete sets, which never grow. Returns false at a pause."""
        cdef size_t size
        while self.exchanges_left and self.best.size > few:
            if self.closure.context.out_of_ticks(end):
                return False
            size = self.best.size
            exchange_one(self)
            self.exchanges_left -= 1
            if self.best.size < size:
                self.exchanges_left, self.has_shrunk = LATER_EXCHANGES * self.best.size, True
        return True

    cdef int choose_best(self) except -1 nogil:
        """Leaves the closure complete, unless it returns false."""
        return choose_in_order(self, self.best)

    cdef inline bint has_at_most(self, size_t count) noexcept nogil:
        return self.found and self.best.size <= count


cdef int choose_in_order(Inputs self, Stack variables) except -1 nogil:
    """Returns whether that completes the closure."""
    cdef size_t index
    self.closure.undo(self.base)
    self.chosen.size = 0
    for index in range(variables.size):
        if not self.closure.knows(variables.items[index]):
            if self.chosen.size == MOST_CHOICES or self.closure.context.stopping():
                return False
            self.chosen.push(variables.items[index])
            self.closure.choose(variables.items[index])
    return self.closure.complete()


cdef int keep_chosen(Inputs self) except -1 with gil:
    """A late choice may determine an early one, so they are tried again in reverse while that helps."""
    cdef Stack reverse = Stack()
    with nogil:
        while True:
            if not self.has_at_most(self.chosen.size):
                self.found, self.best.size = True, 0
                self.best.extend(self.chosen.data(), self.chosen.size)
            reverse.size = 0
            while self.chosen.size:
                reverse.push(self.chosen.pop())
            if not choose_in_order(self, reverse) or self.chosen.size == reverse.size:
                return 0


cdef struct VariableRole:  # of a variable and its equivalents
    bint is_output
    uint32_t clauses
    uint32_t xors


cdef int find_role(
    Closure closure, Circuit circuit, Variable first, Stack outputs, Stack members, VariableRole* role
) except -1 nogil:
    """Sets their `outputs` to NONE."""
    cdef uint32_t use
    cdef Variable member
    cdef Gate* gate
    role[0] = VariableRole(outputs.items[first], 0, 0)
    outputs.items[first] = NONE
    members.push(first)
    while members.size:
        member = members.pop()
        role.clauses += closure.clauses.degree(positive(member))
        role.clauses += closure.clauses.degree(negation(positive(member)))
        for use in range(circuit.first_use[member], circuit.first_use[member + 1]):
            gate = circuit.at(circuit.uses[use])
            role.xors += kind_of(gate) == XOR_GATE and arity_of(gate) > 1
            if arity_of(gate) == 1 and outputs.items[variable_of(gate.output)] != NONE:
                role.is_output |= outputs.items[variable_of(gate.output)]
                outputs.items[variable_of(gate.output)] = NONE
                members.push(variable_of(gate.output))
    return 0


cdef int rank_by_role(Inputs self, Context context, Ranking by_clauses, Ranking by_xors) except -1 with gil:
    """In the first, those that no gate computes come before all others. Returns false on a stop."""
    cdef Circuit circuit = Circuit()
    cdef Stack outputs = Stack(), members = Stack()
    cdef uint32_t offset = 0
    cdef Variable variable
    cdef VariableRole role
    with nogil:
        if not circuit.extract(context, UINT64_MAX):
            return False
        outputs.fill(context.variables, False)
        while offset < circuit.gates.size:  # an XOR does not tell its output from its inputs
            outputs.items[variable_of(circuit.at(offset).output)] |= kind_of(circuit.at(offset)) != XOR_GATE
            offset = circuit.after(offset)
        for variable in range(context.variables):
            if outputs.items[variable] != NONE:
                find_role(self.closure, circuit, variable, outputs, members, &role)
                by_clauses.push((<uint32_t>role.is_output << 31) + NONE - role.clauses, variable)
                by_xors.push(~role.xors, variable)
    return True


cdef int try_ranking(Inputs self, Ranking ranking) except -1 nogil:
    cdef size_t index
    ranking.sort()
    self.candidates.size = 0
    for index in range(ranking.size):
        self.candidates.push(ranking.item(index))
    return choose_in_order(self, self.candidates) and keep_chosen(self)


cdef int find_substitute(Inputs self, Variable leaving) except -1 nogil:
    """A random candidate that completes the closure as the one that is leaving would, or else that one."""
    cdef uint32_t count = <uint32_t>min(self.candidates.size, <size_t>MOST_SUBSTITUTES)
    cdef size_t known = self.closure.order.size
    cdef uint32_t index, other
    cdef Variable variable
    for index in range(count):
        other = index + random_below(&self.closure.context.random, count - index)
        variable = self.candidates.items[other]
        self.candidates.items[other], self.candidates.items[index] = self.candidates.items[index], variable
        if variable != leaving and not self.closure.knows(variable):
            self.closure.choose(variable)
            if self.closure.complete():
                return variable
            self.closure.undo(known)
    return leaving


cdef int exchange_one(Inputs self) except -1 nogil:
    """Drops an input or replaces it. A substitute goes first, where it may make others needless."""
    cdef uint32_t place = random_below(&self.closure.context.random, <uint32_t>self.best.size)
    cdef Variable leaving = self.best.items[place]
    self.best.items[place] = self.best.last()
    self.best.pop()
    cdef bint needed = not choose_in_order(self, self.best)
    if self.closure.context.stopping():
        return self.best.push(leaving)
    self.best.size = 0
    if needed:
        self.best.push(find_substitute(self, leaving))
    return self.best.extend(self.chosen.data(), self.chosen.size)
