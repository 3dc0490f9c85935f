"""The search that counts: it tries both values of a variable, and takes the components that are left one
by one, each only once (Sang and others, SAT 2004; Thurley, SAT 2006).

The engine propagates and learns. The *path* holds each open branch's decision and what that has implied,
and these act as assumptions: after a backjump they are made true again, even if a learned clause that
implied one is gone. If one is then false, its branch has no models.

A learned clause follows from the whole formula. Where another component has no model, it can therefore
rule out models of this one. That other component fails their common branch, and all that was compiled
within a failed branch is withdrawn.
"""

cimport cython
from libc.math cimport exp
from libc.stdint cimport int32_t, uint32_t, uint64_t

from satcore._core.constraints cimport store_of
from satcore._core.search cimport (
    analyze, backtrack, collect_reasons, import_literal, load_pending, propagate_all, reasons_pile_up,
    reduce, reduce_due
)
from satcore._core.state cimport (
    NONE, SATISFIABLE, TRUE, UNKNOWN, UNSATISFIABLE, Context, Counters, Literal, Ranking, Stack, Variable,
    negation, positive, variable_of, with_phase
)

# Uses from this folder: answers, cache, components, decomposition, diagram, problem, ranks

cdef struct Frame:
    Component component
    Literal decision
    uint32_t path       # where the branch starts on the path
    uint32_t unused     # it makes the size even
    uint32_t first      # the node of its first branch; NONE if that has no model, or is under way
    uint32_t is_last    # it is in its second branch
    uint32_t is_hidden  # no variable of it is counted, so one model is enough
    uint32_t product    # where the branch's node is being put together in `products`
    uint32_t components  # these three are sizes at the start of the branch
    uint32_t entries
    uint32_t nodes

cdef enum:
    FRAME_WORDS = 16
    MOST_TRIES = 20  # at a decomposition
    FAILED = NONE  # in place of a node

# The weights in a variable's score, beside 1 for each constraint that it is in.
cdef double ACTIVITY_WEIGHT = 20
cdef double RARE_CONFLICTS = 0.005  # for each decision. Where they are rarer still, activity weighs less
cdef double RANK_WEIGHT = 10        # it grows exponentially with the variables for each unit of width
cdef double MOST_RANK_WEIGHT = 1e9


@cython.final
cdef class Compiler:
    cdef Context context
    cdef Context main
    cdef Counters reported
    cdef Splitter splitter
    cdef Cache cache
    cdef uint32_t cache_limit
    cdef Diagram diagram
    cdef Evaluation evaluation  # if only its count is wanted, so that nodes may be settled; or None
    cdef Stack roles        # these three are by the engine's variable
    cdef Stack variables    # the problem's
    cdef Stack ranks
    cdef double rank_weight
    cdef Stack frames
    cdef Stack path
    cdef Stack deciders     # by level, from 1: the place on the path of its decision
    cdef uint32_t standing  # so much of the path is known to be true
    cdef Stack components   # that wait for their turn
    cdef Stack products
    cdef Stack parts        # of the last split
    cdef Ranking by_size

    def __cinit__(self, Context main, Diagram diagram):
        self.main, self.context, self.diagram = main, new_scratch(main), diagram
        self.splitter, self.cache, self.by_size = Splitter(self.context), Cache(), Ranking()
        self.roles, self.variables, self.ranks, self.parts = Stack(), Stack(), Stack(), Stack()
        self.frames, self.components, self.products = Stack(), Stack(), Stack()
        self.path, self.deciders = Stack(), Stack()
        self.context.keeps_numbers, self.reported = True, self.context.counters
        self.context.settings.chrono_levels = 0  # a backjump would only make the same decisions again

    cdef inline uint32_t depth(self) noexcept nogil:
        return <uint32_t>(self.frames.size // FRAME_WORDS)

    cdef inline Frame* frame(self, uint32_t level) noexcept nogil:
        return <Frame*>self.frames.data() + level

    cdef inline Frame* top(self) noexcept nogil:
        return <Frame*>(self.frames.data() + self.frames.size - FRAME_WORDS)

    cdef void report_work(self) noexcept nogil:
        cdef Counters* counters = &self.context.counters
        self.main.counters.ticks = counters.ticks
        self.main.counters.conflicts += counters.conflicts - self.reported.conflicts
        self.main.counters.decisions += counters.decisions - self.reported.decisions
        self.main.counters.propagations += counters.propagations - self.reported.propagations
        self.reported.conflicts, self.reported.decisions = counters.conflicts, counters.decisions
        self.reported.propagations = counters.propagations

    # Setting up

    cdef int load(self, Problem problem) except -1:
        """Returns false on a stop, or if the problem is refuted."""
        cdef Context context = self.context
        cdef Stack lasting = problem.lasting_variables()
        cdef size_t index
        cdef Literal literal
        context.intake.pending.extend(problem.clauses.data(), problem.clauses.size)
        if problem.records.size:
            store_of(context).normalize(context, problem.records.items[:problem.records.size], False)
            context.intake.add(store_of(context).normalizer.clauses)
            store_of(context).commit(context, 0, False)
        with nogil:
            if not load_pending(context):
                return False
            for index in range(lasting.size):
                import_literal(context, <int32_t>lasting.items[index])
            if not self.settle():
                return False
        self.splitter.read(problem)
        self.roles.fill(context.variables, PROJECTED_AWAY)
        self.variables.fill(context.variables, 0)
        for index in range(1, problem.roles.size):
            literal = context.names.place_of(<int32_t>index)
            if literal != NONE:
                self.roles.items[variable_of(literal)] = problem.roles.items[index]
                self.variables.items[variable_of(literal)] = <uint32_t>index
        return True

    cdef int rank_variables(self, double effort) except -1:
        """By the best of a few decompositions. The narrower that is, the more it weighs."""
        cdef Decomposition best = None, tree
        cdef uint64_t end = ticks_from_now(self.context, effort), start = self.context.counters.ticks
        cdef uint32_t variable, open_variables = 1
        for _ in range(MOST_TRIES):
            tree = Decomposition(self.context)
            with nogil:
                tree.run(self.splitter.scopes, <uint32_t>self.roles.size, end)
            best = tree if best is None or tree.cost < best.cost else best
            if self.context.counters.ticks - start > min(effort / 3, best.cost):
                break
        cdef Ranks ranks = Ranks(best)
        with nogil:
            ranks.run()
        for variable in range(self.roles.size):
            open_variables += self.splitter.scopes.degree(variable) > 0
        cdef double narrowness = exp(min(open_variables / <double>best.width, 40.0)) / open_variables
        self.ranks = ranks.ranks
        self.rank_weight = min(RANK_WEIGHT * narrowness, MOST_RANK_WEIGHT) / (ranks.last + 1)
        return 0

    # Searching

    cdef int settle(self) except -1 nogil:
        """Makes the path true, and propagates. Returns false if the literal at `standing` cannot be."""
        cdef Literal literal
        while not self.context.inconsistent and not self.context.stopping():
            if self.context.intake.waiting():
                load_pending(self.context)
            elif not propagate_all(self.context):
                analyze(self.context)
            elif self.context.intake.waiting():
                continue
            elif reduce_due(self.context):
                reduce(self.context)
            elif reasons_pile_up(self.context):
                collect_reasons(self.context)
            else:
                while self.deciders.size > self.context.trail.level:
                    self.standing = self.deciders.pop()
                while self.standing < self.path.size and self.is_true(self.path.items[self.standing]):
                    self.standing += 1
                if self.standing == self.path.size:
                    return True
                literal = self.path.items[self.standing]
                if self.is_true(negation(literal)):
                    return False
                self.deciders.push(self.standing)
                self.context.trail.decide(literal)
        self.standing = 0
        return False

    cdef inline bint is_true(self, Literal literal) noexcept nogil:
        return self.context.trail.values[literal] > 0

    cdef void cut_path(self, uint32_t size) noexcept nogil:
        while self.deciders.size and self.deciders.last() >= size:
            self.deciders.size -= 1
        backtrack(self.context, <uint32_t>self.deciders.size)
        self.path.size, self.standing = size, min(self.standing, size)

    cdef int open_frame(self, Component component) except -1 nogil:
        """A variable scores for its rank, its constraints and its conflicts. Counted ones come first."""
        cdef Frame frame = Frame(component, NONE, 0, 0, NONE, False, True, 0, 0, 0, 0)
        cdef double rate = self.context.counters.conflicts / (self.context.counters.decisions + 1.0)
        cdef double activity = ACTIVITY_WEIGHT * min(rate / RARE_CONFLICTS, 1.0) / self.context.heap.increment
        cdef double score, best = 0
        cdef Variable variable, chosen = NONE
        cdef uint32_t index
        for index in range(component.start, component.end):
            variable = self.splitter.order.items[index]
            frame.is_hidden &= self.roles.items[variable] < SHOWN
        for index in range(component.start, component.end):
            variable = self.splitter.order.items[index]
            if self.roles.items[variable] == PROJECTED_AWAY and not frame.is_hidden:
                continue
            score = self.splitter.frequencies.items[variable] + activity * self.context.heap.scores[variable]
            score -= self.rank_weight * self.ranks.items[variable]
            # The same order in every branch lets their components meet in the cache.
            if chosen == NONE or score > best or score == best and variable < chosen:
                chosen, best = variable, score
        frame.decision = with_phase(chosen, self.context.phases.saved[chosen])
        self.context.counters.decisions += 1
        self.context.counters.ticks += (component.end - component.start) // 4
        return self.frames.extend(<uint32_t*>&frame, FRAME_WORDS)

    cdef int mark_branch(self) except -1 nogil:
        cdef Frame* frame = self.top()
        frame.product, frame.components = <uint32_t>self.products.size, <uint32_t>self.components.size
        frame.entries, frame.nodes = self.cache.size, self.diagram.size()
        frame.path = <uint32_t>self.path.size
        return self.path.push(frame.decision)

    cdef inline Node* product(self, Frame* frame) noexcept nogil:
        return <Node*>(self.products.data() + frame.product)

    cdef int add_child(self, uint32_t node) except -1 nogil:
        if node != EMPTY_PRODUCT:
            self.products.push(node)
            self.product(self.top()).children += 1
        return 0

    cdef inline bint is_free(self, Component* part) noexcept nogil:
        return not self.splitter.frequencies.items[self.splitter.order.items[part.start]]

    cdef int split_branch(self) except -1 nogil:
        """Starts the branch's product, and leaves the components that are not cached, the smallest on top."""
        cdef Frame* frame = self.top()
        cdef uint32_t index, node, sign
        cdef Variable variable
        self.parts.size = self.by_size.size = 0
        cdef uint32_t assigned = self.splitter.split(frame.component.start, frame.component.end, self.parts)
        cdef Component* parts = <Component*>self.parts.data()
        self.products.fill(self.products.size + NODE_WORDS, 0)
        for index in range(assigned, frame.component.end):
            variable = self.splitter.order.items[index]
            sign = not self.is_true(positive(variable))
            self.path.push(positive(variable) | sign)
            if self.roles.items[variable] == KEPT:
                self.products.push(2 * self.variables.items[variable] | sign)
                self.product(frame).literals += 1
        self.standing = <uint32_t>self.path.size
        for index in range(self.parts.size // COMPONENT_WORDS):
            variable = self.splitter.order.items[parts[index].start]
            if self.is_free(&parts[index]) and self.roles.items[variable] >= SHOWN:
                self.products.push(self.variables.items[variable])
                self.product(frame).free += 1
        for index in range(self.parts.size // COMPONENT_WORDS):
            if not self.is_free(&parts[index]):
                node = self.cache.find(parts[index].key)
                self.main.counters.cache_hits += node != NONE
                if node == NONE:
                    self.by_size.push(~(parts[index].end - parts[index].start), index)
                else:
                    self.add_child(node)
        self.by_size.sort()
        for index in range(self.by_size.size):
            self.components.extend(<uint32_t*>&parts[self.by_size.item(index)], COMPONENT_WORDS)
        return 0

    cdef int finish_product(self) except -1 nogil:
        cdef Frame* frame = self.top()
        cdef Node* product = self.product(frame)
        cdef size_t words = self.products.size - frame.product
        self.products.size = frame.product
        if self.depth() > 1 and not product.literals and not product.free and product.children < 2:
            return children_of(product)[0] if product.children else EMPTY_PRODUCT
        return self.diagram.add(<uint32_t*>product, words)

    cdef int close_branch(self, uint32_t node) except -1 nogil:
        """Goes up until there is a branch to open. Returns false if there is none."""
        cdef Frame* frame
        while True:
            frame = self.top()
            if node == FAILED:
                self.products.size, self.components.size = frame.product, frame.components
                self.main.counters.withdrawn_components += self.cache.size - frame.entries
                self.cache.withdraw(frame.entries)
                self.diagram.withdraw(frame.nodes)
            if self.depth() == 1:
                self.context.inconsistent |= node == FAILED
                return False
            self.cut_path(frame.path)
            if not frame.is_last and (node == FAILED or not frame.is_hidden):
                frame.first, frame.is_last, frame.decision = node, True, negation(frame.decision)
                return True
            if frame.first != FAILED:
                node = frame.first if node == FAILED else self.diagram.add_choice(frame.first, node)
            self.frames.size -= FRAME_WORDS
            if node != FAILED:
                self.main.counters.components += 1
                self.cache.add(frame.component.key, node)
                self.add_child(node)
                if self.open_next_component():
                    return True
                node = self.finish_product()

    cdef int open_next_component(self) except -1 nogil:
        """Returns false if the branch has none left."""
        if self.components.size == self.top().components:
            return False
        self.components.size -= COMPONENT_WORDS
        self.open_frame((<Component*>(self.components.data() + self.components.size))[0])
        return True

    cdef int run(self, uint64_t end) except -1 nogil:
        """Returns an Answer."""
        cdef Component whole = Component(Key(0, 0), 0, <uint32_t>self.roles.size)
        cdef Frame root = Frame(whole, TRUE, 0, 0, NONE, True, False, 0, 0, 0, 0)
        cdef bint stands, goes_on = True
        self.frames.extend(<uint32_t*>&root, FRAME_WORDS)
        while goes_on:
            self.mark_branch()
            if self.is_crowded():
                self.make_space()
            stands = self.settle()
            self.report_work()
            if self.context.limits.stop or self.context.counters.ticks >= end:
                return UNKNOWN
            if not stands:
                while self.top().path > self.standing:
                    self.frames.size -= FRAME_WORDS
                goes_on = self.close_branch(FAILED)
            else:
                self.split_branch()
                goes_on = self.open_next_component() or self.close_branch(self.finish_product())
        return UNSATISFIABLE if self.context.inconsistent else SATISFIABLE

    # Bounding the memory

    cdef inline bint is_crowded(self) noexcept nogil:
        if self.evaluation is not None and self.diagram.words.size > 8 * <size_t>self.cache_limit:
            return True
        return self.cache.size > self.cache_limit

    cdef int make_space(self) except -1 with gil:
        cdef Stack places = Stack()
        cdef uint32_t level
        if self.cache.size > self.cache_limit:
            self.main.counters.cache_evictions += 1
            self.cache.evict(places)
            for level in range(self.depth()):
                self.frame(level).entries = places.items[self.frame(level).entries]
        return 0 if self.evaluation is None else self.settle_nodes(places)

    cdef int map_nodes(self, Stack places, bint marking) except -1:
        """Marks in `places` each node that is still referred to, or else gives it its place."""
        cdef uint32_t level, index
        cdef Frame* frame
        for index in range(self.cache.size):
            map_node(&self.cache.at(index).node, places, marking)
        for level in range(self.depth()):
            frame = self.frame(level)
            if frame.first != FAILED:
                map_node(&frame.first, places, marking)
            for index in range(self.product(frame).children if level + 1 < self.depth() else 0):
                map_node(children_of(self.product(frame)) + index, places, marking)
        return 0

    cdef int settle_nodes(self, Stack places) except -1:
        cdef list values = []
        cdef uint32_t node
        self.evaluation.run()
        places.size = 0
        places.fill(self.diagram.size(), False)
        places.items[EMPTY_PRODUCT] = True
        self.map_nodes(places, True)
        for node in range(self.diagram.size()):
            if places.items[node]:
                places.items[node] = <uint32_t>len(values)
                values.append(self.evaluation.values[node])
        self.map_nodes(places, False)
        self.diagram.values, self.diagram.settled, self.evaluation.values = values, len(values), None
        self.diagram.words.size = self.diagram.starts.size = 0
        for node in range(self.depth()):
            self.frame(node).nodes = 0
        return 0


cdef inline void map_node(uint32_t* node, Stack places, bint marking) noexcept:
    if marking:
        places.items[node[0]] = True
    else:
        node[0] = places.items[node[0]]
