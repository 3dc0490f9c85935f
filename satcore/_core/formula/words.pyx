"""The circuits of arithmetic on unsigned words, which are tuples of formulas with the lowest bit first.

They are made of AND, XOR and if-then-else gates alone, which sweeping, parity and simulation all read.
"""

# Uses from this folder: nodes


cdef inline Node constant(bint value):
    return new_node(CONSTANT, (), value)


cdef inline Node choice(condition, then, otherwise):
    return then if then is otherwise else new_node(ITE, (condition, then, otherwise), None)


cdef Node add_into(list total, addend, Py_ssize_t shift, Node carry):
    """A ripple-carry adder on the bits of `total` from `shift` on. Returns the last carry."""
    cdef Py_ssize_t place
    cdef Node differ, bit
    for place in range(shift, len(total)):
        bit = as_node(total[place])
        differ = pair(XOR, bit, as_node(addend[place - shift]))
        total[place], carry = pair(XOR, differ, carry), choice(differ, carry, bit)
    return carry


cdef list inverted(bits):
    return [negated(as_node(bit)) for bit in bits]


def invert_word(tuple word):
    return tuple(inverted(word))


def combine_words(str kind, tuple left, tuple right):
    """Bit by bit."""
    cdef NodeKind number = KINDS[kind]
    return tuple([pair(number, as_node(one), as_node(other)) for one, other in zip(left, right)])


def choose_word(Node condition not None, tuple then, tuple otherwise):
    return tuple([choice(condition, one, other) for one, other in zip(then, otherwise)])


def add_words(tuple left, tuple right, bint subtracting):
    cdef list total = list(left)
    add_into(total, inverted(right) if subtracting else right, 0, constant(subtracting))
    return tuple(total)


def multiply_words(tuple left, tuple right):
    """By shifting and adding. A constant goes on the right, where its zeros cost no adder."""
    cdef Py_ssize_t shift, width = len(left)
    cdef list total = [constant(False)] * width
    if all([as_node(bit).kind == CONSTANT for bit in left]):
        left, right = right, left
    for shift in range(width):
        row = [pair(AND, as_node(bit), as_node(right[shift])) for bit in left[:width - shift]]
        add_into(total, row, shift, constant(False))
    return tuple(total)


def divide_words(tuple dividend, tuple divisor):
    """The quotient and the remainder, by restoring division. Zero gives all ones, and the dividend."""
    cdef Py_ssize_t place, width = len(dividend)
    cdef list remainder = [], quotient = [], difference, subtrahend = inverted(divisor)
    cdef list is_short = [constant(True)] * (width + 1)  # the divisor has no bit from this place on
    for place in range(width - 1, -1, -1):
        is_short[place] = pair(AND, is_short[place + 1], subtrahend[place])
    for place in range(width - 1, -1, -1):
        remainder.insert(0, dividend[place])
        difference = remainder.copy()
        fits = pair(AND, add_into(difference, subtrahend, 0, constant(True)), is_short[len(remainder)])
        remainder = [choice(fits, less, same) for less, same in zip(difference, remainder)]
        quotient.append(fits)
    return tuple(quotient[::-1]), tuple(remainder)


def is_less(tuple left, tuple right, bint or_equal):
    """The highest bit in which they differ decides."""
    cdef Node less = constant(or_equal)
    for one, other in zip(left, right):
        less = choice(pair(XOR, as_node(one), as_node(other)), other, less)
    return less


cpdef tuple shift_word(tuple word, Py_ssize_t distance):
    """Towards the high end if the distance is positive. It must not exceed the width."""
    # The zeros name the bits that fall out, so that models still have them.
    cdef tuple lost = word[len(word) - distance:] if distance > 0 else word[:-distance]
    cdef tuple zeros = (new_node(AND, (constant(False),) + lost, None),) * abs(distance)
    return (zeros + word)[:len(word)] if distance > 0 else word[-distance:] + zeros


def shift_by_word(tuple word, tuple distance, int direction):
    """A barrel shifter."""
    cdef Py_ssize_t step = 1
    for bit in distance:
        word = choose_word(bit, shift_word(word, direction * step), word)
        step = min(2 * step, len(word))
    return word


def look_up(tuple index, list column):
    """One bit of a table, as a decision diagram in which equal parts are shared."""
    cdef tuple leaves = (constant(False), constant(True))
    cdef list level = [leaves[<bint>value] for value in column]
    cdef dict known
    for bit in index:
        known = {}
        for low, high in zip(level[::2], level[1::2]):
            if (id(low), id(high)) not in known:
                known[id(low), id(high)] = choice(bit, high, low)
        level = [known[id(low), id(high)] for low, high in zip(level[::2], level[1::2])]
    return level[0]
