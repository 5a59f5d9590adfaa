"""Benchmarks against exact solutions, published results and measurements."""
