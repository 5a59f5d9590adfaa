"""The bed, in section and in plan.

Read `profile`, and then `shore`, which ends one at a wall or a beach. `bathymetry` is a bed in
plan, and `soundings` checks its depths.
"""
