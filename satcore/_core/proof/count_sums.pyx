cimport cython
from libc.stdint cimport int64_t

from satcore._core.state cimport FALSE, NONE, TRUE, negation, sign_of

# Uses from this folder: lemmas, summation

cdef enum:
    CAPACITY_BITS = 16  # so that a pair of capacities is one word

cdef struct Place:  # a variable, in the two nodes and in their sum
    int64_t variable
    int64_t indices[3]     # of its term in each, or else of the next
    int64_t weights[3][2]  # that it has in each when it is true, and when it is false
    int64_t cancelled      # the weight that it and the later variables have in the two, whatever their values


# Diagrams

cdef inline int64_t total_from(CountSums self, uint32_t node, int64_t index) noexcept nogil:
    return self.totals.items[self.terms.starts.items[node] + index] if index < self.terms.size_of(node) else 0


cdef inline Named count_state(CountSums self, uint32_t node, int64_t index, int64_t capacity) noexcept nogil:
    if capacity < 0:
        return FALSE
    if capacity >= total_from(self, node, index):
        return TRUE
    cdef Named first = self.states.items[self.terms.starts.items[node] + index]
    return first + 2 * <uint32_t>(capacity // self.scales.items[node])


cdef int write_branch(Lemmas lemmas, Named parent, Named case, Named child, bint deletion) except -1 nogil:
    """The clauses which say that, in this case, the parent state equals the child state."""
    cdef uint32_t sign
    for sign in range(2):
        if lemmas.begin(parent ^ sign, negation(case), negation(child) ^ sign):
            lemmas.write(deletion)
    return 0


cdef int write_diagram(CountSums self, uint32_t node, bint deletion) except -1 nogil:
    """Defines the states, from the last place on, or deletes them. Only those within reach exist."""
    cdef int64_t bound = self.bounds.items[node], scale = self.scales.items[node]
    cdef int64_t index, step, capacity, least, most
    cdef uint32_t term
    cdef Named literal, parent
    for index in range(<int64_t>self.terms.size_of(node) - 1, -1, -1):
        term, literal = self.terms.starts.items[node] + index, self.terms.at(node)[index]
        least = max(bound - total_from(self, node, 0) + total_from(self, node, index), 0) // scale
        most = min(bound, total_from(self, node, index) - 1) // scale
        if bound < 0 or least > most or self.lemmas.failed():
            continue
        if not deletion:
            self.states.items[term] = self.lemmas.fresh(most - least + 1) - 2 * <uint32_t>least
        for step in range(least, most + 1):
            capacity = step * scale
            parent = count_state(self, node, index, capacity)
            write_branch(
                self.lemmas, parent, negation(literal), count_state(self, node, index + 1, capacity), deletion
            )
            capacity -= self.weights.items[term]
            write_branch(self.lemmas, parent, literal, count_state(self, node, index + 1, capacity), deletion)
    return 0


cdef int close_count_node(CountSums self, int64_t bound) except -1 nogil:
    """Ends a node whose terms and weights have been pushed, and defines its states."""
    cdef uint32_t term, rest, total = 0, scale = 0, node = self.close_node()
    self.totals.fill(self.weights.size, 0)
    self.states.fill(self.weights.size, FALSE)
    for term in range(self.terms.starts.items[node + 1], self.terms.starts.items[node], -1):
        rest = self.weights.items[term - 1]
        total += rest
        self.totals.items[term - 1] = total
        while rest:  # Euclid's algorithm
            scale, rest = rest, scale % rest
    self.bounds.push(bound)
    self.scales.push(max(scale, 1U))
    if bound >> CAPACITY_BITS > 0:
        self.lemmas.size.lemmas = self.lemmas.limit.lemmas + 1
    write_diagram(self, node, False)
    return node


# A given constraint: any `bound + 1` of its literals are a clause's negations, or clash by propagation

cdef int write_exclusions(CountSums self, uint32_t node, bint deletion) except -1 nogil:
    """In an at-most-one, propagation may have led only from one literal of a pair to the other."""
    cdef Named* literals = self.terms.at(node)
    cdef uint32_t one, other
    for one in range(self.terms.size_of(node)):
        for other in range(0 if self.lemmas.failed() else one):
            self.lemmas.begin(negation(literals[one]), negation(literals[other]), FALSE)
            self.lemmas.write(deletion)
    return 0


cdef int write_case(CountSums self, Named reached, bint deletion) except -1 nogil:
    self.lemmas.clause.size = 0
    self.lemmas.clause.push(reached)
    self.lemmas.clause.extend(self.chosen.data(), self.chosen.size)
    return self.lemmas.write(deletion)


cdef int derive_case(CountSums self, uint32_t node, int64_t first, int64_t spare) except -1 nogil:
    """Derives that if the chosen terms are true, at most `spare` of those from `first` on are true."""
    cdef int64_t index, times = self.scales.items[node], size = self.terms.size_of(node)
    # From here on no case is needed: no further term may be true, or the rest is one clause.
    cdef int64_t last = size - spare - 1 if spare else first
    write_case(self, count_state(self, node, last, spare * times), False)
    for index in range(last - 1, first - 1, -1):
        if self.lemmas.failed():
            break
        self.chosen.push(negation(self.terms.at(node)[index]))
        derive_case(self, node, index + 1, spare - 1)
        self.chosen.pop()
        write_case(self, count_state(self, node, index, spare * times), False)
        write_case(self, count_state(self, node, index + 1, spare * times), True)
        self.chosen.push(negation(self.terms.at(node)[index]))
        write_case(self, count_state(self, node, index + 1, (spare - 1) * times), True)
        self.chosen.pop()
    return 0


# The sum of two

cdef inline Place* place_at(CountSums self, size_t number) noexcept nogil:
    return <Place*>self.places.data() + number


cdef int list_places(CountSums self, const uint32_t* nodes) except -1 nogil:
    """Pushes the sum's terms. Returns the number of variables; one more place stands for the end."""
    cdef int64_t[3] indices = [0, 0, 0]
    cdef int64_t side, value, common
    cdef uint32_t term
    cdef int count = 0
    cdef Place* place
    self.places.size = 0
    while True:
        self.places.fill((count + 1) * (sizeof(Place) // sizeof(int64_t)), 0)
        place = place_at(self, count)
        place.indices = indices
        place.variable = min(variable_at(self, nodes[0], indices[0]), variable_at(self, nodes[1], indices[1]))
        if place.variable // 2 == LAST_VARIABLE:
            break
        for side in range(2):
            if variable_at(self, nodes[side], indices[side]) == place.variable:
                term = self.terms.starts.items[nodes[side]] + indices[side]
                place.weights[side][sign_of(self.terms.literals.items[term])] = self.weights.items[term]
                place.weights[2][sign_of(self.terms.literals.items[term])] += self.weights.items[term]
                indices[side] += 1
        place.cancelled = common = min(place.weights[2][0], place.weights[2][1])
        for value in range(2):
            if place.weights[2][value] > common:
                self.terms.literals.push(<Named>(place.variable | value))
                self.weights.push(<uint32_t>(place.weights[2][value] - common))
                indices[2] += 1
        count += 1
    for side in range(count - 1, -1, -1):
        place_at(self, side).cancelled += place_at(self, side + 1).cancelled
    return count


cdef int begin_pair(
    CountSums self, const uint32_t* nodes, Place* place, int64_t one, int64_t other
) except -1 nogil:
    """The lemma that the states of these two capacities imply the sum's. Returns false if it is trivial."""
    return one >= 0 and other >= 0 and self.lemmas.begin(
        count_state(self, nodes[2], place.indices[2], one + other - place.cancelled),
        negation(count_state(self, nodes[0], place.indices[0], one)),
        negation(count_state(self, nodes[1], place.indices[1], other)),
    )


cdef int list_capacities(CountSums self, const uint32_t* nodes, int count) except -1 nogil:
    """From the first place on, the pairs that are within reach and need a lemma."""
    cdef int64_t one = self.bounds.items[nodes[0]], other = self.bounds.items[nodes[1]]
    cdef uint32_t index, pair, value
    cdef Place* place
    cdef int number
    self.capacities.clear()
    if begin_pair(self, nodes, place_at(self, 0), one, other):
        self.capacities.literals.push(<uint32_t>(one << CAPACITY_BITS | other))
    for number in range(count):
        self.capacities.add(NULL, 0)
        place, self.ranking.size = place_at(self, number), 0
        for index in range(self.capacities.size_of(number)):
            pair = self.capacities.at(number)[index]
            for value in range(2):
                one = (pair >> CAPACITY_BITS) - place.weights[0][value]
                other = (pair & (1 << CAPACITY_BITS) - 1) - place.weights[1][value]
                if begin_pair(self, nodes, place + 1, one, other):
                    self.ranking.push(<uint32_t>(one << CAPACITY_BITS | other), 0)
        self.ranking.sort()
        for index in range(self.ranking.size):
            if not index or self.ranking.rank(index) != self.ranking.rank(index - 1):
                self.capacities.literals.push(self.ranking.rank(index))
        if 2 * self.capacities.literals.size > self.lemmas.limit.lemmas:
            self.lemmas.size.lemmas += 2 * self.capacities.literals.size
        if self.lemmas.failed():
            return False
    self.capacities.add(NULL, 0)
    return True


cdef int write_pairs(CountSums self, const uint32_t* nodes, int number, bint deletion) except -1 nogil:
    cdef Place* place = place_at(self, number)
    cdef Named variable = <Named>place.variable
    cdef uint32_t index, pair
    for index in range(self.capacities.size_of(number)):
        pair = self.capacities.at(number)[index]
        begin_pair(self, nodes, place, pair >> CAPACITY_BITS, pair & (1 << CAPACITY_BITS) - 1)
        if deletion:
            self.lemmas.write(True)
        else:
            self.lemmas.derive(&variable, 1)
    return 0


@cython.final
cdef class CountSums(Summation):
    def __cinit__(self, Lemmas lemmas):
        self.bounds, self.places, self.capacities = WideStack(), WideStack(), Flat()
        self.scales, self.weights, self.totals = Stack(), Stack(), Stack()
        self.states, self.chosen = Stack(), Stack()

    cdef int clear(self) except -1 nogil:
        self.bounds.size = self.scales.size = self.weights.size = self.totals.size = self.states.size = 0
        return self.terms.clear()

    cdef int add_given(self, Stack literals, uint32_t bound, uint32_t times) except -1 nogil:
        """Derives that at most `bound` of the literals are true, which must be more. Returns its node."""
        self.terms.literals.extend(literals.data(), literals.size)
        self.weights.fill(self.terms.literals.size, times)
        cdef uint32_t node = close_count_node(self, <int64_t>bound * times)
        cdef bint is_clique = bound == 1 and literals.size > 2
        if is_clique:
            write_exclusions(self, node, False)
        if not self.lemmas.failed():
            derive_case(self, node, 0, bound)
        if is_clique:
            write_exclusions(self, node, True)
        return node

    cdef int add_pair(self, uint32_t one, uint32_t other) except -1 nogil:
        cdef uint32_t[3] nodes = [one, other, NONE]
        cdef int number, count = list_places(self, nodes)
        cdef int64_t bound = self.bounds.items[one] + self.bounds.items[other] - place_at(self, 0).cancelled
        nodes[2] = close_count_node(self, bound)
        if self.lemmas.failed() or not list_capacities(self, nodes, count):
            return nodes[2]
        for number in range(count - 1, -1, -1):
            write_pairs(self, nodes, number, False)
            write_pairs(self, nodes, number + 1, True)
            if self.lemmas.failed():
                return nodes[2]
        if self.lemmas.begin(count_state(self, nodes[2], 0, bound), FALSE, FALSE):
            self.lemmas.write(False)
        write_pairs(self, nodes, 0, True)
        write_diagram(self, one, True)
        write_diagram(self, other, True)
        return nodes[2]
