"""What the two element solvers share.

Read `refinement`, which raises the order until the tolerance is met. `outline` and `grading` place
the elements along the bed, and `ends` closes the matrix.
"""
