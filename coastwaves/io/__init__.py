"""Beds, outlines, spectra and cases in; results out."""
