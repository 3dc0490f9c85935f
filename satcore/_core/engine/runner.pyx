"""Owns an engine's context: says who may use it, and runs its tasks without the GIL.

Python code can run in the middle of a call: a generator of clauses, a callback, another thread. So
a call first packs its arguments, and only then, with no Python code in between, checks that the
engine is free and takes it.

Where Python has no GIL, a critical section around each call stands in for it. Like the GIL, that is
given up during a search, so another thread is refused and does not wait.
"""

cimport cython
from libc.stdint cimport uint64_t

from satcore._core.classic cimport start_textbook_search
from satcore._core.loop cimport Request, Task, hand_over_input, join_pool, leave_pool, start_schedule
from satcore._core.portable cimport seconds, store_flag
from satcore._core.proof cimport finish_proof
from satcore._core.state cimport (
    MEMORY_LIMIT, UNKNOWN, Allowance, Context, Pool, Settings, Usage, charge_thread_to, has_memory_for
)

from satcore._core.state import MemoryLimitError

# Uses from this folder: access, propagator, relief, scopes, specialists

cdef double FOREVER = float("inf")


cdef class Runner:
    cdef Context context
    cdef Request request
    cdef Access access
    cdef Scopes scopes
    cdef Allowance allowance  # None without a memory limit
    cdef bint exhausted       # an allocation was refused by that limit, so every search ends at once
    cdef External external  # for the user's propagator, once there has been one
    cdef double started

    def __cinit__(self, Configuration configuration not None):
        self.context = Context()
        self.context.settings = configuration.settings
        self.access = Access.__new__(Access)
        self.access.refusal = configuration.refusal
        self.context.specialists = Specialists.__new__(Specialists)
        start_schedule(self.context)
        if self.context.settings.algorithm:
            start_textbook_search(self.context)
        self.request, self.scopes = Request(), Scopes()
        self.context.intake.keeps_input = not self.context.settings.plain
        if self.context.settings.memory_limit:
            self.allowance = Allowance(self.context.settings.memory_limit)
            self.context.limits.usage = self.allowance.usage

    # Who may use it

    @cython.critical_section
    def hold(self):
        """Reserves the engine for this thread over several searches, all of which one interrupt() stops."""
        if self.access.hold():
            store_flag(&self.context.limits.interrupted, False)

    @cython.critical_section
    def let_go(self):
        self.access.held -= 1

    @cython.critical_section
    def interrupt(self):
        store_flag(&self.context.limits.interrupted, True)

    @cython.critical_section
    def close(self):
        """Frees its memory. It keeps the number of variables, and refuses all else."""
        if self.access.running or self.access.held:
            self.access.require_free(True)
        largest = self.context.names.largest
        self.access.failure = "the solver is closed"
        self.request, self.scopes, self.external = Request(), Scopes(), None
        self.context = Context()
        self.context.names.largest = largest

    cdef int run(
        self, Task task, double time_limit=FOREVER, visitor=None, conflicts=None, propagations=None
    ) except -1:
        """Runs a task without the GIL. If it raises, its state is unknown, and never used again."""
        cdef Context context = self.context
        cdef int answer
        self.access.require_free(False)
        self.started = seconds()
        if not self.access.held:
            store_flag(&context.limits.interrupted, False)
        context.limits.start(context.counters.ticks, self.started, time_limit)
        if conflicts is not None:
            context.limits.conflicts = context.counters.conflicts + <uint64_t>conflicts
        if propagations is not None:
            context.limits.propagations = context.counters.propagations + <uint64_t>propagations
        context.limits.counts_bind = conflicts is not None or propagations is not None
        context.limits.visitor = visitor
        self.access.running = True
        if visitor is not None:
            context.limits.visit(True)
        cdef Usage* outer_usage = charge_thread_to(context.limits.usage)
        try:
            if self.allowance is not None:
                answer = self.run_within_memory(task)
            else:
                with nogil:
                    answer = task(context, self.request)
            finish_proof(context)
        except BaseException as error:
            self.access.fail(error)
            raise
        finally:
            charge_thread_to(outer_usage)
            self.access.running = False
            context.counters.seconds += seconds() - self.started
            context.limits.visitor = None
        if context.limits.error is not None:
            waiting, context.limits.error = context.limits.error, None
            raise waiting
        return answer

    cdef int run_within_memory(self, Task task) except -1:
        try:
            if not self.exhausted:
                with nogil:
                    return run_with_relief(self.context, self.request, task)
        except MemoryLimitError:
            self.exhausted = True
        self.context.limits.stop = MEMORY_LIMIT
        return UNKNOWN

    cdef int run_to_end(self, Task task) except -1:
        cdef int answer = self.run(task)
        if answer == UNKNOWN and self.context.limits.stop == MEMORY_LIMIT:
            raise MemoryLimitError("the solver has reached its memory_limit")
        if answer == UNKNOWN:
            raise self.access.refusal("the solver was interrupted")
        return answer

    @cython.critical_section
    def has_memory_for(self, double copies):
        """Whether its memory limit leaves space for what it holds, and for that many copies of it."""
        self.access.require_free(False)
        if self.allowance is None:
            return True
        charge_input(self.context)
        return has_memory_for(self.allowance.usage, copies * self.allowance.usage.held)

    # Working beside other engines

    @cython.critical_section
    def share_allowance(self, Runner other not None):
        """For a new engine: its memory counts towards the other's limit."""
        self.access.require_free(True)
        self.allowance, self.context.limits.usage = other.allowance, other.context.limits.usage

    @cython.critical_section
    def lead(self):
        """Starts a race, in which it shares clauses with the engines that then follow it."""
        self.access.require_free(False)
        join_pool(self.context, Pool())

    @cython.critical_section
    def follow(self, Runner leader not None):
        """It must have been given what the leader exports without its removed clauses."""
        self.access.require_free(False)
        if leader.context.exchange.pool is None:
            raise ValueError("that engine leads no race")
        join_pool(self.context, leader.context.exchange.pool)  # first, for a follower loads XORs differently
        self.context.exchange.enabled = False  # the leader has these units already
        self.run_to_end(load_task)
        self.context.exchange.enabled = True
        if not self.context.inconsistent:
            self.context.names.expect(leader.context.removed.count)
            self.context.removed.inherit(self.context.names, leader.context.removed, leader.context.names)
        self.context.schedule.gates_read = leader.context.schedule.gates_read
        self.context.schedule.has_eliminated = leader.context.schedule.has_eliminated
        self.context.schedule.is_circuit = leader.context.schedule.is_circuit
        if self.context.exchange.member == 1:
            hand_over_input(leader.context, self.context, False)

    @cython.critical_section
    def end_race(self):
        """From any thread: stops all the engines in its race."""
        if self.context.exchange.pool is not None:
            store_flag(&self.context.exchange.pool.race_over, True)

    @cython.critical_section
    def leave_race(self):
        if self.access.running:
            self.access.refuse()
        leave_pool(self.context)


@cython.final
cdef class Configuration:
    """Options in the form that the engine reads, and the exception with which it refuses a call."""

    cdef Settings settings
    cdef object refusal

    def __cinit__(self, dict options not None, refusal):
        self.settings = options
        self.refusal = refusal
