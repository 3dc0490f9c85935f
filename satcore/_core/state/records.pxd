"""Constraints that are not clauses, in the user's numbers: records of 64-bit words, one after another.

A record is its header, its conditions, its literals and, unless it is an XOR, their weights. It is in
force when all its conditions are true. `satcore._formats.constraints` writes the same layout.

In *normal form* no variable comes twice. An XOR has only positive literals. A sum is AT_LEAST, with
weights that fall, from at most its bound down to at least 1.
"""

from libc.stdint cimport int64_t

# Uses from this folder: wide

cdef enum:  # kinds
    XOR = 0  # its bound is the parity of the true literals
    AT_LEAST = 1
    AT_MOST = 2
    EXACTLY = 3
    CLAUSAL_XOR = 4  # the clauses say it too
    # These never leave the core:
    RESTING_XOR = 5  # a clausal one whose matrix did not pay
    DERIVED_XOR = 6  # it follows from the other constraints and the clauses
    OBJECTIVE = 7    # a sum with no bound, which a symmetry must keep too

cdef struct Record:
    int64_t kind
    int64_t bound
    int64_t conditions
    int64_t size

cdef enum:
    RECORD_WORDS = 4


cdef inline bint is_sum(const Record* record) noexcept nogil:
    return AT_LEAST <= record.kind <= EXACTLY or record.kind == OBJECTIVE


cdef inline int64_t* conditions_of(const Record* record) noexcept nogil:
    return <int64_t*>(record + 1)


cdef inline int64_t* terms_of(const Record* record) noexcept nogil:
    return conditions_of(record) + record.conditions


cdef inline int64_t* weights_of(const Record* record) noexcept nogil:
    return terms_of(record) + record.size


cdef inline size_t words_in(const Record* record) noexcept nogil:
    return RECORD_WORDS + record.conditions + record.size * (1 + is_sum(record))


cdef inline Record* record_at(WideStack records, size_t offset) noexcept nogil:
    return <Record*>&records.items[offset]


cdef inline int open_record(WideStack records, Record header) except -1 nogil:
    return records.extend(&header, RECORD_WORDS)


cdef inline int copy_record(WideStack records, const Record* record) except -1 nogil:
    return records.extend(record, words_in(record))
