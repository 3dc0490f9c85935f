"""The symmetries found so far, and the orbits under those of them that fix every pinned literal."""

cimport cython
from libc.stdint cimport UINT64_MAX, uint32_t, uint64_t

from satcore._core.state cimport NONE, Context, Flat, Literal, Stack

# Uses from this folder: automorphism


@cython.final
cdef class Group:
    cdef Context context
    cdef Automorphisms search
    cdef Flat generators  # each is pairs of a literal and its image
    cdef Stack stabilizes  # by generator: it fixes every pinned literal
    cdef Stack first_move  # by literal: the head of a list in `moves`
    cdef Stack moves       # triples of an image, a generator and the next move
    cdef Stack orbit
    cdef Stack in_orbit    # by literal
    cdef Stack parents     # by literal of the orbit: the earlier one that it was reached from
    cdef Stack edges       # likewise: by which generator
    cdef Stack classes     # by literal, or empty. A new generator is of use only if it keeps them

    def __cinit__(self, Context context):
        self.context = context
        self.search = Automorphisms(context)
        self.generators = Flat()
        self.stabilizes, self.first_move, self.moves = Stack(), Stack(), Stack()
        self.orbit, self.in_orbit = Stack(), Stack()
        self.parents, self.edges, self.classes = Stack(), Stack(), Stack()

    cdef int start(self, Flat clauses, Stack colours, Stack fixed) except -1 nogil:
        self.generators.clear()
        self.stabilizes.size = self.first_move.size = self.moves.size = 0
        self.orbit.size = self.in_orbit.size = 0
        self.first_move.fill(2 * self.context.variables, NONE)
        self.in_orbit.fill(2 * self.context.variables, False)
        self.parents.fill(2 * self.context.variables, NONE)
        self.edges.fill(2 * self.context.variables, NONE)
        return self.search.start(clauses, colours, fixed)

    cdef int pin(self, Literal literal) except -1 nogil:
        cdef uint32_t move = self.first_move.items[literal]
        while move != NONE:
            self.stabilizes.items[self.moves.items[move + 1]] = False
            move = self.moves.items[move + 2]
        return self.search.pin(literal)

    cdef int link_to_next(self, Stack priorities, Literal* following) except -1 nogil:
        """Chooses what to pin after the orbit's first, and returns a generator from that to it, or NONE.

        In a matrix, or the edges of a complete graph, the pins so run along one row, and the links swap
        neighbouring columns or vertices. Their lex-leader constraints are the ones that prune most.
        """
        cdef uint32_t move = self.first_move.items[self.orbit.items[0]]
        following[0] = nearest_in_orbit(self, priorities)
        while move != NONE:
            if self.moves.items[move] == following[0] and self.stabilizes.items[self.moves.items[move + 1]]:
                return self.moves.items[move + 1]
            move = self.moves.items[move + 2]
        if following[0] == NONE or not self.search.find(self.orbit.items[0], following[0]):
            return NONE
        keep_generator(self)
        return self.generators.count() - 1

    cdef int find_orbit(self, Stack literals, uint32_t failures, uint64_t end) except -1 nogil:
        """Grows the orbit of the first literal towards the others, which must share its cell.

        Returns whether it holds them all. Each is sought as the image of the one before. Where they
        lie in interchangeable rows that gives a chain of swaps, and pinning the first row leaves the
        rest of the chain standing: all later orbits among those rows then need no search.
        """
        cdef Literal literal, previous = literals.items[0]
        cdef bint whole = True
        cdef size_t index
        start_orbit(self, previous)
        for index in range(1, literals.size):
            literal = literals.items[index]
            if not self.in_orbit.items[literal]:
                if not failures or self.context.out_of_ticks(end):
                    return False
                if not self.search.find(previous, literal) or not keep_generator(self):
                    failures -= 1
                    whole = False
                    continue
                extend_orbit(self, literal, previous, self.generators.count() - 1)
            previous = literal
        return whole

    cdef int close_orbit(self) except -1 nogil:
        """A late generator may lead out of it from an early member."""
        return start_orbit(self, self.orbit.items[0])


cdef inline int admit_to_orbit(
    Group self, Literal literal, Literal parent, uint32_t generator
) except -1 nogil:
    self.in_orbit.items[literal] = True
    self.parents.items[literal], self.edges.items[literal] = parent, generator
    return self.orbit.push(literal)


cdef int extend_orbit(Group self, Literal literal, Literal parent, uint32_t generator) except -1 nogil:
    """Adds a literal to the orbit, and all that the generators take it to."""
    cdef size_t head = self.orbit.size
    cdef uint32_t move
    admit_to_orbit(self, literal, parent, generator)
    while head < self.orbit.size:
        parent = self.orbit.items[head]
        move = self.first_move.items[parent]
        head += 1
        while move != NONE:
            literal, generator = self.moves.items[move], self.moves.items[move + 1]
            if self.stabilizes.items[generator] and not self.in_orbit.items[literal]:
                admit_to_orbit(self, literal, parent, generator)
            move = self.moves.items[move + 2]
            self.context.counters.ticks += 1
    return 0


cdef int start_orbit(Group self, Literal literal) except -1 nogil:
    while self.orbit.size:
        self.in_orbit.items[self.orbit.pop()] = False
    return extend_orbit(self, literal, NONE, NONE)


cdef int keep_generator(Group self) except -1 nogil:
    """Returns whether it is of use."""
    cdef bint keeps_classes = True
    cdef Literal literal, image
    cdef size_t index
    for index in range(self.search.support.size):
        literal = self.search.support.items[index]
        image = self.search.images.items[literal]
        self.generators.literals.push(literal)
        self.generators.literals.push(image)
        self.moves.push(image)
        self.moves.push(self.generators.count())
        self.moves.push(self.first_move.items[literal])
        self.first_move.items[literal] = <uint32_t>self.moves.size - 3
        if self.classes.size:
            keeps_classes &= self.classes.items[literal] == self.classes.items[image]
    self.stabilizes.push(keeps_classes)
    self.context.counters.symmetries += 1
    self.generators.add(NULL, 0)
    return keeps_classes


cdef int nearest_in_orbit(Group self, Stack priorities) except -1 nogil:
    """The literal that pinning the orbit's first would leave in the smallest cell, but not alone."""
    cdef size_t index, splits = self.search.left.splits.size
    cdef uint64_t key, least = UINT64_MAX
    cdef Literal literal, nearest = NONE
    self.search.left.individualize(self.orbit.items[0])
    for index in range(1, self.orbit.size):
        literal = self.orbit.items[index]
        key = self.search.left.sizes[self.search.left.cells[literal]]
        key = key << 32 | priorities.items[literal]
        if key < least and not self.search.left.is_alone(literal):
            nearest, least = literal, key
    self.search.left.undo(splits)
    return nearest
