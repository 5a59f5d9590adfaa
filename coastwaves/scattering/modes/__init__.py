"""The progressive mode coupled to decaying ones.

Read `model`, then the modes in `basis`, and then their equations on elements in `chain`.
"""
