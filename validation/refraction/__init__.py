"""Refraction, shoaling and breaking."""
