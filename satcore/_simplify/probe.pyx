from libc.stdint cimport uint32_t

from satcore._search.backtrack cimport undo_probes
from satcore._search.clauses cimport derive_unit
from satcore._search.propagate cimport propagate, propagate_root
from satcore._state.analysis cimport SEEN
from satcore._state.context cimport TO_PROBE
from satcore._state.types cimport (
    Assignment, Clause, Literal, Variable, WatchList, cause_of, is_binary, literals_of, negation,
    positive, variable_of
)


cdef inline bint see(Context context, Literal literal) noexcept nogil:
    cdef Assignment* assignment = &context.trail.assignments[variable_of(literal)]
    if assignment.mark or not assignment.level:
        return False
    assignment.mark = SEEN
    return True


cdef Literal dominator(Context context) noexcept nogil:
    """The last literal that every path from the probe to the conflict goes through."""
    cdef Clause* clause = context.arena.at(context.trail.conflict)
    cdef uint32_t index, unresolved = 0, position = context.trail.size
    cdef Assignment* assignment
    for index in range(clause.size):
        unresolved += see(context, literals_of(clause)[index])
    while True:
        position -= 1
        assignment = &context.trail.assignments[variable_of(context.trail.literals[position])]
        if not assignment.mark:
            continue
        assignment.mark = 0
        unresolved -= 1
        if not unresolved:
            return context.trail.literals[position]
        if is_binary(assignment.reason):
            unresolved += see(context, cause_of(assignment.reason))
        else:
            clause = context.arena.at(cause_of(assignment.reason))
            for index in range(1, clause.size):
                unresolved += see(context, literals_of(clause)[index])


cdef int probe_literal(Context context, Literal literal) except -1 nogil:
    """What a sound probe implies cannot fail either, and is marked so that it is not probed."""
    cdef uint32_t position
    cdef Literal failed
    while not context.trail.values[literal] and not context.inconsistent:
        context.trail.decide(literal)
        if propagate(context):
            for position in range(context.trail.root_size(), context.trail.size):
                context.marks[context.trail.literals[position]] = 1
            undo_probes(context, 0)
            break
        failed = dominator(context)
        undo_probes(context, 0)
        derive_unit(context, negation(failed))
        propagate_root(context)
        context.counters.failed_literals += 1
    return 0


cdef int probe(Context context, uint64_t end) except -1 nogil:
    cdef uint32_t before = context.trail.size
    cdef WatchList* implications
    cdef Variable variable
    cdef Literal literal
    context.renew(TO_PROBE)
    for variable in range(context.variables - 1, 0, -1):
        if not context.flags[variable] & TO_PROBE:
            continue
        if context.out_of_ticks(end):
            break
        context.flags[variable] &= ~TO_PROBE
        for literal in range(positive(variable), positive(variable + 1)):
            implications = &context.watches.lists[negation(literal)]
            if implications.start < implications.middle and not context.marks[literal]:
                probe_literal(context, literal)
    for literal in range(2 * context.variables):
        context.marks[literal] = 0
    return context.trail.size - before
