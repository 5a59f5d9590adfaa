"""Run the fan of ray tubes over a lattice, and read its sums."""

from collections.abc import Sequence

import numpy as np

from coastwaves.refraction import fan
from coastwaves.refraction.domain import Lattice
from coastwaves.refraction.march import FLAG_LEVEL
from coastwaves.refraction.wave import EdgeWave


def trace(
    lattice: Lattice,
    media: np.ndarray,
    omega: np.ndarray,
    components: Sequence[tuple[int, EdgeWave]],
    dissipation: tuple[int, tuple[float, float, float], np.ndarray],
    gap: float,
) -> tuple[np.ndarray, tuple[float, float]]:
    """The cells' sums (column, row, quantity), and the (x, y) at which rays first cross.

    A component is the number of its band in `media` and `omega`, and its wave on the edge's rows.
    `dissipation` is a law of breaking, that law's rule, and the highest wave at each node.
    """
    periodic, rows, (law, rule, highest) = lattice.periodic, lattice.y.size, dissipation
    launched = [
        fan.launch(media[band, 0], edge.p, edge.flux, periodic, gap, law != fan.DALLY)
        for band, edge in components
    ]
    rays = np.array([ring for ring, _ in launched])
    ends = np.array([(0, last, e.steepest**2) for (_, last), (_, e) in zip(launched, components)])
    band = np.array([band for band, _ in components])
    cells, first = np.zeros((lattice.x.size, rows, 10)), np.full(2, np.inf)
    grid = (lattice.x, media, omega, highest, lattice.depth, lattice.dy, periodic)
    work = np.zeros((rows + 2, 8)), np.zeros((rows, 2))
    fan.sweep(*grid, rays, ends, band, gap, law, rule, cells, first, *work)
    if np.isinf(first[0]):
        return cells, (np.nan, np.nan)
    row = first[1] % rows if periodic else first[1]
    return cells, (lattice.x[0] + first[0] * lattice.dx, lattice.y[0] + row * lattice.dy)


def fields(sums: np.ndarray, gravity: float) -> dict[str, np.ndarray]:
    """Root-mean-square height, mean direction and stresses from sums (point, quantity)."""
    reached = sums[:, fan.COSINE] > 1e-12 * sums[:, fan.COSINE].max(initial=0)
    stress = gravity / 8 * sums[:, fan.SXX : fan.SYY + 1] * reached[:, None]
    return {
        "wave_height": np.sqrt(np.maximum(sums[:, fan.ENERGY], 0) * reached),
        "wave_angle": np.degrees(np.arctan2(sums[:, fan.SINE], sums[:, fan.COSINE])) * reached,
        "radiation_stress_xx": stress[:, 0],
        "radiation_stress_xy": stress[:, 1],
        "radiation_stress_yy": stress[:, 2],
    }


def flags(sums: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where rays cross or do not arrive, and the part of that which lies in shadow."""
    shadow = sums[..., fan.REACHED] < 0.499
    return shadow | (sums[..., fan.CROSSED] > FLAG_LEVEL), shadow
