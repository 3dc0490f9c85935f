"""Chooses a node's decision by trying both values of its most promising variables.

A value that fails forces the other. Of the variables that are left, the best is the one whose two values
tighten the clauses most, as a product (Heule and van Maaren, Handbook of Satisfiability, 2009).
"""

cimport cython
from libc.math cimport log2, sqrt
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport NONE, Literal, Owner, Ranking, negation, resized

# Uses from this folder: node

cdef enum:
    LEAST_CANDIDATES = 4
    LITERALS_PER_CANDIDATE = 10
    MOST_CANDIDATES = 200
    MOST_FORCED = 3  # after more, the scores are stale, and the node is reduced without a decision


@cython.final
cdef class Probes(Owner):
    cdef Valuation settled   # what holds at the node
    cdef Valuation trial
    cdef uint64_t[::1] loads  # by literal: the tightness of its clauses
    cdef Ranking candidates
    cdef double best_score
    cdef double share_of_decision  # at a guess, of the nodes below this one

    def __cinit__(self):
        self.settled, self.trial, self.candidates = Valuation(), Valuation(), Ranking()

    cdef int enter(self, Node node) except -1 nogil:
        """Settles its pure literals, and those that are known to be forced."""
        cdef Literal literal
        cdef size_t index
        self.settled.clear(node)
        for literal in range(node.names.size):
            if not node.clauses.degree(literal) and not node.partners.size_of(literal):
                self.settled.assign(node, negation(literal))
        for index in range(node.forced.size):
            self.settled.assign(node, node.forced.items[index])
        return 0

    cdef int examine(self, Node node) except -1 nogil:
        """Sets its forced literals, and its decision or NONE. Returns false if it has no model."""
        cdef size_t index, most = LEAST_CANDIDATES + node.names.size // LITERALS_PER_CANDIDATE
        self.enter(node)
        self.trial.make_room(node)
        rank_candidates(self, node)
        node.decision, self.best_score = NONE, 0
        for index in range(min(self.candidates.size, most, <size_t>MOST_CANDIDATES)):
            if not try_both_values(self, node, self.candidates.item(index)):
                return False
        if node.decision == NONE or node.forced.size > MOST_FORCED or not self.settled.is_free(node.decision):
            node.decision = NONE
        return True


cdef inline double likely_tightening(Probes self, Node node, Literal falsified) noexcept nogil:
    """It follows the binary clauses for one step."""
    cdef uint64_t total = 1 + self.loads[falsified]
    cdef Literal* partners = node.partners.at(falsified)
    cdef uint32_t index
    for index in range(node.partners.size_of(falsified)):
        total += self.loads[negation(partners[index])]
    return total


cdef int rank_candidates(Probes self, Node node) except -1 nogil:
    cdef uint32_t* free = self.settled.words.data() + node.names.size
    cdef uint32_t* clauses
    cdef uint32_t index
    cdef Literal literal
    cdef uint64_t load
    cdef double score
    if <size_t>self.loads.shape[0] < node.names.size:
        self.loads = resized(self, self.loads, node.names.size)
    for literal in range(node.names.size):
        clauses, load = node.clauses.all_holding(literal), 0
        for index in range(node.clauses.degree(literal)):
            load += tightness_of(free[clauses[index]])
        self.loads[literal] = load
    self.candidates.size = 0
    for literal in range(0, node.names.size, 2):
        if self.settled.is_free(literal):
            score = likely_tightening(self, node, literal) * likely_tightening(self, node, negation(literal))
            self.candidates.push(<uint32_t>(32 * (128 - log2(score))), literal)  # the best first
    self.candidates.sort()
    self.settled.visits += 24 * node.names.size + node.clauses.literals.size + node.partners.literals.size
    return 0


cdef int try_both_values(Probes self, Node node, Literal literal) except -1 nogil:
    """Returns false if both fail."""
    cdef double effects[2]
    cdef uint32_t sign
    if not self.settled.is_free(literal):
        return True
    for sign in range(2):
        self.trial.copy(self.settled)
        if not self.trial.assign(node, literal | sign):
            node.forced.push(negation(literal | sign))
            return self.settled.assign(node, node.forced.last())
        effects[sign] = 1 + self.trial.tightening
    if effects[0] * effects[1] > self.best_score:
        sign = effects[1] > effects[0]  # the smaller branch first, so that few decisions are open at a time
        node.decision, self.best_score = literal | sign, effects[0] * effects[1]
        self.share_of_decision = max(0.1, 1 / (1 + sqrt(effects[sign] / effects[1 - sign])))
    return True
