from libc.stdint cimport int32_t

from satcore._core.state cimport (
    FALSE, MOST_CONSTRAINTS, NONE, QUERIED, Variable, cause_of, clause_reason, variable_of
)

# Uses from this folder: load, propagate


cdef inline int notify_assignment(
    Constraint constraint, Context context, uint32_t position, uint32_t index
) except -1 nogil:
    constraint.told.push(position)
    constraint.told.push(index)
    return constraint.on_assign(context, index, context.trail.values[constraint.literals.items[index]] > 0)


cdef int retract_assignments(Constraint constraint, Context context, uint32_t position) except -1 nogil:
    """Takes back the values from a position of the trail on, the latest first."""
    while constraint.told.size and constraint.told.items[constraint.told.size - 2] >= position:
        constraint.on_unassign(context, constraint.told.pop())
        constraint.told.size -= 1
    constraint.head, constraint.cut = min(constraint.head, position), NONE
    return constraint.on_backtrack(context, position)


cdef int append_literal(Constraint constraint, Literal literal) except -1 nogil:
    """Gives the next index its literal."""
    if literal > FALSE:
        constraint.indices.fill(variable_of(literal) + 1, NONE)
        constraint.indices.items[variable_of(literal)] = <uint32_t>constraint.literals.size
    return constraint.literals.push(literal)


cdef int look_up_literals(Constraint constraint, Context context) except -1 nogil:
    """Starts over on the engine's present variables."""
    cdef uint32_t index
    retract_assignments(constraint, context, 0)
    constraint.literals.size = constraint.indices.size = 0
    for index in range(constraint.numbers.size):
        append_literal(constraint, import_literal(context, <int32_t>constraint.numbers.items[index]))
    constraint.compactions = context.counters.compactions
    context.counters.ticks += constraint.numbers.size // 4
    return 0


cdef int catch_up(Constraint constraint, Context context) except -1 nogil:
    cdef Variable variable
    cdef uint32_t index, position
    if constraint.compactions != context.counters.compactions:
        look_up_literals(constraint, context)
    if constraint.cut != NONE:
        retract_assignments(constraint, context, constraint.cut)
    for index in range(0 if constraint.head else constraint.literals.size):
        if constraint.literals.items[index] <= FALSE:
            notify_assignment(constraint, context, 0, index)
    for position in range(constraint.head, context.trail.size):
        variable = variable_of(context.trail.literals[position])
        if variable < constraint.indices.size and constraint.indices.items[variable] != NONE:
            notify_assignment(constraint, context, position, constraint.indices.items[variable])
    context.counters.ticks += (context.trail.size - constraint.head) // 8
    constraint.head = context.trail.size
    return 0


cdef int freeze_constraint(Constraint constraint, Context context) except -1 nogil:
    cdef size_t index
    look_up_literals(constraint, context)
    for index in range(constraint.literals.size):
        context.flags[variable_of(constraint.literals.items[index])] |= QUERIED
    return 0


cdef int connect_constraint(Constraint constraint, Context context) except -1 with gil:
    assert context.constraints.count < MOST_CONSTRAINTS
    context.constraint_objects = [*(context.constraint_objects or ()), constraint]
    constraint.slot, constraint.connected = context.constraints.count, True
    context.constraints.connected[constraint.slot] = <void*>constraint
    context.constraints.count += 1
    return 0


cdef int store_for_analysis(Context context, Stack clause) except -1 nogil:
    """Returns its reference. Nothing watches it, and the next collection takes it."""
    clause.fill(2, FALSE)
    context.counters.ticks += 1 + clause.size // 4
    return context.arena.add_garbage(clause.data(), <uint32_t>clause.size)


cdef class Constraint(Owner):
    def __cinit__(self):
        self.numbers, self.literals, self.indices, self.told = Stack(), Stack(), Stack(), Stack()

    cdef int on_assign(self, Context context, uint32_t index, bint value) except -1 nogil:
        """Values come in the order of the trail."""
        return 0

    cdef int on_unassign(self, Context context, uint32_t index) except -1 nogil:
        """In the reverse order. A value that a chronological backtrack has kept then comes again."""
        return 0

    cdef int on_backtrack(self, Context context, uint32_t position) except -1 nogil:
        """After `on_unassign`: the trail was cut at this position. With 0, the root comes again too."""
        return 0

    cdef int propagate(self, Context context) except -1 nogil:
        """Calls `imply` for what follows. Returns false after `report_conflict`."""
        return True

    cdef int explain(self, Context context, uint32_t index, Stack reason) except -1 nogil:
        """Appends the false literals that made it imply this variable's value, which still stands."""
        with gil:
            raise NotImplementedError("a constraint that implies a literal must explain it")

    cdef int check_model(self, Context context) except -1 nogil:
        """Every variable has a value. Returns false after `report_conflict`."""
        return True

    cdef int decide(self, Context context) except -1 nogil:
        """Only the context's `external` one is asked. Returns whether it has opened a level."""
        return False

    cdef int activate(self, Context context) except -1 nogil:
        """At the root, once `numbers` is filled, and again if that changes.

        It may restore variables, and leave clauses pending.
        """
        if not self.connected:
            connect_constraint(self, context)
        context.constraints.active += not self.active
        self.active = True
        return freeze_constraint(self, context)

    cdef int deactivate(self, Context context) except -1 nogil:
        """It is told that nothing has a value. It may still have to explain what it has implied."""
        context.constraints.active -= self.active
        self.active = False
        return retract_assignments(self, context, 0)

    cdef int rewind(self, Context context) except -1 nogil:
        """At the root, while it is active: it forgets all values, and so may change its constraints."""
        if self.compactions != context.counters.compactions:
            return look_up_literals(self, context)
        return retract_assignments(self, context, 0)

    cdef void keep_variables(self, size_t count) noexcept nogil:
        """Drops the others. Only straight after `rewind`."""
        while self.literals.size > count:
            if self.literals.last() > FALSE:
                self.indices.items[variable_of(self.literals.last())] = NONE
            self.literals.pop()
        self.numbers.size = count

    cdef int index_of(self, Context context, uint32_t number) except -1 nogil:
        """Names one more variable, unless it has that. Only straight after `activate` or `rewind`."""
        cdef Literal literal = import_literal(context, <int32_t>number)
        if variable_of(literal) < self.indices.size and self.indices.items[variable_of(literal)] != NONE:
            return self.indices.items[variable_of(literal)]
        self.numbers.push(number)
        append_literal(self, literal)
        return <int>self.numbers.size - 1

    cdef int report_conflict(self, Context context, Stack clause) except -1 nogil:
        """Takes a clause that follows from the constraints, and is false. Returns false."""
        context.trail.conflict = store_for_analysis(context, clause)
        return False


cdef int explain_by_constraint(
    Constraint constraint, Context context, Assignment* assignment
) except -1 nogil:
    cdef Literal implied = context.trail.literals[assignment.position]
    context.clause.size = 0
    context.clause.push(implied)
    constraint.explain(context, constraint.indices.items[variable_of(implied)], context.clause)
    assignment.reason = clause_reason(store_for_analysis(context, context.clause))
    return 0


cdef int explain_lazy(Context context, Assignment* assignment) except -1 nogil:
    cdef uint32_t slot = cause_of(assignment.reason) - 1
    assert slot < context.constraints.count
    return explain_by_constraint(<Constraint>context.constraints.connected[slot], context, assignment)


cdef void note_backtracks(Context context) noexcept nogil:
    cdef void* constraint
    cdef uint32_t slot
    for slot in range(context.constraints.count):
        constraint = context.constraints.connected[slot]
        (<Constraint>constraint).cut = min((<Constraint>constraint).cut, context.trail.undisturbed)
    context.trail.undisturbed = NONE


cdef int take_turn(Constraint constraint, Context context) except -1 nogil:
    if not constraint.active:
        return True
    catch_up(constraint, context)
    return constraint.propagate(context)


cdef int accepts_model(Constraint constraint, Context context) except -1 nogil:
    return not constraint.active or constraint.check_model(context)


cdef int propagate_constraints(Context context) except -1 nogil:
    """From a fixed point of the clauses to one of clauses and constraints. False at a conflict."""
    cdef uint32_t slot = 0
    note_backtracks(context)
    while slot < context.constraints.count:
        if not take_turn(<Constraint>context.constraints.connected[slot], context):
            return False
        slot += 1
        if context.trail.head < context.trail.size:  # clauses are cheaper, so they go first again
            if not propagate(context):
                return False
            slot = 0
    if context.trail.size == context.variables and not context.intake.waiting():
        for slot in range(context.constraints.count):
            if not accepts_model(<Constraint>context.constraints.connected[slot], context):
                return False
    return True


cdef int freeze_constraints(Context context) except -1 nogil:
    """Keeps their variables through one round of simplification."""
    cdef uint32_t slot
    for slot in range(context.constraints.count):
        if (<Constraint>context.constraints.connected[slot]).active:
            freeze_constraint(<Constraint>context.constraints.connected[slot], context)
    return 0
