"""Decides a formula that is a circuit with few inputs, by running it on all their patterns.

How long that takes is known well in advance. It gets a small share of the effort, which finds a model
if there are many. Once the search has cost a good part of all that is left, it runs to the end.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from satcore._core.search cimport refute
from satcore._core.simplify cimport ARITY_SHIFT, XOR_GATE, Budget, Gate, encode_gate
from satcore._core.simulate cimport GATES_PER_TICK, MOST_INPUTS, Exhaustive, Signal, truth_of
from satcore._core.state cimport (
    XOR, Context, Flat, Literal, Record, Stack, Variable, WideStack, positive, record_at, terms_of,
    words_in
)

# Uses from this folder: closure, inputs, specialist, synthesis

cdef enum:
    FEW = 24  # with no more inputs than this, it does not search for a smaller set
    FIRST_TICKS = 200000  # of simulation, which are enough to tell its cost
    SHRINKING_TICKS = 5000000
    FEW_INPUTS_BOOST = 40  # its share of ticks grows by this factor while the set of inputs shrinks

cdef double PATIENCE = 2  # it runs to the end once that costs no more than this many times the search


cdef int add_xor_gate(
    Closure closure, Flat gate_clauses, Literal output, Literal one, Literal other
) except -1 nogil:
    """Of two inputs, or of just one if they are the same."""
    cdef uint32_t gate[4]
    cdef uint32_t clause
    gate[0] = (1 if other == one else 2) << ARITY_SHIFT | XOR_GATE
    gate[1], gate[2], gate[3] = output, one, other
    encode_gate(<Gate*>gate, gate_clauses)
    for clause in range(gate_clauses.count()):
        closure.clauses.add(gate_clauses.at(clause), gate_clauses.size_of(clause))
    return 0


cdef int add_xor_chain(Closure closure, Flat gate_clauses, Stack terms, const Record* record) except -1 nogil:
    """Its links are variables of the closure alone."""
    cdef int64_t index, parity = record.bound
    cdef Literal literal
    for index in range(record.size):
        literal = closure.context.names.place_of(<int32_t>terms_of(record)[index])
        parity ^= closure.context.trail.values[literal] > 0
        if not closure.context.trail.values[literal]:
            terms.push(literal)
    while terms.size > 3:
        literal = positive(closure.variables)
        closure.variables += 1
        add_xor_gate(closure, gate_clauses, literal, terms.items[terms.size - 2], terms.last())
        terms.size -= 2
        terms.push(literal)
    if terms.size > 1:
        add_xor_gate(closure, gate_clauses, terms.items[0] ^ <uint32_t>parity, terms.items[1], terms.last())
    terms.size = 0
    return 0


cdef int read_formula(Closure closure, WideStack records) except -1 with gil:
    """The clauses and the XORs. Leaving out the sums cannot make it unsatisfiable."""
    cdef Flat gate_clauses = Flat()
    cdef Stack terms = Stack()
    cdef Context context = closure.context
    cdef size_t offset = 0
    cdef Record* record
    with nogil:
        closure.variables = context.variables
        closure.clauses.copy(context, True)
        while offset < records.size:
            record = record_at(records, offset)
            offset += words_in(record)
            if record.kind == XOR and not record.conditions:
                add_xor_chain(closure, gate_clauses, terms, record)
        closure.clauses.index_literals(2 * closure.variables)
        context.counters.ticks += closure.clauses.literals.size // 2
        closure.relations.find(context, closure.clauses, closure.variables)
        return closure.start()


@cython.final
cdef class CircuitAttempt(Attempt):
    cdef bint has_read
    cdef bint compiled
    cdef Inputs inputs
    cdef Exhaustive exhaustive
    cdef Stack signals      # by variable
    cdef double ticks_left  # at the pace of the last turn

    def __cinit__(self, Context workspace):
        self.inputs, self.exhaustive, self.signals = Inputs(Closure(workspace)), Exhaustive(), Stack()
        self.ticks_left = INFINITY

    cdef int find_inputs(self, Context main, uint64_t end) except -1 nogil:
        """Returns false at a pause."""
        if not self.has_read:
            self.has_read = True
            read_formula(self.inputs.closure, main.intake.original_constraints)
            self.inputs.try_by_number()
            if not self.inputs.has_at_most(FEW):
                self.inputs.try_by_role()
            end = self.context.counters.ticks + SHRINKING_TICKS
        elif self.inputs.has_at_most(MOST_INPUTS):  # each input fewer halves the simulation
            end = max(end, self.context.counters.ticks + SHRINKING_TICKS)
        cdef size_t inputs = self.inputs.best.size
        cdef bint done = self.inputs.shrink(FEW, end)
        main.counters.spared_inputs += inputs - self.inputs.best.size
        self.boost = FEW_INPUTS_BOOST if self.inputs.has_shrunk and not done else 1
        return done

    cdef int compile(self) except -1 nogil:
        """Returns false if the inputs are too many, or on a stop."""
        return (
            self.inputs.has_at_most(MOST_INPUTS)
            and self.inputs.choose_best()
            and synthesize(self.inputs.closure, self.exhaustive.aig, self.signals)
            and self.exhaustive.start(self.context)
        )

    cdef int read_model(self) except -1 with gil:
        cdef Stack truths = Stack()
        cdef Variable variable
        cdef Signal signal
        self.exhaustive.aig.evaluate(self.exhaustive.pattern, truths)
        for variable in range(1, self.context.variables):
            signal = self.signals.items[variable]
            self.add_to_model(positive(variable) | (not truth_of(truths, signal)))
        return 0

    cdef int simulate(self, Context main, uint64_t end) except -1 nogil:
        cdef uint64_t gates = self.exhaustive.gates, cursor = self.exhaustive.cursor
        cdef bint finished = self.exhaustive.advance_together(self.context, main, end)
        gates = self.exhaustive.gates - gates
        main.counters.simulated_gates += gates
        if self.exhaustive.found:
            main.counters.simulation_models += 1
            self.read_model()
        elif finished:
            main.counters.simulation_refutations += 1
            refute(self.context)
        elif gates:
            self.ticks_left = <double>gates / GATES_PER_TICK / (self.exhaustive.cursor - cursor) * (
                self.exhaustive.program.blocks() - self.exhaustive.cursor
            )
        return finished

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        if not self.compiled:
            if not self.find_inputs(main, budget.end):
                return False
            if not self.compile():
                return not self.context.stopping()
            main.counters.circuits += 1
            self.compiled = True
            if self.simulate(main, self.context.counters.ticks + FIRST_TICKS):
                return True
        cdef uint64_t finish = self.context.counters.ticks + <uint64_t>self.final_credit(main)
        return self.simulate(main, max(budget.end, finish))

    cdef bint is_due(self, Context main) noexcept nogil:
        return self.final_credit(main) > 0

    cdef double final_credit(self, Context main) noexcept nogil:
        """What a run to the end may take, if that is due, or else 0."""
        cdef double spent = <double>self.exhaustive.gates / GATES_PER_TICK
        cdef double allowed = PATIENCE * main.earnings(0) * main.settings.threads
        return 2 * self.ticks_left + 1 if spent + self.ticks_left <= allowed else 0


@cython.final
cdef class FewInputs(Specialist):
    def __cinit__(self):
        self.share, self.passes, self.allowance, self.delegated = 0.02, 3, 8e5, True
        self.small_circuit = 1.5e6  # a hash with a few unknown bits is this large

    cdef Attempt start(self, Context main, Context workspace):
        return CircuitAttempt(workspace)
