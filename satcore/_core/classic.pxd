"""What other modules may cimport from `classic`."""

include "classic/run.pxd"
