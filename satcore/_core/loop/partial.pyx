"""Models that cost little until they are read, for a stream of queries.

Simplification may remove most of a formula's variables, and extending each model to them would then cost
more than finding it. So a *partial model* keeps a copy of the removed clauses, which many share, and
extends itself when one of those variables is first read.

Truths are bytes: first those of the user's variables by number, then those of the solver's own.
"""

cimport cython
from cpython.bytes cimport PyBytes_AsString, PyBytes_FromStringAndSize
from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from satcore._core.portable cimport view_address
from satcore._core.state cimport HIDDEN, NONE, Context, Literal, Owner, Stack, resized, sign_of, variable_of

cdef enum:
    REMOVED = 2  # a truth that is yet to be found
    # The copy of the removed clauses has, for each variable from the last removed to the first: its number,
    # the clauses that hold it as a positive literal, without that, each ended by CLAUSE_END; and RECORD_END.
    # A literal is twice a number, plus its sign.
    CLAUSE_END = 0
    RECORD_END = 1


@cython.final
cdef class PartialModel:
    cdef bytes truths
    cdef size_t largest  # of the user's numbers
    cdef Stack removed   # never changed; None once the model is whole

    @cython.critical_section
    def __contains__(self, size_t variable):
        """Whether one of the user's variables is true."""
        assert 0 < variable <= self.largest
        if PyBytes_AsString(self.truths)[variable - 1] == REMOVED:
            self.whole()
        return PyBytes_AsString(self.truths)[variable - 1] == 1

    @cython.critical_section
    def whole(self):
        """A byte for each of the user's variables."""
        if self.removed is not None:
            truths = PyBytes_FromStringAndSize(NULL, len(self.truths))
            memcpy(PyBytes_AsString(truths), PyBytes_AsString(self.truths), len(truths))
            extend_model(<uint8_t*>PyBytes_AsString(truths), self.largest, self.removed)
            self.truths, self.removed = truths[:self.largest], None
        return self.truths


@cython.final
cdef class PartialModels(Owner):
    """Makes partial models. Each costs a pass over its trail, and one copy of the truths."""

    cdef uint8_t[::1] users   # the last truths, by number
    cdef uint8_t[::1] hidden  # likewise, less HIDDEN
    cdef Stack removed
    cdef uint64_t epoch       # when the removed and the fixed variables were last read
    cdef uint32_t root_size   # the literals before here on the trail are in the truths

    cdef PartialModel from_trail(self, Context context):
        """A variable that is not on it is as in the last model."""
        cdef uint64_t epoch = 1 + context.counters.compactions + context.counters.simplifications
        cdef size_t largest = context.names.largest, hidden = context.names.hidden.size
        cdef uint32_t position
        cdef Literal literal
        if largest >= <size_t>self.users.shape[0] or hidden >= <size_t>self.hidden.shape[0]:
            self.users = resized(self, self.users, grown_size(self.users.shape[0], largest + 1))
            self.hidden = resized(self, self.hidden, grown_size(self.hidden.shape[0], hidden + 1))
        if epoch != self.epoch:
            read_all(self, context)
            self.epoch, self.root_size = epoch, 1
        for position in range(self.root_size, context.trail.size):
            literal = context.trail.literals[position]
            set_truth(self, context.names.number_of(literal), 1 - sign_of(literal))
        self.root_size = context.trail.root_size()
        cdef PartialModel model = PartialModel.__new__(PartialModel)
        model.truths, model.largest = PyBytes_FromStringAndSize(NULL, largest + hidden), largest
        model.removed = self.removed
        memcpy(PyBytes_AsString(model.truths), &self.users[0] + 1, largest)
        memcpy(PyBytes_AsString(model.truths) + largest, view_address(self.hidden), hidden)
        return model


cdef inline size_t place_of(uint32_t number, size_t largest) noexcept:
    return number - 1 if number < HIDDEN else largest + (number - HIDDEN)


cdef void extend_model(uint8_t* truths, size_t largest, Stack removed) noexcept:
    """As `reconstruct` does: a removed variable is false unless a clause needs it."""
    cdef const uint32_t* word = removed.data()
    cdef const uint32_t* end = word + removed.size
    cdef bint needed, satisfied
    cdef size_t place
    while word < end:
        place, needed = place_of(word[0], largest), False
        word += 1
        while word[0] != RECORD_END:
            satisfied = False
            while word[0] != CLAUSE_END:
                satisfied |= truths[place_of(variable_of(word[0]), largest)] != sign_of(word[0])
                word += 1
            needed |= not satisfied
            word += 1
        if truths[place] == REMOVED:  # or else it has been restored since the copy was made
            truths[place] = needed
        word += 1


cdef inline void set_truth(PartialModels self, uint32_t number, uint8_t truth) noexcept:
    if number < HIDDEN:
        self.users[number] = truth
    else:
        self.hidden[number - HIDDEN] = truth


cdef int copy_record(Context context, size_t record, Stack copy) except -1:
    cdef uint32_t word, slot = context.removed.owners.items[record]
    cdef bint positive = False
    cdef size_t index
    copy.push(context.names.numbers.items[slot])
    cdef size_t start = copy.size
    for index in range(context.removed.starts.items[record], context.removed.end_of(record)):
        word = context.removed.words.items[index]
        if word == NONE:
            copy.push(CLAUSE_END)
            copy.size = start = copy.size if positive else start
        elif variable_of(word) == slot:
            positive = not sign_of(word)
        else:
            copy.push(2 * context.names.numbers.items[variable_of(word)] + sign_of(word))
    return copy.push(RECORD_END)


cdef int read_all(PartialModels self, Context context) except -1:
    cdef size_t slot, record
    cdef Literal place
    self.removed = Stack()
    for slot in range(1, context.names.places.size):
        place = context.names.places.items[slot]
        if place != NONE and context.trail.values[place]:
            set_truth(self, context.names.numbers.items[slot], context.trail.values[place] > 0)
    for record in range(context.removed.owners.size, 0, -1):
        if context.removed.owners.items[record - 1] != NONE:
            set_truth(self, context.names.numbers.items[context.removed.owners.items[record - 1]], REMOVED)
            copy_record(context, record - 1, self.removed)
    return 0


cdef inline size_t grown_size(size_t size, size_t needed) noexcept:
    return size if size >= needed else 2 * needed
