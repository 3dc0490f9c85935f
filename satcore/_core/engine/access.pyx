"""Who may use an engine. It changes only under the GIL, or in the engine's critical section."""

cimport cython
from cpython.pythread cimport PyThread_get_thread_ident


@cython.final
cdef class Access:
    cdef object refusal  # the exception with which a call is refused
    cdef bint running
    cdef int held        # how many times
    cdef long holder     # the thread that holds it
    cdef str failure     # why it can no longer be used

    cdef int refuse(self) except -1:
        raise self.refusal(
            self.failure or "the solver is running: only interrupt() may be called until it ends"
        )

    cdef int hold(self) except -1:
        """Returns whether it was free before."""
        self.require_free(False)
        self.holder = PyThread_get_thread_ident()
        self.held += 1
        return self.held == 1

    cdef int fail(self, error) except -1:
        self.failure = "the solver cannot go on after an error"
        self.failure += f": {type(error).__name__}: {error}".removesuffix(": ")
        return 0

    cdef inline int require_free(self, bint changing) except -1:
        """The thread that holds the engine may ask it questions, but may not change the formula."""
        if self.failure is not None or self.running:
            return self.refuse()
        if self.held and (changing or self.holder != PyThread_get_thread_ident()):
            return self.refuse()
        return 0
