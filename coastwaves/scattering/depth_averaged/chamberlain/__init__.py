"""Chamberlain's integral-equation method, which bounds its own error.

Read `equation`, then its solution in `variational`, and last `model`.
"""
