"""What stands in the sea, as users describe it. Meshes of structures belong to the solvers.

Read `plan`, whose union Structure is all that a problem or a case file knows of the kinds.
`outlines` checks their vertices.
"""
