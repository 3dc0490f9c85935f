cimport cython

from satcore._core.state cimport NONE, sign_of, variable_of

# Uses from this folder: aig, kernel, levels, mapping

cdef enum:
    CHECK = 1 << 30
    KEPT = NONE
    UNSEEN = NONE  # in `places`
    SEEN = NONE - 1


cdef inline uint32_t level_of(Program self, uint32_t node) noexcept nogil:
    return self.levels.levels.items[node]


# The order of the steps

cdef int rank_requirements(Program self, Aig aig, Stack depths) except -1 nogil:
    """The shallowest first: they cost least, and may end a run."""
    cdef uint32_t node
    cdef size_t index
    depths.size = self.by_depth.size = 0
    depths.fill(aig.nodes(), 0)
    for node in range(aig.nodes()):
        if aig.is_gate(node):
            depths.items[node] = 1 + max(
                depths.items[variable_of(aig.fanin(node, 0))], depths.items[variable_of(aig.fanin(node, 1))]
            )
    for index in range(aig.required.size):
        self.by_depth.push(depths.items[variable_of(aig.required.items[index])], aig.required.items[index])
    self.by_depth.sort()
    return 0


cdef inline void note_use(Program self, uint32_t node, uint32_t level) noexcept nogil:
    if level != level_of(self, node):
        self.uses.items[node] = KEPT
    elif self.uses.items[node] != KEPT:
        self.uses.items[node] += 1


cdef int schedule_cone(Program self, Aig aig, uint32_t root) except -1 nogil:
    cdef uint32_t node, index
    cdef Cut* cut
    if self.places.items[root] == UNSEEN:
        self.path.push(root)
    while self.path.size:
        node = self.path.last()
        cut = &self.mapping.of(node).cuts[0]  # an input's has no leaves
        for index in range(cut.size):
            if self.places.items[cut.leaves[index]] == UNSEEN:
                self.path.push(cut.leaves[index])
                break
        else:
            self.places.items[self.path.pop()] = SEEN
            self.steps.push(~level_of(self, node), node)
            for index in range(cut.size):
                note_use(self, cut.leaves[index], level_of(self, node))
    return 0


cdef int schedule_gates(Program self, Aig aig) except -1 nogil:
    cdef Signal signal
    cdef size_t index
    rank_requirements(self, aig, self.uses)
    self.uses.size = self.places.size = self.steps.size = 0
    self.uses.fill(aig.nodes(), 0)
    self.places.fill(aig.nodes(), UNSEEN)
    self.places.items[0], self.uses.items[0] = 2 * TRUE_SLOT, KEPT
    for index in range(self.by_depth.size):
        signal = self.by_depth.item(index)
        schedule_cone(self, aig, variable_of(signal))
        note_use(self, variable_of(signal), level_of(self, variable_of(signal)))
        self.steps.push(~level_of(self, variable_of(signal)), CHECK + signal)
    self.steps.sort()
    return 0


# Their instructions

cdef inline uint32_t offset_of(Program self, uint32_t node) noexcept nogil:
    return self.places.items[node] // 2 * SLOT_BYTES


cdef uint32_t new_slot(Program self) noexcept nogil:
    if self.free_slots.size:
        return self.free_slots.pop()
    self.slots += 1
    return self.slots - 1


cdef int finish_use(Program self, uint32_t node) except -1 nogil:
    if self.uses.items[node] != KEPT:
        self.uses.items[node] -= 1
        if not self.uses.items[node]:
            self.free_slots.push(self.places.items[node] // 2)
    return 0


cdef int emit_instruction(
    Program self, uint32_t code, uint32_t slot, uint32_t a, uint32_t b, uint32_t c
) except -1 nogil:
    cdef Instruction instruction
    instruction.code, instruction.output = code, slot * SLOT_BYTES
    instruction.operands[0], instruction.operands[1], instruction.operands[2] = a, b, c
    return self.words.extend(<uint32_t*>&instruction, sizeof(Instruction) // sizeof(uint32_t))


cdef int emit_gate(Program self, uint32_t node) except -1 nogil:
    cdef Cut* cut = &self.mapping.of(node).cuts[0]
    cdef uint32_t offsets[3]
    cdef bint negated[3]
    cdef uint32_t index, leaf
    for index in range(3):
        leaf = cut.leaves[index if index < cut.size else 0]
        offsets[index], negated[index] = offset_of(self, leaf), self.places.items[leaf] & 1
    for index in range(cut.size):
        finish_use(self, cut.leaves[index])
    cdef Match match = self.mapping.match(cut, negated)
    cdef uint32_t slot = new_slot(self)
    self.places.items[node] = 2 * slot + match.negated
    return emit_instruction(
        self, match.code, slot, offsets[match.leaves[0]], offsets[match.leaves[1]], offsets[match.leaves[2]]
    )


cdef int emit_input(Program self, uint32_t node, uint32_t input) except -1 nogil:
    cdef uint32_t lane = 0, level = level_of(self, node)
    if level < self.levels.bits:
        self.places.items[node] = 2 * new_slot(self)
        return emit_instruction(self, INPUT, self.places.items[node] // 2, level, 0, 0)
    while self.levels.inputs[self.levels.bits + lane] != input:
        lane += 1
    self.places.items[node], self.uses.items[node] = 2 * lane, KEPT
    return 0


cdef int emit_check(Program self, Signal signal, bint first_in_section) except -1 nogil:
    """What earlier sections have left alive must stay as it is, for the next run."""
    cdef uint32_t before = self.alive, node = variable_of(signal)
    cdef uint32_t code = REQUIRE if sign_of(signal) == self.places.items[node] & 1 else FORBID
    finish_use(self, node)
    if first_in_section:
        self.alive = new_slot(self)
    return emit_instruction(self, code, self.alive, offset_of(self, node), before * SLOT_BYTES, 0)


cdef int emit_sections(Program self, Aig aig) except -1 nogil:
    cdef uint32_t step, level, earlier_alive
    cdef size_t index = 0
    self.words.size = self.free_slots.size = 0
    self.alive, self.slots = TRUE_SLOT, TRUE_SLOT + 1
    for level in range(self.levels.bits, -1, -1):
        self.sections[level], earlier_alive = self.size(), self.alive
        while index < self.steps.size and self.steps.rank(index) == ~level:
            step = self.steps.item(index)
            index += 1
            if step >= CHECK:
                emit_check(self, step - CHECK, self.alive == earlier_alive)
            elif aig.is_gate(step):
                emit_gate(self, step)
            else:
                emit_input(self, step, aig.fanin(step, 1))
    return emit_instruction(self, END, 0, 0, 0, 0)


@cython.final
cdef class Program:
    def __cinit__(self):
        self.levels, self.mapping, self.words = Levels(), Mapping(), Stack()
        self.by_depth, self.steps = Ranking(), Ranking()
        self.path, self.uses, self.places, self.free_slots = Stack(), Stack(), Stack(), Stack()

    cdef int compile(self, Context context, Aig aig) except -1 nogil:
        """Returns false on a stop."""
        self.levels.assign(aig)
        context.counters.ticks += 8 * aig.nodes()
        if not self.mapping.cover(context, aig, self.levels):
            return False
        schedule_gates(self, aig)
        emit_sections(self, aig)
        return True

    cdef double most_gates(self) noexcept nogil:
        """The gates that all blocks together compute, if no run ends early."""
        cdef uint32_t level, end = self.size()
        cdef double gates = 0
        for level in range(self.levels.bits + 1):
            gates += <double>(end - self.sections[level]) * (self.blocks() >> level)
            end = self.sections[level]
        return gates
