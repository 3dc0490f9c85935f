"""What is left of a formula at one node of a search tree, and propagation in it.

Nearly all of a tree is near its leaves, where most clauses are satisfied and the others are short. So each
node gets a formula of its own, which fits the processor's cache.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy, memset

from satcore._core.state cimport NONE, Context, Flat, Literal, Stack, negation

cdef enum:  # what `Valuation` holds for a literal
    IS_FREE
    IS_TRUE
    IS_FALSE

cdef enum:
    LONGEST_WEIGHED = 29  # so that no sum of tightnesses overflows
    SATISFIED = 1 << 30  # for a clause's count of free literals, which then stays above any true count

# By a clause's size: how near it is to a conflict. Each further literal divides that by three.
cdef uint64_t TIGHTNESS[LONGEST_WEIGHED + 2]
TIGHTNESS[:] = [3 ** power for power in list(range(LONGEST_WEIGHED, -1, -1))] + [0]


cdef inline uint64_t tightness_of(uint32_t size) noexcept nogil:
    return TIGHTNESS[min(size, <uint32_t>LONGEST_WEIGHED + 1)]


@cython.final
cdef class Node:
    cdef Stack names        # by literal: the workspace's
    cdef Flat clauses       # of three literals or more, indexed
    cdef Flat partners      # by literal: the other literals of its binary clauses
    cdef Stack forced       # the negations of the literals that have failed here, in order
    cdef Literal decision

    def __cinit__(self):
        self.names, self.forced = Stack(), Stack()
        self.clauses, self.partners = Flat(), Flat()

    cdef int read(self, Context workspace) except -1 nogil:
        """This node is only there to be reduced: it has its binary clauses among the others, and no lists."""
        cdef Literal literal
        self.clauses.copy(workspace, True)
        for literal in range(2 * workspace.variables):
            self.names.push(literal)
            self.partners.add(NULL, 0)
        return 0


@cython.final
cdef class Valuation:
    """Values for some of a node's variables. It is undone by copying an earlier one over it."""

    cdef Stack words       # by literal: its value. Then by clause: how many of its literals are free
    cdef Stack trail
    cdef Stack renamed     # by literal: the same in the reduced node
    cdef Stack pairs       # the clauses that have become binary
    cdef uint64_t tightening  # of the clauses that the last call of `assign` has shortened
    cdef uint64_t visits   # to words of the formula

    def __cinit__(self):
        self.words, self.trail, self.renamed, self.pairs = Stack(), Stack(), Stack(), Stack()

    cdef int make_room(self, Node node) except -1 nogil:
        self.trail.reserve(node.names.size)
        self.words.size = 0
        self.words.reserve(node.names.size + node.clauses.count() + 1)
        self.words.size = node.names.size + node.clauses.count()
        return 0

    cdef int clear(self, Node node) except -1 nogil:
        cdef uint32_t clause, literals = <uint32_t>node.names.size
        self.make_room(node)
        memset(self.words.data(), IS_FREE, literals * sizeof(uint32_t))
        for clause in range(node.clauses.count()):
            self.words.items[literals + clause] = node.clauses.size_of(clause)
        return 0

    cdef inline void copy(self, Valuation other) noexcept nogil:
        """From one of the same node."""
        memcpy(self.words.data(), other.words.data(), self.words.size * sizeof(uint32_t))
        self.visits += self.words.size // 16

    cdef inline bint is_free(self, Literal literal) noexcept nogil:
        return self.words.items[literal] == IS_FREE

    cdef bint assign(self, Node node, Literal literal) noexcept nogil:
        """Makes it true, and propagates that. Returns false at a conflict."""
        cdef uint32_t* values = self.words.data()
        cdef uint32_t* free = values + node.names.size
        cdef Literal* first = self.trail.data()
        cdef Literal* end = first
        cdef Literal* next_binary = first
        cdef uint32_t* row
        cdef uint32_t index, size, left
        cdef uint64_t tightening = 0
        if values[literal] != IS_FREE:
            return values[literal] == IS_TRUE
        end = make_true(values, end, literal)
        while first < end:
            while next_binary < end:
                literal, next_binary = negation(next_binary[0]), next_binary + 1
                row, size = node.partners.at(literal), node.partners.size_of(literal)
                self.visits += 4 + size
                for index in range(size):
                    if values[row[index]] == IS_FALSE:
                        return False
                    if values[row[index]] == IS_FREE:
                        end = make_true(values, end, row[index])
            self.visits += mark_satisfied(node, free, first, end)
            while first < next_binary:
                literal, first = negation(first[0]), first + 1
                row, size = node.clauses.all_holding(literal), node.clauses.degree(literal)
                self.visits += 4 + size
                for index in range(size):
                    left = free[row[index]] = free[row[index]] - 1
                    if left > 1:
                        tightening += tightness_of(left)
                        continue
                    literal = last_hope(node, values, row[index])
                    self.visits += 16
                    if literal == NONE:
                        return False
                    if values[literal] == IS_FREE:
                        end = make_true(values, end, literal)
        self.tightening = tightening
        return True

    cdef int reduce(self, Node node, Node child) except -1 nogil:
        """Makes the child what is left of the node, which must have no unit or conflict."""
        cdef Literal literal
        self.renamed.fill(node.names.size, NONE)
        child.names.size = child.forced.size = 0
        for literal in range(node.names.size):
            self.renamed.items[literal] = <uint32_t>child.names.size if self.is_free(literal) else NONE
            if self.is_free(literal):
                child.names.push(node.names.items[literal])
        reduce_clauses(self, node, child)
        child.clauses.index_literals(child.names.size)
        list_partners(self, node, child)
        self.visits += 4 * (node.names.size + child.clauses.literals.size) + node.partners.literals.size
        return 0


cdef inline Literal* make_true(uint32_t* values, Literal* end, Literal literal) noexcept nogil:
    """Returns the new end of the trail."""
    values[literal], values[negation(literal)], end[0] = IS_TRUE, IS_FALSE, literal
    return end + 1


cdef inline size_t mark_satisfied(Node node, uint32_t* free, Literal* first, Literal* end) noexcept nogil:
    """The clauses of these true literals. Returns their number."""
    cdef uint32_t* row
    cdef uint32_t index, size
    cdef size_t marked = 0
    while first < end:
        row, size, first = node.clauses.all_holding(first[0]), node.clauses.degree(first[0]), first + 1
        marked += size
        for index in range(size):
            free[row[index]] = SATISFIED
    return marked


cdef inline Literal last_hope(Node node, const uint32_t* values, uint32_t clause) noexcept nogil:
    """The literal of a clause that is not false, or NONE."""
    cdef Literal* literals = node.clauses.at(clause)
    cdef uint32_t index
    for index in range(node.clauses.size_of(clause)):
        if values[literals[index]] != IS_FALSE:
            return literals[index]
    return NONE


cdef int reduce_clauses(Valuation self, Node node, Node child) except -1 nogil:
    cdef uint32_t* free = self.words.data() + node.names.size
    cdef Literal* renamed = self.renamed.data()
    cdef Literal* literals
    cdef Literal* end
    cdef uint32_t clause, index
    child.clauses.clear()
    child.clauses.literals.reserve(node.clauses.literals.size + 1)
    self.pairs.size = 0
    for clause in range(node.clauses.count()):
        if free[clause] > SATISFIED // 2:
            continue
        literals, end = node.clauses.at(clause), child.clauses.literals.data() + child.clauses.literals.size
        for index in range(node.clauses.size_of(clause)):  # with no branch, which could not be predicted
            end[0] = renamed[literals[index]]
            end += end[0] != NONE
        if free[clause] == 2:
            self.pairs.push((end - 2)[0])
            self.pairs.push((end - 1)[0])
        else:
            child.clauses.literals.size += free[clause]
            child.clauses.starts.push(<uint32_t>child.clauses.literals.size)
    self.visits += 8 * node.clauses.count()
    return 0


cdef inline uint32_t* count_literals(Flat rows, size_t count, Stack literals) except NULL nogil:
    """Gives it `count` + 1 starts, and returns them. For now each says how often its literal occurs."""
    cdef size_t index
    rows.starts.size = rows.literals.size = 0
    rows.starts.fill(count + 1, 0)
    cdef uint32_t* counts = rows.starts.data()
    for index in range(literals.size):
        counts[literals.items[index]] += 1
    return counts


cdef int list_partners(Valuation self, Node node, Node child) except -1 nogil:
    """Each row has room for the new pairs, which are filled in last, and then the node's own partners."""
    cdef uint32_t* starts = count_literals(child.partners, child.names.size, self.pairs)
    cdef Literal* renamed = self.renamed.data()
    cdef Literal* row
    cdef Literal literal
    cdef uint32_t index, size = 0
    child.partners.literals.reserve(node.partners.literals.size + self.pairs.size + 1)
    cdef Literal* listed = child.partners.literals.data()
    for literal in range(node.names.size):
        if renamed[literal] != NONE:
            size = starts[renamed[literal]] = size + starts[renamed[literal]]
            row = node.partners.at(literal)
            for index in range(node.partners.size_of(literal)):
                listed[size] = renamed[row[index]]
                size += listed[size] != NONE
    child.partners.literals.size = starts[child.names.size] = size
    for index in range(self.pairs.size):
        literal = self.pairs.items[index]
        starts[literal] -= 1
        listed[starts[literal]] = self.pairs.items[index ^ 1]
    return 0
