cimport cython
from libc.stdint cimport uint32_t

from satcore._proof.lemmas cimport Lemmas, named
from satcore._state.context cimport Context
from satcore._state.types cimport NONE, Literal, negation

cdef enum:
    LARGEST_SCALE = 64


cdef void take(Multipliers self, uint32_t constraint, int64_t times) noexcept nogil:
    """That many times more, or fewer."""
    cdef int64_t* loads = self.loads.data()
    cdef uint32_t index, size = self.cardinalities.constraints.size_of(constraint)
    cdef Literal literal
    for index in range(size):
        literal = self.cardinalities.constraints.at(constraint)[index]
        self.excess -= min(loads[literal], loads[negation(literal)])
        loads[literal] += times
        self.excess += min(loads[literal], loads[negation(literal)])
    self.excess -= times * self.cardinalities.bounds.items[constraint]
    self.times.items[constraint] += times
    self.cardinalities.context.counters.ticks += 1 + size // 4


cdef int round_at(Multipliers self, const double* weights, double factor) except -1 nogil:
    """Returns whether some rounding refutes."""
    cdef uint32_t constraint, count = self.cardinalities.constraints.count()
    cdef size_t index
    cdef double scaled
    self.times.size = self.loads.size = self.by_fraction.size = self.excess = 0
    self.times.fill(count, 0)
    self.loads.fill(2 * self.cardinalities.context.variables, 0)
    for constraint in range(count):
        scaled = weights[constraint] * factor
        if scaled > 0:
            take(self, constraint, <int64_t>scaled)
            self.by_fraction.push(<uint32_t>((1 - (scaled - <int64_t>scaled)) * NONE), constraint)
    self.by_fraction.sort()
    for index in range(self.by_fraction.size):
        if self.excess > 0:
            break
        take(self, self.by_fraction.item(index), 1)
    return self.excess > 0


cdef void trim(Multipliers self) noexcept nogil:
    cdef uint32_t constraint
    for constraint in range(self.times.size):
        while self.times.items[constraint] and self.excess > 0:
            take(self, constraint, -1)
        if self.excess <= 0:
            take(self, constraint, 1)


cdef int add_up(Multipliers self) except -1 nogil:
    """A literal that nothing cancels is left out. Returns whether it comes to the empty clause."""
    cdef uint32_t constraint, index, bound
    cdef Literal literal
    self.sums.clear()
    self.nodes.size = 0
    for constraint in range(self.times.size):
        self.members.size, bound = 0, self.cardinalities.bounds.items[constraint]
        for index in range(self.cardinalities.constraints.size_of(constraint)):
            literal = self.cardinalities.constraints.at(constraint)[index]
            if self.times.items[constraint] and self.loads.items[negation(literal)]:
                self.members.push(named(self.cardinalities.context, literal))
        if self.members.size > bound:
            self.nodes.push(self.sums.add_given(self.members, bound, self.times.items[constraint]))
            if self.sums.lemmas.failed():
                return False
    self.sums.add_up(self.nodes)
    return self.sums.lemmas.refuted


@cython.final
cdef class Multipliers:
    def __cinit__(self, Cardinalities cardinalities, Context main):
        self.cardinalities, self.sums = cardinalities, CountSums(Lemmas(main))
        self.times, self.members, self.nodes = Stack(), Stack(), Stack()
        self.loads, self.by_fraction = WideStack(), Ranking()

    cdef int round(self, const double* weights) except -1 nogil:
        """Returns whether it finds whole ones that refute."""
        cdef uint32_t constraint, scale = 1
        cdef double largest = 0
        for constraint in range(self.cardinalities.constraints.count()):
            largest = max(largest, weights[constraint])
        while scale <= LARGEST_SCALE and not self.cardinalities.context.stopping():
            if round_at(self, weights, scale / largest * (1 - 1e-9)):  # so that the largest is rounded up too
                trim(self)
                return True
            scale += 1 + scale // 4
        return False

    cdef int prove(self) except -1 nogil:
        """After `round`. Returns false if the proof would be too long, or on a stop."""
        self.sums.lemmas.start(True)
        if not add_up(self):
            return False
        self.sums.lemmas.start(False)
        return add_up(self)
