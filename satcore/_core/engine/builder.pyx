"""The calls that change an engine's formula, or copy it."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from satcore._core.constraints cimport Store, store_of
from satcore._core.loop cimport hand_over_input, load_task, root_task
from satcore._core.pack cimport Packed, pack_clauses, pack_literals
from satcore._core.proof cimport join_proof, open_proof
from satcore._core.state cimport LARGEST_NUMBER, Stack

# Uses from this folder: propagator, runner, scopes, storing


cdef class Builder(Runner):
    cdef Stack spare                 # for packing into; None while it is in use
    cdef uint32_t external_guard     # of the user's propagator, while that is connected
    cdef bint knows_more             # than its input says: a propagator has added clauses for good
    cdef readonly uint64_t revision  # counts the changes to the formula

    cdef Stack borrow(self):
        cdef Stack words = self.spare if self.spare is not None else Stack()
        self.spare = None
        return words

    cdef int give_back(self, Stack words) except -1:
        words.release()
        self.spare = words
        return 0

    cdef int commit(self, Stack words, uint32_t largest) except -1:
        """Makes packed clauses pending, all or none. It takes `words` back."""
        self.access.require_free(True)
        if self.scopes.guards.size:
            self.context.intake.add_in_scope(words, self.scopes.guards.last())
        else:
            self.context.intake.add(words)
        self.context.names.largest = max(self.context.names.largest, largest)
        self.revision += 1
        return self.give_back(words)

    @cython.critical_section
    def add_clause(self, literals, /):  # with no keywords, a call needs no tuple
        cdef Stack words = self.borrow()
        cdef Packed packed = Packed(0, 0)
        pack_literals(words, literals, &packed)
        words.push(0)
        self.commit(words, packed.largest)

    @cython.critical_section
    def add_clauses(self, clauses):
        cdef Stack words = self.borrow()
        cdef Packed packed = Packed(0, 0)
        pack_clauses(words, clauses, &packed)
        self.commit(words, packed.largest)
        return packed.clauses

    @cython.critical_section
    def add_trusted(self, const int32_t[::1] clauses not None):
        """Adds zero-terminated clauses that may hold this engine's hidden variables."""
        cdef Stack words = self.borrow()
        self.commit(words, take_words(self.context, words, clauses))

    @cython.critical_section
    def add_packed(self, Stack clauses not None, size_t variables, /):
        """Declares that many variables, and adds clauses over them that the core has written."""
        cdef Stack words
        if not clauses.size:
            return self.raise_num_vars(variables)
        words = self.borrow()
        words.extend(clauses.data(), clauses.size)
        self.commit(words, <uint32_t>variables)

    @cython.critical_section
    def add_constraints(self, const int64_t[::1] records not None):
        """Adds records of sums and XORs, all or none."""
        self.take_records(records, None)

    cdef int take_records(self, const int64_t[::1] records, guards_of_copy) except -1:
        """The records of a copy name their own guards."""
        cdef bint from_copy = guards_of_copy is not None
        self.access.require_free(True)
        cdef Store store = store_of(self.context)
        cdef Stack words = self.borrow()
        cdef uint32_t largest = store.normalize(self.context, records, from_copy)
        words.swap(store.normalizer.clauses)
        if from_copy:
            set_scoped_apart(self.context, words, guards_of_copy)
        self.commit(words, largest)
        cdef uint32_t guard = self.scopes.guards.last() if self.scopes.guards.size else 0
        try:
            store.commit(self.context, guard, bool(guards_of_copy))
        except MemoryError as error:  # half is added
            self.access.fail(error)
            raise
        return 0

    @property
    @cython.critical_section
    def num_vars(self):
        return self.context.names.largest

    @cython.critical_section
    def declare(self, size_t count):
        """Makes sure that there are this many variables."""
        self.raise_num_vars(count)

    cdef raise_num_vars(self, size_t count):
        self.access.require_free(True)
        if count > LARGEST_NUMBER:
            raise ValueError(f"variables go up to {LARGEST_NUMBER}")
        self.context.names.largest = max(self.context.names.largest, <uint32_t>count)

    @cython.critical_section
    def new_hidden(self):
        self.access.require_free(True)
        return self.context.names.new_hidden()

    @cython.critical_section
    def push(self):
        self.access.require_free(True)
        self.scopes.open(self.context)

    @cython.critical_section
    def pop(self):
        self.access.require_free(True)
        if not self.scopes.guards.size:
            raise self.access.refusal("pop() without a push(): no scope is open")
        self.scopes.close(self.context)
        self.revision += 1

    @property
    @cython.critical_section
    def depth(self):
        return self.scopes.guards.size

    cdef Stack steering(self, literals):
        cdef Stack words = Stack()
        cdef Packed packed = Packed(0, 0)
        pack_literals(words, literals, &packed)
        self.declare(packed.largest)
        self.request.enumeration = None
        return words

    @cython.critical_section
    def prioritize(self, variables):
        self.request.priorities = self.steering(variables)
        self.request.reprioritized = True

    @cython.critical_section
    def prefer(self, literals):
        cdef Stack words = self.steering(literals)
        self.request.phases.extend(words.data(), words.size)

    @cython.critical_section
    def connect(self, callbacks, variables, bint lasting):
        """`callbacks` is a weak reference to a `satcore._solver.callbacks.Listener`."""
        cdef Stack words = self.steering(variables)
        if self.external is None:
            self.external = External()
        self.access.require_free(True)
        self.run_to_end(root_task)
        self.knows_more |= lasting
        self.external_guard = 0 if lasting else self.context.names.new_guard()
        try:
            self.external.connect(self.context, callbacks, words, self.external_guard)
        except MemoryError as error:  # some variables are half restored
            self.access.fail(error)
            raise
        self.revision += 1

    @cython.critical_section
    def disconnect(self):
        self.access.require_free(True)
        if self.external is None:
            raise self.access.refusal("no propagator is connected")
        if self.external_guard:
            retire_guard(self.context, self.external_guard)
        self.external.disconnect(self.context)
        self.external_guard = 0
        self.revision += 1

    @cython.critical_section
    def start_warm(self, bint warm):
        self.access.require_free(True)
        self.request.warm = warm

    @cython.critical_section
    def start_proof(self, file, bint binary):
        self.access.require_free(True)
        open_proof(self.context, file, binary)

    @cython.critical_section
    def join_proof(self, Builder owner not None):
        """Writes to another engine's proof, with the same names."""
        self.access.require_free(True)
        join_proof(self.context, owner.context)

    @cython.critical_section
    def promise_one_shot(self):
        """Promises that the next search is the last use, which lets it discard models."""
        self.access.require_free(True)
        self.context.one_shot = True

    # Copying

    @cython.critical_section
    def export(self, bint with_removed=True):
        """The clauses, learned clauses and constraints; how many variables are hidden; the guards."""
        self.access.require_free(False)
        self.run_to_end(load_task)
        return exported(self.context, self.scopes.guards, with_removed)

    @cython.critical_section
    def restore(self, arrays, size_t hidden, guards):
        """Gives a new engine what `export` gave."""
        clauses, learned, records = [memoryview(array).cast("B") for array in arrays]
        self.access.require_free(True)
        restore_names(self.context, hidden, guards)
        cdef Stack words = self.borrow()
        cdef uint32_t largest = take_words(self.context, words, clauses.cast("i"))
        set_scoped_apart(self.context, words, guards)
        self.commit(words, largest)
        if len(records):
            self.take_records(records.cast("q"), guards)
        for guard in guards:
            self.scopes.guards.push(guard)
        take_words(self.context, self.request.inherited, learned.cast("i"))

    @cython.critical_section
    def adopt_input(self, Builder origin not None):
        """For a fork, in which the origin's scopes hold for good: its specialists see the origin's input."""
        self.access.require_free(True)
        origin.access.require_free(False)
        if not origin.knows_more:
            hand_over_input(origin.context, self.context, True)
