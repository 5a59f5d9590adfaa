"""Boundary elements, for walls that stand on a bed with straight contours.

Read `panelling`, which cuts the walls into panels, and then `boundary`, which solves on them.
"""
