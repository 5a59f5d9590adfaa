"""Finite elements, for whatever the Green's function of the background does not hold.

Read `region` for what is meshed, `sizing` and `mesh` for the triangles, and `elements` for their
polynomials. `coupled` joins them to the open sea and solves by `dissection`, and `nonlinear`
iterates that with the wave's height.
"""
