"""The problem, the report, and what every solver needs to go from one to the other.

Read `problem`, with its `beds`, `waves`, `structures` and `sampling`. Then `report`, whose names
`schema` declares and `result` reads back. `dispersion` and `mild_slope` are the shared physics.
`errors`, `checks`, `progress`, `atomic`, `lazy` and `version` serve all the rest.
"""
