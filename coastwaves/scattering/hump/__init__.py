"""Humps on a flat bed: the integral equations of Staziker (1995, chapter 5).

Read `model` and `shape`. The exact method is `galerkin`, on `panels`, with `kernels` and `surface`
for its matrix and `flow` for its field. `truncated` and `progressive` are the approximations.
"""
