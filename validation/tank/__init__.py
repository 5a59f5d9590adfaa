"""Benchmarks of the fully nonlinear tank."""
