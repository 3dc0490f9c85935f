cimport cython
from libc.stdint cimport int32_t

from satcore._core.state cimport (
    AT_LEAST, AT_MOST, CLAUSAL_XOR, DERIVED_XOR, EXACTLY, HIDDEN, RECORD_WORDS, XOR, conditions_of,
    is_sum, magnitude, open_record, weights_of, words_in
)

cdef enum:
    # A sum becomes clauses if they have no more literals than this many for each term, and some.
    # That takes in at most one of 8, at most two of 5, and any implication of a conjunction.
    LITERALS_PER_TERM = 4
    SPARE_LITERALS = 24
    FREE_CONDITIONS = 3  # each clause repeats the conditions, so any more than these count too

cdef int64_t LARGEST_SUM = 1LL << 62


cdef int check_record(const int64_t* words, size_t left, uint32_t last_number) except -1:
    """Raises unless a sound record starts the `left` words. Returns the user's largest variable in it."""
    cdef const Record* record = <const Record*>words
    cdef int64_t index, weight, remaining = LARGEST_SUM, limit = last_number, largest = 0
    if left < RECORD_WORDS or not XOR <= record.kind <= CLAUSAL_XOR:
        raise ValueError("a constraint is of no known kind")
    if not (0 <= record.conditions <= <int64_t>left and 0 <= record.size <= <int64_t>left):
        raise ValueError("a constraint is cut short")
    if words_in(record) > left:
        raise ValueError("a constraint is cut short")
    for index in range(record.conditions + record.size):
        if not conditions_of(record)[index] or not -limit <= conditions_of(record)[index] <= limit:
            raise ValueError(f"{conditions_of(record)[index]} is not a literal of this solver")
        if -HIDDEN < conditions_of(record)[index] < HIDDEN:
            largest = max(largest, <int64_t>magnitude(<int32_t>conditions_of(record)[index]))
    if not is_sum(record) and (record.bound not in (0, 1) or record.conditions > 1):
        raise ValueError("an XOR has a wrong parity or condition")
    if not is_sum(record) and record.conditions and conditions_of(record)[0] < HIDDEN:
        raise ValueError("the only condition that an XOR may have is a scope")
    for index in range(record.size if is_sum(record) else 0):
        weight = weights_of(record)[index]
        if not -remaining <= weight <= remaining:
            raise ValueError("the weights of a sum add up to more than 2^62")
        remaining -= -weight if weight < 0 else weight
    if not -LARGEST_SUM <= record.bound <= LARGEST_SUM:
        raise ValueError("the bound of a sum is beyond 2^62")
    return <int>largest


cdef int write_xor_clauses(
    Stack clauses, const uint32_t* variables, size_t size, bint parity
) except -1 nogil:
    """One clause against each assignment of the wrong parity."""
    cdef uint32_t truths
    cdef size_t index, start
    cdef bint odd
    for truths in range(1U << size):
        start, odd = clauses.size, False
        for index in range(size):
            odd ^= truths >> index & 1
            clauses.push(0U - variables[index] if truths >> index & 1 else variables[index])
        clauses.push(0)
        if odd == parity:
            clauses.size = start
    return 0


cdef int sort_by_variable(Normalizer self, const Record* record) except -1 nogil:
    """Conditions and terms together, so that a variable's conditions come before its terms."""
    cdef int64_t index
    self.order.size = self.conditions.size = self.literals.size = self.weights.size = 0
    for index in range(record.conditions + record.size):
        self.order.push(magnitude(<int32_t>conditions_of(record)[index]), <uint32_t>index)
    self.order.sort()
    return 0


cdef int put_words(WideStack records, Stack literals) except -1 nogil:
    cdef size_t index
    for index in range(literals.size):
        records.push(<int32_t>literals.items[index])
    return 0


cdef int add_xor(Normalizer self, const Record* record) except -1 nogil:
    cdef bint parity = record.bound
    cdef int64_t literal, kind = record.kind
    cdef size_t index
    sort_by_variable(self, record)
    for index in range(self.order.size):
        literal = conditions_of(record)[self.order.item(index)]
        if self.order.item(index) < record.conditions:
            self.conditions.push(<uint32_t>literal)
            continue
        parity ^= literal < 0
        if self.literals.size and self.literals.last() == self.order.rank(index):
            self.literals.pop()
        else:
            self.literals.push(self.order.rank(index))
    if kind == XOR and self.literals.size <= LONGEST_LINK and not self.conditions.size:
        write_xor_clauses(self.clauses, self.literals.data(), self.literals.size, parity)
        kind = CLAUSAL_XOR
    open_record(self.records, Record(kind, parity, self.conditions.size, self.literals.size))
    put_words(self.records, self.conditions)
    return put_words(self.records, self.literals)


cdef int merge_terms(Normalizer self, const Record* record, int64_t sign, int64_t* least) except -1 nogil:
    """Rewrites `sign` times the sum as `least`, plus positive weights on distinct variables.

    A variable of a condition is given that value. Returns false if the conditions contradict.
    """
    cdef int64_t literal, weight, if_true, if_false, condition
    cdef uint32_t variable, item
    cdef size_t index = 0
    sort_by_variable(self, record)
    least[0] = 0
    while index < self.order.size:
        variable, if_true, if_false, condition = self.order.rank(index), 0, 0, 0
        while index < self.order.size and self.order.rank(index) == variable:
            item = self.order.item(index)
            literal = conditions_of(record)[item]
            index += 1
            if item < record.conditions:
                if condition == -literal:
                    return False
                condition = literal
                continue
            weight = sign * weights_of(record)[item - record.conditions]
            if literal > 0:
                if_true += weight
            else:
                if_false += weight
        if condition:
            self.conditions.push(<uint32_t>condition)
            least[0] += if_true if condition > 0 else if_false
            continue
        least[0] += min(if_true, if_false)
        if if_true != if_false:
            self.literals.push(variable if if_true > if_false else 0U - variable)
            self.weights.push(max(if_true, if_false) - min(if_true, if_false))
    return True


cdef int64_t tighten_sum(Normalizer self, int64_t bound) noexcept nogil:
    """Cuts the weights down to the bound, and divides by their common factor. Returns the new bound."""
    cdef int64_t other, factor = 0
    cdef size_t index
    for index in range(self.weights.size):
        other = self.weights.items[index] = min(self.weights.items[index], bound)
        while other and factor != 1:
            factor, other = other, factor % other
    if factor <= 1:
        return bound
    for index in range(self.weights.size):
        self.weights.items[index] //= factor
    return (bound - 1) // factor + 1


cdef int write_chosen(Normalizer self) except -1 nogil:
    cdef size_t index
    for index in range(self.chosen.size):
        self.clauses.push(self.literals.items[self.order.item(self.chosen.items[index])])
    for index in range(self.conditions.size):
        self.clauses.push(0U - self.conditions.items[index])
    return self.clauses.push(0)


cdef int write_as_clauses(Normalizer self, int64_t slack) except -1 nogil:
    """Writes a clause for each minimal set of terms that outweighs the slack.

    If those would be too many, it writes none and returns false.
    """
    cdef int64_t remaining = LITERALS_PER_TERM * <int64_t>self.order.size + SPARE_LITERALS
    cdef int64_t surplus = max(<int64_t>self.conditions.size - <int64_t>FREE_CONDITIONS, 0)
    cdef size_t start = self.clauses.size
    cdef uint32_t place = 0
    remaining += LITERALS_PER_TERM * surplus
    self.chosen.size = 0
    while True:
        if slack < 0:
            remaining -= self.chosen.size + surplus
            if remaining < 0:
                self.clauses.size = start
                return False
            write_chosen(self)
        elif self.tails.items[place] > slack:
            self.chosen.push(place)
            slack -= self.weights.items[self.order.item(place)]
            place += 1
            continue
        if not self.chosen.size:
            return True
        place = self.chosen.pop()
        slack += self.weights.items[self.order.item(place)]
        place += 1


cdef int derive_parity(Normalizer self, int64_t bound) except -1 nogil:
    """An exact sum also holds modulo 2."""
    cdef size_t index, start = self.derived.size
    cdef bint parity = bound & 1
    open_record(self.derived, Record(DERIVED_XOR, 0, 0, 0))
    for index in range(self.literals.size):
        if self.weights.items[index] & 1:
            parity ^= <int32_t>self.literals.items[index] < 0
            self.derived.push(magnitude(<int32_t>self.literals.items[index]))
    (<Record*>&self.derived.items[start]).bound = parity
    (<Record*>&self.derived.items[start]).size = self.derived.size - start - RECORD_WORDS
    return 0


cdef int add_at_least(Normalizer self, const Record* record, int64_t sign) except -1 nogil:
    """Adds the constraint that `sign` times the sum is at least `sign` times the bound."""
    cdef int64_t least, total = 0, bound = sign * record.bound
    cdef size_t index
    if not merge_terms(self, record, sign, &least) or bound <= least:
        return 0
    for index in range(self.weights.size):
        total += self.weights.items[index]
    if bound > least + total:
        self.chosen.size = 0
        return write_chosen(self)
    if record.kind == EXACTLY and sign > 0 and not self.conditions.size:
        derive_parity(self, bound - least)
    bound = tighten_sum(self, bound - least)
    self.weights.rank_falling(self.order)
    self.tails.size = 0
    self.tails.fill(self.order.size + 1, 0)
    for index in range(self.order.size, 0, -1):
        self.tails.items[index - 1] = self.tails.items[index] + self.weights.items[self.order.item(index - 1)]
    if write_as_clauses(self, self.tails.items[0] - bound):
        return 0
    open_record(self.records, Record(AT_LEAST, bound, self.conditions.size, self.order.size))
    put_words(self.records, self.conditions)
    for index in range(self.order.size):
        self.records.push(<int32_t>self.literals.items[self.order.item(index)])
    for index in range(self.order.size):
        self.records.push(self.weights.items[self.order.item(index)])
    return 0


@cython.final
cdef class Normalizer:
    def __cinit__(self):
        self.clauses, self.records, self.derived = Stack(), WideStack(), WideStack()
        self.conditions, self.literals, self.chosen = Stack(), Stack(), Stack()
        self.order, self.weights, self.tails = Ranking(), WideStack(), WideStack()

    cdef int add(self, const Record* record) except -1 nogil:
        if not is_sum(record):
            return add_xor(self, record)
        if record.kind != AT_MOST:
            add_at_least(self, record, 1)
        if record.kind != AT_LEAST:
            add_at_least(self, record, -1)
        return 0
