"""Simplifies a problem, and keeps its count.

The engine's simplifiers keep every model of the variables that stay. So all that they must spare are the
variables that tell models apart, and those of the sums and XORs, which they are not shown.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from satcore._core.loop cimport simplify
from satcore._core.search cimport export_formula, load_pending
from satcore._core.state cimport (
    NONE, PINNED, XOR, Context, Literal, Record, Stack, WideStack, conditions_of, copy_record, magnitude,
    open_record, record_at, terms_of, variable_of, words_in
)

# Uses from this folder: problem

cdef enum:
    MOST_ROUNDS = 8
    # In a round, each simplifier gets its usual share, as if the search had taken this long.
    TICKS_PER_WORD = 500
    MOST_ROUND_TICKS = 10000000


cdef inline void pin(Context context, int32_t external) noexcept nogil:
    cdef Literal literal = context.names.place_of(external)
    if literal != NONE:
        context.flags[variable_of(literal)] |= PINNED


cdef int simplify_clauses(Problem problem, Stack lasting, Context context) except -1 nogil:
    """On a stop, the problem stays as it was."""
    cdef size_t index
    cdef uint64_t size = 0
    context.intake.pending.extend(problem.clauses.data(), problem.clauses.size)
    if not load_pending(context):
        return 0
    for index in range(lasting.size):
        pin(context, <int32_t>lasting.items[index])
    for index in range(MOST_ROUNDS):
        size = context.formula_words()
        context.counters.search_ticks += min(TICKS_PER_WORD * size, <uint64_t>MOST_ROUND_TICKS)
        simplify(context)
        if context.stopping():
            return 0
        if context.inconsistent or index > 2 and 100 * context.formula_words() > 99 * size:
            break
    problem.clauses.size = 0
    return export_formula(context, problem.clauses, False)


cdef int eliminate_from_xors(Problem problem, Context context, uint64_t end) except -1:
    """Gaussian elimination of the variables that are in nothing but XORs, and are not kept.

    Such a variable's XOR is added to its others, and is then just its definition, which can go.
    """
    cdef Stack is_bound = Stack()
    cdef WideStack others = WideStack()
    cdef size_t index, offset = 0
    cdef Record* record
    cdef list rows = []  # each is a set of variables, with 0 among them if its parity is odd
    is_bound.fill(problem.roles.size, False)
    for index in range(problem.clauses.size):
        is_bound.items[magnitude(<int32_t>problem.clauses.items[index])] = True
    while offset < problem.records.size:
        record = record_at(problem.records, offset)
        offset += words_in(record)
        if record.kind == XOR:
            rows.append(set([terms_of(record)[index] for index in range(record.size)] + [0] * record.bound))
            continue
        copy_record(others, record)
        for index in range(record.conditions + record.size):
            is_bound.items[magnitude(<int32_t>conditions_of(record)[index])] = True
    cdef list staying = []
    cdef set row, other
    cdef uint32_t each, pivot
    while rows:
        row = rows.pop()
        pivots = [each for each in row if each and not is_bound.items[each]]
        # A shown variable that goes must be defined by shown ones.
        is_all_shown = all([problem.roles.items[each] >= SHOWN for each in row if each])
        pivots = [each for each in pivots if problem.roles.items[each] < SHOWN + is_all_shown]
        if not pivots or context.out_of_ticks(end):
            staying.append(row)
            continue
        pivot = max(pivots)
        problem.roles.items[pivot] = PROJECTED_AWAY
        context.counters.xor_definitions += 1
        for other in rows + staying:
            context.counters.ticks += 2
            if pivot in other:
                other ^= row
                context.counters.ticks += 2 * len(row)
    for row in staying:
        if row == {0}:
            problem.clauses.push(0)
        elif row:
            open_record(others, Record(XOR, 0 in row, 0, len(row - {0})))
            for variable in sorted(row - {0}):
                others.push(<int64_t>variable)
    problem.records = others
    return 0
