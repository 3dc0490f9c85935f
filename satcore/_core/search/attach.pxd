"""Moves the formula between its two forms.

*Attached*, it is watched and can be searched. *Detached*, every clause lies in the arena, binary
ones too, and may be changed freely. Attaching a large formula can stop at a limit and go on later.
"""

from satcore._core.state cimport Context

cdef int detach(Context context) except -1 nogil
cdef int attach(Context context) except -1 nogil
