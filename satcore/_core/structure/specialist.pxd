"""A specialist looks for one kind of structure, and reasons on it in ways that resolution cannot.

Learning and simplification blur a formula's structure, so it looks in a *workspace*: a second
context that holds the input as it was given. A *look* pauses when its budget ends, and resumes on
the next turn. It starts over only if the input has changed.

A look can find facts, which go back as ordinary pending clauses, or a model, which goes onto the
trail and ends the search if it holds there. If it refutes the workspace, that refutes the formula.

A workspace writes nothing to a proof by itself. The look derives what it finds from the input, of which the
proof keeps a copy until no look is left.
"""

from libc.stdint cimport uint32_t, uint64_t

from satcore._core.simplify cimport Budget, Technique
from satcore._core.state cimport Context, Literal, Owner, Stack


cdef class Look(Owner):
    """It must keep no reference to the main context, which owns it."""

    cdef Context context  # the workspace
    cdef Stack facts      # zero-terminated clauses, in the user's numbers
    cdef Stack model      # literals, likewise
    cdef double interest  # how many times the specialist's share it deserves, by what it has seen; 1 at first
    cdef double needed    # credit, without which its next step is not worth starting

    cdef int resume(self, Context main, Budget* budget) except -1 nogil
    cdef int take_turn(self, Context main, Budget* budget) except -1 nogil
    cdef int add_fact(self, Literal* literals, uint32_t size) except -1 nogil
    cdef int add_to_model(self, Literal literal) except -1 nogil


cdef class Specialist(Technique):
    cdef bint derives           # facts or a refutation. One that only finds models needs no proof
    cdef bint delegated         # where engines race, it is the second one's job alone
    cdef Look look              # None unless one is paused
    cdef uint64_t looked_at     # the revision of the input, that the last look had
    cdef uint64_t look_ticks    # that it has cost
    cdef uint64_t shared_facts  # how many symmetry-breaking clauses there were before the race began
    cdef Stack model            # the last that a look has found
    cdef uint64_t offered_at    # the query in which that was last tried

    cdef Look start(self, Context main, Context workspace)
    cdef Stack input(self, Context main)
    cdef uint64_t input_size(self, Context main) noexcept nogil
    cdef uint64_t revision(self, Context main) noexcept nogil
    cdef bint needs_input_in_proof(self, Context main) noexcept nogil
    cdef int offer_model_again(self, Context main) except -1 nogil


cdef Context new_workspace(Context main)
cdef int load_workspace(Context workspace, Context main, Stack clauses) except -1 nogil
cdef int take_findings(Context main, Look look, bint deriving) except -1 nogil
