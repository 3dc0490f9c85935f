"""Lex-leader constraints: a model must be no less than its image under a symmetry.

They are from Crawford, Ginsberg, Luks and Roy (KR 1996), and the encoding from BreakID (Devriendt,
Bogaerts, Bruynooghe and Denecker, SAT 2016).
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.proof cimport fresh_number
from satcore._core.state cimport NONE, Context, Flat, Literal, Ranking, Stack, negation

cdef enum:
    POSITIONS = 30  # at most this many are compared: each prunes half as much as the one before

cdef struct Move:  # of a symmetry
    Literal literal
    Literal image


@cython.final
cdef class LexLeader:
    cdef Ranking by_rank  # the moves of one symmetry
    cdef Stack compared   # the moves that the constraint compares, in order

    def __cinit__(self):
        self.by_rank, self.compared = Ranking(), Stack()

    cdef int write(
        self, Context context, Context workspace, Flat generators, uint32_t generator, Stack ranks, Stack out
    ) except -1 nogil:
        """`ranks` orders the variables, by the literal of each that counts as the greater when true."""
        cdef uint32_t literal, image, next_equal, equal = 0
        cdef size_t index
        choose_moves(self, <Move*>generators.at(generator), generators.size_of(generator) // 2, ranks)
        for index in range(0, self.compared.size, 2):
            literal = <uint32_t>workspace.names.external(self.compared.items[index])
            image = <uint32_t>workspace.names.external(self.compared.items[index + 1])
            write_either(context, out, equal, literal, 0U - image)
            if index + 2 < self.compared.size:
                next_equal = fresh_number(context)
                write_either(context, out, equal, literal, next_equal)
                write_either(context, out, equal, 0U - image, next_equal)
                equal = next_equal
        return 0


cdef bint undoes_earlier(LexLeader self, Move move) noexcept nogil:
    """The second half of a swap is equal whenever the first is, so it needs no comparing."""
    cdef Move* compared = <Move*>self.compared.data()
    cdef Move earlier
    cdef size_t index
    for index in range(self.compared.size // 2):
        earlier = compared[index]
        if earlier.literal == move.image and earlier.image == move.literal:
            return True
        if earlier.literal == negation(move.image) and earlier.image == negation(move.literal):
            return True
    return False


cdef int choose_moves(LexLeader self, Move* moves, uint32_t count, Stack ranks) except -1 nogil:
    cdef Move move
    cdef uint32_t index
    self.by_rank.size = self.compared.size = 0
    for index in range(count):
        if ranks.items[moves[index].literal] != NONE:
            self.by_rank.push(ranks.items[moves[index].literal], index)
    self.by_rank.sort()
    for index in range(self.by_rank.size):
        move = moves[self.by_rank.item(index)]
        if undoes_earlier(self, move):
            continue
        self.compared.push(move.literal)
        self.compared.push(move.image)
        # A literal never equals its negation, so no later position would count.
        if self.compared.size == 2 * POSITIONS or move.literal == negation(move.image):
            break
    return 0


cdef int write_either(
    Context context, Stack out, uint32_t equal, uint32_t one, uint32_t other
) except -1 nogil:
    """The clause that, if all earlier positions are `equal`, one of the two is true."""
    if equal:
        out.push(0U - equal)
    out.push(one)
    out.push(other)
    context.counters.symmetry_clauses += 1
    return out.push(0)
