"""Seeded random problems, and the true error of a solve on them."""

import numpy as np

import coastwaves as cw

KINDS = ("polyline", "steep", "steps", "smooth", "survey", "beach", "wall")


def problem(seed: int) -> tuple[cw.Profile, cw.Waves, dict]:
    """A bed of each kind in turn, with a wave from shallow to deep water, and the options."""
    random, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    count = random.integers(2, 7)
    depth, runs = 10 ** random.uniform(-0.8, 0.2, count), 10 ** random.uniform(-0.7, 0.7, count)
    if kind == "steep":
        runs *= 10 ** random.uniform(-4, 0, count)
    elif kind == "steps":
        runs[random.random(count) < 0.5] = 0
    elif kind == "survey":
        runs = random.uniform(0.02, 0.3, 60)
        depth = np.linspace(1, 0.5, 60) + 0.01 * random.standard_normal(60).cumsum()
    elif kind == "beach":
        depth, runs = np.append(depth, -0.1), np.append(runs, 10 ** random.uniform(-0.5, 1.3))
    bed = cw.Profile(np.cumsum(runs), depth)
    if kind == "smooth":
        sizes, rates, shifts = random.uniform([0, 0.3, 0], [0.5, 5, 7], (3, 3)).T

        def smooth(x):
            return np.exp(np.sin(np.multiply.outer(x, rates) + shifts) @ sizes)

        bed = cw.Profile.from_function(smooth, 0, random.uniform(1, 6))
    nu = 10 ** random.uniform(-1.7, 0.7) / bed.depth[0]
    angle = random.uniform(-70, 70) * (random.random() < 0.4)
    options = {"wall": random.choice([0, 0.5, 1])} if kind == "wall" else {}
    if random.random() < 0.4:
        options["x"] = random.uniform(bed.x[0] - 1.5, bed.x[-1] + 1.5, 12)
    return bed, cw.Waves(2 * np.pi / np.sqrt(9.81 * nu), angle=angle), options


def difference(a, b) -> float:
    """The largest difference in complex R, T and elevation over the incident amplitude."""
    gaps = [abs(cw.as_complex(a, n) - cw.as_complex(b, n)) for n in ("reflection", "transmission")]
    if "phase" in a:
        gaps.append(2 * abs(cw.as_complex(a, "elevation") - cw.as_complex(b, "elevation")))
    return float(np.nanmax(np.concatenate([np.ravel(gap) for gap in gaps])))


def errors(seed: int, model: str, tolerance: float, **own) -> tuple[float, float]:
    """The error against a solve a thousand times as tight, and the solver's own estimate."""
    bed, waves, options = problem(seed)
    result = cw.solve(bed, waves, model, tolerance=tolerance, **options, **own)
    truth = cw.solve(bed, waves, model, tolerance=tolerance / 1000, **options, **own)
    return difference(result, truth), float(result.error_estimate)
