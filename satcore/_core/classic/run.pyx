from libc.stdint cimport int32_t, uint32_t

from satcore._core.search cimport import_literal, propagate, refute
from satcore._core.state cimport (
    NO_REASON, NONE, SATISFIABLE, UNKNOWN, UNSATISFIABLE, Context, Literal, Routine, Variable,
    literals_of, positive
)

# Uses from this folder: chronological, events, grasp, minisat, textbook

cdef struct Conflict:
    Literal* literals
    uint32_t size  # 0 if there is none


cdef int assign_unit_clauses(Context context, Textbook textbook) except -1 nogil:
    """The input's unit clauses, which `split` alone treats as clauses like any other."""
    cdef Literal unit
    cdef size_t index
    for index in range(context.intake.unit_clauses.size):
        unit = context.intake.unit_clauses.items[index]
        if context.trail.values[unit] < 0:
            textbook.recorder.note_implications(context)
            textbook.recorder.note(context, CONFLICT, NONE, 0, &unit, 1)
            return refute(context)
        if not context.trail.values[unit]:
            context.trail.assign(unit, 0, NO_REASON)
    context.intake.unit_clauses.size = 0
    return 0


cdef int find_conflict(Context context, Textbook textbook, Conflict* conflict) except -1 nogil:
    conflict.size = 0
    if context.settings.algorithm == SPLIT:
        textbook.catch_up(context)
        if textbook.tally.empty_clause != NONE:
            conflict.literals = textbook.tally.clauses.at(textbook.tally.empty_clause)
            conflict.size = textbook.tally.clauses.size_of(textbook.tally.empty_clause)
        return 0
    if not propagate(context):
        conflict.literals = literals_of(context.arena.at(context.trail.conflict))
        conflict.size = context.arena.at(context.trail.conflict).size
    return textbook.recorder.note_implications(context)


cdef int answer_conflict(Context context, Textbook textbook, Conflict* conflict) except -1 nogil:
    """Returns false if there is nothing left to try."""
    context.counters.conflicts += 1
    textbook.recorder.note(
        context, CONFLICT, NONE, context.trail.level, conflict.literals, conflict.size
    )
    if context.settings.algorithm in (SPLIT, DPLL):
        textbook.bump(context, conflict.literals, conflict.size)
        return flip_latest(context, textbook)
    if not context.trail.level:
        refute(context)
    elif context.settings.algorithm == GRASP:
        diagnose(context, textbook)
    else:
        learn_first_uip(context, textbook)
    return not context.inconsistent


cdef bint textbook_finished(Context context, Textbook textbook) noexcept nogil:
    cdef Variable variable
    if context.trail.level < context.query.assumptions.size:
        return False
    if context.settings.algorithm == SPLIT and not textbook.tally.open_clauses:
        for variable in range(1, context.variables):  # any value will do for the rest
            if not context.trail.values[positive(variable)]:
                context.trail.decide(positive(variable) | (context.phases.preferred[variable] <= 0))
    return context.trail.size == context.variables


cdef int run_textbook(Context context, Textbook textbook) except -1 nogil:
    """Returns an Answer, as `search` does."""
    cdef Conflict conflict
    cdef size_t index
    cdef bint maintained = False
    if context.settings.algorithm != SPLIT:
        assign_unit_clauses(context, textbook)
    for index in range(textbook.script.size):
        import_literal(context, <int32_t>textbook.script.items[index])
    textbook.prepare(context)
    while not context.inconsistent:
        find_conflict(context, textbook, &conflict)
        if conflict.size:
            maintained = False
            if not answer_conflict(context, textbook, &conflict):
                break
        elif textbook_finished(context, textbook):
            return SATISFIABLE
        if context.out_of_budget():
            return UNKNOWN
        if conflict.size:
            continue
        if context.settings.algorithm == MINISAT and not maintained:
            restart_and_reduce(context, textbook)
            maintained = True
        if not textbook.decide(context):
            break
    return UNSATISFIABLE


cdef class TextbookSearch(Routine):
    cdef Textbook textbook

    def __cinit__(self, Context context):
        self.textbook = Textbook(context)

    cdef int run(self, Context context) except -1 nogil:
        return run_textbook(context, self.textbook)


cdef int start_textbook_search(Context context) except -1:
    context.textbook = TextbookSearch(context)
    return 0


cdef int start_recording(Context context, size_t events, Stack script) except -1:
    """Before the first search. The script's literals must have been checked."""
    cdef Textbook textbook = (<TextbookSearch?>context.textbook).textbook
    cdef size_t index
    textbook.recorder.events_left = events
    for index in reversed(range(script.size)):
        textbook.script.push(script.items[index])
    return 0


cdef list recorded_events(Context context):
    cdef Stack words = (<TextbookSearch?>context.textbook).textbook.recorder.words
    return [<int32_t>words.items[index] for index in range(words.size)]
