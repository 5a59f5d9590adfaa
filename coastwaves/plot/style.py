"""Colours, lines and axes that every figure shares."""

import zlib
from typing import Any

from coastwaves.core.errors import InputError

WATER, SAND, BED_LINE, STRUCTURE = "#cfe6f5", "#d9c7a0", "#6b5b3a", "#555555"
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"

# Okabe and Ito's and Paul Tol's colours, which colour-blind readers can tell apart. The dashes
# differ too, so a figure survives printing in grey.
_THEORIES: dict[str, tuple[str, Any]] = {
    "shallow_water": ("#999999", (0, (1, 1.5))),
    "eckart": ("#E69F00", (0, (3, 1.5, 1, 1.5))),
    "eckart_improved": ("#CC79A7", (0, (3, 1.5, 1, 1.5, 1, 1.5))),
    "mse": ("#D55E00", (0, (5, 2))),
    "mmse": ("#0072B2", (0, (8, 2))),
    "coupled_mode": ("#009E73", (0, (2.5, 1.5))),
    "hump_progressive": ("#999933", (0, (1, 1))),
    "hump_integral": ("#882255", (0, (4, 4))),
    "full_linear": ("#000000", "-"),
    "mse_2d": ("#56B4E9", (0, (6, 2, 1, 2))),
    "mq_refraction": ("#DDCC77", "-"),
    "nonlinear": ("#332288", (0, (1, 2))),
}
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#332288", "#999999")


def theory_style(model: str, variant: int = 0) -> dict[str, Any]:
    """Keywords of `Axes.plot` for a model; a second use of it in one figure is `variant` 1."""
    spare = (PALETTE[zlib.crc32(model.encode()) % len(PALETTE)], "-")
    colour, dashes = _THEORIES.get(model, spare)
    if variant:
        dashes = ("-", (0, (1, 1)), (0, (6, 1, 1, 1)))[(variant - 1) % 3]
    return {"color": colour, "linestyle": dashes, "linewidth": 0.9 if variant else 1.7}


def axes(ax: Any = None, size: tuple[float, float] = (7.5, 4.2)) -> Any:
    """The user's axes, or those of a new figure. Plot functions take `ax=` and return a Figure."""
    return ax if ax is not None else figure(size=size)[1]


def figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (7.5, 4.2), **grid: Any
) -> Any:
    """A new figure and its axes, as from `pyplot.subplots`."""
    import matplotlib.pyplot as plt

    return plt.subplots(rows, columns, figsize=size, layout="constrained", **grid)


def label(variable: Any) -> str:
    """An axis label from a variable's long name and units."""
    name, units = variable.attrs.get("long_name", variable.name), variable.attrs.get("units", "1")
    return literal(f"{name}" if units == "1" else f"{name} ({units})")


def literal(text: Any) -> str:
    """Users' text, kept from being read as mathematics."""
    return str(text).replace("$", r"\$")


def require(result: Any, name: str, mend: str) -> None:
    """Refuse to draw a variable that the result does not hold."""
    if name not in getattr(result, "variables", ()):
        raise InputError(f"This figure needs a result with {name!r}. {mend}")
