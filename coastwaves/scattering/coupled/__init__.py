"""The progressive mode coupled to decaying ones."""
