from satcore._core.state cimport NONE, variable_of

# Uses from this folder: lemmas

cdef enum:
    MOST_NEIGHBOURS = 8  # that are looked at for each term


cdef inline uint32_t size_at(Summation self, size_t place) noexcept nogil:
    return self.terms.size_of(self.level.items[place])


cdef int link_terms(Summation self) except -1 nogil:
    cdef size_t index, first = 0
    cdef uint32_t place
    self.ranking.size = self.owners.size = self.rings.size = 0
    for place in range(self.level.size):
        for index in range(size_at(self, place)):
            self.ranking.push(
                variable_of(self.terms.at(self.level.items[place])[index]), <uint32_t>self.owners.size
            )
            self.owners.push(place)
    self.ranking.sort()
    self.rings.fill(self.ranking.size, NONE)
    for index in range(self.ranking.size):
        if index + 1 < self.ranking.size and self.ranking.rank(index + 1) == self.ranking.rank(index):
            self.rings.items[self.ranking.item(index)] = self.ranking.item(index + 1)
        else:
            self.rings.items[self.ranking.item(index)] = self.ranking.item(first)
            first = index + 1
    return 0


cdef uint32_t best_partner(Summation self, uint32_t place, uint32_t first_term) noexcept nogil:
    """Among the free nodes that share a variable with it, the one that leaves the shortest sum."""
    cdef uint32_t _, term, other, owner, clearing, best = NONE
    cdef int growth, least = NONE
    for clearing in range(2):
        for term in range(first_term, first_term + size_at(self, place)):
            other = term
            for _ in range(MOST_NEIGHBOURS):
                other = self.rings.items[other]
                if other == term:
                    break
                owner = self.owners.items[other]
                self.shared.items[owner] = 0 if clearing else self.shared.items[owner] + 1
                growth = <int>size_at(self, owner) - 2 * <int>self.shared.items[owner]
                if not clearing and self.partners.items[owner] == NONE and growth < least:
                    best, least = owner, growth
    return best


cdef int choose_partners(Summation self) except -1 nogil:
    """Pairs up the nodes, the shortest first. If few share a variable, unrelated ones are paired too."""
    cdef uint32_t place, partner, first_term = 0, pairs = 0, single = NONE
    cdef size_t index
    self.ranking.size = self.partners.size = 0
    for index in range(self.level.size):
        self.ranking.push(size_at(self, index), self.level.items[index])
    self.ranking.sort()
    for index in range(self.level.size):
        self.level.items[index] = self.ranking.item(index)
    link_terms(self)
    self.partners.fill(self.level.size, NONE)
    self.shared.fill(self.level.size, 0)
    for place in range(self.level.size):
        partner = best_partner(self, place, first_term) if self.partners.items[place] == NONE else NONE
        if partner != NONE:
            self.partners.items[place], self.partners.items[partner] = partner, place
            pairs += 1
        first_term += size_at(self, place)
    for place in range(self.level.size if 8 * pairs < self.level.size else 0):
        if self.partners.items[place] == NONE and single == NONE:
            single = place
        elif self.partners.items[place] == NONE:
            self.partners.items[place], self.partners.items[single] = single, place
            single = NONE
    return 0


cdef class Summation:
    def __cinit__(self, Lemmas lemmas):
        self.lemmas, self.terms, self.ranking = lemmas, Flat(), Ranking()
        self.level, self.partners, self.shared = Stack(), Stack(), Stack()
        self.owners, self.rings = Stack(), Stack()

    cdef int add_pair(self, uint32_t one, uint32_t other) except -1 nogil:
        """Derives their sum, and returns its node. It may leave off once the lemmas have failed."""
        with gil:
            raise NotImplementedError

    cdef int add_up(self, Stack nodes) except -1 nogil:
        """Returns the node of their sum, or of a contradiction, or NONE if the lemmas have failed."""
        cdef uint32_t place, partner, node
        cdef size_t kept
        self.level.size = 0
        self.level.extend(nodes.data(), nodes.size)
        while self.level.size > 1:
            choose_partners(self)
            kept = 0
            for place in range(self.level.size):
                node, partner = self.level.items[place], self.partners.items[place]
                if partner > place:
                    if partner != NONE:
                        node = self.add_pair(node, self.level.items[partner])
                    if self.lemmas.refuted:
                        return node
                    if self.lemmas.failed():
                        return NONE
                    self.level.items[kept] = node
                    kept += 1
            self.level.size = kept
        return self.level.items[0]

    cdef int close_node(self) except -1 nogil:
        """Ends a node of the terms that were pushed since the last, in any order, and returns it."""
        cdef uint32_t index, node = self.terms.count()
        self.terms.add(NULL, 0)
        self.ranking.size = 0
        for index in range(self.terms.size_of(node)):
            self.ranking.push(self.terms.at(node)[index], 0)
        self.ranking.sort()
        for index in range(self.terms.size_of(node)):
            self.terms.at(node)[index] = self.ranking.rank(index)
        return node
