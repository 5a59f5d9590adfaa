"""The beds of Staziker (1995) in metres, and the curves of |R| that his figures share."""

from functools import cache
from pathlib import Path

import numpy as np

import coastwaves as cw
from coastwaves.plot.style import figure, theory_style
from validation.harness import Check, reference, save_figure

PRINTED = reference("staziker-1995")
SOURCE = "Staziker (1995)"

WAVES = cw.Waves(period=2 * np.pi / np.sqrt(9.81), height=2.0)
"""Unit amplitude and ω²/g = 1/m, which makes his lengths W_s and ω lengths in metres."""

TALUDS = np.arange(2, 121) / 20
HUMPS = np.arange(1, 201) / 20
FAMILIES = {
    "talud": (cw.beds.booij, TALUDS, "length of the talud, $W_s$"),
    "parabola": (lambda length: cw.beds.hump(length, 0.5), HUMPS, r"length of the hump, $\omega$"),
    "cosine": (
        lambda length: cw.beds.hump(length, 0.5, shape="cosine"),
        HUMPS,
        r"length of the hump, $\omega$",
    ),
}
THEORIES = {
    "mse": ("mse", {}, 0),
    "mmse": ("mmse", {}, 0),
    "mse, classical": ("mse", {"matching": "classical"}, 1),
    "mmse, classical": ("mmse", {"matching": "classical"}, 1),
    "2 modes": ("coupled_mode", {"modes": 2}, 2),
    "3 modes": ("coupled_mode", {"modes": 3}, 3),
    "4 modes": ("coupled_mode", {"modes": 4}, 0),
    "hump_progressive": ("hump_progressive", {}, 0),
    "hump_integral": ("hump_integral", {}, 0),
    "full_linear": ("full_linear", {}, 0),
}
"""For each label, the model, its options and the variant of its line."""


def solve(bed: cw.Profile, label: str, waves: cw.Waves = WAVES, **more):
    model, options, _ = THEORIES[label]
    return cw.solve(bed, waves, model, **options, **more)


def style(label: str) -> dict:
    model, _, variant = THEORIES[label]
    return {"label": label, **theory_style(model, variant)}


def coefficient(result, name: str = "reflection") -> complex:
    return cw.as_complex(result, name).item()


@cache
def beds(family: str) -> list[cw.Profile]:
    make, lengths, _ = FAMILIES[family]
    return [make(length) for length in lengths]


@cache
def curve(family: str, label: str) -> np.ndarray:
    """|R| over a family's lengths."""
    return np.array([solve(bed, label, tolerance=1e-4).reflection.item() for bed in beds(family)])


def gap(family: str, first: str, second: str, beyond: float = 0.0) -> float:
    """The largest difference between two curves, over the lengths above `beyond`."""
    return float(
        np.abs(curve(family, first) - curve(family, second))[FAMILIES[family][1] > beyond].max()
    )


def draw(
    folder: Path, number: str, family: str, labels: list[str], top: float | None = None
) -> None:
    fig, ax = figure()
    _, lengths, name = FAMILIES[family]
    for label in labels:
        ax.plot(lengths, curve(family, label), **style(label))
    ax.set(xlabel=name, ylabel="|R|", xlim=(0, lengths[-1]), ylim=(0, top))
    ax.set_title(f"Figure {number} of {SOURCE}, recomputed")
    ax.legend()
    save_figure(fig, folder, f"figure-{number.replace('.', '-')}")


def printed(case: str, value, ours, decimals: int, where: str) -> Check:
    """Compare with a printed real or complex number, allowing one unit in its last place."""
    value = complex(*value) if isinstance(value, list) else value
    error = max(abs((ours - value).real), abs((ours - value).imag))
    return Check(case, "published", f"{SOURCE}, {where}", value, ours, 10.0**-decimals, error)


def stated(case: str, claim, ours: float, where: str, limit: float | None = None) -> Check:
    """Measure something that the thesis says in words or shows only as a curve."""
    return Check(case, "published", f"{SOURCE}, {where}", claim, ours, limit, ours)
