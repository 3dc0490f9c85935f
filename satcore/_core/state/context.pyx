cimport cython

# Uses from this folder: analysis, arena, exchange, heap, intake, limits, memory, names, phases, query, queue,
#   removed, stack, tracer, trail, types, watches

cdef enum:
    WORTH_TRIMMING = 20000  # items


cdef int resize_variables(Context self, size_t capacity) except -1 nogil:
    self.trail.resize(capacity)
    self.watches.resize(capacity)
    self.analysis.resize(capacity)
    self.heap.resize(capacity)
    self.queue.resize(capacity)
    self.phases.resize(capacity)
    self.marks = resized(self, self.marks, 2 * capacity)
    self.flags = resized(self, self.flags, capacity)
    return 0


@cython.final
@cython.no_gc
cdef class Context(Owner):
    def __cinit__(self):
        self.trail = Trail()
        self.watches = Watches()
        self.arena = Arena()
        self.analysis = Analysis()
        self.heap = Heap()
        self.queue = Queue()
        self.phases = Phases()
        self.names = Names()
        self.intake = Intake()
        self.removed = Removed()
        self.query = Query()
        self.limits = Limits()
        self.proof = Tracer()
        self.exchange = Exchange()
        self.clause = Stack()

        self.variables = 1
        self.reserve_variables(30)
        self.trail.assign(TRUE, 0, NO_REASON)
        self.trail.head = self.trail.tidied = self.trail.undisturbed = self.trail.traced = 1

    cdef int reserve_variables(self, size_t extra) except -1 nogil:
        cdef size_t capacity = self.flags.shape[0]
        if self.variables + extra <= capacity:
            return 0
        capacity = grown(capacity, self.variables + extra)
        self.trail.reserve_levels(capacity + self.query.assumptions.size)
        return resize_variables(self, capacity)

    cdef int trim(self) except -1 nogil:
        """Gives back the memory that a formula which has shrunk no longer uses. It must be attached."""
        cdef size_t capacity = self.variables + self.variables // 8, words = self.watches.used
        if <size_t>self.flags.shape[0] > max(capacity + capacity // 2, <size_t>WORTH_TRIMMING):
            resize_variables(self, capacity)
        if <size_t>self.arena.words.items.shape[0] > 2 * self.arena.words.size + WORTH_TRIMMING:
            self.arena.words.trim()
        if <size_t>self.watches.pool.shape[0] > 2 * words + WORTH_TRIMMING:
            self.watches.pool = resized(self.watches, self.watches.pool, words + words // 4 + 2)
        return 0

    cdef int add_variable(self, uint32_t slot) except -1 nogil:
        """Gives a slot a new variable, and returns its positive literal."""
        cdef Variable variable = self.variables
        self.reserve_variables(1)
        self.names.slots.push(slot)
        self.names.places.items[slot] = positive(variable)
        self.variables += 1
        if variable == self.names.identical + 1 and variable == self.names.numbers.items[slot]:
            self.names.identical = variable
        self.flags[variable] = UNTRIED
        self.phases.saved[variable] = 1 if self.settings.phase else -1
        self.queue.enqueue(variable)
        self.queue.cursor = variable
        if self.schedule.stable:
            self.heap.insert(variable)
        return positive(variable)

    cdef void renew(self, uint8_t flag) noexcept nogil:
        """Starts a technique's next pass over the variables, if it has finished the last."""
        cdef Variable variable
        for variable in range(1, self.variables):
            if self.flags[variable] & flag:
                return
        for variable in range(1, self.variables):
            self.flags[variable] |= flag
