"""What other modules may cimport from `proof`."""

include "proof/lemmas.pxd"
include "proof/summation.pxd"
include "proof/count_sums.pxd"
include "proof/trace.pxd"
include "proof/xor_sums.pxd"
