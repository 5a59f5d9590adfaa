"""Beds, waves, dispersion and the result dataset, shared by every solver. Internal."""
