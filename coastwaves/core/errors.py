"""The errors and the warning that the package raises."""


class InputError(ValueError):
    """A value cannot be used. The message names it and says how to mend it."""


class NotApplicableError(InputError):
    """The inputs are sound, but this model does not take them. The message names one that does."""


class SolverError(RuntimeError):
    """A solve failed. The message says why."""


class ValidityWarning(UserWarning):
    """A result lies outside the range in which its theory, or its numerics, can be trusted."""
