"""The gates of an AIGER file. A literal is twice a variable, plus 1 if it is negated, and 0 is false."""

from libc.stdint cimport uint8_t, uint32_t, uint64_t

from array import array

# Uses from this folder: nodes, words


cdef Py_ssize_t read_delta(bytes content, Py_ssize_t offset, uint64_t* delta) except -1:
    """Seven bits a byte, the lowest first. Returns the next offset."""
    cdef const uint8_t* data = content
    cdef int shift
    delta[0] = 0
    for shift in range(0, 35, 7):
        if offset >= len(content):
            raise ValueError("the file ends inside its gates, so it may be cut short")
        delta[0] |= <uint64_t>(data[offset] & 0x7F) << shift
        offset += 1
        if data[offset - 1] < 0x80:
            return offset
    raise ValueError("a number among its gates is too long")


def decode_gates(bytes content not None, size_t start, uint32_t first, uint32_t count):
    """Of the binary form: three literals for each gate, and the offset after the last."""
    cdef Py_ssize_t offset = <Py_ssize_t>start
    cdef uint64_t output, to_left, to_right
    gates = array("I")
    for output in range(2 * <uint64_t>first, 2 * (<uint64_t>first + count), 2):
        offset = read_delta(content, read_delta(content, offset, &to_left), &to_right)
        if not to_left or to_left + to_right > output:
            raise ValueError(f"gate {output} reads a literal that cannot come before it")
        gates.extend((output, output - to_left, output - to_left - to_right))
    return gates, offset


cdef Node literal_node(dict nodes, uint32_t literal):
    """None if its variable has no node yet."""
    if literal & 1 and literal not in nodes and literal ^ 1 in nodes:
        nodes[literal] = negated(nodes[literal ^ 1])
    return nodes.get(literal)


def build_gates(dict inputs not None, const uint32_t[::1] gates, outputs):
    """The formula of each output. `inputs` are by literal, and the gates may come in any order."""
    cdef dict nodes = {0: constant(False)} | {literal: as_node(each) for literal, each in inputs.items()}
    cdef dict waiting = {}  # gates, by the variable that they lack
    cdef list ready = []
    cdef Py_ssize_t start, gate
    cdef Node left, right
    for start in range(0, gates.shape[0] - 2, 3):
        ready.append(start)
        while ready:
            gate = ready.pop()
            left, right = literal_node(nodes, gates[gate + 1]), literal_node(nodes, gates[gate + 2])
            if left is None or right is None:
                waiting.setdefault(gates[gate + 1 + (left is not None)] & ~1U, []).append(gate)
            elif gates[gate] & 1 or gates[gate] in nodes:
                raise ValueError(f"a gate cannot define {gates[gate]}, which is negated or defined already")
            else:
                nodes[gates[gate]] = pair(AND, left, right)
                if waiting:
                    ready += waiting.pop(gates[gate], ())
    formulas = tuple([literal_node(nodes, literal) for literal in outputs])
    for literal in [*waiting, *[each for each, formula in zip(outputs, formulas) if formula is None]]:
        raise ValueError(f"literal {literal} is not defined, or depends on itself")
    return formulas
