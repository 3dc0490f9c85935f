"""What other modules may cimport from `structure`."""

include "structure/specialist.pxd"
include "structure/opening.pxd"
