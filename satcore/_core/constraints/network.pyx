cimport cython
from libc.math cimport log2
from libc.stdint cimport int64_t

from satcore._core.state cimport HIDDEN, conditions_of, terms_of, weights_of

cdef enum:
    MOST_DIGITS = 8
    LARGEST_TOTALIZER = 300000  # clauses
    SMALL_MERGE = 16  # outputs, up to which a direct merge is no larger than an odd-even one

cdef struct Run:  # of wires, sorted: number i is true if more than i of its inputs are
    uint32_t start
    uint32_t stride
    uint32_t size

cdef struct Scale:  # the sum as: the false terms weigh at most `slack`
    int shift   # the digits below this are dropped
    int digits
    int64_t slack


cdef Scale scale_of(const Record* record) noexcept nogil:
    cdef Scale scale = Scale(shift=0, digits=1, slack=-record.bound)
    cdef int64_t index
    for index in range(record.size):
        scale.slack += weights_of(record)[index]
    while min(weights_of(record)[0], scale.slack + 1) >> scale.digits:
        scale.digits += 1
    scale.shift = max(scale.digits - <int>MOST_DIGITS, 0)
    scale.digits -= scale.shift
    scale.slack >>= scale.shift
    return scale


cdef double totalizer_size(const Record* record, Scale scale) noexcept nogil:
    cdef double outputs = min(scale.slack + 1, record.size)
    return <double>record.size * outputs * (scale.digits + 1) / 2


cdef double network_size(const Record* record) noexcept nogil:
    """In clauses, roughly."""
    cdef Scale scale = scale_of(record)
    cdef double size = totalizer_size(record, scale), depth = log2(min(scale.slack + 2, record.size))
    return size if size <= LARGEST_TOTALIZER else record.size * (2 + depth * depth) * (scale.digits + 1) / 2


cdef inline uint32_t wire(Network self, Run run, uint32_t index) noexcept nogil:
    return self.wires.items[run.start + index * run.stride]


cdef inline Run every_second(Run run, uint32_t first) noexcept nogil:
    return Run(run.start + first * run.stride, 2 * run.stride, (run.size + 1 - first) // 2)


cdef int write_gate(
    Network self, Context context, uint32_t one, uint32_t other, uint32_t output
) except -1 nogil:
    """That the inputs together imply the output. An input of 0 is left out."""
    if one:
        context.intake.pending.push(0U - one)
    if other:
        context.intake.pending.push(0U - other)
    context.intake.pending.push(output)
    if self.guard:
        context.intake.pending.push(self.guard)
    return context.intake.pending.push(0)


cdef int merge_directly(Network self, Context context, Run one, Run other, Run* merged) except -1 nogil:
    cdef uint32_t first, second
    merged.start = <uint32_t>self.wires.size
    while self.wires.size < merged.start + merged.size:
        self.wires.push(context.names.new_hidden())
    for first in range(min(one.size, merged.size) + 1):
        for second in range(not first, min(other.size, merged.size - first) + 1):
            write_gate(
                self, context,
                wire(self, one, first - 1) if first else 0,
                wire(self, other, second - 1) if second else 0,
                wire(self, merged[0], first + second - 1),
            )
    return 0


cdef int merge_runs(
    Network self, Context context, Run one, Run other, uint32_t limit, Run* merged
) except -1 nogil:
    """Gives the first `limit` outputs."""
    cdef Run evens, odds
    cdef uint32_t place, high, low, output
    if not one.size or not other.size:
        merged[0] = one if one.size else other
        merged.size = min(merged.size, limit)
        return 0
    merged.stride, merged.size = 1, min(one.size + other.size, limit)
    if self.direct or merged.size <= SMALL_MERGE:
        return merge_directly(self, context, one, other, merged)
    merge_runs(self, context, every_second(one, 0), every_second(other, 0), limit // 2 + 1, &evens)
    merge_runs(self, context, every_second(one, 1), every_second(other, 1), limit // 2, &odds)
    merged.start = <uint32_t>self.wires.size
    self.wires.push(wire(self, evens, 0))
    for place in range(1, merged.size):  # each two come from one comparator
        high = wire(self, evens, (place + 1) // 2) if (place + 1) // 2 < evens.size else 0
        low = wire(self, odds, (place - 1) // 2) if (place - 1) // 2 < odds.size else 0
        output = context.names.new_hidden() if high and low else high | low
        self.wires.push(output)
        if high and low and place % 2:
            write_gate(self, context, high, 0, output)
            write_gate(self, context, low, 0, output)
        elif high and low:
            write_gate(self, context, high, low, output)
    return 0


cdef int sort_wires(
    Network self, Context context, uint32_t start, uint32_t size, uint32_t limit, Run* sorted
) except -1 nogil:
    cdef Run one, other
    if size <= 1:
        sorted[0] = Run(start, 1, size)
        return 0
    sort_wires(self, context, start, size // 2, limit, &one)
    sort_wires(self, context, start + size // 2, size - size // 2, limit, &other)
    return merge_runs(self, context, one, other, limit, sorted)


cdef int add_digit(
    Network self, Context context, const Record* record, Scale scale, int digit, uint32_t limit, Run* run
) except -1 nogil:
    """Merges into the carries in `run` the false terms whose weight has this digit."""
    cdef uint32_t start = <uint32_t>self.wires.size
    cdef int64_t index
    cdef Run terms
    for index in range(record.size):
        if min(weights_of(record)[index] >> scale.shift, scale.slack + 1) >> digit & 1:
            self.wires.push(<uint32_t>-terms_of(record)[index])
    sort_wires(self, context, start, <uint32_t>self.wires.size - start, limit, &terms)
    return merge_runs(self, context, terms, run[0], limit, run)


@cython.final
cdef class Network:
    def __cinit__(self):
        self.wires = Stack()

    cdef int encode(self, Context context, const Record* record) except -1 nogil:
        """Takes a sum in normal form, and leaves its clauses pending."""
        cdef Scale scale = scale_of(record)
        cdef Run run = Run(0, 1, 0)
        cdef int64_t index, excess = scale.slack + 1
        cdef uint32_t limit
        cdef int digit, top = scale.digits - 1
        # A constant *tare* makes the least forbidden weight a whole number of top digits.
        cdef int64_t tare = -excess & ((1LL << top) - 1), forbidden = (excess + tare) >> top
        self.guard, self.direct = 0, totalizer_size(record, scale) <= LARGEST_TOTALIZER
        for index in range(record.conditions):
            if conditions_of(record)[index] >= HIDDEN:
                self.guard = <uint32_t>-conditions_of(record)[index]
        for digit in range(scale.digits):
            limit = <uint32_t>min(forbidden << (top - digit), 2 * record.size)
            add_digit(self, context, record, scale, digit, limit, &run)
            if digit < top:
                run = every_second(run, not tare >> digit & 1)
        if run.size >= forbidden:
            for index in range(record.conditions):
                context.intake.pending.push(<uint32_t>-conditions_of(record)[index])
            context.intake.pending.push(0U - wire(self, run, <uint32_t>forbidden - 1))
            context.intake.pending.push(0)
        return self.wires.release()
