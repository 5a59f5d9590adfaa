"""A model's options, and the types that they may have. `Model.checked_options` applies them."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from coastwaves.analysis.berths import berth_outlines
from coastwaves.core import checks


class ValueType(NamedTuple):
    """`check(name, value)` returns the clean value. A sweep takes a sequence as one value."""

    words: str
    check: Callable[[str, Any], Any]
    is_sequence: bool = False


class Option(NamedTuple):
    """One keyword of a solver. It may be None if that is its default.

    With `is_nonlinear`, turning it on makes the answer depend on the wave's height.
    """

    name: str
    type: ValueType
    default: Any
    meaning: str
    is_nonlinear: bool = False

    def checked(self, value: Any) -> Any:
        return value if value is self.default else self.type.check(self.name, value)


def one_of(*words: str) -> ValueType:
    quoted = [f'`"{word}"`' for word in words]
    return ValueType(checks.listed(quoted), partial(checks.choice, allowed=words))


def whole(most: int | None = None) -> ValueType:
    span = "1 or more" if most is None else f"1 to {most}"
    return ValueType(f"A whole number, {span}", partial(checks.whole, most=most))


def at_least(least: float) -> ValueType:
    return ValueType(f"A number, {least:g} or more", partial(checks.at_least, least=least))


def _box(name: str, value: Any) -> np.ndarray:
    ends = checks.array(name, value, ndim=2)
    if ends.shape != (2, 2) or (ends[:, 1] <= ends[:, 0]).any():
        raise checks.fault(name, f"is {value!r}; give ((x0, x1), (y0, y1)), each rising.")
    return ends


def _nodes(name: str, value: Any) -> int | np.ndarray:
    if np.isscalar(value):
        return checks.whole(name, value, 16)
    nodes = checks.array(name, value, ndim=None)
    if nodes.shape[1:] != (2,) or len(nodes) < 16 or not np.ptp(nodes, axis=0).all():
        mend = "give a count, or 16 or more (x, y) pairs that spread along both axes."
        raise checks.fault(name, f"has shape {nodes.shape}; {mend}")
    return nodes


FLAG = ValueType("True or False", checks.flag)
POSITIVE = ValueType("A number above zero", checks.positive)
NUMBERS = ValueType("A list of numbers", checks.array, is_sequence=True)
BOX = ValueType("((x0, x1), (y0, y1))", _box, is_sequence=True)
NODES = ValueType("A count, or a list of (x, y)", _nodes, is_sequence=True)
OUTLINES = ValueType("A dict from names to vertices", berth_outlines, is_sequence=True)
