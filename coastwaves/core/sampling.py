"""Where a field is asked for: nowhere, along x, on a grid or at points."""

from typing import Any

import numpy as np

from coastwaves.core import checks
from coastwaves.core.errors import InputError


class Sampling:
    """The `x`, `y` and `points` arguments of `solve`, checked.

    Solvers work on the flat arrays `px` and `py`. `dims` and `shape` fold them back:
    ("x",) for a line, which lies on y = 0, ("y", "x") for a grid and ("point",) for points.
    """

    def __init__(self, x: Any = None, y: Any = None, points: Any = None) -> None:
        if points is not None and (x is not None or y is not None):
            raise InputError("Both points and x or y were given; ask for one or the other.")
        if y is not None and x is None:
            raise InputError("y was given without x; give x too, or use points.")
        self.x = None if x is None else checks.array("x", x)
        self.y = None if y is None else checks.array("y", y)
        self.px = self.py = np.empty(0)
        self.dims: tuple[str, ...] = ()
        self.shape: tuple[int, ...] = ()
        if points is not None:
            pairs = np.atleast_2d(checks.array("points", points, ndim=None))
            if pairs.shape[1:] != (2,):
                raise InputError(f"points has shape {pairs.shape}; give a list of (x, y) pairs.")
            self.px, self.py = pairs.T.copy()
            self.dims, self.shape = ("point",), (len(pairs),)
        elif self.x is not None and self.y is not None:
            self.dims, self.shape = ("y", "x"), (self.y.size, self.x.size)
            grid = f"A grid of {self.x.size} by {self.y.size} points"
            checks.require_memory(100.0 * self.x.size * self.y.size, grid, "Use a coarser one.")
            self.px, self.py = (a.ravel() for a in np.meshgrid(self.x, self.y))
        elif self.x is not None:
            self.px, self.py = self.x, np.zeros(self.x.size)
            self.dims, self.shape = ("x",), (self.x.size,)

    @property
    def size(self) -> int:
        return self.px.size

    def coordinates(self) -> dict[str, tuple[tuple[str, ...], np.ndarray]]:
        """The dimensions and values of the coordinates x and y."""
        if self.dims == ("point",):
            return {"x": (self.dims, self.px), "y": (self.dims, self.py)}
        axes = {"x": self.x, "y": self.y}
        return {name: ((name,), axis) for name, axis in axes.items() if axis is not None}
