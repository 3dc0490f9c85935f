"""Measures satcore against other solvers. docs/benchmarking.md gives the commands and method."""
