"""The table of models, and the functions that run one case or many. Internal."""
