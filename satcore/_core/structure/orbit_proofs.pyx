"""Proves in DSR that where some literal of an orbit is true, the first can be.

It starts from the clause of all the literals, and drops them one by one, the last reached first. If only that
one is true, the generator that reached it makes its parent true instead, and keeps every other clause. So
each step has one generator for its witness, and none has to be composed.

A witness must keep all that the proof has, so this comes before any search. (Codel, Avigad and Heule,
"Verified Substitution Redundancy Checking", FMCAD 2024.)
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.proof cimport Lemmas, Named, named
from satcore._core.state cimport FALSE, NONE, Context, Literal, Stack, negation, sign_of

# Uses from this folder: group


@cython.final
cdef class OrbitProofs:
    cdef Context context  # the workspace, which writes to the proof
    cdef Group group
    cdef Lemmas lemmas
    cdef Stack members    # of the orbit, in its order, each after its parent
    cdef Stack moves
    cdef uint32_t cuts    # so far
    cdef uint64_t most_ticks  # for one orbit, whose proof grows with the square of its size

    def __cinit__(self, Context workspace, Group group):
        self.context, self.group, self.lemmas = workspace, group, Lemmas(workspace)
        self.members, self.moves = Stack(), Stack()

    cdef int prove_first(self, Stack wanted) except -1 nogil:
        """Proves the first literal as a unit, given that one of these is true in every model.

        Returns false if the proof would be too long.
        """
        keep_paths(self, wanted.data(), wanted.size)
        if <uint64_t>self.members.size * self.members.size > self.most_ticks:
            return False
        shrink_orbit_clause(self, FALSE)
        return True

    cdef int prove_cut(self) except -1 nogil:
        """That each literal of the orbit implies the first. Returns false if that is too long.

        A later witness must keep those clauses, so the orbit becomes a class of its own.
        """
        cdef Literal opposite = negation(self.group.orbit.items[0])
        cdef Named any_true
        cdef size_t index
        self.group.close_orbit()
        if <uint64_t>self.group.orbit.size * self.group.orbit.size > self.most_ticks:
            return False
        if self.group.in_orbit.items[opposite]:
            keep_paths(self, &opposite, 1)
            shrink_orbit_clause(self, FALSE)
            write_implications(self)
        elif self.group.orbit.size > 1:
            keep_paths(self, self.group.orbit.data(), self.group.orbit.size)
            any_true = self.lemmas.fresh(1)
            define_any(self, any_true, False)
            shrink_orbit_clause(self, negation(any_true))
            write_implications(self)
            define_any(self, any_true, True)
            begin_orbit_clause(self, FALSE, 1, negation(any_true))
            self.lemmas.write(True)
        self.cuts += 1
        self.group.classes.fill(2 * self.context.variables, 0)
        for index in range(self.group.orbit.size):
            self.group.classes.items[self.group.orbit.items[index]] = self.cuts
        return True


cdef int keep_paths(OrbitProofs self, const Literal* ends, size_t count) except -1 nogil:
    """The members are those through which these were reached."""
    cdef Literal literal
    cdef size_t index
    for index in range(count):
        literal = ends[index]
        while literal != NONE and not self.context.marks[literal]:
            self.context.marks[literal] = 1
            literal = self.group.parents.items[literal]
    self.members.size = 0
    for index in range(self.group.orbit.size):
        if self.context.marks[self.group.orbit.items[index]]:
            self.context.marks[self.group.orbit.items[index]] = 0
            self.members.push(self.group.orbit.items[index])
    return 0


cdef size_t longest_clause(OrbitProofs self) noexcept nogil:
    """How many of the first members make no tautology."""
    cdef size_t index, size = 0
    while size < self.members.size and not self.context.marks[negation(self.members.items[size])]:
        self.context.marks[self.members.items[size]] = 1
        size += 1
    for index in range(size):
        self.context.marks[self.members.items[index]] = 0
    return size


cdef int begin_orbit_clause(OrbitProofs self, Named first, size_t size, Named guard) except -1 nogil:
    """The clause of that many members, and of the guard unless that is FALSE."""
    cdef size_t index
    cdef Named member
    self.lemmas.begin(first, FALSE if guard == first else guard, FALSE)
    for index in range(size):
        member = named(self.context, self.members.items[index])
        if member != first:
            self.lemmas.clause.push(member)
    self.context.counters.ticks += size
    return 0


cdef int list_moves(OrbitProofs self, uint32_t generator) except -1 nogil:
    """It takes each fixed literal to one of the same value, so those may as well stay."""
    cdef Literal* moves = self.group.generators.at(generator)
    cdef uint32_t index
    self.moves.size = 0
    for index in range(0, self.group.generators.size_of(generator), 2):
        if not sign_of(moves[index]) and not self.context.trail.values[moves[index]]:
            self.moves.push(named(self.context, moves[index]))
            self.moves.push(named(self.context, moves[index + 1]))
    return 0


cdef int shrink_orbit_clause(OrbitProofs self, Named guard) except -1 nogil:
    """Shortens the clause of all the members, which must be RUP, until only the first is left."""
    cdef size_t size, longest = min(longest_clause(self), self.members.size - 1)
    cdef Literal dropped
    for size in range(longest, 0, -1):
        dropped = self.members.items[size]
        list_moves(self, self.group.edges.items[dropped])
        begin_orbit_clause(self, named(self.context, self.group.parents.items[dropped]), size, guard)
        self.lemmas.write_with_witness(self.moves)
        if size < longest:
            begin_orbit_clause(self, FALSE, size + 1, guard)
            self.lemmas.write(True)
    return 0


cdef int define_any(OrbitProofs self, Named any_true, bint deletion) except -1 nogil:
    """Defines a fresh variable that is true if some member is."""
    cdef size_t index
    for index in range(self.members.size):
        self.lemmas.begin(any_true, negation(named(self.context, self.members.items[index])), FALSE)
        self.lemmas.write(deletion)
    begin_orbit_clause(self, negation(any_true), self.members.size, FALSE)
    return self.lemmas.write(deletion)


cdef int write_implications(OrbitProofs self) except -1 nogil:
    cdef Named first = named(self.context, self.group.orbit.items[0]), member
    cdef size_t index
    for index in range(1, self.group.orbit.size):
        member = named(self.context, self.group.orbit.items[index])
        if member != negation(first):
            self.lemmas.begin(first, negation(member), FALSE)
            self.lemmas.write(False)
    return 0
