"""The errors and the warning that the package raises."""

import sys
import warnings
from types import FrameType


class InputError(ValueError):
    """A value cannot be used. The message names it and says how to mend it.

    `subject` is the name of the argument or option at fault, or "" if no single one is.

    >>> import coastwaves as cw
    >>> try:
    ...     cw.Waves(8.0, height=-1)
    ... except cw.InputError as error:
    ...     print(error.subject)
    height
    """

    def __init__(self, *message: object, subject: str = "") -> None:
        super().__init__(*message)
        self.subject = subject


class NotApplicableError(InputError):
    """The inputs are sound, but this model does not take them. The message names one that does."""


class SolverError(RuntimeError):
    """A solve failed. The message says why."""


class ValidityWarning(UserWarning):
    """A result lies outside the range in which its theory, or its numerics, can be trusted."""


def warn(text: str) -> None:
    """Raise a ValidityWarning at the user's own line, the first one outside the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("coastwaves."):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, ValidityWarning, stacklevel=level)
