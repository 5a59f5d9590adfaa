"""Run the fan of ray tubes over a lattice, and read its sums."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from coastwaves.refraction import fan
from coastwaves.refraction.domain import Lattice


@dataclass(frozen=True)
class Component:
    """A frequency band and a direction: p and the flux H² cg cos θ on the edge's rows."""

    band: int
    p: np.ndarray
    flux: np.ndarray
    steepest: float


def trace(
    lattice: Lattice,
    media: np.ndarray,
    omega: np.ndarray,
    components: Sequence[Component],
    highest: np.ndarray,
    law: int,
    rule: tuple[float, float, float],
    gap: float,
) -> tuple[np.ndarray, tuple[float, float]]:
    """The cells' sums (column, row, quantity), and the (x, y) at which rays first cross."""
    periodic, rows = lattice.periodic, lattice.y.size
    launched = [
        fan.launch(media[c.band, 0], c.p, c.flux, periodic, gap, law != fan.DALLY)
        for c in components
    ]
    rays = np.array([ring for ring, _ in launched])
    ends = np.array([(0, last, c.steepest**2) for (_, last), c in zip(launched, components)])
    band = np.array([c.band for c in components])
    cells, first = np.zeros((lattice.x.size, rows, 10)), np.full(2, np.inf)
    setting = (lattice.x, media, omega, highest, lattice.depth, lattice.dy, periodic)
    work = np.zeros((rows + 2, 8)), np.zeros((rows, 2))
    fan.sweep(*setting, rays, ends, band, gap, law, rule, cells, first, *work)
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
