"""Humps on a flat bed: the integral equations of Staziker (1995, chapter 5)."""
