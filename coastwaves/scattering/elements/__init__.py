"""What the two element solvers share: the grading of the bed, the ends and the refinement."""
