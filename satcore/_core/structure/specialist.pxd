"""A specialist finds one kind of structure, and reasons on it in ways that resolution cannot.

Learning and simplification blur a formula's structure, so it works in a *workspace*: a second context
that holds the input as it was given. Its work on one workspace is an *attempt*. An attempt pauses when
its budget ends, and resumes on the next turn. A new one starts only if the input has changed.

An attempt can find facts, which go back as ordinary pending clauses, or a model, which goes onto the
trail and ends the search if it holds there. If it refutes the workspace, that refutes the formula.

A workspace writes nothing to a proof by itself. The attempt derives what it finds from the input, of
which the proof keeps a copy until no attempt is left.
"""

from libc.stdint cimport uint32_t, uint64_t

from satcore._core.simplify cimport Budget, Technique
from satcore._core.state cimport Context, Literal, Owner, Stack


cdef class Attempt(Owner):
    """It must keep no reference to the main context, which owns it."""

    cdef Context context  # the workspace
    cdef Stack facts      # zero-terminated clauses, in the user's numbers
    cdef Stack model      # literals, likewise
    cdef double boost  # a factor on the specialist's share, raised when it looks promising; 1 at first
    cdef double needed    # the credit that its next step needs

    cdef int resume(self, Context main, Budget* budget) except -1 nogil
    cdef bint is_due(self, Context main) noexcept nogil
    cdef int take_turn(self, Context main, Budget* budget) except -1 nogil
    cdef int add_fact(self, Literal* literals, uint32_t size) except -1 nogil
    cdef int add_to_model(self, Literal literal) except -1 nogil


cdef class Specialist(Technique):
    cdef bint derives           # it finds facts or refutations. One that only finds models needs no proof
    cdef bint delegated         # in a portfolio, only the second engine runs it
    cdef double small_circuit   # in words. On a larger one it starts later,
    cdef double surcharge       # by this factor
    cdef Attempt attempt              # None unless one is paused
    cdef uint64_t attempted     # the revision of the input on which the last attempt worked
    cdef uint64_t attempt_ticks    # what that attempt has cost
    cdef uint64_t shared_facts  # how many symmetry-breaking clauses there were before the race began
    cdef Stack model            # the last that an attempt has found
    cdef uint64_t offered_at    # the query in which that was last tried

    cdef Attempt start(self, Context main, Context workspace)
    cdef Stack input(self, Context main)
    cdef uint64_t input_size(self, Context main) noexcept nogil
    cdef uint64_t revision(self, Context main) noexcept nogil
    cdef bint may_be_circuit(self, Context main) noexcept nogil
    cdef bint is_burden(self, Context main) noexcept nogil
    cdef bint needs_input_in_proof(self, Context main) noexcept nogil
    cdef int offer_model_again(self, Context main) except -1 nogil


cdef Context new_workspace(Context main)
cdef int load_workspace(Context workspace, Context main, Stack clauses) except -1 nogil
cdef int take_findings(Context main, Attempt attempt, bint deriving) except -1 nogil
