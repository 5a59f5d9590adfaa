"""Refraction, shoaling and breaking by geometric optics, after Adak (2011)."""
