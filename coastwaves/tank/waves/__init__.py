"""The waves that a tank starts with or is fed, for any solver.

Read `solitary` and `steady`, which compute the exact solitary and periodic waves, and then
`initial`, which holds the public classes and the scale by which a solver chooses its grid.
"""
