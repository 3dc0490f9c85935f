"""What the scheduler knows of a simplifier or a specialist: what it needs, and what it may cost."""

cimport cython
from libc.stdint cimport uint64_t

from satcore._core.proof cimport Reasoning
from satcore._core.state cimport Context, Owner, Stage

cdef struct Budget:  # of one turn
    uint64_t end       # in ticks
    uint64_t bonus     # that a success adds to it
    uint64_t last_end  # past which no success moves it


@cython.final
cdef class Account:
    cdef uint64_t search_ticks  # when it was last paid
    cdef double credit          # ticks that it may spend; negative after an overrun
    cdef double weight          # scales its share, by what it has yielded
    cdef uint64_t runs


cdef class Technique(Owner):
    # Its terms. Those that it does not set are zero.
    cdef Stage form           # of the formula, that it works on
    cdef Reasoning reasoning  # that a proof must be able to express
    cdef bint keeps_gates     # so it may run before the gates have been read
    cdef double allowance     # ticks, that it has at the start
    cdef double share         # of the search's ticks, that it earns
    cdef double passes        # over the formula, that it must be able to pay for before it starts
    cdef bint urgent          # its first turn need only wait until the search has cost half as much
    cdef double worth         # in ticks, of one improvement; with 0 its share never changes
    cdef uint64_t bonus       # ticks, for each success that it reports with `reward`
    cdef uint64_t most_bonus  # in one turn; 0 for no bound

    cdef Account account

    cdef bint prepare(self, Context context) noexcept nogil
    cdef double price(self, Context context) noexcept nogil
    cdef int run(self, Context context, Budget* budget) except -1 with gil
    cdef int finish(self) except -1 nogil

    cdef inline void grant(self, Context context, double passes) noexcept nogil:
        self.account.credit = max(self.account.credit, passes * context.formula_words())


cdef inline void reward(Budget* budget, uint64_t successes) noexcept nogil:
    """Lengthens the turn of a technique whose each success leads to the next."""
    budget.end = min(budget.end + successes * budget.bonus, budget.last_end)
