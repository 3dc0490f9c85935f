"""Exhaustive simulation of a circuit: a graph, its compiler, and the vector kernels."""

include "simulate/aig.pyx"
include "simulate/kernel.pyx"
include "simulate/levels.pyx"
include "simulate/mapping.pyx"
include "simulate/program.pyx"
include "simulate/exhaustive.pyx"
