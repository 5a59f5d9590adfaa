"""Benchmarks of the plan-view model."""
