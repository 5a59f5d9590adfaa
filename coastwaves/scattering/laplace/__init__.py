"""Full linear theory: Laplace's equation by finite elements of high order.

Read `model`, then `mesh`, the matrices in `cells`, and the end conditions in `sides`.
"""
