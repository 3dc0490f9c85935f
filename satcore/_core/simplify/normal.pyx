"""The normal form of a gate, in which two gates of one function are equal but for their outputs."""

from libc.stdint cimport uint32_t

from satcore._core.state cimport FALSE, TRUE, Literal, negation, sign_of, variable_of

# Uses from this folder: gates

cdef struct Normal:
    GateKind kind
    uint32_t arity  # 1 means that the output equals that input, which may be a constant
    Literal output
    Literal inputs[LARGEST_ARITY]


cdef inline void become_literal(Normal* gate, Literal literal) noexcept nogil:
    gate.arity = 1
    gate.inputs[0] = literal


cdef inline void sort_inputs(Normal* gate) noexcept nogil:
    cdef uint32_t index, hole
    cdef Literal literal
    for index in range(1, gate.arity):
        literal, hole = gate.inputs[index], index
        while hole and gate.inputs[hole - 1] > literal:
            gate.inputs[hole] = gate.inputs[hole - 1]
            hole -= 1
        gate.inputs[hole] = literal


cdef void normalize_and(Normal* gate) noexcept nogil:
    cdef Literal literal, previous = TRUE
    cdef uint32_t index, arity = 0
    sort_inputs(gate)
    for index in range(gate.arity):
        literal = gate.inputs[index]
        if literal == negation(previous):
            become_literal(gate, FALSE)
            return
        gate.inputs[arity] = literal
        arity += literal != previous
        previous = literal
    gate.arity = arity
    if not arity:
        become_literal(gate, TRUE)


cdef void normalize_xor(Normal* gate) noexcept nogil:
    cdef uint32_t index, arity = 0
    for index in range(gate.arity):
        gate.output ^= sign_of(gate.inputs[index])
        gate.inputs[index] &= ~1U
    sort_inputs(gate)
    for index in range(gate.arity):
        if gate.inputs[index] == TRUE:
            gate.output = negation(gate.output)
        elif arity and gate.inputs[arity - 1] == gate.inputs[index]:
            arity -= 1
        else:
            gate.inputs[arity] = gate.inputs[index]
            arity += 1
    gate.arity = arity
    if not arity:
        become_literal(gate, FALSE)


cdef void normalize_if_then_else(Normal* gate) noexcept nogil:
    cdef Literal condition = gate.inputs[0], then = gate.inputs[1], otherwise = gate.inputs[2]
    if sign_of(condition):
        condition, then, otherwise = negation(condition), otherwise, then
    if condition == TRUE or then == otherwise:
        become_literal(gate, then)
        return
    if variable_of(then) == variable_of(condition):
        then ^= condition  # TRUE where they are the same, FALSE where they are opposite
    if variable_of(otherwise) == variable_of(condition):
        otherwise ^= negation(condition)
    if then <= FALSE:
        condition, then, otherwise = negation(condition), otherwise, then
    gate.inputs[0] = condition
    if otherwise <= FALSE:
        gate.kind, gate.arity = AND_GATE, 2
        gate.output ^= otherwise == TRUE
        gate.inputs[1] = then ^ (otherwise == TRUE)
        normalize_and(gate)
    elif then == negation(otherwise):
        gate.kind, gate.arity, gate.inputs[1] = XOR_GATE, 2, otherwise
        normalize_xor(gate)
    else:
        gate.output ^= sign_of(then)
        gate.inputs[1], gate.inputs[2] = then ^ sign_of(then), otherwise ^ sign_of(then)


cdef void normalize_gate(Normal* gate) noexcept nogil:
    if gate.kind == IF_THEN_ELSE_GATE:
        normalize_if_then_else(gate)
    elif gate.kind == XOR_GATE:
        normalize_xor(gate)
    else:
        normalize_and(gate)
