"""The beds and rows of data/reference/profile-scattering.json."""

from functools import cache

import numpy as np

import coastwaves as cw
from validation.harness import reference

DATA = reference("profile-scattering")
ROWS, TABLES = DATA["rows"], DATA["tables"]

BOOIJ_MODELS = {
    **{name: name for name in ("shallow_water", "eckart", "eckart_improved")},
    **{
        f"{name}-{matching}": (name, {"matching": matching})
        for name in ("mse", "mmse")
        for matching in ("conservative", "classical")
    },
    "coupled_mode-4": ("coupled_mode", {"modes": 4}),
    "full_linear": "full_linear",
}

_FORMULAS = {
    "example4.1": lambda x: 1 - x**2 / 8,
    "example4.2": lambda x: 0.75 + 0.25 * np.cos(2 * np.pi * (x / 2.5) ** 2),
    "example5.1": lambda x: 1 - x / 5 + x**2 / 25,
    "example5.4": lambda x: 1 - 2 * x + 2 * x**2,
    "example5.5": lambda x: 0.75 + 0.25 * np.cos(2 * np.pi * x / 3),
    "ripples10": lambda x: 0.313 - 0.05 * np.sin(2 * np.pi * x),
}


@cache
def bed(name: str) -> cw.Profile:
    entry = DATA["beds"][name]
    if "formula" in entry:
        return cw.Profile.from_function(_FORMULAS[name], entry["x0"], entry["x1"], name=name)
    if "x" in entry:
        return cw.Profile(entry["x"], entry["depth"], name=name)
    shape = TABLES["roseau_parameters"][name]
    return cw.beds.roseau(shape["h0"], shape["h1"], shape["beta"], extent=entry["s1"])


def waves(row: dict) -> cw.Waves:
    return cw.Waves(row["period"], angle=row["angle"], gravity=row["gravity"])


def roseau_modulus(period, h0: float, h1: float, beta: float):
    """Roseau's (1976) exact |R|."""
    deep, shallow = (cw.wavenumber(period, h) * h for h in (h0, h1))
    return np.abs(np.sinh((deep - shallow) / beta) / np.sinh((deep + shallow) / beta))
