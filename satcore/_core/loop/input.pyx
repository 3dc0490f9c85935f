from libc.stdint cimport int32_t, uint32_t

from satcore._core.state cimport Archive, Intake, Stack, magnitude

cdef enum:
    LEAST_PRUNED = 1 << 16  # bytes


cdef inline size_t place_in_table(Context context, uint32_t external) noexcept nogil:
    return 2 * <size_t>context.names.slot_of(magnitude(<int32_t>external)) + (external >> 31)


cdef int drop_satisfied(Context context, Archive archive) except -1 with gil:
    """Drops the clauses that a unit clause of the archive satisfies. No specialist would see them."""
    cdef Archive kept = Archive()
    cdef Stack clause = Stack(), is_unit = Stack()
    cdef size_t index, offset = 0
    cdef bint satisfied
    with nogil:
        is_unit.fill(2 * context.names.numbers.size, False)
        while offset < archive.size:
            clause.size = 0
            offset = archive.read(offset, clause)
            if clause.size == 1:
                is_unit.items[place_in_table(context, clause.items[0])] = True
        offset = 0
        while offset < archive.size:
            clause.size, satisfied = 0, False
            offset = archive.read(offset, clause)
            for index in range(clause.size):
                satisfied |= is_unit.items[place_in_table(context, clause.items[index])]
            if clause.size == 1 or not satisfied:
                clause.push(0)
                kept.extend(clause.data(), clause.size)
    context.intake.original = kept
    return 0


cdef int prune_input(Context context) except -1 nogil:
    """After loading. A program that switches clauses off for good would otherwise fill the archive."""
    cdef size_t size = context.intake.original.size
    if context.one_shot or not context.intake.size_at_pruning:
        context.intake.size_at_pruning = size + 1
    elif size > 4 * context.intake.size_at_pruning + LEAST_PRUNED / context.limits.speedup:
        drop_satisfied(context, context.intake.original)
        context.intake.size_at_pruning = context.intake.original.size + 1
    return 0


cdef int append_archive(Archive target, Archive source) except -1:
    cdef Stack clause = Stack()
    cdef size_t offset = 0
    with nogil:
        while offset < source.size:
            clause.size = 0
            offset = source.read(offset, clause)
            clause.push(0)
            target.extend(clause.data(), clause.size)
    return 0


cdef int hand_over_input(Context origin, Context copy, bint with_scopes) except -1:
    """The copy was made from a formula that may have been simplified. Its scopes may hold for good."""
    cdef Intake source = origin.intake, target = copy.intake
    target.forget_input()
    target.keeps_input = source.keeps_input
    target.revision += 1
    append_archive(target.original, source.original)
    target.original_constraints.extend(source.original_constraints.data(), source.original_constraints.size)
    if with_scopes:
        append_archive(target.original, source.guarded)
        target.original_constraints.extend(source.guarded_constraints.data(), source.guarded_constraints.size)
    return 0
