"""Finds an *independent support*: shown variables that determine all the other shown ones.

By Padoa's method, a set defines a variable if two models that agree on the set cannot differ in it. So
this searches two copies of the clauses, with a selector for each variable that makes its copies equal
(Lagniez, Lonca and Marquis, IJCAI 2016; Soos and Meel, ICCAD 2022).
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t, uint64_t

from satcore._core.loop cimport search, set_assumptions
from satcore._core.search cimport load_pending
from satcore._core.state cimport (
    CONFLICT_LIMIT, LARGEST_NUMBER, RUNNING, UNSATISFIABLE, Context, Ranking, Stack, magnitude
)

# Uses from this folder: problem

cdef enum:
    CONFLICTS_PER_DEFINITION = 300


@cython.final
cdef class Support:
    cdef Problem problem
    cdef Context context
    cdef uint32_t size       # variable v has the copy v + size, and the selector v + 2 * size
    cdef Stack occurrences   # by variable
    cdef Ranking candidates  # the rarest first, which tend to be the outputs of gates
    cdef Stack assumptions

    def __cinit__(self, Problem problem, Context main):
        self.problem, self.context, self.size = problem, new_scratch(main), problem.variables()
        self.occurrences, self.candidates, self.assumptions = Stack(), Ranking(), Stack()
        self.context.settings.plain = True

    cdef int copy_clauses(self) except -1 nogil:
        cdef size_t index
        cdef int32_t literal
        self.occurrences.fill(self.size + 1, 0)
        self.context.intake.pending.extend(self.problem.clauses.data(), self.problem.clauses.size)
        for index in range(self.problem.clauses.size):
            literal = <int32_t>self.problem.clauses.items[index]
            self.occurrences.items[magnitude(literal)] += 1
            literal += <int32_t>self.size * ((literal > 0) - (literal < 0))
            self.context.intake.pending.push(<uint32_t>literal)
        return 0

    cdef int join_copies(self, uint32_t variable, bint has_selector) except -1 nogil:
        cdef int32_t sign
        for sign in range(-1, 2, 2):
            if has_selector:
                self.context.intake.pending.push(0U - (variable + 2 * self.size))
            self.context.intake.pending.push(<uint32_t>(sign * <int32_t>variable))
            self.context.intake.pending.push(<uint32_t>(-sign * <int32_t>(variable + self.size)))
            self.context.intake.pending.push(0)
        return 0

    cdef int rank_candidates(self, Role role) except -1 nogil:
        cdef uint32_t variable
        self.candidates.size = 0
        for variable in range(self.size, 0, -1):
            if self.problem.roles.items[variable] == role and self.occurrences.items[variable]:
                self.candidates.push(self.occurrences.items[variable], variable)
        self.candidates.sort()
        return 0

    cdef int is_defined(self, uint32_t variable) except -1 nogil:
        """By the joined variables and those whose selectors are assumed. False if that is hard to tell."""
        cdef uint64_t conflicts = self.context.limits.conflicts
        if not load_pending(self.context):
            return False
        self.assumptions.push(variable)
        self.assumptions.push(0U - (variable + self.size))
        set_assumptions(self.context, self.assumptions)
        self.assumptions.size -= 2
        self.context.counters.ticks += self.assumptions.size // 4
        self.context.limits.conflicts = self.context.counters.conflicts + CONFLICTS_PER_DEFINITION
        cdef int answer = search(self.context)
        self.context.limits.conflicts = conflicts
        if self.context.limits.stop == CONFLICT_LIMIT:
            self.context.limits.stop = RUNNING
        return answer == UNSATISFIABLE

    cdef int run(self, uint64_t end) except -1 nogil:
        """Gives the variables that it finds defined that role, and returns their number."""
        cdef uint32_t variable, found = 0
        cdef size_t index
        if self.size > LARGEST_NUMBER // 3:
            return 0
        self.copy_clauses()
        for variable in range(1, self.size + 1):
            if self.problem.roles.items[variable] >= SHOWN and self.occurrences.items[variable]:
                self.join_copies(variable, self.problem.roles.items[variable] == SHOWN)
        self.rank_candidates(SHOWN)
        for index in range(self.candidates.size, 0, -1):
            self.assumptions.push(self.candidates.item(index - 1) + 2 * self.size)
        while self.assumptions.size and not self.context.out_of_ticks(end):
            variable = self.assumptions.pop() - 2 * self.size
            if self.is_defined(variable):
                self.problem.roles.items[variable], found = DEFINED, found + 1
            else:
                self.context.intake.pending.push(variable + 2 * self.size)
                self.context.intake.pending.push(0)
        self.rank_candidates(PROJECTED_AWAY)
        for index in range(self.candidates.size):
            variable = self.candidates.item(index)
            if self.context.out_of_ticks(end):
                break
            if self.is_defined(variable):
                self.problem.roles.items[variable], found = DEFINED, found + 1
                self.join_copies(variable, False)
        return found
