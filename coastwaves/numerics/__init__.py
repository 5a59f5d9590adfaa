"""Numerical methods that know nothing of waves.

Read `jit`, the one numba decorator, first. The others stand alone: `quadrature`, the bases in
`hierarchical` and `piecewise`, the stepper `magnus`, `skyline` solves and `surfaces`.
"""
