"""The order of the simplifiers, which run in rounds between stretches of search.

Specialists come first in each round: what they look for is plainest before anything is simplified.
Their order is in `engine/specialists.pyx`.

(Järvisalo, Heule and Biere, "Inprocessing Rules", IJCAR 2012.)
"""

from satcore._core.state cimport Context

cdef int simplify(Context context) except -1 nogil
