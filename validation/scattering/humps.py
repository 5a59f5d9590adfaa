"""The hump integral equation against a barrier, a block and full_linear."""

from pathlib import Path

import numpy as np
from scipy.special import i0, k0

import coastwaves as cw
from validation.harness import Check
from validation.scattering.helpers.humps import distance, random_hump

QUICK = False
SEEDS = 40
_KA = np.array([0.6, 1.0])


def dean() -> np.ndarray:
    """|R| of a thin barrier whose top lies a below the surface of deep water."""
    return k0(_KA) / np.hypot(np.pi * i0(_KA), k0(_KA))


def barrier(depth: float) -> np.ndarray:
    waves = cw.Waves(2 * np.pi / np.sqrt(_KA), gravity=1.0)
    bed = cw.Profile([0, 0, 0], [depth, 1, depth])
    return cw.solve(bed, waves, "hump_integral", tolerance=1e-8).reflection.values


def matched_block(modes: int) -> complex:
    """R of a block 2 m long and 0.5 m high in 1 m of water at 2.5 s, by matching modes."""
    p, q = (
        np.r_[-1j * cw.wavenumber(2.5, h), cw.evanescent_wavenumbers(2.5, h, count - 1)]
        for h, count in ((1.0, 2 * modes), (0.5, modes))
    )
    P = p[:, None]
    overlap = P * (np.sin(P) * np.cos(q / 2) - np.sin(P / 2)) - q * np.cos(P) * np.sin(q / 2)
    overlap /= P**2 - q**2
    outer, inner = np.diag(p / 2 + np.sin(2 * p) / 4), (q + np.sin(q)) / (4 * q)
    halves = [overlap * (rate / inner) @ overlap.T for rate in (q * np.tanh(q), q / np.tanh(q))]
    return complex(np.mean([np.linalg.solve(outer + Y, (outer - Y)[0])[0] for Y in halves]))


def random_humps() -> list[Check]:
    gaps, ratios = [], []
    for seed in range(SEEDS):
        bed, waves = random_hump(seed)
        x = np.linspace(bed.x[0] - 1, bed.x[-1] + 1, 9)
        ours = cw.solve(bed, waves, "hump_integral", x=x)
        gaps.append(distance(ours, cw.solve(bed, waves, "full_linear", x=x, tolerance=1e-6)))
        finer = cw.solve(bed, waves, "hump_integral", x=x, tolerance=1e-10)
        ratios.append(distance(ours, finer) / ours.error_estimate.values)
    name = f"{SEEDS} random humps"
    return [
        Check(f"{name}: R, T and elevation", "published", "full_linear", 0.0, np.max(gaps), 1e-5),
        Check(
            f"{name}: error over its estimate",
            "published",
            "a finer solve",
            0.0,
            np.max(ratios),
            1.0,
        ),
    ]


def run(figures: Path) -> list[Check]:
    # The bed's share falls as the square and the cube of the depth; the weights remove both.
    deep = np.array([1, -12, 32]) @ [barrier(depth) for depth in (40, 80, 160)] / 21
    block = cw.solve(
        cw.beds.hump(2.0, 0.5, shape="block"), cw.Waves(2.5), "hump_integral", tolerance=1e-8
    )
    matched = (4 * matched_block(200) - matched_block(100)) / 3
    return [
        *(
            Check(
                f"Submerged barrier, ka = {ka:g}", "exact", "Dean's closed form", exact, ours, 1e-6
            )
            for ka, exact, ours in zip(_KA, dean(), deep)
        ),
        Check(
            "Block: R",
            "published",
            "computed: matched modes",
            matched,
            cw.as_complex(block, "reflection").item(),
            1e-8,
        ),
        *random_humps(),
    ]
