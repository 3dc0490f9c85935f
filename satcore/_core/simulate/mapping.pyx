cimport cython
from libc.math cimport ldexp

from satcore._core.state cimport sign_of, variable_of

# Uses from this folder: aig, kernel, levels

cdef uint8_t[3] LEAF_TABLES = [0xF0, 0xCC, 0xAA]
cdef float NO_GATE = 1e30  # the flow of a cut that no instruction computes. It may still lead to one


cdef inline uint8_t choice_table(uint8_t condition, uint8_t then, uint8_t otherwise) noexcept nogil:
    return condition & then | ~condition & otherwise


cdef inline uint8_t row_of(uint8_t table, int row) noexcept nogil:
    return 0 - (table >> row & 1)


cdef uint8_t compose_tables(uint8_t table, const uint8_t* operands) noexcept nogil:
    """The table of a function whose a, b and c have these tables."""
    cdef uint8_t by_c[4]
    cdef int pair
    for pair in range(4):
        by_c[pair] = choice_table(operands[2], row_of(table, 2 * pair + 1), row_of(table, 2 * pair))
    return choice_table(
        operands[0], choice_table(operands[1], by_c[3], by_c[2]), choice_table(operands[1], by_c[1], by_c[0])
    )


cdef void find_matches(Mapping self) noexcept nogil:
    cdef const uint8_t* codes
    cdef uint8_t operands[3]
    cdef uint8_t table
    cdef Match match
    cdef int kind, wiring, index
    for kind in range(gate_tables(&codes)):
        for wiring in range(27):
            match.found, match.code = True, codes[kind]
            match.leaves[0], match.leaves[1], match.leaves[2] = wiring // 9, wiring // 3 % 3, wiring % 3
            for index in range(3):
                operands[index] = LEAF_TABLES[match.leaves[index]]
            table = compose_tables(match.code, operands)
            if not self.matches[table].found:
                match.negated = False
                self.matches[table] = match
                match.negated = True
                self.matches[table ^ 0xFF] = match


cdef bint unite_cuts(const Cut* one, const Cut* other, Cut* united) noexcept nogil:
    """Returns false if the leaves are too many."""
    cdef uint32_t leaf, at = 0, other_at = 0
    united.size = 0
    while at < one.size or other_at < other.size:
        if united.size == 3:
            return False
        if other_at == other.size or at < one.size and one.leaves[at] <= other.leaves[other_at]:
            leaf = one.leaves[at]
            at += 1
        else:
            leaf = other.leaves[other_at]
        other_at += other_at < other.size and other.leaves[other_at] == leaf
        united.leaves[united.size] = leaf
        united.size += 1
    return True


cdef uint8_t table_within(const Cut* part, Signal signal, const Cut* whole) noexcept nogil:
    cdef uint8_t operands[3]
    cdef uint32_t index, at = 0
    for index in range(3):
        while index < part.size and whole.leaves[at] != part.leaves[index]:
            at += 1
        operands[index] = LEAF_TABLES[at]
    return compose_tables(part.table, operands) ^ (0 - sign_of(signal))


cdef void keep_cut(Cuts* cuts, const Cut* cut) noexcept nogil:
    cdef uint32_t index
    for index in range(cuts.count):
        if cuts.cuts[index].size == cut.size and cuts.cuts[index].leaves[0] == cut.leaves[0]:
            if cut.size < 2 or cuts.cuts[index].leaves[1] == cut.leaves[1]:
                if cut.size < 3 or cuts.cuts[index].leaves[2] == cut.leaves[2]:
                    return
    index = cuts.count
    cuts.count = min(cuts.count + 1, <uint32_t>CUTS)
    while index and cuts.cuts[index - 1].flow > cut.flow:
        if index < CUTS:
            cuts.cuts[index] = cuts.cuts[index - 1]
        index -= 1
    if index < CUTS:
        cuts.cuts[index] = cut[0]


cdef inline Cut cut_of(Mapping self, Signal signal, uint32_t index) noexcept nogil:
    """Cut 0 is the node itself."""
    cdef Cut alone
    if index:
        return self.of(variable_of(signal)).cuts[index - 1]
    alone.leaves[0], alone.size, alone.table = variable_of(signal), 1, LEAF_TABLES[0]
    return alone


cdef float flow_of(Mapping self, const Cut* cut, uint32_t level) noexcept nogil:
    """A gate costs a load for each leaf, a store, and about as much again to start."""
    cdef float flow = <float>ldexp(cut.size + 2, -<int>level) if self.matches[cut.table].found else NO_GATE
    cdef uint32_t index
    for index in range(cut.size):
        flow += self.of(cut.leaves[index]).share
    return flow


cdef void find_cuts(Mapping self, Aig aig, uint32_t node, uint32_t level) noexcept nogil:
    cdef Signal left = aig.fanin(node, 0), right = aig.fanin(node, 1)
    cdef uint32_t left_index, right_index
    cdef Cut one, other, cut
    for left_index in range(self.of(variable_of(left)).count + 1):
        one = cut_of(self, left, left_index)
        for right_index in range(self.of(variable_of(right)).count + 1):
            other = cut_of(self, right, right_index)
            if unite_cuts(&one, &other, &cut):
                cut.table = table_within(&one, left, &cut) & table_within(&other, right, &cut)
                cut.flow = flow_of(self, &cut, level)
                keep_cut(self.of(node), &cut)


cdef int count_users(Mapping self, Aig aig) except -1 nogil:
    """Of each node, in the cover that the best cuts make."""
    cdef uint32_t node, index
    self.users.size = 0
    self.users.fill(aig.nodes(), 0)
    for index in range(aig.required.size):
        self.users.items[variable_of(aig.required.items[index])] += 1
    for node in range(aig.nodes() - 1, 0, -1):
        for index in range(self.of(node).cuts[0].size if self.users.items[node] else 0):
            self.users.items[self.of(node).cuts[0].leaves[index]] += 1
    return 0


cdef void choose_again(Mapping self, uint32_t node, uint32_t level) noexcept nogil:
    cdef Cuts* cuts = self.of(node)
    cdef uint32_t index
    for index in range(cuts.count):
        cuts.cuts[index].flow = flow_of(self, &cuts.cuts[index], level)
        if cuts.cuts[index].flow < cuts.cuts[0].flow:
            cuts.cuts[0], cuts.cuts[index] = cuts.cuts[index], cuts.cuts[0]
    cuts.share = cuts.cuts[0].flow / max(self.users.items[node], 1U)


@cython.final
cdef class Mapping:
    def __cinit__(self):
        self.words, self.users = Stack(), Stack()
        find_matches(self)

    cdef int cover(self, Context context, Aig aig, Levels levels) except -1 nogil:
        """Finds the best cut of each gate that is in use. Returns false on a stop."""
        cdef uint32_t node, _
        self.words.size = 0
        self.words.fill(aig.nodes() * (sizeof(Cuts) // sizeof(uint32_t)), 0)
        for node in range(aig.nodes()):
            if levels.fanouts.items[node] and aig.is_gate(node):
                find_cuts(self, aig, node, levels.levels.items[node])
                self.of(node).share = self.of(node).cuts[0].flow / levels.fanouts.items[node]
                context.counters.ticks += 20
                if context.stopping():
                    return False
        for _ in range(2):  # the graph's fanouts were only a guess at the users
            count_users(self, aig)
            for node in range(aig.nodes()):
                choose_again(self, node, levels.levels.items[node])
        return True

    cdef Match match(self, Cut* cut, bint* negated) noexcept nogil:
        """The gate that computes a cut. `negated` tells which leaves are stored negated."""
        cdef uint8_t operands[3]
        cdef uint32_t index
        for index in range(3):
            operands[index] = LEAF_TABLES[index] ^ (0xFF if index < cut.size and negated[index] else 0)
        cdef Match match = self.matches[compose_tables(cut.table, operands)]
        assert match.found
        return match
