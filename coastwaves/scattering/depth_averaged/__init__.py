"""Shallow-water, Eckart and mild-slope theories: one equation in x.

Read `model`, the coefficients in `theories`, and then the kernel in `stepping`. `chamberlain` is a
second method for the same equations.
"""
