"""What the engine can be asked to do without the GIL.

Each task returns an Answer: UNKNOWN if a limit has stopped it, and SATISFIABLE for plain success.
"""

cimport cython

from satcore._core.state cimport Context, Routine, Stack

# Uses from this folder: enumerate


cdef class Question(Routine):
    """A task that keeps what it has learned from one call to the next, as a backbone does."""

    cdef Stack literals  # what it is about, in the user's numbers
    cdef Stack found


cdef class Shortcut(Routine):
    """Stands in for the search of a query, and gives its model."""

    cdef int before_loading(self, Context context) except -1 nogil
    cdef object model(self, Context context)


@cython.final
cdef class Request:
    """What a task needs besides the context. Literals are in the user's numbers."""

    cdef Stack priorities
    cdef bint reprioritized  # the context does not have those yet
    cdef Stack phases      # preferred ones that the context does not have yet
    cdef bint warm         # a new clause undoes only the decisions that it contradicts
    cdef Stack inherited   # learned clauses of another engine, until the formula is loaded
    cdef Enumeration enumeration  # whose path the context's query is, if any
    cdef Routine routine   # that `routine_task` or `question_task` runs
    cdef Shortcut shortcut  # that `solve_task` takes, if any. The model is then not in `found`
    cdef Stack found       # the result: truths by slot, a core, or a variable


ctypedef int (*Task)(Context context, Request request) except -1 nogil

cdef int load_task(Context context, Request request) except -1 nogil
cdef int root_task(Context context, Request request) except -1 nogil
cdef int settle_task(Context context, Request request) except -1 nogil
cdef int routine_task(Context context, Request request) except -1 nogil
cdef int solve_task(Context context, Request request) except -1 nogil
cdef int propagate_task(Context context, Request request) except -1 nogil
cdef int split_task(Context context, Request request) except -1 nogil
cdef int suggest_task(Context context, Request request) except -1 nogil
cdef int question_task(Context context, Request request) except -1 nogil
cdef int first_model_task(Context context, Request request) except -1 nogil
cdef int next_model_task(Context context, Request request) except -1 nogil
