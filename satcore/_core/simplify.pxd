"""What other modules may cimport from `simplify`."""

include "simplify/gates.pxd"
include "simplify/circuit.pxd"
include "simplify/families.pxd"
include "simplify/occurrences.pxd"
include "simplify/reconstruct.pxd"
include "simplify/technique.pxd"
