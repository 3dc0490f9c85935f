cimport cython
from libc.stdint cimport int32_t, uint32_t

from satcore._core.proof cimport trace_clause
from satcore._core.search cimport (
    backtrack, find_core, import_learned, load_pending, load_warmly, restore_all, trim_between_queries
)
from satcore._core.simplify cimport reconstruct
from satcore._core.state cimport (
    FALSE, HIDDEN, NONE, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Literal, magnitude, negation
)
from satcore._core.structure cimport open_with_symmetry

# Uses from this folder: cubes, input, query, search


cdef class Question(Routine):
    def __cinit__(self):
        self.literals, self.found = Stack(), Stack()


cdef class Shortcut(Routine):
    cdef int before_loading(self, Context context) except -1 nogil:
        return 0

    cdef object model(self, Context context):
        raise NotImplementedError


@cython.final
cdef class Request:
    def __cinit__(self):
        self.priorities = Stack()
        self.phases = Stack()
        self.inherited = Stack()
        self.found = Stack()


cdef int load_task(Context context, Request request) except -1 nogil:
    """UNSATISFIABLE if the formula is refuted."""
    if not load_pending(context):
        return UNKNOWN
    if request.inherited.size:
        import_learned(context, request.inherited)
        request.inherited.release()
    if (request.reprioritized or request.phases.size) and not context.inconsistent:
        if request.reprioritized:
            set_priorities(context, request.priorities)
        prefer_phases(context, request.phases)
        request.reprioritized = False
        request.phases.release()
        return load_task(context, request)  # either may have restored variables
    return UNSATISFIABLE if context.inconsistent else SATISFIABLE


cdef int root_task(Context context, Request request) except -1 nogil:
    """Loads, and leaves no decision."""
    cdef int answer = load_task(context, request)
    backtrack(context, 0)
    return answer


cdef int routine_task(Context context, Request request) except -1 nogil:
    return UNKNOWN if load_task(context, request) == UNKNOWN else request.routine.run(context)


cdef int report_core(Context context, Request request) except -1 nogil:
    """Leaves the user's failed assumptions in `found`, and their negation in the proof."""
    cdef size_t index, size = 0
    cdef uint32_t position
    cdef Literal literal
    find_core(context, request.found)
    context.clause.size = 0
    for index in range(request.found.size):
        position = request.found.items[index]
        literal = context.query.assumptions.items[position]
        if literal > FALSE:
            context.clause.push(negation(literal))
        if magnitude(<int32_t>context.query.given.items[position]) < HIDDEN:  # not a guard
            request.found.items[size] = context.query.given.items[position]
            size += 1
    request.found.size = size
    if context.clause.size:
        trace_clause(context, context.clause.data(), context.clause.size)
    return 0


cdef int solve_task(Context context, Request request) except -1 nogil:
    request.found.size = 0
    if request.shortcut is not None:
        request.shortcut.before_loading(context)
    open_with_symmetry(context)
    if request.warm:
        load_warmly(context, context.intake.pending)
    cdef int answer = load_task(context, request)
    if answer != SATISFIABLE:
        return answer
    prune_input(context)
    if not context.settings.algorithm:
        trim_between_queries(context)
    set_assumptions(context, context.query.given)
    answer = search(context) if request.shortcut is None else request.shortcut.run(context)
    if answer == SATISFIABLE and request.shortcut is None:
        reconstruct(context, request.found)
    elif answer == UNSATISFIABLE and not context.inconsistent:
        report_core(context, request)
    return answer


cdef int load_and_assume(Context context, Request request, bint restoring) except -1 nogil:
    cdef int answer = load_task(context, request)
    if answer != SATISFIABLE:
        return answer
    if restoring:
        restore_all(context)
    set_assumptions(context, context.query.given)
    if not load_pending(context):
        return UNKNOWN
    if propagate_assumptions(context):
        return SATISFIABLE
    return UNKNOWN if context.limits.stop else UNSATISFIABLE


cdef int settle_task(Context context, Request request) except -1 nogil:
    """Propagates, and leaves the removed variables as they are."""
    return load_and_assume(context, request, False)


cdef int propagate_task(Context context, Request request) except -1 nogil:
    """Any variable may be implied, so none may stay removed."""
    return load_and_assume(context, request, True)


cdef int split_task(Context context, Request request) except -1 nogil:
    cdef int answer = load_and_assume(context, request, False)
    cdef Literal literal
    if answer == SATISFIABLE:
        literal = look_ahead(context)
        request.found.size = 0
        request.found.push(0 if literal == NONE else context.names.number_of(literal))
    return answer


cdef int suggest_task(Context context, Request request) except -1 nogil:
    cdef int answer = load_task(context, request)
    if answer == SATISFIABLE:
        suggest_phases(context, context.query.given)
    return answer


cdef int question_task(Context context, Request request) except -1 nogil:
    cdef int answer = load_task(context, request)
    return request.routine.run(context) if answer == SATISFIABLE else answer


cdef int first_model_task(Context context, Request request) except -1 nogil:
    cdef int answer = load_task(context, request)
    if answer != SATISFIABLE:
        return answer
    request.enumeration.become_query(context)
    return next_model_task(context, request)


cdef int next_model_task(Context context, Request request) except -1 nogil:
    return request.enumeration.next_model(context, request.found)
