"""What makes and absorbs waves in a tank, for any solver.

Read `makers` for the public classes, which are plain data; `forcing` for the paddles, inflow,
sources and damping zones that a solver sees; and `generation` for the theory that joins the two.
"""
