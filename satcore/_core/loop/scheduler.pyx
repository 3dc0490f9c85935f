cimport cython
from libc.stdint cimport UINT64_MAX, uint64_t

from satcore._core.portable cimport CHECKED, seconds
from satcore._core.proof cimport can_trace
from satcore._core.search cimport check_watches, detach, rebuild, tidy
from satcore._core.simplify cimport Account, Budget
from satcore._core.state cimport ATTACHED, DETACHED, Context, Stage, has_memory_for

cdef double LEAST_WEIGHT = 0.125
cdef double MOST_WEIGHT = 4
cdef double REFUND = 0.1  # of what a turn has yielded, so that a fruitful one does not delay the next


cdef int put_in_form(Context context, Stage form) except -1 nogil:
    """Returns false if the formula is refuted, or on a stop."""
    if context.inconsistent or context.stopping() and context.intake.stage != DETACHED:
        return False
    if form == ATTACHED:
        return context.intake.stage == ATTACHED or rebuild(context)
    if context.stopping():
        return False
    detach(context)
    if context.trail.tidied < context.trail.size:
        tidy(context, False)
    if context.trail.tidied < context.trail.size:  # a chain of units, which takes watches to follow
        if not rebuild(context):
            return False
        detach(context)
        tidy(context, False)
    return not context.inconsistent


cdef bint technique_applies(Context context, Technique technique) noexcept nogil:
    cdef bint gates_wanted = context.settings.congruence or context.settings.sweep
    if gates_wanted and not context.schedule.gates_read and not technique.keeps_gates:
        return False
    return can_trace(context, technique.reasoning) and technique.prepare(context)


cdef bint pay_in(Context context, Technique technique) noexcept nogil:
    """Adds what it has earned to its credit. Returns whether that buys a turn."""
    cdef double price = technique.price(context)
    if technique.urgent and not technique.account.runs and context.counters.search_ticks >= price / 2:
        technique.account.credit = max(technique.account.credit, price)
    technique.account.credit += (
        technique.share * technique.account.weight * context.earnings(technique.account.search_ticks)
    )
    technique.account.search_ticks = context.counters.search_ticks
    return technique.account.credit >= price


cdef Budget budget_for(Context context, Technique technique) noexcept nogil:
    cdef uint64_t end = context.counters.ticks + <uint64_t>technique.account.credit
    return Budget(end, technique.bonus, end + technique.most_bonus if technique.most_bonus else UINT64_MAX)


cdef void charge_account(Account account, uint64_t ticks, int improved, double worth) noexcept nogil:
    account.credit -= max(0.0, ticks - REFUND * improved * worth)
    account.runs += 1
    if not worth:
        return
    if improved * worth >= ticks:
        account.weight = min(2 * account.weight, MOST_WEIGHT)
    else:
        account.weight = max(account.weight / 2, LEAST_WEIGHT)
        account.credit = min(account.credit, 0.0)


cdef int take_turn(Context context, Technique technique, Turn* turn) except -1 nogil:
    """Runs a technique if it can pay. Returns how many things it has improved."""
    if not turn.enabled or context.trail.level or not technique_applies(context, technique):
        return 0
    if turn.free:
        technique.grant(context, technique.passes)
    if not pay_in(context, technique) or not has_memory_for(context.limits.usage, technique.memory(context)):
        return 0
    cdef double start = seconds()
    cdef uint64_t ticks = context.counters.ticks
    if not put_in_form(context, technique.form) or context.stopping():
        return 0
    cdef Budget budget = budget_for(context, technique)
    cdef int improved = technique.run(context, &budget)
    charge_account(technique.account, context.counters.ticks - ticks, improved, technique.worth)
    turn.seconds[0] += seconds() - start
    if CHECKED:
        check_watches(context)
    return improved


cdef int append_turn(Scheduler self, Technique technique, Turn turn) except -1:
    assert self.count < MOST_TURNS
    self.techniques.append(technique)
    self.turns[self.count] = turn
    self.count += 1
    return 0


@cython.final
cdef class Scheduler(Routine):
    def __cinit__(self):
        self.techniques = []

    cdef int add(self, Technique technique, bint enabled, double* timer) except -1:
        """Gives a technique the next turn of each round."""
        technique.account.credit = technique.allowance
        technique.account.weight = MOST_WEIGHT if technique.worth else 1
        return append_turn(
            self, technique, Turn(<void*>technique, enabled, timer, follow_up=False, free=False)
        )

    cdef int follow_up(self, Technique technique, bint free) except -1:
        """Gives an earlier technique another turn, in the rounds in which the last one added succeeds."""
        cdef Turn turn = self.turns[self.techniques.index(technique)]
        turn.follow_up, turn.free = True, free
        return append_turn(self, technique, turn)

    cdef int run(self, Context context) except -1 nogil:
        """One round, from the propagated root. It leaves the formula attached, unless refuted or stopped.

        A technique that leaves decisions on the trail has found a model, and no other gets a turn.
        """
        cdef bint succeeded = False
        cdef size_t index
        cdef Turn* turn
        for index in range(self.count):
            turn = &self.turns[index]
            if not turn.follow_up:
                succeeded = take_turn(context, <Technique>turn.technique, turn) > 0
            elif succeeded:
                take_turn(context, <Technique>turn.technique, turn)
            (<Technique>turn.technique).finish()
        return put_in_form(context, ATTACHED)
