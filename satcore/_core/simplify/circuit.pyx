cimport cython

from satcore._core.state cimport NONE, resized, variable_of

# Uses from this folder: gates


cdef int index_uses(Circuit self, Context context) except -1 nogil:
    """Returns false on a stop."""
    cdef uint32_t index, offset
    cdef Variable variable
    cdef int filling
    self.count = 0
    self.first_use = resized(self, resized(self, self.first_use, 0), context.variables + 1)
    for filling in range(2):
        offset = 0
        while offset < self.gates.size:
            for index in range(arity_of(self.at(offset))):
                variable = variable_of(inputs_of(self.at(offset))[index])
                if filling:
                    self.first_use[variable] -= 1
                    self.uses[self.first_use[variable]] = offset
                else:
                    self.first_use[variable] += 1
            offset = self.after(offset)
            self.count += filling
            context.counters.ticks += 1
            if context.stopping():
                return False
        for variable in range(0 if filling else context.variables):
            self.first_use[variable + 1] += self.first_use[variable]
        self.uses = resized(self, self.uses, self.first_use[context.variables])
    return True


@cython.final
cdef class Circuit(Owner):
    def __cinit__(self):
        self.extractor = Extractor()
        self.gates = self.extractor.gates

    cdef int extract(self, Context context, uint64_t end) except -1 nogil:
        """Extracts the gates, unless that is already done. Returns false on a stop."""
        if self.complete:
            return True
        self.clear()
        self.extractor.extract_equivalences(context)
        self.first_gate = <uint32_t>self.gates.size
        cdef bint complete = self.extractor.extract_all(context, end)
        context.schedule.gates_read = True
        if self.gates.size >= NONE or not index_uses(self, context):
            return False
        self.complete = complete
        return True

    cdef int clear(self) except -1 nogil:
        """Whoever changes the formula must call this."""
        self.complete, self.count = False, 0
        self.first_use, self.uses = resized(self, self.first_use, 0), resized(self, self.uses, 0)
        return self.gates.release()
