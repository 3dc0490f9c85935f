"""The tracer, through which every derivation goes, and proofs of sums of XORs and of counts."""

include "proof/drat.pyx"
include "proof/trace.pyx"
include "proof/lemmas.pyx"
include "proof/summation.pyx"
include "proof/count_sums.pyx"
include "proof/xor_sums.pyx"
