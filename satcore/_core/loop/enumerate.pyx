cimport cython
from libc.stdint cimport uint32_t

from satcore._core.search cimport backtrack, propagate, propagate_all
from satcore._core.simplify cimport reconstruct
from satcore._core.state cimport SATISFIABLE, UNSATISFIABLE, Literal, negation, variable_of

# Uses from this folder: query, search


cdef void flip_last(Enumeration self, Context context) noexcept nogil:
    cdef size_t size = self.path.size
    while size and self.flipped.items[size - 1]:
        size -= 1
    if not size:
        self.exhausted = True
        return
    backtrack(context, <uint32_t>size - 1)
    self.path.size = self.flipped.size = context.query.assumptions.size = size
    self.flipped.items[size - 1] = True
    self.path.items[size - 1] = 0U - self.path.items[size - 1]
    context.query.assumptions.items[size - 1] = negation(context.query.assumptions.items[size - 1])


cdef int open_branch(Enumeration self, Context context, Literal decision) except -1 nogil:
    self.path.push(<uint32_t>context.names.external(decision))
    self.flipped.push(False)
    return context.query.assumptions.push(decision)


cdef int extend_path(Enumeration self, Context context) except -1 nogil:
    """Lengthens the path until it implies the model's value for every projected variable."""
    cdef Literal literal
    cdef uint32_t slot
    cdef size_t index
    while self.path.size < context.trail.level:
        literal = context.trail.levels[self.path.size + 1].decision
        slot = context.names.slots.items[variable_of(literal)]
        if slot >= self.projected.size or not self.projected.items[slot]:
            break
        open_branch(self, context, literal)
    else:
        return 0
    self.wanted.size = 0
    for index in range(context.query.projection.size):
        literal = context.query.projection.items[index]
        if context.trail.level_of(literal) > self.path.size:
            self.wanted.push(literal if context.trail.values[literal] > 0 else negation(literal))
    backtrack(context, <uint32_t>self.path.size)
    for index in range(self.wanted.size):
        # Towards a known model, so there is no conflict, unless the user's code were to make one up.
        if context.constraints.external:
            propagate(context)
        else:
            propagate_all(context)
        if not context.trail.values[self.wanted.items[index]]:
            open_branch(self, context, self.wanted.items[index])
            context.trail.decide(self.wanted.items[index])
    return 0


@cython.final
cdef class Enumeration:
    def __cinit__(self):
        self.path = Stack()
        self.flipped = Stack()
        self.projection = Stack()
        self.wanted = Stack()
        self.projected = Stack()

    cdef int become_query(self, Context context) except -1 nogil:
        """Makes the path the context's query: at first, and after any other query."""
        cdef uint32_t slot
        cdef size_t index
        self.flipped.fill(self.path.size, True)
        set_assumptions(context, self.path)
        set_projection(context, self.projection)
        self.projected.fill(context.names.places.size, False)
        for index in range(self.projection.size):
            slot = context.names.slot_of(self.projection.items[index])
            self.projected.items[slot] = True
        return 0

    cdef int next_model(self, Context context, Stack truths) except -1 nogil:
        """Returns an Answer; UNSATISFIABLE when no model is left."""
        cdef int answer
        if self.at_model:
            self.at_model = False
            flip_last(self, context)
        while not self.exhausted:
            context.trail.reserve_levels(context.flags.shape[0] + self.path.size)
            answer = search(context)
            if answer == SATISFIABLE:
                reconstruct(context, truths)
                extend_path(self, context)
                self.at_model = True
            if answer != UNSATISFIABLE:
                return answer
            if context.inconsistent:
                break
            flip_last(self, context)
        self.exhausted = True
        return UNSATISFIABLE
