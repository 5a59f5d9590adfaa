"""Benchmarks that cross the families of solvers."""
