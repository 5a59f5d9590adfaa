"""The Green's function over a bed with straight contours, and its layer potentials.

`medium` solves across the shore with the kernels of `stepping`, and `background` gives the incident
wave. `function`, the public class, inverts the transform along a path from `contour`. `potentials`
adds the Hankel part of `helmholtz` to the remainder of `transform`, whose kernels are in `factors`.
"""
