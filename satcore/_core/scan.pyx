"""The scanners and formatters of files. They share no reasoning with the solver."""

include "scan/scan.pyx"
include "scan/rows.pyx"
include "scan/dialects.pyx"
include "scan/opb.pyx"
