cimport cython
from libc.stdint cimport UINT64_MAX, uintptr_t

from satcore._core.portable cimport lowest_bit
from satcore._core.state cimport acquire, free_lock, new_lock, offer_job, random_word, release, withdraw_job

# Uses from this folder: aig, kernel, program, tables

cdef enum:
    STRETCH_GATES = 1 << 17  # at most; about a millisecond
    CACHE_LINE = 64

cdef struct Stretch:
    uint64_t block  # the next to run
    uint64_t end
    uint64_t gates
    bint found


@cython.final
cdef class Worker:
    def __cinit__(self):
        self.memory = WideStack()


cdef int prepare_worker(Worker worker, Program program) except -1 nogil:
    cdef uint32_t lane, index
    worker.memory.fill(<size_t>program.slots * SLOT_WORDS + CACHE_LINE // sizeof(uint64_t), 0)
    worker.slots = <uint64_t*>((<uintptr_t>worker.memory.data() + CACHE_LINE - 1) // CACHE_LINE * CACHE_LINE)
    worker.block, worker.reached = 0, program.levels.bits
    for index in range(SLOT_WORDS):
        worker.slots[TRUE_SLOT * SLOT_WORDS + index] = UINT64_MAX
        for lane in range(LANE_INPUTS):
            worker.slots[lane * SLOT_WORDS + index] = variable_word(lane, index)
    return 0


cdef void run_stretch(Exhaustive self, Worker worker, Stretch* stretch) noexcept nogil:
    """`stretch.block` may skip past its end."""
    cdef const Instruction* instructions = self.program.at(0)
    cdef const uint32_t* sections = self.program.sections
    cdef const Instruction* first
    cdef const Instruction* last
    cdef uint32_t level = worker.reached
    while stretch.block < stretch.end:
        while (stretch.block ^ worker.block) >> level > 1:
            level += 1
        worker.block, first = stretch.block, instructions + sections[level]
        last = run_kernel(first, worker.slots, stretch.block ^ self.flipped)
        stretch.gates += last - first + 1
        if last.code == END:
            stretch.found = True
            break
        level = 0
        while instructions + sections[level] > last:
            level += 1
        stretch.block = (stretch.block >> level) + 1 << level
    worker.reached = level


cdef uint64_t pattern_of(Exhaustive self, Worker worker) noexcept nogil:
    """One that the worker's last run has left alive."""
    cdef uint64_t* alive = worker.slots + <size_t>self.program.alive * SLOT_WORDS
    cdef uint32_t index = 0, bits = self.program.levels.bits
    cdef uint64_t pattern = 0
    while not alive[index]:
        index += 1
    cdef uint64_t values = <uint64_t>(64 * index + lowest_bit(alive[index])) << bits
    values |= worker.block ^ self.flipped
    for index in range(bits + self.program.levels.lanes):
        pattern |= (values >> index & 1) << self.program.levels.inputs[index]
    return pattern


cdef bint take_stretch(Exhaustive self, Stretch* stretch) noexcept nogil:
    acquire(self.lock)
    cdef bint taken = self.open and not self.finished()
    if taken:
        stretch[0] = Stretch(self.cursor, self.cursor + 1 + STRETCH_GATES // self.program.size(), 0, False)
        self.cursor = stretch.end = min(stretch.end, self.program.blocks())
    release(self.lock)
    return taken


cdef void hand_in(Exhaustive self, Worker worker, Stretch* stretch) noexcept nogil:
    acquire(self.lock)
    self.cursor = max(self.cursor, stretch.block)
    self.gates += stretch.gates
    if stretch.found:
        self.found, self.pattern = True, pattern_of(self, worker)
    release(self.lock)


cdef void simulate_blocks(Exhaustive self, Worker worker, Context context, uint64_t end) noexcept nogil:
    cdef Stretch stretch
    while not context.out_of_ticks(end) and take_stretch(self, &stretch):
        run_stretch(self, worker, &stretch)
        hand_in(self, worker, &stretch)
        context.counters.ticks += 1 + stretch.gates // GATES_PER_TICK


cdef int help_out(Exhaustive self, Context context) except -1 with gil:
    cdef Worker worker = Worker()
    with nogil:
        prepare_worker(worker, self.program)
        simulate_blocks(self, worker, context, UINT64_MAX)
    return 0


@cython.final
cdef class Exhaustive(Routine):
    def __cinit__(self):
        self.aig, self.program, self.worker = Aig(), Program(), Worker()

    def __dealloc__(self):
        free_lock(self.lock)

    cdef int start(self, Context context) except -1 nogil:
        """On what `aig` now holds. Returns false on a stop."""
        if not self.program.compile(context, self.aig):
            return False
        prepare_worker(self.worker, self.program)
        self.flipped = random_word(&context.random) & (self.program.blocks() - 1)
        self.cursor = self.gates = 0
        self.found = False
        return True

    cdef int advance(self, Context context, uint64_t end) except -1 nogil:
        """Returns whether it has finished."""
        self.open = True
        simulate_blocks(self, self.worker, context, end)
        return self.finished()

    cdef int advance_together(self, Context context, Context member, uint64_t end) except -1 nogil:
        """Likewise, with the other engines of the pool that `member` is in, if any."""
        if not self.lock:
            with gil:
                self.lock = new_lock()
        self.open = True
        cdef bint offered = offer_job(member.exchange, <void*>self)
        simulate_blocks(self, self.worker, context, end)
        acquire(self.lock)
        self.open = False
        release(self.lock)
        if offered:
            withdraw_job(member.exchange)
        return self.finished()

    cdef int run(self, Context context) except -1 nogil:
        """What another engine's thread does to help."""
        return help_out(self, context)
