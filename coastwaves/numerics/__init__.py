"""Numerical building blocks that know nothing of waves. Internal."""
