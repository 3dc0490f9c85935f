"""Conflict analysis: resolves the conflict with reasons, up to the first unique implication point.

The literal that a clause implied is its first, for as long as the clause is a reason.

Learning is from GRASP (Marques-Silva and Sakallah, 1996), the first UIP from Zhang, Madigan, Moskewicz
and Malik (ICCAD 2001), and strengthening on the fly from Han and Somenzi (SAT 2009).
"""

from satcore._core.state cimport Context

cdef int analyze(Context context) except -1 nogil
