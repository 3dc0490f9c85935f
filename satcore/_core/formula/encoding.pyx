"""`Encoding` gives named formulas to a session. A call does all of its work, or none."""

cimport cython
from libc.stdint cimport int32_t

from satcore._core.pack cimport bytes_of
from satcore._core.state cimport Stack

# Uses from this folder: circuit, lowering, nodes, tseitin, words

cdef struct Mark:  # the sizes of the tables at some moment, to which they can be cut back
    size_t formulas
    size_t kept
    size_t names
    size_t memo
    size_t log
    size_t size


@cython.final
cdef class Encoding:
    cdef Lowering lowering
    cdef list added      # the formulas in force, in their order. None stands for the next clause of `kept`
    cdef Stack kept      # as literals, in a twentieth of the memory of their nodes
    cdef object refusal  # the exception with which a call is refused
    cdef bint is_busy    # hashing a name can run any code, and let other threads in

    def __cinit__(self, bint native, refusal):
        self.lowering, self.added, self.refusal = Lowering(native), [], refusal
        self.kept = Stack()

    @cython.critical_section
    def formulas(self):
        """Those in force, in the order that they came in."""
        cdef list formulas = self.added.copy(), literals
        cdef Stack kept = copy_of(self.kept)
        cdef dict leaves = {}
        cdef size_t index, position = 0
        for name, variable in list(self.lowering.in_force.items()) if kept.size else ():
            leaves[variable] = variable_class(name)
        for index in range(len(formulas)):
            if formulas[index] is None:
                literals = []
                while kept.items[position]:
                    literal, position = <int32_t>kept.items[position], position + 1
                    literals.append(leaves[literal] if literal > 0 else negated(leaves[-literal]))
                position += 1
                formulas[index] = connect("or", (literals,), constant(False))
        return formulas

    @property
    def variables(self):
        """Of the names in force."""
        return self.lowering.in_force

    @property
    def num_vars(self):
        return self.lowering.tseitin.num_vars

    @property
    def num_gates(self):
        """How many variables stand for gates."""
        return self.lowering.tseitin.num_gates

    @property
    def size(self):
        """Of the formulas in force: about their nodes and edges."""
        return self.lowering.size

    @property
    def defined_size(self):
        """Of the gates that have ever been defined, with their edges."""
        return self.lowering.tseitin.size

    cdef Mark present(self) noexcept:
        cdef Lowering lowering = self.lowering
        return Mark(
            len(self.added), self.kept.size, len(lowering.in_force), lowering.memo.wires.size,
            lowering.tseitin.log.size, lowering.size,
        )

    cdef int enter(self) except -1:
        if self.is_busy:
            raise self.refusal("the solver is taking in formulas, and no other call may come between")
        self.is_busy = True
        return 0

    cdef int go_back(self, Mark mark) except -1:
        self.lowering.memo.rewind(mark.memo)
        self.lowering.tseitin.rewind(mark.log)
        self.lowering.size, self.kept.size = mark.size, mark.kept
        del self.added[mark.formulas:]
        return self.lowering.withdraw_names(mark.names)

    cdef int write(self, session) except -1:
        cdef Tseitin tseitin = self.lowering.tseitin
        if tseitin.constraints:
            session.add_records_of(tseitin.constraints)
            tseitin.constraints.clear()
        session.engine.add_packed(tseitin.clauses, tseitin.num_vars)
        return tseitin.clauses.release()

    cdef int hand_over(self, session, Mark mark) except -1:
        """After an error or Ctrl-C, the session has all that is new, or none."""
        cdef bint has_two_parts = bool(self.lowering.tseitin.constraints)
        revision = session.engine.revision if has_two_parts else None
        try:
            return self.write(session)
        except BaseException:
            if not has_two_parts or session.engine.revision == revision:
                self.go_back(mark)
                raise
            try:
                self.write(session)  # it has a part, which cannot be taken back
            except BaseException:
                session.close()
                raise
            raise

    cdef int add_if_clause(self, formula, session) except -1:
        """The short way, for the commonest call."""
        if not isinstance(formula, Node) or (<Node>formula).kind not in (VAR, NOT, OR, IMPLIES):
            return False
        self.enter()
        cdef Mark mark = self.present()
        cdef Stack clause = self.lowering.tseitin.clauses
        cdef bint is_added = False
        try:
            if self.lowering.write_clause(<Node>formula):
                self.added.append(None)
                self.kept.extend(clause.data(), clause.size)
                self.write(session)
                is_added = True
        finally:
            self.is_busy = False
            if not is_added:
                self.go_back(mark)
        return is_added

    @cython.critical_section
    def add(self, tuple arguments not None, session, /):
        """Takes formulas, and iterables of them. With no session, the clauses wait for `clauses`."""
        if session is not None and len(arguments) == 1 and self.add_if_clause(arguments[0], session):
            return
        cdef list formulas = checked_formulas(arguments)
        self.enter()
        cdef Mark mark = self.present()
        try:
            try:
                self.added += formulas
                self.lowering.require(formulas)
            except BaseException:
                self.go_back(mark)
                raise
            if session is not None:
                self.hand_over(session, mark)
        finally:
            self.is_busy = False

    @cython.critical_section
    def define(self, list formulas not None, session):
        """For a query: a literal for each formula, the variables of its further names, and its size."""
        cdef Lowering lowering = self.lowering
        self.enter()
        cdef Mark mark = self.present()
        try:
            try:
                names = lowering.of_query = {}
                wires = [lowering.lower(as_node(formula)) for formula in formulas]
                literals = [lowering.tseitin.literal(wire) for wire in wires]
                lowering.tseitin.define_all()
            except BaseException:
                self.go_back(mark)
                raise
            self.hand_over(session, mark)
            return literals, names, lowering.size - mark.size
        finally:
            lowering.memo.rewind(mark.memo)  # nothing keeps these formulas alive
            lowering.size, lowering.of_query, self.is_busy = mark.size, None, False

    @cython.critical_section
    def variable(self, name):
        """A name keeps its variable, whether or not a formula in force has it."""
        self.enter()
        try:
            self.lowering.of_query = {}
            return self.lowering.variable_of(name)
        finally:
            self.lowering.of_query, self.is_busy = None, False

    @cython.critical_section
    def clauses(self):
        """As bytes of native int32."""
        return bytes_of(self.lowering.tseitin.clauses)

    @cython.critical_section
    def mark(self):
        self.enter()
        self.is_busy = False
        return self.present()

    @cython.critical_section
    def rewind(self, Mark mark):
        """Once the session has closed a scope."""
        self.enter()
        try:
            self.go_back(mark)
        finally:
            self.is_busy = False

    @cython.critical_section
    def copy(self):
        """The formulas are shared, so the addresses of their nodes stay right."""
        self.enter()
        try:
            return self.twin()
        finally:
            self.is_busy = False

    cdef Encoding twin(self):
        cdef Encoding twin = Encoding(False, self.refusal)
        twin.lowering, twin.added, twin.kept = self.lowering.copy(), self.added.copy(), copy_of(self.kept)
        return twin
