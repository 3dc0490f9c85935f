"""All that the applications may use beside the public API and `satcore._base`.

Nothing here is promised to users. Before adding a name, see whether the public API can serve.
"""

from satcore._formats.backups import Kind, replacing
from satcore._formats.cnf import as_cnf
from satcore._formats.constraints import (
    AT_LEAST,
    AT_MOST,
    EXACTLY,
    XOR,
    Constraint,
    checked_weight,
    checked_weights,
    records_of,
    sum_record,
    xor_record,
)
from satcore._formats.names import name_of
from satcore._formats.objective import Objective, require_small_weights
from satcore._formats.reading import Reading
from satcore._formats.stored import extras_of, set_extras
from satcore._formats.streams import read_blocks
from satcore._formats.text import DASHES, ZERO_WIDTH, decoded, in_utf8, lines_of
from satcore._formats.xor import LONGEST_LINK
from satcore._solver.enumeration import Enumerator
from satcore._solver.model import Truths, literals_of, values_of
from satcore._solver.optimum import checked_goals
from satcore._solver.options import TEXTBOOK_SEARCHES, changed, checked_options, known_options
from satcore._solver.ranking import best, optimize_in_order
from satcore._solver.result import (
    GAUGES,
    SATISFIABLE,
    UNKNOWN,
    UNSATISFIABLE,
    Outcome,
    Progress,
    add_work,
    counters_of,
    summary,
    with_stats,
)
from satcore._solver.session import Session
from satcore._solver.solver import session_of
