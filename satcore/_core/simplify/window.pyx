"""A few of the formula's clauses, for the inner solver to answer questions about.

Every clause of a window is implied by propagation in the formula, so whatever the inner solver learns
is valid in the proof. The root must be propagated, so that an unsatisfied clause keeps two literals.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.proof cimport trace_clause, trace_deletion
from satcore._core.state cimport Context, Flat, Literal, Stack, Variable, positive, sign_of, variable_of

# Uses from this folder: inner

cdef enum:
    CONFLICTS = 200  # for one question


@cython.final
cdef class Window:
    cdef Context context
    cdef InnerSolver inner
    cdef Flat clauses    # in inner literals
    cdef Stack outer     # by inner variable, from 1, in the order in which they came
    cdef Stack inner_of  # by outer variable, or 0
    cdef uint32_t first_lemma  # the inner solver's first learned clause

    def __cinit__(self, Context context):
        self.context, self.inner, self.clauses = context, InnerSolver(), Flat()
        self.outer, self.inner_of = Stack(), Stack()

    cdef int clear(self) except -1 nogil:
        if not self.inner_of.size:
            self.inner_of.fill(self.context.variables, 0)
        while self.outer.size:
            self.inner_of.items[self.outer.pop()] = 0
        self.clauses.clear()
        return self.outer.push(0)

    cdef int inner_literal(self, Literal literal) except -1 nogil:
        """Takes in its variable, if that is new."""
        cdef Variable variable = variable_of(literal)
        if not self.inner_of.items[variable]:
            self.outer.push(variable)
            self.inner_of.items[variable] = <Variable>self.outer.size - 1
        return positive(self.inner_of.items[variable]) | sign_of(literal)

    cdef int take_clause(self, const Literal* literals, uint32_t size) except -1 nogil:
        cdef uint32_t index
        self.context.counters.ticks += 1
        for index in range(size):
            if self.context.trail.values[literals[index]] > 0:
                return 0
        for index in range(size):
            if not self.context.trail.values[literals[index]]:
                self.clauses.literals.push(self.inner_literal(literals[index]))
        return self.clauses.add(NULL, 0)

    cdef int load(self) except -1 nogil:
        """Starts the inner solver afresh on all the clauses taken so far."""
        cdef uint32_t clause
        self.inner.reset(<uint32_t>self.outer.size)
        for clause in range(self.clauses.count()):
            self.inner.add_clause(self.clauses.at(clause), self.clauses.size_of(clause))
        self.first_lemma = <uint32_t>self.inner.clauses.size
        return 0

    cdef int ask(self, Literal first, Literal second) except -1 nogil:
        """Whether two inner literals can both hold. Returns an Answer."""
        cdef int answer = self.inner.solve(first, second, CONFLICTS)
        self.context.counters.ticks += self.inner.ticks
        self.inner.ticks = 0
        return answer

    cdef int trace_lemmas(self, bint deleting) except -1 nogil:
        """A unit is never deleted: checkers differ in what they make of that."""
        cdef uint32_t index, reference = self.first_lemma
        while reference < self.inner.clauses.size and self.context.proof.enabled:
            self.context.clause.size = 0
            for index in range(self.inner.at(reference).size):
                self.context.clause.push(self.outer_literal(inner_literals(self.inner.at(reference))[index]))
            if not deleting:
                trace_clause(self.context, self.context.clause.data(), self.context.clause.size)
            elif self.context.clause.size > 1:
                trace_deletion(self.context, self.context.clause.data(), self.context.clause.size)
            reference = self.inner.after(reference)
        return 0

    cdef inline Literal outer_literal(self, Literal literal) noexcept nogil:
        return positive(self.outer.items[variable_of(literal)]) | sign_of(literal)
