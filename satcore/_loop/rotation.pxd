"""Finds variables that can change their values, by a few flips each from one known model.

An exactly-one of n literals needs n models to show that none is in the backbone, and the search takes n
steps for each. Here a flip costs only the constraints that hold the variable. Where it breaks one, another
variable of that constraint is flipped, and so on for a few steps. If none is broken then, it is a model.

The idea is that of model rotation (Marques-Silva and Lynce, SAT 2011).
"""

from satcore._state.context cimport Context
from satcore._state.stack cimport Stack

cdef int find_flexible(Context context, Stack model, Stack flexible) except -1 with gil
