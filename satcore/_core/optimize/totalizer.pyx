"""Counts the true literals of a core in unary, only as far as has been asked for.

(Martins, Joshi, Manquinho and Lynce, "Incremental Cardinality Constraints for MaxSAT", CP 2014.)
"""

cimport cython
from libc.stdint cimport int32_t, uint32_t

from satcore._core.state cimport AT_LEAST, Context, Intake, Record, Stack, WideStack, open_record

cdef struct Node:
    uint32_t left
    uint32_t right
    uint32_t inputs
    uint32_t start  # of its outputs: number i is true if more than i of its inputs are
    uint32_t built  # how many of those there are


@cython.final
cdef class Totalizers:
    cdef Stack nodes
    cdef Stack outputs  # in the user's numbers

    def __cinit__(self):
        self.nodes, self.outputs = Stack(), Stack()

    cdef int add(self, const uint32_t* literals, uint32_t size) except -1 nogil:
        """Returns the root of a new tree, which has no clauses yet."""
        cdef Node node = Node(left=0, right=0, inputs=size, start=0, built=size == 1)
        if size > 1:
            node.left = self.add(literals, size // 2)
            node.right = self.add(literals + size // 2, size - size // 2)
        node.start = <uint32_t>self.outputs.size
        self.outputs.fill(node.start + size, literals[0])
        self.nodes.extend(<uint32_t*>&node, sizeof(Node) // sizeof(uint32_t))
        return <int>(self.nodes.size - sizeof(Node) // sizeof(uint32_t))

    cdef int at_least(self, Context context, uint32_t node, uint32_t count) except -1 nogil:
        """The variable that is true if this many inputs are; 0 if there are fewer. Not for a leaf."""
        if count > self.at(node).inputs:
            return 0
        extend_totalizer(self, context, node, count)
        cdef uint32_t output = self.outputs.items[self.at(node).start + count - 1]
        if context.intake.keeps_input:
            keep_meaning(self, context.intake, node, count, output)
        return output

    cdef inline Node* at(self, uint32_t node) noexcept nogil:
        return <Node*>&self.nodes.items[node]


cdef int list_negated_inputs(Totalizers self, uint32_t number, WideStack terms) except -1 nogil:
    cdef Node* node = self.at(number)
    if node.inputs == 1:
        return terms.push(-<int32_t>self.outputs.items[node.start])
    list_negated_inputs(self, node.left, terms)
    return list_negated_inputs(self, node.right, terms)


cdef int keep_meaning(
    Totalizers self, Intake intake, uint32_t node, uint32_t count, uint32_t output
) except -1 nogil:
    """A subproblem that assumes the output false sees a sum in place of the clauses."""
    cdef uint32_t inputs = self.at(node).inputs
    open_record(intake.guarded_constraints, Record(AT_LEAST, inputs - count + 1, 1, inputs))
    intake.guarded_constraints.push(-<int32_t>output)
    list_negated_inputs(self, node, intake.guarded_constraints)
    return intake.guarded_constraints.fill(intake.guarded_constraints.size + inputs, 1)


cdef int extend_totalizer(Totalizers self, Context context, uint32_t number, uint32_t count) except -1 nogil:
    """Leaves pending the clauses of a node's outputs, up to `count` of them."""
    cdef Node* node = self.at(number)
    cdef uint32_t total, part, output
    count = min(count, node.inputs)
    if node.built >= count:
        return 0
    extend_totalizer(self, context, node.left, count)
    extend_totalizer(self, context, node.right, count)
    cdef Node* left = self.at(node.left)
    cdef Node* right = self.at(node.right)
    for total in range(node.built + 1, count + 1):
        output = self.outputs.items[node.start + total - 1] = context.names.new_hidden()
        for part in range(total - min(total, right.built), min(total, left.built) + 1):
            if part:
                context.intake.pending.push(0U - self.outputs.items[left.start + part - 1])
            if part < total:
                context.intake.pending.push(0U - self.outputs.items[right.start + total - part - 1])
            context.intake.pending.push(output)
            context.intake.pending.push(0)
    node.built = count
    return 0
