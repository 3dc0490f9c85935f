"""What the scheduler knows of a simplifier or a specialist: what it needs, and what it may cost."""

cimport cython
from libc.stdint cimport uint64_t

from satcore._core.proof cimport Reasoning
from satcore._core.state cimport Context, Owner, Stage

cdef enum:
    LARGE_FORMULA = 100000  # variables

cdef struct Budget:  # of one turn
    uint64_t end       # in ticks
    uint64_t bonus     # ticks that each success adds to `end`
    uint64_t last_end  # the limit of `end`, however many successes come


@cython.final
cdef class Account:
    cdef uint64_t search_ticks  # the search's ticks when the credit was last raised
    cdef double credit          # ticks that it may spend; negative after an overrun
    cdef double weight          # scales its share, by what it has yielded
    cdef uint64_t runs


cdef class Technique(Owner):
    # What it needs and what it may cost. A field that it does not set is zero.
    cdef Stage form           # whether it needs the formula attached or detached
    cdef Reasoning reasoning  # what a proof must be able to express for it to run
    cdef bint keeps_gates     # it destroys no gate, so it may run before gates are extracted
    cdef double allowance     # its initial credit, in ticks
    cdef double share         # the fraction of the search's ticks that is added to its credit
    cdef double passes        # it runs only when its credit covers this many passes over the formula
    cdef bint urgent          # its first turn comes once the search has cost half of that
    cdef double worth         # the ticks that one improvement is worth; with 0 its share never changes
    cdef uint64_t bonus       # ticks, for each success that it reports with `reward`
    cdef uint64_t most_bonus  # the limit on the bonuses of one turn; 0 for none

    cdef Account account

    cdef bint prepare(self, Context context) noexcept nogil
    cdef double price(self, Context context) noexcept nogil
    cdef double memory(self, Context context) noexcept nogil
    cdef int run(self, Context context, Budget* budget) except -1 with gil
    cdef int finish(self) except -1 nogil

    cdef inline void grant(self, Context context, double passes) noexcept nogil:
        self.account.credit = max(self.account.credit, passes * context.formula_words())


cdef inline void reward(Budget* budget, uint64_t successes) noexcept nogil:
    """Lengthens the turn of a technique whose each success leads to the next."""
    budget.end = min(budget.end + successes * budget.bonus, budget.last_end)


cdef inline bint awaits_elimination(Context context) noexcept nogil:
    """Whether a costly technique had better wait, since elimination will take most of a large formula."""
    cdef bint is_due = context.settings.eliminate and not context.schedule.has_eliminated
    return is_due and context.variables > LARGE_FORMULA
