"""What other modules may cimport from `simulate`."""

include "simulate/aig.pxd"
include "simulate/kernel.pxd"
include "simulate/levels.pxd"
include "simulate/mapping.pxd"
include "simulate/program.pxd"
include "simulate/exhaustive.pxd"
include "simulate/tables.pxd"
