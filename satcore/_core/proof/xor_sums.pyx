cimport cython

from satcore._core.state cimport FALSE, NONE, TRUE, negation, positive, sign_of, variable_of

# Uses from this folder: lemmas, summation

cdef enum:
    LONGEST_SHORT = 5  # of a sum that is derived as clauses
    MOST_CASES = 4     # variables that may cancel in such a sum
    LONGEST_GIVEN = 8

cdef enum Form:  # in which the proof has a node
    CLAUSES
    CHAIN
    EXACTLY_ONE  # a clause whose each literal makes the others false by propagation

cdef struct Short:  # an equation
    Named variables[LONGEST_GIVEN]
    uint32_t size
    bint odd

cdef enum Use:  # of its clauses
    ADD
    DELETE


# Short equations

cdef void toggle_variable(Short* equation, Named literal) noexcept nogil:
    cdef uint32_t index
    if literal <= FALSE:
        equation.odd ^= literal == TRUE
        return
    equation.odd ^= sign_of(literal)
    for index in range(equation.size):
        if variable_of(equation.variables[index]) == variable_of(literal):
            equation.size -= 1
            equation.variables[index] = equation.variables[equation.size]
            return
    equation.variables[equation.size] = positive(variable_of(literal))
    equation.size += 1


cdef Short even_parity(Named first, Named second, Named third) noexcept nogil:
    cdef Short equation
    equation.size = equation.odd = 0
    toggle_variable(&equation, first)
    toggle_variable(&equation, second)
    toggle_variable(&equation, third)
    return equation


cdef int write_short(Lemmas lemmas, Short equation, Use use, Short* cases) except -1 nogil:
    """A clause against each pattern of the wrong parity. `cases` has variables to split on, or is NULL."""
    cdef uint32_t index, pattern
    cdef bint odd
    for pattern in range(1U << equation.size):
        lemmas.clause.size, odd = 0, False
        for index in range(equation.size):
            lemmas.clause.push(equation.variables[index] | pattern >> index & 1)
            odd ^= pattern >> index & 1
        if odd != equation.odd and cases:
            lemmas.derive(cases.variables, cases.size)
        elif odd != equation.odd:
            lemmas.write(use == DELETE)
    return 0


cdef void add_case(Short* cases, Short* equation, Named literal) noexcept nogil:
    """Adds a variable to split on, unless one of the two has it."""
    cdef uint32_t index
    for index in range(equation.size):
        if variable_of(equation.variables[index]) == variable_of(literal):
            return
    for index in range(cases.size):
        if variable_of(cases.variables[index]) == variable_of(literal):
            return
    toggle_variable(cases, literal)


cdef Short short_of(XorSums self, uint32_t node) noexcept nogil:
    cdef Short equation = even_parity(FALSE, FALSE, FALSE)
    cdef uint32_t index
    for index in range(self.terms.size_of(node)):
        toggle_variable(&equation, self.terms.at(node)[index])
    equation.odd = self.parities.items[node]
    return equation


# Chains

cdef inline Named prefix_parity(XorSums self, uint32_t node, uint32_t length) noexcept nogil:
    """The parity of a chain's first variables."""
    if length < 2:
        return variable_at(self, node, 0) if length else FALSE
    return self.links.items[node] + 2 * (length - 2)


cdef int write_links(XorSums self, uint32_t node, Use use) except -1 nogil:
    """Writes the equations of a chain's links. Each one defines its first variable."""
    cdef uint32_t length
    cdef Named variable
    for length in range(2, self.terms.size_of(node) + 1):
        variable = variable_at(self, node, length - 1)
        write_short(
            self.lemmas,
            even_parity(prefix_parity(self, node, length), prefix_parity(self, node, length - 1), variable),
            use,
            NULL,
        )
    return 0


cdef int start_chain(XorSums self, uint32_t node) except -1 nogil:
    self.forms.items[node] = CHAIN
    self.links.items[node] = self.lemmas.fresh(max(self.terms.size_of(node), 1U) - 1)
    return write_links(self, node, ADD)


cdef inline Named conclusion(XorSums self, uint32_t node) noexcept nogil:
    return prefix_parity(self, node, self.terms.size_of(node)) ^ (not self.parities.items[node])


cdef int conclude_xor_node(XorSums self, uint32_t node, const Named* cases, size_t count) except -1 nogil:
    return self.lemmas.begin(conclusion(self, node), FALSE, FALSE) and self.lemmas.derive(cases, count)


cdef int conclude_exactly_one(XorSums self, uint32_t node) except -1 nogil:
    """Whichever literal is true, it settles the whole chain."""
    cdef uint32_t index, deleting
    for deleting in range(2):
        for index in range(self.terms.size_of(node)):
            self.lemmas.begin(conclusion(self, node), negation(self.terms.at(node)[index]), FALSE)
            self.lemmas.write(deleting)
        if not deleting:
            conclude_xor_node(self, node, NULL, 0)
    return 0


cdef int as_chain(XorSums self, uint32_t node) except -1 nogil:
    """Returns the node, or a new one in its place."""
    cdef uint32_t index, size = self.terms.size_of(node)
    if self.forms.items[node] == CHAIN:
        return node
    for index in range(size):
        self.terms.literals.push(self.terms.at(node)[index])
    cdef uint32_t chain = close_xor_node(self, self.parities.items[node], CHAIN)
    start_chain(self, chain)
    if self.forms.items[node] == EXACTLY_ONE:
        conclude_exactly_one(self, chain)
    elif size > 1:  # the others then follow from the equation, and from the chain
        conclude_xor_node(self, chain, self.terms.at(chain), size - 1)
    drop_xor_node(self, node)
    return chain


cdef int add_chains(XorSums self, uint32_t one, uint32_t other, uint32_t total) except -1 nogil:
    """`passed` counts the variables of each that are behind."""
    cdef uint32_t[3] nodes = [one, other, total]
    cdef uint32_t[3] passed = [0, 0, 0]
    cdef Named[3] prefixes = [FALSE, FALSE, FALSE]
    cdef Short cases, now, before = even_parity(FALSE, FALSE, FALSE)
    cdef Named variable
    cdef uint32_t side
    start_chain(self, total)
    while passed[0] + passed[1] < self.terms.size_of(one) + self.terms.size_of(other):
        variable = min(variable_at(self, one, passed[0]), variable_at(self, other, passed[1]))
        for side in range(3):
            passed[side] += variable_at(self, nodes[side], passed[side]) == variable
            prefixes[side] = prefix_parity(self, nodes[side], passed[side])
        now, cases = even_parity(prefixes[0], prefixes[1], prefixes[2]), even_parity(FALSE, FALSE, FALSE)
        add_case(&cases, &now, variable)
        for side in range(3):  # one that has cancelled is still needed, to reach the prefixes before
            add_case(&cases, &now, prefixes[side])
        write_short(self.lemmas, now, ADD, &cases)
        write_short(self.lemmas, before, DELETE, NULL)
        before = now
    conclude_xor_node(self, total, NULL, 0)
    return write_short(self.lemmas, before, DELETE, NULL)


# Nodes

cdef int close_xor_node(XorSums self, bint odd, Form form) except -1 nogil:
    self.parities.push(odd)
    self.forms.push(form)
    self.links.push(NONE)
    return self.close_node()


cdef int drop_xor_node(XorSums self, uint32_t node) except -1 nogil:
    """Takes a node out of the proof, unless it is kept."""
    if node < self.kept:
        return 0
    if self.forms.items[node] == CHAIN:
        return write_links(self, node, DELETE)
    return write_short(self.lemmas, short_of(self, node), DELETE, NULL)


cdef int close_sum(XorSums self, uint32_t one, uint32_t other, Short* cancelled) except -1 nogil:
    """Makes its node. Of the variables that cancel, it notes enough to tell that they are too many."""
    cdef uint32_t left = 0, right = 0
    cdef Named variable
    while left + right < self.terms.size_of(one) + self.terms.size_of(other):
        variable = min(variable_at(self, one, left), variable_at(self, other, right))
        if variable_at(self, one, left) != variable_at(self, other, right):
            self.terms.literals.push(variable)
        elif cancelled.size <= MOST_CASES:
            toggle_variable(cancelled, variable)
        left += variable_at(self, one, left) == variable
        right += variable_at(self, other, right) == variable
    return close_xor_node(self, self.parities.items[one] ^ self.parities.items[other], CLAUSES)


cdef void keep_nodes(XorSums self, uint32_t count) noexcept nogil:
    self.parities.size = self.forms.size = self.links.size = count
    self.terms.starts.size = count + 1
    self.terms.literals.size = self.terms.starts.last()


@cython.final
cdef class XorSums(Summation):
    def __cinit__(self, Lemmas lemmas):
        self.parities, self.forms, self.links = Stack(), Stack(), Stack()

    cdef int add_given(self, Stack literals, bint exactly_one) except -1 nogil:
        """Returns its node. Of the literals, an even number are true, or else exactly one is."""
        cdef bint odd = exactly_one
        cdef size_t index
        assert exactly_one or literals.size <= LONGEST_GIVEN
        for index in range(literals.size):
            odd ^= sign_of(literals.items[index])
        self.terms.literals.extend(literals.data(), literals.size)
        self.kept += 1
        return close_xor_node(self, odd, EXACTLY_ONE if exactly_one else CLAUSES)

    cdef int add_pair(self, uint32_t one, uint32_t other) except -1 nogil:
        cdef Short cancelled = even_parity(FALSE, FALSE, FALSE)
        cdef uint32_t total = close_sum(self, one, other, &cancelled)
        cdef bint are_short = self.forms.items[one] == self.forms.items[other] == CLAUSES
        if are_short and self.terms.size_of(total) <= LONGEST_SHORT and cancelled.size <= MOST_CASES:
            cancelled.size -= cancelled.size > 0  # one equation implies the last, and the other fails
            write_short(self.lemmas, short_of(self, total), ADD, &cancelled)
        else:
            one = as_chain(self, one)
            other = as_chain(self, other)
            add_chains(self, one, other, total)
        drop_xor_node(self, one)
        drop_xor_node(self, other)
        return total

    cdef int prove_sum(self, Stack nodes) except -1 nogil:
        """Returns a node that is kept, or NONE if that would take more than is left, or on a stop."""
        cdef uint32_t total, count = self.terms.count()
        self.lemmas.limit = self.left
        self.lemmas.start(True)
        total = self.add_up(nodes)
        keep_nodes(self, count)
        self.left.lemmas -= min(self.left.lemmas, self.lemmas.size.lemmas)
        self.lemmas.start(False)
        if total != NONE:
            total = self.add_up(nodes)
            self.left.variables -= min(self.left.variables, self.lemmas.size.variables)
        self.kept = self.terms.count()
        return total

    cdef int restate(self, uint32_t node) except -1 nogil:
        """After `prove_sum`. A given equation is in the proof only as clauses of the input, which may go."""
        if self.forms.items[node] == CLAUSES:
            write_short(self.lemmas, short_of(self, node), ADD, NULL)
        return 0
