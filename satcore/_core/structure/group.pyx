"""The symmetries found so far, and the orbits under those of them that fix every pinned literal.

Each generator was checked against the clauses, or is a product of such.
"""

cimport cython
from libc.stdint cimport UINT64_MAX, uint32_t, uint64_t

from satcore._core.simplify cimport Budget
from satcore._core.state cimport NONE, Context, Flat, Literal, Stack, scramble

# Uses from this folder: automorphism, regularity

cdef enum:
    LOOK_AHEAD = 4  # literals that may be passed over for a near one, for each that the source has set apart
    CONJUGATORS = 8  # that are tried for one generator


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
    cdef Stack unfixing    # pairs of a generator that moves the last pin, and what it takes to the pin
    cdef Stack hashes      # of the generators, for `add_conjugates`
    cdef Advance advance

    def __cinit__(self, Context context):
        self.context = context
        self.search = Automorphisms(context)
        self.generators, self.unfixing, self.hashes, self.advance = Flat(), Stack(), Stack(), Advance()
        self.stabilizes, self.first_move, self.moves = Stack(), Stack(), Stack()
        self.orbit, self.in_orbit = Stack(), Stack()
        self.parents, self.edges, self.classes = Stack(), Stack(), Stack()

    cdef int start(self, Flat clauses, Stack colours, Stack fixed) except -1 nogil:
        self.generators.clear()
        self.stabilizes.size = self.first_move.size = self.moves.size = 0
        self.orbit.size = self.in_orbit.size = self.hashes.size = 0
        self.first_move.fill(2 * self.context.variables, NONE)
        self.in_orbit.fill(2 * self.context.variables, False)
        self.parents.fill(2 * self.context.variables, NONE)
        self.edges.fill(2 * self.context.variables, NONE)
        return self.search.start(clauses, colours, fixed)

    cdef int pin(self, Literal literal) except -1 nogil:
        cdef uint32_t generator, move = self.first_move.items[literal]
        self.unfixing.size = 0
        while move != NONE:
            generator = self.moves.items[move + 1]
            if self.stabilizes.items[generator]:
                self.stabilizes.items[generator] = False
                self.unfixing.push(generator)
                self.unfixing.push(preimage_under(self, generator, literal))
            move = self.moves.items[move + 2]
        conjugate_unfixing(self)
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
        if following[0] == NONE:
            return NONE
        self.search.start_from(self.orbit.items[0])
        if not self.search.find_to(following[0]):
            return NONE
        keep_generator(self)
        return self.generators.count() - 1

    cdef int find_orbit(self, Stack literals, uint32_t failures, Budget* budget) except -1 nogil:
        """Grows the orbit of the first literal towards the others, which must share its cell.

        Returns whether it holds them all. Each is sought as the image of the one before. Where they lie in
        interchangeable rows that gives a chain of swaps, which `pin` mends whenever it takes a row out.
        All later orbits among those rows then need no search. The later literals may be reordered.
        """
        cdef Literal literal, previous = literals.items[0]
        cdef bint whole = True
        cdef uint64_t ticks
        cdef size_t index
        start_orbit(self, previous)
        for index in range(1, literals.size):
            if not self.in_orbit.items[literals.items[index]]:
                if not failures or self.context.out_of_ticks(budget.end):
                    return False
                ticks = self.context.counters.ticks
                self.search.start_from(previous)
                literal = bring_near_one_forward(self, literals, index)
                if not self.search.find_to(literal) or not keep_generator(self):
                    failures -= 1
                    whole = False
                    continue
                extend_orbit(self, literal, previous, self.generators.count() - 1)
                self.advance.repay(budget, self.context.counters.ticks - ticks)
            previous = literals.items[index]
        return whole

    cdef int add_conjugates(self, uint32_t most, uint64_t end) except -1 nogil:
        """Of the generators by each other, until there are that many. The pins must have come to an end."""
        cdef uint32_t generator, conjugator, given = self.generators.count()
        self.search.found.clear()
        for generator in range(given if given < most else 0):
            is_new_conjugate(self, generator)
        generator = 0
        while generator < self.generators.count():
            for conjugator in range(given):
                if self.generators.count() >= most or self.context.out_of_ticks(end):
                    return 0
                load_conjugator(self, conjugator)
                if is_new_conjugate(self, generator):
                    add_conjugate(self, generator)
            generator += 1
        return 0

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


cdef Literal bring_near_one_forward(Group self, Stack literals, size_t first) noexcept nogil:
    """Of the next few literals outside the orbit, the first that the source leaves in a smaller cell.

    That is one in the source's row or column, or an edge that meets it, so that a single swap reaches it.
    """
    cdef size_t index, end = min(literals.size, first + LOOK_AHEAD * self.search.left.moved_literals.size)
    cdef uint32_t size, first_size = self.search.left.sizes[self.search.left.cells[literals.items[first]]]
    cdef size_t near = first
    for index in range(first + 1, end):
        size = self.search.left.sizes[self.search.left.cells[literals.items[index]]]
        if size != first_size and not self.in_orbit.items[literals.items[index]]:
            near = index if size < first_size else first
            break
    cdef Literal literal = literals.items[near]
    for index in range(near, first, -1):
        literals.items[index] = literals.items[index - 1]
    literals.items[first] = literal
    return literal


cdef int add_move(Group self, Literal literal, Literal image) except -1 nogil:
    """To the generator that is being added."""
    self.generators.literals.push(literal)
    self.generators.literals.push(image)
    self.moves.push(image)
    self.moves.push(self.generators.count())
    self.moves.push(self.first_move.items[literal])
    self.first_move.items[literal] = <uint32_t>self.moves.size - 3
    return 0


cdef int keep_generator(Group self) except -1 nogil:
    """Returns whether it is of use."""
    cdef bint keeps_classes = True
    cdef Literal literal, image
    cdef size_t index
    for index in range(self.search.found.support.size):
        literal = self.search.found.support.items[index]
        image = self.search.found.images.items[literal]
        add_move(self, literal, image)
        if self.classes.size:
            keeps_classes &= self.classes.items[literal] == self.classes.items[image]
    self.stabilizes.push(keeps_classes)
    self.context.counters.symmetries += 1
    self.generators.add(NULL, 0)
    return keeps_classes


# Conjugates

cdef Literal preimage_under(Group self, uint32_t generator, Literal image) noexcept nogil:
    cdef Literal* moves = self.generators.at(generator)
    cdef uint32_t index
    self.context.counters.ticks += 1 + self.generators.size_of(generator) // 16
    for index in range(0, self.generators.size_of(generator), 2):
        if moves[index + 1] == image:
            return moves[index]
    return image


cdef int load_conjugator(Group self, uint32_t conjugator) except -1 nogil:
    cdef Literal* moves = self.generators.at(conjugator)
    cdef uint32_t index
    self.search.found.clear()
    for index in range(0, self.generators.size_of(conjugator), 2):
        self.search.found.move(moves[index], moves[index + 1])
    self.context.counters.ticks += 1 + self.generators.size_of(conjugator) // 8
    return 0


cdef inline Literal conjugated(Group self, uint32_t generator, uint32_t index) noexcept nogil:
    return self.search.found.images.items[self.generators.at(generator)[index]]


cdef int add_conjugate(Group self, uint32_t generator) except -1 nogil:
    """It does to the loaded conjugator's images of the literals what the generator does to the literals."""
    cdef uint32_t index
    for index in range(0, self.generators.size_of(generator), 2):
        add_move(self, conjugated(self, generator, index), conjugated(self, generator, index + 1))
    self.context.counters.ticks += self.generators.size_of(generator)
    self.context.counters.conjugated_symmetries += 1
    self.stabilizes.push(True)
    return self.generators.add(NULL, 0)


cdef int is_new_conjugate(Group self, uint32_t generator) except -1 nogil:
    """Tells by a hash, which it remembers."""
    cdef uint32_t index, total = 0
    cdef uint64_t literal
    for index in range(0, self.generators.size_of(generator), 2):
        literal = conjugated(self, generator, index)
        total += <uint32_t>scramble(literal << 32 | conjugated(self, generator, index + 1))
    self.context.counters.ticks += self.generators.size_of(generator) // 8
    for index in range(self.hashes.size):
        if self.hashes.items[index] == total:
            return False
    self.hashes.push(total)
    return True


cdef int conjugate_unfixing(Group self) except -1 nogil:
    """Where two generators swap the pinned row with two others, their conjugate swaps those two.

    In general, it fixes the pin if the generator fixes what the conjugator takes to the pin.
    """
    cdef uint32_t generator
    cdef size_t index, earlier
    cdef Literal source
    for index in range(2, self.unfixing.size, 2):
        generator, earlier = self.unfixing.items[index], index
        while earlier and index - earlier < 2 * CONJUGATORS and not self.context.stopping():
            earlier -= 2
            source = self.unfixing.items[earlier + 1]
            if preimage_under(self, generator, source) == source:
                load_conjugator(self, self.unfixing.items[earlier])
                add_conjugate(self, generator)
                break
    return 0
