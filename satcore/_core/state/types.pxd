"""The vocabulary of the core: literals, reasons, and the records that its arrays are made of.

Variable 0 is the constant: literal TRUE is always true. Whatever is fixed for good maps to it.
"""

from libc.stdint cimport uint8_t, uint16_t, uint32_t

ctypedef uint32_t Variable
ctypedef uint32_t Literal    # twice the variable, plus 1 if negated
ctypedef uint32_t Reference  # where a clause starts in the arena
# Twice a reference, or twice the other literal of a binary clause plus 1. No clause has a reference
# from 1 to MOST_CONSTRAINTS: those name a constraint, which gives the clause only when it is asked.
ctypedef uint32_t Reason

cdef enum:
    NONE = 0x7FFFFFFF  # no literal, variable or reference
    TRUE = 0
    FALSE = 1
    NO_REASON = 0
    MOST_CONSTRAINTS = 4
    LARGEST_NUMBER = 0x3FFFFFFF  # of a user's variable; the solver's own come after it

cdef enum Answer:  # numbered as the SAT Competition's exit codes
    UNKNOWN = 0
    SATISFIABLE = 10
    UNSATISFIABLE = 20

cdef enum:  # flags of a clause
    LEARNED = 1    # may be dropped without losing a constraint
    GARBAGE = 2
    UNTRACED = 4   # garbage whose deletion is not traced: it may be restored, or is not in the proof
    VIVIFIED = 8   # tried in the current pass of vivification
    CHECKED_FOR_SUBSUMPTION = 16
    IN_A_FAMILY = 32  # while gates are extracted: it is part of an XOR or an if-then-else
    HEADER = 128   # always set: no header is a zero word, which is padding

cdef struct Clause:  # its literals follow it in the arena; the first two are watched
    uint16_t glue
    uint8_t used       # reductions left until it counts as unused
    uint8_t flags
    uint32_t size
    uint32_t searched  # where the last search for a new watch stopped

cdef struct WatchList:  # offsets into the pool
    uint32_t start   # from here, the other literals of binary clauses
    uint32_t middle  # from here, pairs of blocker and reference
    uint32_t end
    uint32_t limit

cdef struct Assignment:
    uint32_t level
    Reason reason
    uint32_t position  # on the trail
    uint32_t mark      # zero outside of an analysis

cdef struct Level:
    Literal decision   # NONE where an assumption was already true
    uint32_t start     # the size of the trail before the decision
    uint32_t cursor    # how much of the user's order was assigned by then
    uint32_t stamp     # for counting levels
    uint32_t count     # literals in the clause being learned; zero outside of an analysis
    uint32_t earliest  # their first and last positions on the trail
    uint32_t latest
    uint32_t offset    # where they go when that clause is sorted

cdef struct Link:
    Variable previous
    Variable next
    uint32_t stamp


cdef inline Variable variable_of(Literal literal) noexcept nogil:
    return literal >> 1


cdef inline Literal positive(Variable variable) noexcept nogil:
    return variable << 1


cdef inline Literal negation(Literal literal) noexcept nogil:
    return literal ^ 1


cdef inline uint32_t sign_of(Literal literal) noexcept nogil:
    return literal & 1


cdef inline Literal* literals_of(Clause* clause) noexcept nogil:
    return <Literal*>(clause + 1)


cdef inline uint32_t ticks_to_read(Clause* clause) noexcept nogil:
    return 1 + clause.size // 64


cdef inline Reason binary_reason(Literal other) noexcept nogil:
    return other << 1 | 1


cdef inline Reason clause_reason(Reference reference) noexcept nogil:
    return reference << 1


cdef inline Reason lazy_reason(uint32_t constraint) noexcept nogil:
    return (constraint + 1) << 1


cdef inline bint has_clause(Reason reason) noexcept nogil:
    """For a reason that is not binary: whether it is neither missing nor lazy."""
    return reason > 2 * MOST_CONSTRAINTS


cdef inline bint is_binary(Reason reason) noexcept nogil:
    return reason & 1


cdef inline uint32_t cause_of(Reason reason) noexcept nogil:
    """The other literal of a binary reason, or the reference of a longer one."""
    return reason >> 1
