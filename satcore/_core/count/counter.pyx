"""`Counter`, through which Python counts: it compiles an engine's formula once, and then answers."""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

from satcore._core.loop cimport Question
from satcore._core.pack cimport bytes_of
from satcore._core.state cimport HIDDEN, MEMORY_LIMIT, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Context, Stack

from satcore._core.state import MemoryLimitError

# Uses from this folder: answers, compiler, diagram, problem, reduction, support

cdef enum:
    MOST_ENTRIES = 1 << 24  # of the cache, at about 32 bytes each
    BYTES_PER_ENTRY = 400   # of a memory limit: the diagram and its values need their share

# Effort, in ticks
cdef double SUPPORT_EFFORT = 4e7
cdef double XOR_EFFORT = 1e8
cdef double DECOMPOSITION_EFFORT = 2e7
cdef double DECOMPOSITION_PASSES = 30


@cython.final
cdef class Counter(Question):
    """The variables of `shown` tell models apart, and later questions may name those of `kept`. None
    stands for all. With `weights`, the only question will be the count under those, so memory stays bounded.
    Past `effort` ticks of search it gives up.
    """

    cdef object shown
    cdef object kept
    cdef dict weights
    cdef double effort
    cdef Problem problem
    cdef Diagram diagram          # None if there is no model
    cdef bint is_out_of_memory    # so another try would only repeat the work
    cdef readonly dict variables  # the problem's, by the user's number, of the kept ones that it has
    cdef readonly size_t covered  # how many shown variables it has. The others are free

    def __cinit__(self, shown, kept, dict weights, double effort):
        self.shown, self.kept, self.weights, self.effort = shown, kept, weights, effort
        self.variables = {}

    cdef int give_roles(self) except -1:
        cdef uint32_t variable, number
        self.variables, self.covered = {}, 0
        for variable in range(1, self.problem.variables() + 1):
            number = self.problem.names.numbers.items[variable]
            if number < HIDDEN and (self.shown is None or number in self.shown):
                self.problem.roles.items[variable] = SHOWN
                self.covered += 1
                if self.kept is None or number in self.kept:
                    self.problem.roles.items[variable], self.variables[number] = KEPT, variable
        return 0

    cdef int simplify(self, Context main) except -1:
        cdef Context scratch = new_scratch(main)
        cdef Stack lasting = self.problem.lasting_variables()
        with nogil:
            simplify_clauses(self.problem, lasting, scratch)
        main.counters.ticks = scratch.counters.ticks
        main.counters.eliminated += scratch.counters.eliminated
        return 0

    cdef int reduce(self, Context main) except -1:
        cdef Support support
        cdef int defined
        self.simplify(main)
        eliminate_from_xors(self.problem, main, ticks_from_now(main, XOR_EFFORT))
        support = Support(self.problem, main)
        with nogil:
            defined = support.run(ticks_from_now(main, SUPPORT_EFFORT))
        main.counters.ticks, support = support.context.counters.ticks, None
        main.counters.defined += defined
        return self.simplify(main) if defined else 0

    cdef int compile(self, Context main) except -1:
        cdef int answer
        self.problem, self.diagram = Problem(main), Diagram()
        self.problem.read(main)
        self.give_roles()
        if not main.settings.plain:
            self.reduce(main)
        cdef Compiler compiler = Compiler(main, self.diagram)
        if not compiler.load(self.problem):
            return UNKNOWN if main.limits.stop else UNSATISFIABLE
        compiler.rank_variables(DECOMPOSITION_EFFORT + DECOMPOSITION_PASSES * self.problem.clauses.size)
        compiler.cache_limit = <uint32_t>max(4, MOST_ENTRIES / main.limits.speedup ** 3)
        if main.settings.memory_limit:
            entries = 4 + main.settings.memory_limit // BYTES_PER_ENTRY
            compiler.cache_limit = min(compiler.cache_limit, entries)
        if self.weights is not None:
            compiler.evaluation = self.new_evaluation(self.weights, None)
        cdef uint64_t end = ticks_from_now(compiler.context, min(self.effort, 1e18))
        with nogil:
            answer = compiler.run(end)
        return answer

    cdef int run(self, Context main) except -1 with gil:
        """Running out of the allowed memory leaves the engine as it was."""
        cdef int answer = UNKNOWN
        try:
            answer = UNKNOWN if self.is_out_of_memory else self.compile(main)
        except MemoryLimitError:
            self.is_out_of_memory = True
        if self.is_out_of_memory or main.limits.stop == MEMORY_LIMIT:
            self.is_out_of_memory, main.limits.stop = True, MEMORY_LIMIT
        if answer != SATISFIABLE:
            self.diagram = None
        return answer

    cdef Evaluation new_evaluation(self, dict weights, check):
        by_literal = {
            2 * self.variables[abs(literal)] + (literal < 0): weight
            for literal, weight in weights.items() if abs(literal) in self.variables
        }
        return Evaluation(self.diagram, self.problem.variables(), by_literal, check)

    def evaluate(self, dict weights not None, check):
        """The answers under these weights of literals. `check` is called now and then, and may raise."""
        cdef Answers answers = Answers()
        answers.problem, answers.variables = self.problem, self.variables
        if self.diagram is not None:
            answers.evaluation = self.new_evaluation(weights, check)
            answers.evaluation.run()
            answers.count = answers.evaluation.values[self.diagram.size() - 1]
        return answers

    def reduced(self):
        """The clauses and records of a formula with the same count, and the variables to project it on."""
        cdef uint32_t each
        cdef Problem problem = self.problem
        records = (<char*>problem.records.data())[:problem.records.size * sizeof(int64_t)]
        support = [each for each in range(problem.roles.size) if problem.roles.items[each] >= SHOWN]
        return bytes_of(problem.clauses), records, support


@cython.final
cdef class Answers:
    """They speak only of the variables that the counter has."""

    cdef Problem problem
    cdef dict variables
    cdef Evaluation evaluation
    cdef readonly object count

    def __cinit__(self):
        self.count = 0

    def marginals(self):
        cdef list trues = self.evaluation.marginals() if self.count else None
        return {number: trues[variable] if self.count else 0 for number, variable in self.variables.items()}

    def model_at(self, rank, bytearray truths not None):
        """Sets the bytes of the variables that are true in the model that has this place among all."""
        cdef Stack trues = Stack()
        cdef size_t index
        if not 0 <= rank < self.count:
            raise IndexError("there is no such model")
        self.evaluation.model_at(rank, trues)
        for index in range(trues.size):
            truths[self.problem.names.numbers.items[trues.items[index]] - 1] = 1
