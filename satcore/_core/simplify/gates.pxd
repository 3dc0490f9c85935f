"""The gate extractor: finds the clauses that define a variable as an AND, an XOR or an if-then-else.

It reads either a whole attached formula, or the clauses of one variable of a detached one.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.state cimport TRUE, Context, Flat, Literal, Ranking, Reference, Stack, Variable, negation

cdef enum GateKind:
    AND_GATE
    XOR_GATE
    IF_THEN_ELSE_GATE  # its inputs are the condition, then the two values
    TABLE_GATE         # after its inputs come its cubes, a word each: see `tables.pyx`

cdef enum:
    LARGEST_ARITY = 64  # of a gate from a whole formula
    # A cube has a bit for each input that is true, from CUBE_ZEROS on for each that is false, and its value.
    CUBE_ZEROS = 8
    CUBE_VALUE = 1 << 16

cdef enum:  # where the fields of a gate's shape start. Its kind is below the first
    ARITY_SHIFT = 2
    SWAPS_SHIFT = 18  # a bit for each of the first inputs that `may_swap`
    CUBES_SHIFT = 24  # how many a table has
    MOST_SWAPS = CUBES_SHIFT - SWAPS_SHIFT

cdef struct Gate:  # its inputs follow it
    uint32_t shape
    Literal output

cdef struct Side:  # the clauses of one literal
    Literal pivot
    Reference* clauses
    uint32_t size
    uint32_t gates  # how many at the front define the pivot

cdef int encode_gate(Gate* gate, Flat clauses) except -1 nogil


@cython.final
cdef class Extractor:
    cdef Stack gates     # those found, one after another
    cdef Variable wanted  # the only output to report, or NONE for all
    cdef Ranking families
    cdef Stack branches  # halves of if-then-elses
    cdef Ranking branches_by_key

    cdef int extract_equivalences(self, Context context) except -1 nogil
    cdef int extract_all(self, Context context, uint64_t end) except -1 nogil
    cdef int extract_for(self, Context context, Side* one, Side* other) except -1 nogil


cdef inline uint32_t shape_field(Gate* gate, int start, int end) noexcept nogil:
    return (gate.shape & (1U << end) - 1) >> start


cdef inline GateKind kind_of(Gate* gate) noexcept nogil:
    return <GateKind>shape_field(gate, 0, ARITY_SHIFT)


cdef inline uint32_t arity_of(Gate* gate) noexcept nogil:
    return shape_field(gate, ARITY_SHIFT, SWAPS_SHIFT)


cdef inline uint32_t cube_count(Gate* gate) noexcept nogil:
    return gate.shape >> CUBES_SHIFT


cdef inline uint32_t table_shape(uint32_t arity, uint32_t cubes, uint32_t swaps) noexcept nogil:
    return cubes << CUBES_SHIFT | swaps << SWAPS_SHIFT | arity << ARITY_SHIFT | TABLE_GATE


cdef inline bint is_reversible(Gate* gate) noexcept nogil:
    """Whether its clauses also define one of its inputs, and so do not tell which is the output."""
    return kind_of(gate) == XOR_GATE or shape_field(gate, SWAPS_SHIFT, CUBES_SHIFT)


cdef inline bint may_swap(Gate* gate, uint32_t place) noexcept nogil:
    """Whether its clauses also define this input, from the others and the output."""
    return kind_of(gate) == XOR_GATE or place < MOST_SWAPS and gate.shape >> (SWAPS_SHIFT + place) & 1


cdef inline Literal* inputs_of(Gate* gate) noexcept nogil:
    return <Literal*>(gate + 1)


cdef inline uint32_t* cubes_of(Gate* gate) noexcept nogil:
    return inputs_of(gate) + arity_of(gate)


cdef inline Literal literal_in_cube(Gate* gate, uint32_t cube, uint32_t place) noexcept nogil:
    """The literal of an input that is true in the cube, or TRUE if the cube lacks that input."""
    if cube >> place & 1:
        return inputs_of(gate)[place]
    return negation(inputs_of(gate)[place]) if cube >> (CUBE_ZEROS + place) & 1 else TRUE


cdef inline uint32_t words_of(Gate* gate) noexcept nogil:
    return sizeof(Gate) // sizeof(uint32_t) + arity_of(gate) + cube_count(gate)
