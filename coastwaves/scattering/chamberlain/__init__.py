"""Chamberlain's integral-equation method for the depth-averaged theories."""
