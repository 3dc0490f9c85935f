"""The graph of a formula. A node never changes, so solvers and threads can share it.

A formula may be very deep and may have exponentially many paths. So whatever reads one keeps its own
stack, and visits each node once.
"""

cimport cython
from libc.stdint cimport uint8_t, uint32_t, uint64_t

from satcore._core.state cimport scramble

from collections.abc import Iterable, Mapping

cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void* node)

cdef enum NodeKind:
    VAR
    CONSTANT
    NOT
    AND
    OR
    XOR
    IMPLIES
    IFF
    ITE
    AT_MOST
    AT_LEAST
    EXACTLY
    SUM  # only ever inside a `Sum`

cdef list KIND_NAMES = "var constant not and or xor implies iff ite atmost atleast exactly sum".split()
cdef dict KINDS = {name: number for number, name in enumerate(KIND_NAMES)}

cdef type formula_class = Node
cdef type variable_class = Leaf
cdef object refusal_of = TypeError  # makes the error for a value that is no formula


def bind(type formula, type variable, refusal):
    """Names the subclasses that nodes have. They hold all that need not be fast."""
    global formula_class, variable_class, refusal_of
    formula_class, variable_class, refusal_of = formula, variable, refusal


@cython.no_gc_clear
cdef class Node:
    cdef uint8_t kind
    cdef uint8_t is_plain  # nothing in it can refer back to it, so the cycle collector is spared it
    cdef uint32_t size  # the number of its operands
    cdef uint64_t key   # a hash of how it is built
    cdef Node left      # one or two operands need no tuple
    cdef Node right
    cdef tuple many
    cdef readonly object _label  # a variable's name, a constant's value, or a count's bound and weights

    @property
    def _kind(self):
        return KIND_NAMES[<int>self.kind]

    @property
    def _operands(self):
        return (self.left, self.right)[:self.size] if self.many is None else self.many

    def __hash__(self):
        return <Py_hash_t>(self.key >> 2)

    def __invert__(self):
        return negated(self)

    def __and__(self, other):
        return pair(AND, self, other) if isinstance(other, Node) else self._with_stranger(other)

    def __or__(self, other):
        return pair(OR, self, other) if isinstance(other, Node) else self._with_stranger(other)

    def __xor__(self, other):
        return pair(XOR, self, other) if isinstance(other, Node) else self._with_stranger(other)

    def __rshift__(self, other):
        return pair(IMPLIES, self, other) if isinstance(other, Node) else self._with_stranger(other)

    def __rand__(self, other):
        return self._with_stranger(other)

    def __ror__(self, other):
        return self._with_stranger(other)

    def __rxor__(self, other):
        return self._with_stranger(other)

    def __rrshift__(self, other):
        return self._with_stranger(other)


cdef class Leaf(Node):
    """Leaf(name)\n--\n\nA variable. The first line is its signature, for `inspect`."""

    cdef uint64_t numbering  # its variable in the encoding that has last read it, with that one's stamp

    def __init__(self, name):
        if self.key:
            raise TypeError("a variable cannot be renamed")
        if isinstance(name, Node):
            raise TypeError("a formula cannot be the name of a variable")
        try:
            key = scramble(<uint64_t>hash(name)) | 1
        except TypeError as error:
            raise TypeError(f"the name of a variable must be hashable ({error})") from None
        if name != name:
            raise ValueError(f"{name!r} cannot be a name, since it is not equal to itself")
        self._label, self.key = name, key
        set_plain(self, type(self) is variable_class and is_plain_name(name))


cdef bint is_plain_name(name) except -1:
    for part in name if type(name) is tuple else (name,):
        if type(part) is not str and type(part) is not int:
            return False
    return True


cdef inline void set_plain(Node node, bint is_plain) noexcept:
    node.is_plain = is_plain
    if is_plain:
        PyObject_GC_UnTrack(<void*>node)


cdef inline Node operand_of(Node node, uint32_t index):
    if node.many is not None:
        return <Node>node.many[index]
    return node.right if index else node.left


cdef inline Node blank_node(NodeKind kind, uint32_t size):
    cdef Node node = <Node>formula_class.__new__(formula_class)
    node.kind, node.size, node.key = kind, size, <uint64_t>kind
    return node


cdef inline void mix_in(Node node, uint64_t key) noexcept:
    node.key = scramble(3 * node.key + key)


cdef Node negated(Node operand):
    cdef Node node = blank_node(NOT, 1)
    node.left = operand
    mix_in(node, operand.key)
    set_plain(node, operand.is_plain)
    return node


cdef Node pair(NodeKind kind, Node left, Node right):
    cdef Node node = blank_node(kind, 2)
    node.left, node.right = left, right
    mix_in(node, left.key)
    mix_in(node, right.key)
    set_plain(node, left.is_plain and right.is_plain)
    return node


cdef Node new_node(NodeKind kind, tuple operands, label):
    cdef Node node = blank_node(kind, <uint32_t>len(operands))
    node.many, node._label = operands, label
    cdef bint is_plain = True
    for operand in operands:
        mix_in(node, as_node(operand).key)
        is_plain &= (<Node>operand).is_plain
    set_plain(node, is_plain)
    if label is not None:
        mix_in(node, <uint64_t>hash(label))
    return node


cdef inline Node as_node(value):
    if not isinstance(value, Node):
        raise refusal_of(value)
    return <Node>value


def node(str kind, tuple operands not None, label=None):
    """It refuses a number of operands that the kind cannot have, as in a damaged pickle."""
    cdef NodeKind number = KINDS[kind]
    cdef Py_ssize_t size = len(operands)
    cdef Py_ssize_t needed = 3 if number == ITE else 2 if number in (IMPLIES, IFF) else number == NOT
    if number == VAR or size != needed and (needed or number == CONSTANT):
        raise ValueError(f"{kind!r} cannot have {size} operands")
    return new_node(number, operands, label)


def as_formula(value):
    return as_node(value)


cpdef list checked_formulas(arguments):
    """The arguments, with each iterable among them replaced by its items."""
    cdef list formulas = []
    for argument in arguments:
        if isinstance(argument, Node):
            formulas.append(argument)
        elif type(argument) is list or (
            isinstance(argument, Iterable) and not isinstance(argument, (Mapping, str, bytes))
        ):
            for item in argument:
                formulas.append(as_node(item))
        else:
            raise refusal_of(argument)
    return formulas


def connect(str kind, tuple arguments not None, empty):
    """The "and", "or" or "xor" of any number of formulas."""
    cdef list operands = checked_formulas(arguments)
    if len(operands) > 1:
        return new_node(KINDS[kind], tuple(operands), None)
    return operands[0] if operands else empty


cpdef list walk(roots):
    """Each node once, after its operands."""
    cdef list order = [], path = [], cursors = []
    cdef set entered = set()
    cdef Node node, operand
    cdef uint32_t cursor
    for root in roots:
        node, cursor = as_node(root), 0
        if id(node) in entered:
            continue
        entered.add(id(node))
        while cursor < node.size or path:
            if cursor == node.size:
                order.append(node)
                node, cursor = path.pop(), cursors.pop()
                continue
            operand, cursor = operand_of(node, cursor), cursor + 1
            if id(operand) not in entered:
                entered.add(id(operand))
                path.append(node)
                cursors.append(cursor)
                node, cursor = operand, 0
        order.append(node)
    return order


def to_rows(Node formula not None):
    """A flat table with one row for each distinct subformula, and the whole formula last.

    Formulas that are built alike give equal tables, whichever of their parts are one object.
    """
    cdef dict rows = {}, numbers = {}
    cdef Node part
    cdef uint32_t index
    for part in walk([formula]):
        operands = tuple([numbers[id(operand_of(part, index))] for index in range(part.size)])
        row = KIND_NAMES[<int>part.kind], part._label, operands
        numbers[id(part)] = rows.setdefault(row, len(rows))
    return list(rows)


cdef tuple bound_and_weights(Node count):
    """The label of a count is its bound, with the weights beside it unless they are all 1."""
    bound, weights = count._label if type(count._label) is tuple else (count._label, (1,) * count.size)
    if len(weights) != count.size:
        raise ValueError("a count needs one weight for each operand")
    return bound, weights


cdef object value_of(Node node, list values):
    cdef Py_ssize_t trues = values.count(True)
    if node.kind == CONSTANT:
        return bool(node._label)
    if node.kind in (NOT, OR):
        return (trues > 0) == (node.kind == OR)
    if node.kind == AND:
        return trues == len(values)
    if node.kind in (XOR, IFF):
        return (trues % 2 == 1) == (node.kind == XOR)
    if node.kind == IMPLIES:
        return values[1] or not values[0]
    if node.kind == ITE:
        return values[1] if values[0] else values[2]
    bound, weights = bound_and_weights(node)
    excess = sum([weight for weight, value in zip(weights, values) if value]) - bound
    if node.kind == SUM:
        return excess
    return excess <= 0 if node.kind == AT_MOST else excess >= 0 if node.kind == AT_LEAST else excess == 0


def evaluate(roots, read):
    """The value of each. `read` gives that of a variable."""
    cdef dict values = {}
    cdef Node part
    cdef uint32_t index
    for part in walk(roots):
        if part.kind == VAR:
            values[id(part)] = bool(read(part))
        else:
            operands = [values[id(operand_of(part, index))] for index in range(part.size)]
            values[id(part)] = value_of(part, operands)
    return [values[id(root)] for root in roots]
