"""Decides a small formula by a search tree that looks ahead at each node, and learns nothing.

That beats clause learning on formulas that are dense and have no locality, and is hopeless on most
others. Random dives from the root tell which (Knuth, "Estimating the efficiency of backtrack programs",
1975). It walks the tree once the search has cost a good part of what that would.

Its proof has a lemma for each failed literal and each closed branch: the open decisions imply the negation.
"""

cimport cython
from libc.stdint cimport uint32_t, uint64_t

from satcore._core.proof cimport EXTENDED, Lemmas, named
from satcore._core.search cimport refute
from satcore._core.simplify cimport Budget
from satcore._core.state cimport (
    NONE, Context, Literal, Stack, Variable, negation, random_fraction, random_word, variable_of
)

# Uses from this folder: node, probes, specialist

cdef enum:
    MOST_LOOKAHEAD_WORDS = 1 << 18  # of the input. Each open decision holds a copy of what is left of it
    MOST_DECISIONS = 128
    VISITS_PER_TICK = 12

cdef double HOPELESS = 1e14         # ticks, which take a week
cdef double TREE_PATIENCE = 3       # it walks the tree once that costs at most this many times the search
cdef double DIVING = 0.1            # of the tree's cost, which dives spend before the estimate is trusted
cdef double USUAL_OVERRUN = 4
cdef double LOOKAHEAD_SHARE = 0.02


@cython.final
cdef class Tree:
    """One path from the root. The last node on it has not been examined."""

    cdef Node whole
    cdef list nodes                  # owns those of `path`
    cdef void* path[MOST_DECISIONS + 2]
    cdef uint32_t depth              # the open decisions
    cdef Probes probes
    cdef Stack model                 # by variable of the workspace: its true literal on this path

    def __cinit__(self):
        self.whole, self.probes, self.model = Node(), Probes(), Stack()
        self.nodes = []
        self.add_node()

    cdef int add_node(self) except -1 with gil:
        self.nodes.append(Node())
        self.path[len(self.nodes) - 1] = <void*>self.nodes[len(self.nodes) - 1]
        return 0

    cdef int go_to_root(self, Context workspace) except -1 nogil:
        if not self.whole.names.size:
            self.whole.read(workspace)
            self.model.fill(workspace.variables, 0)
        self.depth = 0
        self.probes.settled.clear(self.whole)
        return self.descend(self.whole)

    cdef int descend(self, Node node) except -1 nogil:
        """What the settled values leave of this node becomes the last node."""
        if not self.path[self.depth + 1]:
            self.add_node()
        cdef void* child = self.path[self.depth + 1]
        cdef Literal literal
        for literal in range(node.names.size):
            if self.probes.settled.words.items[literal] == IS_TRUE:
                self.model.items[variable_of(node.names.items[literal])] = node.names.items[literal]
        self.probes.settled.reduce(node, <Node>child)
        self.path[self.depth + 1], self.path[self.depth] = self.path[self.depth], child
        return 0

    cdef inline bint is_at_model(self) noexcept nogil:
        return not (<Node>self.path[self.depth]).names.size

    cdef uint64_t take_ticks(self) noexcept nogil:
        """Those since the last call."""
        cdef uint64_t visits = self.probes.settled.visits + self.probes.trial.visits
        self.probes.settled.visits = self.probes.trial.visits = 0
        return 1 + visits // VISITS_PER_TICK


@cython.final
cdef class TreeProof:
    cdef Lemmas lemmas   # its clause holds the negations of the open decisions
    cdef Stack implied   # the last literal of each lemma. NONE starts those of a decision

    def __cinit__(self, Context main):
        self.lemmas, self.implied = Lemmas(main), Stack()

    cdef int write(self, Literal last, bint deletion) except -1 nogil:
        self.lemmas.clause.push(last)
        self.lemmas.write(deletion)
        self.lemmas.clause.pop()
        return 0

    cdef int imply(self, Literal literal) except -1 nogil:
        self.write(literal, False)
        return self.implied.push(literal)

    cdef int decide(self, Literal literal) except -1 nogil:
        self.lemmas.clause.push(negation(literal))
        return self.implied.push(NONE)

    cdef int close_branch(self) except -1 nogil:
        self.lemmas.write(False)
        while self.implied.last() != NONE:
            self.write(self.implied.pop(), True)
        self.implied.items[self.implied.size - 1] = self.lemmas.clause.pop()
        return 0


@cython.final
cdef class LookaheadAttempt(Attempt):
    cdef Tree tree
    cdef TreeProof proof    # None without a proof
    cdef uint64_t dives     # that have ended
    cdef double rarity      # one over the chance of the dive's path so far, or 0 between dives
    cdef double weighed     # the ticks of all dives' nodes, each times its rarity
    cdef double dive_ticks
    cdef double walk_ticks  # 0 until the walk begins

    def __cinit__(self, Context workspace, Context main):
        self.tree, self.proof = Tree(), TreeProof(main) if main.proof.enabled else None
        workspace.random = random_word(&main.random)

    cdef double expected_ticks(self) noexcept nogil:
        """Dives tend to miss the largest branches. A walk that overruns by far gets less and less time."""
        cdef double estimate = max(1.0, self.weighed / max(self.dives, 1ULL))
        return max(estimate, self.walk_ticks * max(1.0, self.walk_ticks / (USUAL_OVERRUN * estimate)))

    cdef double urgency(self, Context main) noexcept nogil:
        """From 1 on, the walk is due."""
        return TREE_PATIENCE * main.earnings(0) * main.settings.threads / self.expected_ticks()

    cdef bint is_due(self, Context main) noexcept nogil:
        return self.dives and self.urgency(main) >= 1

    cdef int dive_one_node(self) except -1 nogil:
        if not self.rarity:
            self.rarity = 1
            return self.tree.go_to_root(self.context)
        cdef void* node = self.tree.path[0]
        cdef bint is_open = self.tree.probes.examine(<Node>node)
        cdef Literal decision = (<Node>node).decision
        cdef double share = self.tree.probes.share_of_decision
        if is_open and decision != NONE:
            if random_fraction(&self.context.random) >= share:
                decision, share = negation(decision), 1 - share
            self.rarity /= share
            is_open = self.tree.probes.settled.assign(<Node>node, decision)
        if is_open:
            return self.tree.descend(<Node>node)
        self.dives, self.rarity = self.dives + 1, 0
        return 0

    cdef int walk_one_node(self) except -1 nogil:
        cdef void* node = self.tree.path[self.tree.depth]
        cdef bint is_open = self.tree.probes.examine(<Node>node)
        cdef size_t index
        for index in range((<Node>node).forced.size if self.proof is not None else 0):
            self.proof.imply(self.in_proof(<Node>node, (<Node>node).forced.items[index]))
        if is_open and (<Node>node).decision != NONE:
            if self.proof is not None:
                self.proof.decide(self.in_proof(<Node>node, (<Node>node).decision))
            self.tree.depth += 1
            is_open = self.tree.probes.settled.assign(<Node>node, (<Node>node).decision)
        while not is_open:
            if not self.tree.depth:
                return refute(self.context)
            if self.proof is not None:
                self.proof.close_branch()
            self.tree.depth -= 1
            node = self.tree.path[self.tree.depth]
            self.tree.probes.enter(<Node>node)
            is_open = self.tree.probes.settled.assign(<Node>node, negation((<Node>node).decision))
        return self.tree.descend(<Node>node)

    cdef inline Literal in_proof(self, Node node, Literal literal) noexcept nogil:
        return named(self.context, node.names.items[literal])

    cdef int take_step(self, bint due) except -1 nogil:
        cdef bint trusted = self.dives and self.dive_ticks >= DIVING * self.expected_ticks()
        cdef bint walks = self.walk_ticks or due and trusted and not self.rarity
        cdef double rarity = max(self.rarity, 1.0)
        if not walks:
            self.dive_one_node()
        elif self.walk_ticks:
            self.walk_one_node()
        else:
            self.tree.go_to_root(self.context)
        cdef uint64_t ticks = self.tree.take_ticks()
        self.context.counters.ticks += ticks
        if walks:
            self.walk_ticks += ticks
        else:
            self.dive_ticks += ticks
            self.weighed += rarity * ticks
        return 0

    cdef int resume(self, Context main, Budget* budget) except -1 nogil:
        cdef Variable variable
        cdef bint due
        while not self.context.inconsistent:
            due = self.is_due(main)
            if self.context.stopping() or not due and self.context.out_of_ticks(budget.end):
                self.boost = min(max(20 * self.urgency(main), 0.25), 5.0)
                return False
            self.take_step(due)
            main.counters.lookahead_nodes += 1
            if self.tree.is_at_model():
                for variable in range(1, self.context.variables):
                    self.add_to_model(self.tree.model.items[variable])
                main.counters.lookahead_models += 1
                return True
            if self.expected_ticks() > HOPELESS or self.tree.depth == MOST_DECISIONS:
                return True
        main.counters.lookahead_refutations += 1
        return True


@cython.final
cdef class Lookahead(Specialist):
    def __cinit__(self):
        self.reasoning = EXTENDED  # it adds no variable, but only such a proof keeps a copy of the input
        self.share, self.allowance, self.delegated = LOOKAHEAD_SHARE, 0, True
        self.small_circuit, self.surcharge = 2e4, 128

    cdef uint64_t revision(self, Context main) noexcept nogil:
        return Specialist.revision(self, main) if self.input_size(main) <= MOST_LOOKAHEAD_WORDS else 0

    cdef bint prepare(self, Context context) noexcept nogil:
        return self.revision(context) and Specialist.prepare(self, context)

    cdef Attempt start(self, Context main, Context workspace):
        return LookaheadAttempt(workspace, main)
