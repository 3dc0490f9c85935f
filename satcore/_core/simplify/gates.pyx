cimport cython
from libc.stdint cimport int8_t

from satcore._core.state cimport (
    FIRST_CLAUSE, GARBAGE, IN_A_FAMILY, LEARNED, NONE, Clause, WatchList, literals_of, negation, positive,
    scramble, sign_of, variable_of
)

# Uses from this folder: families

cdef enum:
    LARGEST_XOR = 5    # variables, with the output
    MOST_BRANCHES = 8  # under one condition and output; the gates are all their pairs
    LONGEST_SIDE = 32  # with more clauses of one sign, a variable is only checked for an AND

cdef struct Branch:  # under the condition, the output equals the value
    Literal condition
    Literal output
    Literal value


cdef inline bint is_wanted(Extractor self, Variable output) noexcept nogil:
    return self.wanted == NONE or self.wanted == output


cdef inline int open_gate(Extractor self, GateKind kind, uint32_t arity, Literal output) except -1 nogil:
    self.gates.push(arity << ARITY_SHIFT | kind)
    return self.gates.push(output)


# AND gates

cdef inline uint32_t binary_degree(Context context, Literal literal) noexcept nogil:
    """How many literals a watched binary clause forbids beside this one."""
    cdef WatchList* watchers = &context.watches.lists[negation(literal)]
    return watchers.middle - watchers.start


cdef bint exclude_each_other(Context context, Literal one, Literal other) noexcept nogil:
    if binary_degree(context, one) > binary_degree(context, other):
        one, other = other, one
    cdef WatchList* watchers = &context.watches.lists[negation(one)]
    cdef uint32_t index
    context.counters.ticks += 1 + binary_degree(context, one) // 16
    for index in range(watchers.start, watchers.middle):
        if context.watches.pool[index] == negation(other):
            return True
    return False


cdef void mark_excluded(Context context, Side* side, int8_t mark) noexcept nogil:
    """Marks what the side's binary clauses forbid beside the negation of its pivot."""
    cdef Clause* clause
    cdef uint32_t index
    for index in range(side.size):
        clause = context.arena.at(side.clauses[index])
        if clause.size == 2:
            context.marks[negation(literals_of(clause)[0] ^ literals_of(clause)[1] ^ side.pivot)] = mark


cdef inline bint excludes(Extractor self, Context context, Literal output, Literal other) noexcept nogil:
    """Whether a binary clause forbids both. In a detached formula, `mark_excluded` must come first."""
    return exclude_each_other(context, output, other) if self.wanted == NONE else context.marks[other]


cdef int extract_and(Extractor self, Context context, Clause* clause, Literal output) except -1 nogil:
    """A literal that excludes each other one of its clause is the AND of their negations."""
    cdef Literal* literals = literals_of(clause)
    cdef uint32_t index
    for index in range(clause.size):
        if literals[index] != output and not excludes(self, context, output, literals[index]):
            return False
    open_gate(self, AND_GATE, clause.size - 1, output)
    for index in range(clause.size):
        if literals[index] != output:
            self.gates.push(negation(literals[index]))
    return True


cdef void note_rivals(Extractor self, size_t first, bint in_a_family) noexcept nogil:
    """Marks the last ANDs as reversible: their clause has another reading, and one of them is chance."""
    cdef size_t offset, other, words = words_of(<Gate*>&self.gates.items[first])
    cdef uint32_t place
    cdef Gate* gate
    cdef Gate* rival
    offset = first
    while offset < self.gates.size:
        gate, other = <Gate*>&self.gates.items[offset], first
        while other < self.gates.size:
            rival = <Gate*>&self.gates.items[other]
            for place in range(min(arity_of(gate), <uint32_t>MOST_SWAPS)):
                if in_a_family or inputs_of(gate)[place] == negation(rival.output):
                    gate.shape |= 1 << (SWAPS_SHIFT + place)
            other += words
        offset += words


cdef int extract_all_ands(Extractor self, Context context, uint64_t end) except -1 nogil:
    """Returns false if the budget ends."""
    cdef Reference reference = FIRST_CLAUSE
    cdef Clause* clause
    cdef uint32_t index, found
    cdef size_t first
    while reference < context.arena.end():
        if context.out_of_ticks(end):
            return False
        clause = context.arena.at(reference)
        if not clause.flags & (GARBAGE | LEARNED) and clause.size <= LARGEST_ARITY + 1:
            context.counters.ticks += clause.size
            first, found = self.gates.size, 0
            for index in range(clause.size):
                if binary_degree(context, literals_of(clause)[index]) >= clause.size - 1:
                    found += extract_and(self, context, clause, literals_of(clause)[index])
            if found > 1 or found and clause.flags & IN_A_FAMILY:
                note_rivals(self, first, clause.flags & IN_A_FAMILY)
            clause.flags &= ~IN_A_FAMILY
        reference = context.arena.after(reference)
    return True


cdef int extract_and_for(Extractor self, Context context, Side* output, Side* other) except -1 nogil:
    cdef uint32_t index
    mark_excluded(context, other, 1)
    for index in range(output.size):
        if extract_and(self, context, context.arena.at(output.clauses[index]), output.pivot):
            break
    mark_excluded(context, other, 0)
    return self.gates.size > 0


# XOR and if-then-else gates, from families of clauses

cdef int add_xors(Extractor self, Family* family, int parity) except -1 nogil:
    """The clauses do not tell which variable is the output, so each is taken to be."""
    cdef uint32_t output, index
    for output in range(family.size):
        if is_wanted(self, family.variables[output]):
            open_gate(self, XOR_GATE, family.size - 1, positive(family.variables[output]) | parity)
            for index in range(family.size):
                if index != output:
                    self.gates.push(positive(family.variables[index]))
    return 0


cdef int add_branch(Extractor self, Literal condition, Literal output, Literal value) except -1 nogil:
    """Its output is made positive."""
    if is_wanted(self, variable_of(output)):
        self.branches.push(condition)
        self.branches.push(output ^ sign_of(output))
        self.branches.push(value ^ sign_of(output))
    return 0


cdef inline bint has_pattern(Family* family, uint32_t pattern) noexcept nogil:
    return family.patterns[0] >> pattern & 1


cdef inline Literal falsified_by(Family* family, uint32_t pattern, uint32_t index) noexcept nogil:
    """The negation of one literal of the clause with that pattern."""
    return negation(positive(family.variables[index]) | (pattern >> index & 1))


cdef int add_branches(Extractor self, Family* family) except -1 nogil:
    """(¬c ∨ a ∨ ¬b) and (¬c ∨ ¬a ∨ b) say that under the condition c, a equals b."""
    cdef uint32_t pattern, shared, one, other
    cdef Literal condition, first, second
    for shared in range(3):
        one, other = (shared + 1) % 3, (shared + 2) % 3
        for pattern in range(8):
            if pattern >> one & 1:  # the pair is found from its other clause
                continue
            if has_pattern(family, pattern) and has_pattern(family, pattern ^ 1 << one ^ 1 << other):
                condition = falsified_by(family, pattern, shared)
                first, second = positive(family.variables[one]), falsified_by(family, pattern, other)
                add_branch(self, condition, first, second)
                add_branch(self, condition, second, first)
    return 0


cdef int pair_branches(Extractor self, Context context) except -1 nogil:
    """Two branches for one output under opposite conditions make an if-then-else."""
    cdef Branch* branches = <Branch*>self.branches.data()
    cdef size_t index, earlier, first = 0
    cdef Branch then, otherwise
    cdef uint64_t key
    self.branches_by_key.size = 0
    for index in range(self.branches.size // 3):
        key = <uint64_t>variable_of(branches[index].condition) << 32 | branches[index].output
        self.branches_by_key.push(<uint32_t>scramble(key), <uint32_t>index)
    self.branches_by_key.sort()
    context.counters.ticks += self.branches.size
    for index in range(self.branches_by_key.size):
        if self.branches_by_key.rank(index) != self.branches_by_key.rank(first):
            first = index
        if index - first >= MOST_BRANCHES:
            continue
        then = branches[self.branches_by_key.item(index)]
        for earlier in range(first, index):
            otherwise = branches[self.branches_by_key.item(earlier)]
            if then.condition == negation(otherwise.condition) and then.output == otherwise.output:
                open_gate(self, IF_THEN_ELSE_GATE, 3, then.output)
                self.gates.push(then.condition)
                self.gates.push(then.value)
                self.gates.push(otherwise.value)
    return 0


cdef int extract_from_families(Extractor self, Context context) except -1 nogil:
    cdef size_t first, found, index = 0
    cdef Family family
    self.branches.size = 0
    while index < self.families.size:
        if context.stopping():
            return 0
        first, found = index, self.gates.size + self.branches.size
        index = read_family(context, self.families, index, &family)
        if parity_of(&family) >= 0:
            add_xors(self, &family, parity_of(&family))
        elif family.size == 3:
            add_branches(self, &family)
        if self.wanted == NONE and self.gates.size + self.branches.size > found:
            for first in range(first, index):
                context.arena.at(self.families.item(first)).flags |= IN_A_FAMILY
    return pair_branches(self, context)


cdef int add_short_clauses(Extractor self, Context context, Side* side) except -1 nogil:
    cdef uint32_t index
    for index in range(side.size):
        if 3 <= context.arena.at(side.clauses[index]).size <= LARGEST_XOR:
            add_member(context, self.families, side.clauses[index])
    return 0


@cython.final
cdef class Extractor:
    def __cinit__(self):
        self.gates, self.branches = Stack(), Stack()
        self.families, self.branches_by_key = Ranking(), Ranking()

    cdef int extract_equivalences(self, Context context) except -1 nogil:
        """Each is an XOR of one input. A gate that loses an input to a unit or a merge becomes one."""
        cdef uint32_t[::1] pool = context.watches.pool
        cdef WatchList* implied
        cdef WatchList* implying
        cdef Variable variable
        cdef uint32_t index
        for variable in range(1, context.variables):
            implied = &context.watches.lists[negation(positive(variable))]
            implying = &context.watches.lists[positive(variable)]
            for index in range(implied.start, implied.middle):
                context.marks[pool[index]] = 1
            for index in range(implying.start, implying.middle):
                if context.marks[negation(pool[index])]:
                    open_gate(self, XOR_GATE, 1, positive(variable))
                    self.gates.push(negation(pool[index]))
            for index in range(implied.start, implied.middle):
                context.marks[pool[index]] = 0
        context.counters.ticks += context.variables + context.watches.binaries // 2
        return 0

    cdef int extract_all(self, Context context, uint64_t end) except -1 nogil:
        """The budget bounds the search for ANDs. Returns whether it has found every gate."""
        self.wanted = NONE
        rank_families(context, self.families, LARGEST_XOR)
        extract_from_families(self, context)
        self.families.release()
        self.branches.release()
        self.branches_by_key.release()
        return extract_all_ands(self, context, end)

    cdef int extract_for(self, Context context, Side* one, Side* other) except -1 nogil:
        """Returns whether `gates` now starts with one for this variable. An equivalence is an AND."""
        self.wanted = variable_of(one.pivot)
        self.gates.size = self.families.size = 0
        context.counters.ticks += one.size + other.size
        if extract_and_for(self, context, one, other) or extract_and_for(self, context, other, one):
            return True
        if min(one.size, other.size) < 2 or max(one.size, other.size) > LONGEST_SIDE:
            return False
        add_short_clauses(self, context, one)
        add_short_clauses(self, context, other)
        self.families.sort()
        extract_from_families(self, context)
        return self.gates.size > 0


# From a gate back to its clauses

cdef int encode_branch(Flat clauses, Literal condition, Literal output, Literal value) except -1 nogil:
    cdef Literal literals[3]
    cdef uint32_t sign
    for sign in range(2):
        literals[0], literals[1], literals[2] = output ^ sign, negation(value ^ sign), negation(condition)
        clauses.add(literals, 3)
    return 0


cdef int encode_and(Flat clauses, Literal output, Literal* inputs, uint32_t arity) except -1 nogil:
    cdef uint32_t index
    for index in range(arity):
        clauses.literals.push(negation(output))
        clauses.add(&inputs[index], 1)
    clauses.literals.push(output)
    for index in range(arity):
        clauses.literals.push(negation(inputs[index]))
    return clauses.add(NULL, 0)


cdef int encode_xor(Flat clauses, Literal output, Literal* inputs, uint32_t arity) except -1 nogil:
    cdef Literal literals[LARGEST_XOR]
    cdef uint32_t index, signs, sign
    for signs in range(1U << arity):
        literals[0] = negation(output)
        for index in range(arity):
            sign = signs >> index & 1
            literals[index + 1] = inputs[index] ^ sign
            literals[0] ^= sign
        clauses.add(literals, arity + 1)
    return 0


cdef int encode_table(Flat clauses, Gate* gate) except -1 nogil:
    cdef uint32_t index, place, cube
    for index in range(cube_count(gate)):
        cube = cubes_of(gate)[index]
        clauses.literals.push(gate.output if cube & CUBE_VALUE else negation(gate.output))
        for place in range(arity_of(gate)):
            if literal_in_cube(gate, cube, place) != TRUE:
                clauses.literals.push(negation(literal_in_cube(gate, cube, place)))
        clauses.add(NULL, 0)
    return 0


cdef int encode_gate(Gate* gate, Flat clauses) except -1 nogil:
    """Replaces `clauses` by the gate's. Each has the output or its negation first."""
    cdef Literal* inputs = inputs_of(gate)
    clauses.clear()
    if kind_of(gate) == AND_GATE:
        return encode_and(clauses, gate.output, inputs, arity_of(gate))
    if kind_of(gate) == XOR_GATE:
        return encode_xor(clauses, gate.output, inputs, arity_of(gate))
    if kind_of(gate) == TABLE_GATE:
        return encode_table(clauses, gate)
    encode_branch(clauses, inputs[0], gate.output, inputs[1])
    return encode_branch(clauses, negation(inputs[0]), gate.output, inputs[2])
