"""The size of a wave, from which a solver chooses its grid and its time step."""

from dataclasses import dataclass
from math import inf


@dataclass(frozen=True)
class WaveScale:
    """What the grid has to carry: a wave's height, in its depth, and its period if it has one.

    `shortest` is the shortest period that carries energy, where there are several.
    """

    height: float
    depth: float
    period: float | None = None
    shortest: float = inf
