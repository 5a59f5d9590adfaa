"""Benchmarks of the profile theories."""
