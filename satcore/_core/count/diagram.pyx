"""The trace of the search, which is a decision-DNNF (Huang and Darwiche, JAIR 2007).

A *product* node stands for a branch: the literals that it has implied, the variables that it has left
free, and its components' nodes. A *choice* node joins the two branches of a decision. A node comes after
its children, the root last, and node 0 is the empty product. Literals are twice the problem's variable,
plus 1 if negated.
"""

cimport cython
from libc.stdint cimport uint32_t

from satcore._core.state cimport NONE, Stack, out_of_memory

cdef struct Node:  # its literals, free variables and children follow it
    uint32_t literals  # NONE in a choice
    uint32_t free
    uint32_t children

cdef enum:
    NODE_WORDS = 3
    EMPTY_PRODUCT = 0


cdef inline uint32_t* literals_in(Node* node) noexcept nogil:
    return <uint32_t*>(node + 1)


cdef inline uint32_t* free_in(Node* node) noexcept nogil:
    return literals_in(node) + (0 if node.literals == NONE else node.literals)


cdef inline uint32_t* children_of(Node* node) noexcept nogil:
    return free_in(node) + node.free


@cython.final
cdef class Diagram:
    """Where only one count is wanted, the first nodes can be *settled*: replaced by their values."""

    cdef Stack words
    cdef Stack starts  # by node that is not settled
    cdef uint32_t settled
    cdef list values   # of the settled nodes

    def __cinit__(self):
        cdef Node empty = Node(0, 0, 0)
        self.words, self.starts, self.values = Stack(), Stack(), []
        self.add(<uint32_t*>&empty, NODE_WORDS)

    cdef inline uint32_t size(self) noexcept nogil:
        return self.settled + <uint32_t>self.starts.size

    cdef inline Node* at(self, uint32_t node) noexcept nogil:
        return <Node*>(self.words.data() + self.starts.items[node - self.settled])

    cdef int add(self, const uint32_t* words, size_t count) except -1 nogil:
        if self.words.size + count >= NONE:
            out_of_memory("the compiled formula has grown past 8 GB")
        self.starts.push(<uint32_t>self.words.size)
        self.words.extend(words, count)
        return self.size() - 1

    cdef int add_choice(self, uint32_t one, uint32_t other) except -1 nogil:
        cdef uint32_t words[NODE_WORDS + 2]
        words[0], words[1], words[2], words[3], words[4] = NONE, 0, 2, one, other
        return self.add(words, NODE_WORDS + 2)

    cdef void withdraw(self, uint32_t size) noexcept nogil:
        size = max(size, self.settled)
        if size < self.size():
            self.starts.size = size - self.settled
            self.words.size = self.starts.items[self.starts.size]
