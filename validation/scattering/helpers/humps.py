"""Seeded random humps, and the distance between two results."""

import numpy as np

import coastwaves as cw


def random_hump(seed: int) -> tuple[cw.Profile, cw.Waves]:
    """A polyline, blocks, a smooth hump or two humps in a row, with three periods."""
    rng = np.random.default_rng(seed)
    depth = 10 ** rng.uniform(-0.5, 1.2)
    length = depth * 10 ** rng.uniform(-0.5, 0.8)
    x = length * np.cumsum(np.append(0, rng.uniform(0.1, 0.4, rng.integers(2, 6))))
    heights = np.r_[0, rng.uniform(0.05, 0.75, x.size - 2), 0]
    waves = cw.Waves(2 * np.pi * np.sqrt(depth / 9.81 / 10 ** rng.uniform(-1.5, 0.5, 3)))
    if seed % 4 == 1:
        x, heights = np.repeat(x[:-1], 2), np.repeat(heights, 2)[1:-1]
    elif seed % 4 == 2:
        power, skew, top = rng.integers(1, 3), rng.uniform(1, 2), heights[1]
        return cw.Profile.from_function(
            lambda x: (
                depth
                * (
                    1
                    - top
                    * np.sin(np.pi * x / length * (1 + (skew - 1) * (x / length - 1))) ** power
                )
            ),
            0,
            length,
        ), waves
    elif seed % 4 == 3:
        x, heights = np.r_[x, x[-1] + length * np.array([0.5, 0.5, 1])], np.r_[heights, 0, 0.4, 0]
    return cw.Profile(x, depth * (1 - heights)), waves


def distance(first, second) -> np.ndarray:
    """For each wave, the largest difference in complex R, T and relative elevation."""
    gaps = [
        abs(cw.as_complex(first, name).values - cw.as_complex(second, name).values)
        for name in ("reflection", "transmission")
    ]
    if "phase" in first:
        a, b = ((r.amplification * np.exp(1j * r.phase)).values for r in (first, second))
        gaps.append(abs(a - b).max(axis=-1))
    return np.max(gaps, axis=0)
