"""Splits a wide disjunction at the output of a circuit, as in a miter or a bounded model check.

The search then refutes one disjunct at a time, and each becomes a unit that helps with the rest: see
`search/disjuncts.pyx`. That only steers decisions, so a wrong guess here costs nothing but time.

The disjunction is a tree of gates in any encoding. Its root is a clause that defines none of its variables.
A literal is a gate of the tree if only its parent's definition and its own have it. Its *children* are the
literals that are in every clause of its negation.
"""

cimport cython
from libc.stdint cimport int8_t, uint32_t, uint64_t

from satcore._core.state cimport (
    DETACHED, FIRST_CLAUSE, GARBAGE, LEARNED, NONE, QUERIED, Clause, Context, Literal, Ranking, Reference,
    Stack, Variable, literals_of, negation, positive, variable_of
)

# Uses from this folder: occurrences, technique

cdef enum:
    LARGEST_DEFINITION = 12  # clauses of one sign
    MOST_CLAUSES_READ = 200
    ROOT_CLAUSES = 4
    FEWEST_DISJUNCTS = 6
    MOST_PASSES = 30  # over the formula. A long clause is read again for each of its literals

cdef double LEAD = 2.5  # of the widest disjunction over the next
cdef double CIRCUIT_LEAD = 1.3


@cython.final
cdef class OutputTree:
    cdef Context context
    cdef Stack waiting    # literals of the tree at hand, each with the variable of its parent
    cdef Stack disjuncts  # its leaves, and the gates that are no plain ORs
    cdef Stack definition
    cdef Stack in_a_tree  # by variable
    cdef uint64_t end     # in ticks

    def __cinit__(self, Context context):
        self.context, self.waiting, self.disjuncts, self.in_a_tree = context, Stack(), Stack(), Stack()
        self.definition = Stack()
        self.end = context.counters.ticks + MOST_PASSES * context.formula_words()

    cdef inline Clause* clause_of(self, Literal literal, uint32_t index) noexcept nogil:
        cdef Clause* clause = self.context.arena.at(occurrence(self.context, literal, index))
        self.context.counters.ticks += 1 + clause.size // 16
        return clause

    cdef void mark_variables(self, Clause* clause, int8_t mark) noexcept nogil:
        cdef uint32_t index
        for index in range(clause.size):
            self.context.marks[positive(variable_of(literals_of(clause)[index]))] = mark

    cdef uint32_t count_marked(self, Clause* clause) noexcept nogil:
        cdef uint32_t index, count = 0
        for index in range(clause.size):
            count += self.context.marks[positive(variable_of(literals_of(clause)[index]))]
        return count

    cdef bint is_root(self, Clause* clause) noexcept nogil:
        """A definition has a clause of the other sign that shares a second variable with it."""
        cdef uint32_t index, at, count
        cdef bint defines = False
        cdef Literal opposite
        self.mark_variables(clause, 1)
        for index in range(clause.size):
            opposite = negation(literals_of(clause)[index])
            count = count_occurrences(self.context, opposite)
            if defines or self.context.out_of_ticks(self.end):
                break
            for at in range(0 if count > MOST_CLAUSES_READ else count):
                defines = self.count_marked(self.clause_of(opposite, at)) > 1
                if defines:
                    break
        self.mark_variables(clause, 0)
        return not defines

    cdef int read_definition(self, Literal literal) except -1 nogil:
        """The clauses of its negation, but for binary ones, which the search may have learned."""
        cdef uint32_t index, count = count_occurrences(self.context, negation(literal))
        self.definition.size = 0
        for index in range(count if count <= MOST_CLAUSES_READ else 0):
            if self.clause_of(negation(literal), index).size > 2:
                self.definition.push(occurrence(self.context, negation(literal), index))
        return 0 < self.definition.size <= LARGEST_DEFINITION

    cdef int count_users(self, Literal literal, Variable parent) except -1 nogil:
        """Its long clauses outside its own definition and its parent's. NONE if it has no definition."""
        cdef uint32_t index, at, users = 0, count = count_occurrences(self.context, literal)
        cdef bint is_user
        cdef Clause* clause
        if count > MOST_CLAUSES_READ or not self.read_definition(literal):
            return NONE
        for index in range(self.definition.size):
            self.mark_variables(self.context.arena.at(self.definition.items[index]), 1)
        for index in range(count):
            clause = self.clause_of(literal, index)
            is_user = clause.size > 2 and self.count_marked(clause) < clause.size
            for at in range(clause.size if is_user else 0):
                is_user &= variable_of(literals_of(clause)[at]) != parent
            users += is_user
        for index in range(self.definition.size):
            self.mark_variables(self.context.arena.at(self.definition.items[index]), 0)
        return users

    cdef int take_children(self, Literal literal) except -1 nogil:
        """From the definition that was read last."""
        cdef int8_t count = <int8_t>self.definition.size
        cdef Clause* clause
        cdef Literal other
        cdef uint32_t index, at
        cdef int change
        for change in range(1, -2, -2):
            for index in range(self.definition.size):
                clause = self.context.arena.at(self.definition.items[index])
                for at in range(clause.size):
                    other = literals_of(clause)[at]
                    self.context.marks[other] += change
                    if self.context.marks[other] == count and other != negation(literal):
                        self.waiting.push(other)
                        self.waiting.push(variable_of(literal))
        return 0

    cdef int grow(self, Clause* root) except -1 nogil:
        """A gate that a unit has made true leaves several clauses, of which the root is only one."""
        cdef uint32_t index, most_users = ROOT_CLAUSES if root.size > 2 else 0
        cdef Variable parent
        cdef Literal literal
        self.disjuncts.size = 0
        for index in range(root.size):
            self.waiting.push(literals_of(root)[index])
            self.waiting.push(NONE)
        while self.waiting.size and not self.context.out_of_ticks(self.end):
            parent = self.waiting.pop()
            literal = self.waiting.pop()
            if self.in_a_tree.items[variable_of(literal)]:
                continue
            if <uint32_t>self.count_users(literal, parent) > (most_users if parent == NONE else 0):
                self.disjuncts.push(literal)
                continue
            self.in_a_tree.items[variable_of(literal)] = True
            self.take_children(literal)
            if self.definition.size > 1:
                self.disjuncts.push(literal)
        return 0

    cdef int find_widest(self, Stack widest) except -1 nogil:
        """Leaves it empty unless one stands out: many wide disjunctions are constraints, and no outputs."""
        cdef Reference reference = FIRST_CLAUSE
        cdef size_t runner_up = 0
        cdef Clause* clause
        self.in_a_tree.fill(self.context.variables, False)
        while reference < self.context.arena.end() and not self.context.out_of_ticks(self.end):
            clause = self.context.arena.at(reference)
            reference = self.context.arena.after(reference)
            if clause.flags & (LEARNED | GARBAGE):
                continue
            if not self.in_a_tree.items[variable_of(literals_of(clause)[0])] and self.is_root(clause):
                self.grow(clause)
                if self.disjuncts.size > widest.size:
                    widest.swap(self.disjuncts)
                runner_up = max(runner_up, self.disjuncts.size)
        cdef double lead = CIRCUIT_LEAD if self.context.schedule.is_circuit else LEAD
        if widest.size < FEWEST_DISJUNCTS or widest.size < lead * runner_up:
            widest.size = 0
        return 0


@cython.final
cdef class OutputSplitting(Technique):
    def __cinit__(self):
        self.form, self.urgent, self.keeps_gates = DETACHED, True, True
        self.share, self.passes = 0.02, 2

    cdef bint prepare(self, Context context) noexcept nogil:
        """Only once, before elimination has blurred the gates. With threads, the leader alone splits."""
        if self.account.runs or context.counters.eliminated or context.exchange.following():
            return False
        return not (context.presumed_easy() or context.intake.has_objective or context.query.priorities.size)

    cdef int run(self, Context context, Budget* budget) except -1 with gil:
        cdef OutputTree tree = OutputTree(context)
        cdef Stack disjuncts = context.query.disjuncts
        cdef Ranking in_order = Ranking()
        cdef size_t index
        with nogil:
            if list_occurrences(context, NONE):
                tree.find_widest(disjuncts)
            for index in range(disjuncts.size):
                in_order.push(disjuncts.items[index], 0)
            in_order.sort()
            for index in range(disjuncts.size):
                disjuncts.items[index] = in_order.rank(index)
                context.flags[variable_of(disjuncts.items[index])] |= QUERIED
        context.counters.disjuncts += disjuncts.size
        return 0
