"""Reads counts, marginals and models off a diagram, each in one pass.

The numbers are Python's, so counts are exact at any size, and weights may be of any numeric type.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.stdint cimport uint32_t

from satcore._core.state cimport NONE, Stack

# Uses from this folder: diagram

cdef enum Weight:  # of a literal
    ONE
    ZERO  # also if its negation is assumed
    OTHER

cdef enum:
    FEW_FACTORS = 16
    NODES_PER_CHECK = 0x3FF


cdef object product_of(list factors):
    """In pairs, since many factors of one long number would take quadratic time."""
    while len(factors) > 1:
        odd = factors[len(factors) & ~1:]
        factors = [one * other for one, other in zip(factors[::2], factors[1::2])] + odd
    return factors[0]


@cython.final
cdef class Evaluation:
    """The value of each node, under some weights."""

    cdef Diagram diagram
    cdef Stack kinds     # by literal: a Weight
    cdef dict weights    # by literal, of those that are not 1
    cdef object two      # of the weights' type
    cdef object check    # it may raise, to end the work
    cdef list values
    cdef list factors

    def __cinit__(self, Diagram diagram not None, size_t variables, dict weights not None, check):
        self.diagram, self.kinds, self.weights, self.check = diagram, Stack(), weights, check
        self.two, self.factors = 2, []
        self.kinds.fill(2 * variables + 2, ONE)
        for literal, weight in weights.items():
            self.kinds.items[<uint32_t>literal] = OTHER if weight else ZERO
            self.two = self.two if type(weight) is int else type(weight)(2)

    cdef inline int check_now_and_then(self, uint32_t step) except -1:
        if not step & NODES_PER_CHECK and self.check is not None:
            PyErr_CheckSignals()
            self.check()
        return 0

    cdef inline bint is_plain(self, uint32_t variable) noexcept:
        return self.kinds.items[2 * variable] == ONE and self.kinds.items[2 * variable + 1] == ONE

    cdef object value_of_product(self, Node* node):
        cdef list factors = self.factors, values = self.values
        cdef uint32_t index, literal, variable, doublings = 0
        factors.clear()
        for index in range(node.literals if self.weights else 0):
            literal = literals_in(node)[index]
            if self.kinds.items[literal] == ZERO:
                return 0
            if self.kinds.items[literal] == OTHER:
                factors.append(self.weights[literal])
        for index in range(node.free):
            variable = free_in(node)[index]
            if self.is_plain(variable):
                doublings += 1
            else:
                factors.append(self.weights.get(2 * variable, 1) + self.weights.get(2 * variable + 1, 1))
        for index in range(node.children):
            factors.append(values[children_of(node)[index]])
        value = 1 if not factors else product_of(factors) if len(factors) > FEW_FACTORS else factors[0]
        for index in range(1, len(factors) if len(factors) <= FEW_FACTORS else 0):
            value *= factors[index]
        if not doublings:
            return value
        return value << doublings if type(self.two) is int else value * self.two ** doublings

    cdef int run(self) except -1:
        cdef list values = self.diagram.values.copy()
        cdef uint32_t number
        cdef Node* node
        self.values = values
        for number in range(self.diagram.settled, self.diagram.size()):
            self.check_now_and_then(number + 1)
            node = self.diagram.at(number)
            if node.literals == NONE:
                values.append(values[children_of(node)[0]] + values[children_of(node)[1]])
            else:
                values.append(self.value_of_product(node))
        return 0

    cdef list marginals(self):
        """By variable: in how many models it is true. The weights must be 0 or 1.

        The *flow* of a node is the number of models that pass through it.
        """
        cdef list values = self.values, flows = [0] * len(values), trues = [0] * (self.kinds.size // 2)
        cdef uint32_t number, index, variable
        cdef uint32_t* children
        cdef Node* node
        flows[len(values) - 1] = values[len(values) - 1]
        for number in range(<uint32_t>len(values) - 1, 0, -1):
            self.check_now_and_then(number)
            flow, flows[number], node = flows[number], None, self.diagram.at(number)
            children = children_of(node)
            if not flow:
                continue
            if node.literals == NONE:
                share = flow // values[number] * values[children[0]]
                flows[children[0]] += share
                flows[children[1]] += flow - share
                continue
            for index in range(node.literals):
                if not literals_in(node)[index] & 1:
                    trues[literals_in(node)[index] >> 1] += flow
            half = flow >> 1 if node.free else None
            for index in range(node.free):
                variable = free_in(node)[index]
                if self.kinds.items[2 * variable] != ZERO:
                    trues[variable] += half if self.is_plain(variable) else flow
            for index in range(node.children):
                flows[children[index]] += flow
        return trues

    cdef int model_at(self, rank, Stack trues) except -1:
        """The true variables of the model that has this place among all. The weights must be 0 or 1."""
        cdef list values = self.values, waiting = [(len(values) - 1, rank)]
        cdef uint32_t number, index, variable, place
        cdef bytes bits
        cdef Node* node
        trues.size = 0
        while waiting:
            number, rank = waiting.pop()
            node = self.diagram.at(number)
            while node.literals == NONE:
                first = values[children_of(node)[0]]
                if rank < first:
                    node = self.diagram.at(children_of(node)[0])
                else:
                    node, rank = self.diagram.at(children_of(node)[1]), rank - first
            for index in range(node.literals):
                if not literals_in(node)[index] & 1:
                    trues.push(literals_in(node)[index] >> 1)
            for index in range(node.children):
                number = children_of(node)[index]
                if index + 1 == node.children and not node.free:
                    waiting.append((number, rank))
                else:
                    rank, rest = divmod(rank, values[number])
                    waiting.append((number, rest))
            bits, place = rank.to_bytes(node.free // 8 + 1, "little") if node.free else None, 0
            for index in range(node.free):
                variable = free_in(node)[index]
                if self.is_plain(variable):
                    place += 1
                    if (<unsigned char*>bits)[(place - 1) >> 3] >> ((place - 1) & 7) & 1:
                        trues.push(variable)
                elif self.kinds.items[2 * variable] != ZERO:
                    trues.push(variable)
        return 0
