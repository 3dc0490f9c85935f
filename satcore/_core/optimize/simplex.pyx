"""Minimizes over columns between 0 and 1, subject to rows "at least", by the dual simplex method.

It takes the steepest edge and long steps that flip bounds (Koberstein's thesis, 2005). Every column
has two bounds, so any basis can be made dual feasible, and it goes on from the last one after any change.

It computes in floating point, and nothing that it says is trusted: see `relaxation.pyx`.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int8_t, uint32_t
from libc.string cimport memcpy

from satcore._core.state cimport NONE, Context, Flat, Owner, Ranking, Stack, resized

# Uses from this folder: basis

cdef enum Verdict:
    UNFINISHED
    OPTIMAL
    INFEASIBLE
    CUT_OFF

cdef enum:
    UNFIXED = -1

cdef double FEASIBLE = 1e-7
cdef double DUAL_FEASIBLE = 1e-9
cdef double LEAST_PIVOT = 1e-7
cdef double MOST_DRIFT = 1e-5
cdef double TOUCHED = 1e-100  # stands for a zero in the tableau, once its variable is listed

cdef enum:
    REFRESH_PIVOTS = 300


@cython.final
cdef class Simplex(Owner):
    """Its variables are the columns, and after them the slack of each row."""

    cdef uint32_t columns
    cdef double[::1] costs    # by variable
    cdef double[::1] values
    cdef double[::1] reduced  # costs. That of a slack is its row's multiplier
    cdef int8_t[::1] fixed    # by column: 0, 1 or UNFIXED
    cdef double objective

    cdef Flat rows            # the columns of each
    cdef double[::1] entries  # by place in those
    cdef double[::1] sides    # by row
    cdef Stack tags           # by row: the caller's
    cdef double[::1] column_entries  # by place in the occurrences of `rows`
    cdef bint indexed

    cdef Inverse inverse
    cdef Stack basis          # the variable of each of its rows
    cdef Stack places         # by variable: its row of the inverse, or NONE
    cdef uint32_t leaving     # the row that has shown it infeasible
    cdef double direction     # in which that row's variable must move
    cdef uint32_t pivots      # since the values were last computed afresh

    cdef double[::1] shifts   # by row: what columns have moved by, that the basis has yet to make up for
    cdef Stack shifted
    cdef double[::1] tableau  # by variable: the leaving row
    cdef Stack touched
    cdef double[::1] entering
    cdef Ranking ratios
    cdef Stack kept

    def __cinit__(self):
        self.rows, self.inverse, self.ratios = Flat(), Inverse(), Ranking()
        self.tags, self.basis, self.places = Stack(), Stack(), Stack()
        self.shifted, self.touched, self.kept = Stack(), Stack(), Stack()

    cdef int start(self, uint32_t columns, uint32_t capacity) except -1 nogil:
        """With no rows, and costs that are yet to be set before `start_cold`."""
        self.inverse.start(capacity)
        cdef size_t column, rows = self.inverse.capacity, variables = columns + rows
        self.columns, self.indexed = columns, False
        self.costs = resized(self, resized(self, self.costs, 0), variables)
        self.tableau = resized(self, resized(self, self.tableau, 0), variables)
        self.shifts = resized(self, resized(self, self.shifts, 0), rows)
        self.values = resized(self, self.values, variables)
        self.reduced = resized(self, self.reduced, variables)
        self.sides, self.entering = resized(self, self.sides, rows), resized(self, self.entering, rows)
        self.fixed = resized(self, self.fixed, columns)
        for column in range(columns):
            self.fixed[column] = UNFIXED
        self.tags.size = self.shifted.size = self.touched.size = 0
        self.touched.reserve(variables + 1)
        return self.rows.clear()

    cdef int start_cold(self, Context context) except -1 nogil:
        """From the basis of the slacks."""
        cdef uint32_t column, row
        apply_shifts(self, context)
        self.places.size = self.basis.size = self.inverse.size = self.pivots = 0
        self.places.fill(self.columns + self.inverse.capacity, NONE)
        self.objective = 0
        for column in range(self.columns):
            self.reduced[column] = self.costs[column]
            self.values[column] = self.fixed[column]
            if self.fixed[column] == UNFIXED:
                self.values[column] = self.costs[column] < 0
            self.objective += self.costs[column] * self.values[column]
        for row in range(self.rows.count()):
            add_slack(self, context, row)
        return 0

    cdef int fix(self, uint32_t column, int value) except -1 nogil:
        self.fixed[column] = value
        return move_to_cheap_side(self, column) if self.places.items[column] == NONE else 0

    cdef int add_entry(self, uint32_t column, double entry) except -1 nogil:
        """To the next row."""
        cdef size_t place = self.rows.literals.size
        if place >= <size_t>self.entries.shape[0]:
            self.entries = resized(self, self.entries, 2 * place + 64)
        self.entries[place] = entry
        return self.rows.literals.push(column)

    cdef int close_row(self, Context context, double side, uint32_t tag) except -1 nogil:
        apply_shifts(self, context)
        self.sides[self.rows.count()] = side
        self.rows.add(NULL, 0)
        self.tags.push(tag)
        self.indexed = False
        return add_slack(self, context, self.rows.count() - 1)

    cdef int drop_loose_rows(self, Context context) except -1 nogil:
        """Those whose slack is basic, and so has no say in the solution."""
        cdef uint32_t row, place, variable, count, start, size = 0
        apply_shifts(self, context)
        self.kept.size = 0
        for row in range(self.inverse.size):
            if self.places.items[self.columns + row] == NONE:
                self.kept.push(row)
            if self.basis.items[row] < self.columns:
                self.shifted.push(row)
        self.inverse.keep(self.shifted, self.kept)
        for count in range(self.inverse.size):
            row, variable = self.kept.items[count], self.basis.items[self.shifted.items[count]]
            self.basis.items[count], self.places.items[variable] = variable, count
            self.sides[count], self.tags.items[count] = self.sides[row], self.tags.items[row]
            self.reduced[self.columns + count] = self.reduced[self.columns + row]
            self.values[self.columns + count], self.places.items[self.columns + count] = 0, NONE
            start = size
            for place in range(self.rows.starts.items[row], self.rows.starts.items[row + 1]):
                self.rows.literals.items[size] = self.rows.literals.items[place]
                self.entries[size] = self.entries[place]
                size += 1
            self.rows.starts.items[count] = start
        self.rows.starts.items[self.inverse.size] = self.rows.literals.size = size
        self.rows.starts.size = self.inverse.size + 1
        self.basis.size = self.tags.size = self.inverse.size
        self.shifted.size, self.indexed = 0, False
        context.counters.ticks += (self.inverse.size * self.inverse.size + size) // 8
        return 0

    cdef int solve(self, Context context, double cutoff, uint32_t most_pivots) except -1 nogil:
        """Returns a Verdict. The objective only rises, so it can stop once that passes the cutoff."""
        cdef uint32_t _, entering
        cdef double gap
        if not self.indexed:
            index_columns(self)
            context.counters.ticks += (self.rows.literals.size + self.columns) // 4
        apply_shifts(self, context)
        for _ in range(most_pivots):
            if self.pivots >= REFRESH_PIVOTS:
                self.pivots = 0
                if has_drifted(self, context):
                    self.start_cold(context)
            if self.objective > cutoff:
                return CUT_OFF
            self.leaving = choose_leaving(self)
            if self.leaving == NONE:
                return OPTIMAL
            gap = violation(self, self.basis.items[self.leaving])
            self.direction = 1 if gap > 0 else -1
            fill_tableau(self, context)
            entering = choose_entering(self, context, fabs(gap))
            if entering == NONE:
                return INFEASIBLE
            pivot(self, context, entering)
            if context.stopping():
                break
        return UNFINISHED

    cdef inline bint is_full(self) noexcept nogil:
        return self.inverse.size == self.inverse.capacity

    cdef inline double ray(self, uint32_t row) noexcept nogil:
        """A row's multiplier in the proof that it is infeasible."""
        return -self.direction * self.inverse.row(self.leaving)[row]


# Moving columns

cdef int index_columns(Simplex self) except -1 nogil:
    cdef uint32_t row, place, column
    self.rows.index_literals(self.columns)
    self.column_entries = resized(self, self.column_entries, self.rows.literals.size + 1)
    self.kept.size = 0
    self.kept.extend(&self.rows.first_occurrence[0], self.columns)
    for row in range(self.rows.count()):
        for place in range(self.rows.starts.items[row], self.rows.starts.items[row + 1]):
            column = self.rows.literals.items[place]
            self.column_entries[self.kept.items[column]] = self.entries[place]
            self.kept.items[column] += 1
    self.indexed = True
    return 0


cdef inline void add_to_value(Simplex self, uint32_t variable, double change) noexcept nogil:
    self.values[variable] += change
    self.objective += self.costs[variable] * change


cdef int move_column(Simplex self, uint32_t column, double value) except -1 nogil:
    """A column that is not basic."""
    cdef double change = value - self.values[column]
    cdef uint32_t at, row
    if not change:
        return 0
    if not self.indexed:
        index_columns(self)
    add_to_value(self, column, change)
    for at in range(self.rows.first_occurrence[column], self.rows.first_occurrence[column + 1]):
        row = self.rows.occurrences[at]
        if not self.shifts[row]:
            self.shifted.push(row)
        self.shifts[row] = self.shifts[row] + change * self.column_entries[at] or TOUCHED
    return 0


cdef inline int move_to_cheap_side(Simplex self, uint32_t column) except -1 nogil:
    if self.fixed[column] != UNFIXED:
        return move_column(self, column, self.fixed[column])
    if fabs(self.reduced[column]) > DUAL_FEASIBLE:
        return move_column(self, column, self.reduced[column] < 0)
    return 0


cdef void apply_shifts(Simplex self, Context context) noexcept nogil:
    cdef uint32_t* shifted = self.shifted.data()
    cdef uint32_t row, index, count = <uint32_t>self.shifted.size
    cdef double change
    for row in range(self.inverse.size if count else 0):
        change = 0
        for index in range(count):
            change -= self.inverse.row(row)[shifted[index]] * self.shifts[shifted[index]]
        add_to_value(self, self.basis.items[row], change)
    for index in range(count):
        self.shifts[shifted[index]] = 0
    self.shifted.size = 0
    context.counters.ticks += self.inverse.size * <size_t>count // 8


cdef bint has_drifted(Simplex self, Context context) noexcept nogil:
    """Whether the values no longer fit the rows, or the reduced costs the multipliers."""
    cdef uint32_t row, place, column, at
    cdef double error
    context.counters.ticks += (self.rows.literals.size + self.columns) // 4
    for row in range(self.rows.count()):
        error = self.sides[row] + self.values[self.columns + row]
        for place in range(self.rows.starts.items[row], self.rows.starts.items[row + 1]):
            error -= self.entries[place] * self.values[self.rows.literals.items[place]]
        if not fabs(error) < MOST_DRIFT:
            return True
    self.objective = 0
    for column in range(self.columns):
        self.objective += self.costs[column] * self.values[column]
        error = self.costs[column] - self.reduced[column]
        for at in range(self.rows.first_occurrence[column], self.rows.first_occurrence[column + 1]):
            error -= self.column_entries[at] * self.reduced[self.columns + self.rows.occurrences[at]]
        if not fabs(error) < MOST_DRIFT:
            return True
    return False


# One pivot

cdef inline double violation(Simplex self, uint32_t variable) noexcept nogil:
    """How far it must rise to be within its bounds, or below zero, fall."""
    cdef double value = self.values[variable]
    if variable >= self.columns:
        return max(-value, 0.0)
    if self.fixed[variable] != UNFIXED:
        return self.fixed[variable] - value
    return -value if value < 0 else min(1 - value, 0.0)


cdef uint32_t choose_leaving(Simplex self) noexcept nogil:
    cdef double gap, steepest = 0
    cdef uint32_t row, best = NONE
    for row in range(self.inverse.size):
        gap = violation(self, self.basis.items[row])
        if fabs(gap) > FEASIBLE and gap * gap > steepest * self.inverse.norms[row]:
            best, steepest = row, gap * gap / self.inverse.norms[row]
    return best


cdef void fill_tableau(Simplex self, Context context) noexcept nogil:
    """The leaving row, signed so that a reduced cost falls by its entry as the step grows."""
    cdef double[::1] tableau = self.tableau
    cdef double[::1] entries = self.entries
    cdef uint32_t* columns = self.rows.literals.data()
    cdef uint32_t* touched = self.touched.data()
    cdef uint32_t index, row, place, column, count = 0, work = 0
    cdef double factor
    for index in range(self.touched.size):
        tableau[touched[index]] = 0
    self.inverse.find_support(self.leaving)
    for index in range(self.inverse.support.size):
        row = self.inverse.support.items[index]
        factor = self.ray(row)
        tableau[self.columns + row], touched[count] = -factor, self.columns + row
        count += 1
        work += self.rows.size_of(row)
        for place in range(self.rows.starts.items[row], self.rows.starts.items[row + 1]):
            column = touched[count] = columns[place]
            count += not tableau[column]
            tableau[column] = tableau[column] + factor * entries[place] or TOUCHED
    self.touched.size = count
    context.counters.ticks += (self.inverse.size + work + 4 * count) // 6


cdef inline double ratio_of(Simplex self, uint32_t variable) noexcept nogil:
    """The step at which its reduced cost changes sign, or infinity."""
    cdef double entry = self.tableau[variable]
    if self.places.items[variable] != NONE or variable < self.columns and self.fixed[variable] != UNFIXED:
        return INFINITY
    if (-entry if self.values[variable] > 0.5 else entry) < LEAST_PIVOT:
        return INFINITY
    return max(self.reduced[variable] / entry, 0.0)


cdef inline uint32_t rank_of(double ratio) noexcept nogil:
    """The bits of floats that are not negative are in the order of their values."""
    cdef float narrow = <float>fabs(ratio)
    cdef uint32_t bits = 0
    memcpy(&bits, &narrow, sizeof(bits))
    return bits


cdef int choose_entering(Simplex self, Context context, double slope) except -1 nogil:
    """Passes the columns whose flip still leaves the row violated. Returns NONE if all do."""
    cdef uint32_t variable, first = NONE, best = NONE
    cdef double ratio, least = INFINITY, limit = INFINITY
    cdef size_t index, start = 0
    self.ratios.size = 0
    for index in range(self.touched.size):
        variable = self.touched.items[index]
        ratio = ratio_of(self, variable)
        if ratio < INFINITY:
            self.ratios.push(rank_of(ratio), variable)
            if ratio < least:
                first, least = variable, ratio
    if first < self.columns and fabs(self.tableau[first]) < slope - FEASIBLE:
        self.ratios.sort()
        context.counters.ticks += self.ratios.size // 2
        while start < self.ratios.size and self.ratios.item(start) < self.columns:
            slope -= fabs(self.tableau[self.ratios.item(start)])
            if slope < FEASIBLE:
                break
            start += 1
    # Of those that tie within the tolerance, the largest entry is the most stable pivot.
    for index in range(start, self.ratios.size):
        variable = self.ratios.item(index)
        limit = min(limit, ratio_of(self, variable) + DUAL_FEASIBLE / fabs(self.tableau[variable]))
    for index in range(start, self.ratios.size):
        variable = self.ratios.item(index)
        if ratio_of(self, variable) <= limit:
            if best == NONE or fabs(self.tableau[variable]) > fabs(self.tableau[best]):
                best = variable
    return best


cdef void fill_entering(Simplex self, Context context, uint32_t variable) noexcept nogil:
    cdef uint32_t row, at, start = 0, end = 0
    cdef double total
    if variable < self.columns:
        start, end = self.rows.first_occurrence[variable], self.rows.first_occurrence[variable + 1]
    for row in range(self.inverse.size):
        total = 0 if variable < self.columns else -self.inverse.row(row)[variable - self.columns]
        for at in range(start, end):
            total += self.inverse.row(row)[self.rows.occurrences[at]] * self.column_entries[at]
        self.entering[row] = total
    context.counters.ticks += self.inverse.size * <size_t>(2 + end - start) // 8


cdef int pivot(Simplex self, Context context, uint32_t entering) except -1 nogil:
    cdef uint32_t row, variable, leaving = self.basis.items[self.leaving]
    cdef double bound = self.values[leaving] + violation(self, leaving) > 0.5
    cdef double step = ratio_of(self, entering)
    cdef size_t index
    for index in range(self.touched.size):
        variable = self.touched.items[index]
        if self.places.items[variable] == NONE and variable != entering:
            self.reduced[variable] -= step * self.tableau[variable]
            if variable < self.columns:
                move_to_cheap_side(self, variable)
    self.reduced[entering], self.reduced[leaving] = 0, self.direction * step
    apply_shifts(self, context)
    fill_entering(self, context, entering)
    step = (self.values[leaving] - bound) / self.entering[self.leaving]
    for row in range(self.inverse.size):
        add_to_value(self, self.basis.items[row], -step * self.entering[row])
    add_to_value(self, entering, step)
    self.values[leaving] = bound
    self.basis.items[self.leaving] = entering
    self.places.items[entering], self.places.items[leaving] = self.leaving, NONE
    context.counters.ticks += self.inverse.pivot(self.leaving, &self.entering[0])
    context.counters.pivots += 1
    self.pivots += 1
    return 0


cdef int add_slack(Simplex self, Context context, uint32_t row) except -1 nogil:
    """Makes the slack of the next row basic."""
    cdef uint32_t place, index, column, slack = self.columns + row
    cdef double* source
    self.inverse.grow()
    cdef double* target = self.inverse.row(row)
    self.values[slack], self.reduced[slack] = -self.sides[row], 0
    for place in range(self.rows.starts.items[row], self.rows.starts.items[row + 1]):
        column = self.rows.literals.items[place]
        self.values[slack] += self.entries[place] * self.values[column]
        if self.places.items[column] != NONE:
            source = self.inverse.row(self.places.items[column])
            for index in range(row):
                target[index] += self.entries[place] * source[index]
            context.counters.ticks += row // 8
    self.inverse.measure(row)
    context.counters.ticks += row // 4 + self.rows.size_of(row) // 4
    self.places.items[slack] = row
    return self.basis.push(slack)
