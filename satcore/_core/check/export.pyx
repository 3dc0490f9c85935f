"""Writes a verified proof with hints, as text: LRAT, or LSR if a step needs its witness.

It has only the lemmas that the refutation relies on, and deletes each clause after its last use.
"""

cimport cython
from libc.stdint cimport int64_t, uint32_t, uint64_t

# Uses from this folder: checker, clauses, hints, storage

cdef enum:
    BLOCK_BYTES = 1 << 18
    NUMBER_BYTES = 22


@cython.final
cdef class HintedProof:
    """An iterator over its blocks, for a checker that has verified with hints."""

    cdef Checker checker
    cdef Clauses clauses
    cdef Words log
    cdef uint32_t number  # of the last clause
    cdef Block block
    cdef size_t size

    def __cinit__(self, Checker checker not None, uint32_t num_inputs):
        """The checker may have stopped short of that many input clauses, at a conflict."""
        if checker.redundancy.hints is None:
            raise ValueError("the checker has kept no hints")
        self.checker, self.clauses, self.log = checker, checker.clauses, checker.redundancy.hints.log
        self.block, self.number = Block(), num_inputs
        self.number_inputs()

    @property
    def has_witness(self):
        """Whether it is LSR, and not LRAT. Ask before the first block."""
        cdef size_t end = self.log.size
        cdef Trailer trailer
        while end:
            end -= sizeof(Trailer) // sizeof(uint32_t)
            trailer = (<Trailer*>&self.log.items[end])[0]
            if trailer.step and trailer.needs_witness:
                if self.checker.witnesses.items[self.checker.steps[trailer.step - 1].witness]:
                    return True  # its length; a RAT step has none
            end -= trailer.words
        return False

    def __iter__(self):
        return self

    def __next__(self):
        with nogil:
            while self.log.size and self.size < BLOCK_BYTES:
                self.write_record()
        if not self.size:
            raise StopIteration
        text, self.size = (<char*>self.block.address)[:self.size], 0
        return text

    cdef int put(self, int64_t number, char end) except -1 nogil:
        cdef char[NUMBER_BYTES] backwards
        cdef uint64_t rest = -number if number < 0 else number
        cdef size_t count = 1
        backwards[0] = end
        while rest or count == 1:
            backwards[count] = c"0" + rest % 10
            rest //= 10
            count += 1
        backwards[count] = c"-"
        count += number < 0
        self.block.reserve(self.size + NUMBER_BYTES)
        while count:
            count -= 1
            (<char*>self.block.address)[self.size] = backwards[count]
            self.size += 1
        return spend_ticks(self.clauses.effort, 1)

    cdef int begin_deletion(self) except -1 nogil:
        self.put(self.number, c" ")
        self.put(0, c" ")
        (<char*>self.block.address)[self.size - 2] = c"d"
        return 0

    cdef inline int64_t number_of(self, Reference reference) noexcept nogil:
        return clause_at(self.clauses, reference).next_in_bucket

    cdef int number_inputs(self) except -1 nogil:
        """And deletes those that are not in the core."""
        cdef Reference reference = FIRST_CLAUSE
        cdef int64_t number
        cdef bint used
        self.begin_deletion()
        cdef size_t empty = self.size
        for number in range(1, <int64_t>self.number + 1):
            used = reference < self.checker.inputs_end and clause_at(self.clauses, reference).state & CORE
            if reference < self.checker.inputs_end:
                clause_at(self.clauses, reference).next_in_bucket = <uint32_t>number
                reference = clause_after(self.clauses, reference)
            if not used:
                self.put(number, c" ")
        if self.size > empty:
            return self.put(0, c"\n")
        self.size = 0
        return 0

    cdef int write_lemma(self, Step* step, bint needs_witness) except -1 nogil:
        cdef Clause* clause = clause_at(self.clauses, step.clause)
        cdef uint32_t* witness = &self.checker.witnesses.items[step.witness]
        cdef uint32_t place
        clause.next_in_bucket = self.number
        if clause.size:
            self.put(self.clauses.variables.written(step.pivot), c" ")
        for place in range(clause.size):
            if literals_of(clause)[place] != step.pivot:
                self.put(self.clauses.variables.written(literals_of(clause)[place]), c" ")
        for place in range(witness[0] if needs_witness else 0):
            self.put(self.clauses.variables.written(witness[1 + place]), c" ")
        return 0

    cdef int write_record(self) except -1 nogil:
        """Takes the last one off the log."""
        cdef size_t end = self.log.size - sizeof(Trailer) // sizeof(uint32_t)
        cdef Trailer trailer = (<Trailer*>&self.log.items[end])[0]
        cdef size_t index = end - trailer.words
        cdef bint is_candidate
        self.log.size = index
        self.number += 1
        self.put(self.number, c" ")
        if trailer.step:
            self.write_lemma(&self.checker.steps[trailer.step - 1], trailer.needs_witness)
        self.put(0, c" ")
        while self.log.items[index] != END:
            is_candidate = self.log.items[index] == CANDIDATE
            index += is_candidate
            self.put(self.number_of(self.log.items[index]) * (-1 if is_candidate else 1), c" ")
            index += 1
        self.put(0, c"\n")
        if trailer.step and index + 1 < end:
            self.begin_deletion()
            for index in range(index + 1, end):
                self.put(self.number_of(self.log.items[index]), c" ")
            self.put(0, c"\n")
        return 0
