"""What other modules may cimport from `constraints`."""

include "constraints/gauss.pxd"
include "constraints/matrix.pxd"
include "constraints/network.pxd"
include "constraints/normal.pxd"
include "constraints/sums.pxd"
include "constraints/xors.pxd"
include "constraints/store.pxd"
