"""Circuits that count and weigh true wires, for where only clauses will do.

Their size is linear in the number of wires. They are made of ordinary gates, so their outputs are right
under either polarity.
"""

from collections import deque
from itertools import combinations

# Uses from this folder: circuit

cdef enum:
    MOST_PAIRWISE = 16  # up to this many wires, "at most one" takes fewer clauses by pairs than by a network
    # A sorting network propagates better than an adder, but its cost for each wire grows with the square of
    # the logarithm of the bound. At this bound it is about five times the adder's.
    LARGEST_SORTED_BOUND = 64


cdef int weigh_in_gates(Circuit circuit, bound, wires, weights) except -1:
    """Whether the true wires weigh at least the bound."""
    if weights.count(1) == len(weights):
        return count_in_gates(circuit, bound, list(wires))
    bound, wires, weights = normal_sum(bound, wires, weights)
    if not 0 < bound <= sum(weights):
        return ON if bound <= 0 else OFF
    weights = [min(weight, bound) for weight in weights]
    if len(set(weights)) == 1:
        return count_in_gates(circuit, -(-bound // weights[0]), wires)
    return reaches(circuit, binary_sum(circuit, wires, weights), bound)


cdef int count_in_gates(Circuit circuit, bound, list wires) except -1:
    bound -= wires.count(ON)
    wires = [wire for wire in wires if wire > OFF]
    if not 0 < bound <= len(wires):
        return ON if bound <= 0 else OFF
    mirrored = len(wires) - bound + 1  # so many false wires make it fail
    if min(bound, mirrored) > LARGEST_SORTED_BOUND:
        return reaches(circuit, binary_sum(circuit, wires, [1] * len(wires)), bound)
    if mirrored < bound:
        return count_in_gates(circuit, mirrored, [wire ^ 1 for wire in wires]) ^ 1
    if bound == 1:
        return circuit.any_of(wires)
    if bound == 2 and len(wires) <= MOST_PAIRWISE:
        return circuit.any_of([circuit.both(one, other) for one, other in combinations(wires, 2)])
    return sort_wires(circuit, wires, bound)[bound - 1]


cdef list sort_wires(Circuit circuit, list wires, Py_ssize_t kept):
    """The first `kept` outputs of Batcher's odd-even merge sort, with the true ones first."""
    cdef Py_ssize_t half = len(wires) // 2
    if not half:
        return wires
    left, right = sort_wires(circuit, wires[:half], kept), sort_wires(circuit, wires[half:], kept)
    return merge_wires(circuit, left, right, kept)


cdef list merge_wires(Circuit circuit, list left, list right, Py_ssize_t kept):
    left, right = left[:kept], right[:kept]
    if not left or not right:
        return left or right
    if len(left) == len(right) == 1:
        return [circuit.either(left[0], right[0]), circuit.both(left[0], right[0])][:kept]
    cdef list evens = merge_wires(circuit, left[::2], right[::2], kept // 2 + 1)
    cdef list odds = merge_wires(circuit, left[1::2], right[1::2], kept // 2)
    cdef list merged = evens[:1]
    for even, odd in zip(evens[1:], odds):
        merged += circuit.either(even, odd), circuit.both(even, odd)
    return (merged + evens[len(odds) + 1:] + odds[len(evens) - 1:])[:kept]


cdef list binary_sum(Circuit circuit, list wires, list weights):
    """The weight of the true wires, lowest bit first, by full adders."""
    cdef Wire first, third, differ
    cdef list bits = []
    column = deque()
    for position in range(sum(weights).bit_length()):
        column.extend([wire for wire, weight in zip(wires, weights) if weight >> position & 1])
        carries = deque()
        while len(column) > 1:
            first = column.popleft()
            differ = circuit.differ(first, column.popleft())
            third = column.popleft() if column else OFF
            column.append(circuit.differ(differ, third))
            carries.append(circuit.select(differ, third, first))
        bits.append(column[0] if column else OFF)
        column = carries
    return bits


cdef int reaches(Circuit circuit, list bits, bound) except -1:
    cdef Wire reached = ON
    for bit in bits:
        reached = circuit.both(bit, reached) if bound & 1 else circuit.either(bit, reached)
        bound >>= 1
    return reached
