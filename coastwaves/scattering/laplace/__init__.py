"""Full linear theory: Laplace's equation by finite elements of high order."""
