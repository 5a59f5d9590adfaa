"""The map of wave agitation around structures."""

import json
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon
from matplotlib.ticker import MaxNLocator

from coastwaves.core import InputError
from coastwaves.plot import style


def agitation(
    result: xr.Dataset, *, variable: str = "amplification", ax: Axes | None = None, **colours: Any
) -> Figure:
    """Map a field in plan, with the structures, the berths and depth contours.

    Args:
        result: A result on a grid of x and y, or at points, for one period and one angle.
        variable: The field to colour, such as "amplification", "wave_height" or "phase".
        ax: Where to draw; by default a new figure.
        **colours: Passed on to matplotlib, such as `vmax` and `cmap`.

    >>> import coastwaves as cw
    >>> bed, pile = cw.Profile([-20, 20], [8, 8]), cw.Cylinder(0, 0, 5)
    >>> x = y = range(-20, 21, 2)
    >>> figure = cw.plot.agitation(cw.solve(bed, cw.Waves(5.0), "mse_2d", x, y, structures=[pile]))
    """
    style.require(result, variable, "Solve with x and y, or choose another variable.")
    field = style.one_case(result, variable, ("x", "y", "point"))[variable]
    if set(field.dims) not in ({"x", "y"}, {"point"}):
        raise InputError(f"A map needs {variable} in plan; solve with x and y, or with points.")
    x, y = field["x"].values, field["y"].values
    shape = np.clip((np.ptp(y) + 1e-9) / (np.ptp(x) + 1e-9), 0.35, 1.2)
    ax = style.axes(ax, size=(7.5, 0.9 + 5.8 * shape))
    cyclic = {"cmap": "twilight", "vmin": -np.pi, "vmax": np.pi}
    default: dict[str, Any] = cyclic if variable == "phase" else {"cmap": style.SEQUENTIAL}
    if variable in ("amplification", "wave_height", "hm0") and "norm" not in colours:
        default["vmin"] = 0.0
    if "point" in field.dims:
        ax.set_facecolor(style.WATER)
        image = ax.scatter(x, y, c=field.values, s=14, zorder=4, **(default | colours))
    else:
        ax.set_facecolor(style.SAND)
        field = field.sortby(["x", "y"]).transpose("y", "x")
        image = ax.pcolormesh(field["x"], field["y"], field, rasterized=True, **(default | colours))
        limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
        if "depth" in result and result["depth"].ndim == 2 and min(field.shape) > 1:
            _contours(ax, result["depth"].sortby(["x", "y"]).transpose("y", "x"))
        ax.set(**limits)
    _outlines(ax, result.attrs)
    ax.figure.colorbar(image, ax=ax, label=style.label(field), shrink=0.85)
    labels = {name: style.label(field[name]) for name in ("x", "y")}
    ax.set(aspect="equal", xlabel=labels["x"], ylabel=labels["y"])
    if "period" in field.coords and "angle" in field.coords:
        ax.set_title(f"{field['period'].item():.4g} s, {field['angle'].item():.4g}°")
    return ax.figure


def _contours(ax: Any, depth: xr.DataArray) -> None:
    wet = np.ma.masked_less_equal(depth.values, 0)
    if not wet.count() or np.ptp(wet) < 1e-3 * wet.max():
        return
    levels = MaxNLocator(7).tick_values(wet.min(), wet.max())
    levels = levels[(levels > 1.001 * wet.min()) & (levels < 0.999 * wet.max())]
    lines = ax.contour(depth["x"], depth["y"], wet, levels, colors="w", linewidths=0.6, alpha=0.8)
    ax.clabel(lines, fmt="%g m", fontsize=7)


def _outlines(ax: Any, attrs: dict[Any, Any]) -> None:
    options = json.loads(attrs.get("options", "{}"))
    solid: Any = {"facecolor": style.STRUCTURE, "edgecolor": "k", "linewidth": 0.6, "zorder": 3}
    for entry in options.get("structures") or ():
        if entry["kind"] == "Cylinder":
            ax.add_patch(Circle((entry["x"], entry["y"]), entry["radius"], **solid))
        elif entry["kind"] == "Polygon":
            ax.add_patch(Polygon(entry["vertices"], **solid))
        elif entry["kind"] == "Breakwater":
            ax.plot(*np.transpose(entry["vertices"]), color="k", linewidth=2.2, zorder=3)
        else:
            _basin(ax, entry, -np.inf if entry["inlets"] else attrs.get("coast_x", -np.inf))
    for name, vertices in (options.get("berths") or {}).items():
        ring = np.array([*vertices, vertices[0]])
        ax.plot(*ring.T, color="r", linewidth=1, marker="+" if len(vertices) == 1 else "", zorder=5)
        centre = np.mean(vertices, axis=0)
        ax.annotate(
            style.literal(name), centre, color="w", fontsize=8, ha="center", va="center", zorder=5
        )


def _basin(ax: Any, entry: dict[str, Any], coast: float) -> None:
    """The walls of a basin, but for its inlets and what lies seaward of the coast."""
    ring = np.array([*entry["vertices"], entry["vertices"][0]])
    for wall in range(len(ring) - 1):
        ends = ring[wall : wall + 2]
        ends = ends[np.argsort(ends[:, 0])]
        if wall in entry["inlets"] or ends[1, 0] <= coast:
            continue
        if ends[0, 0] < coast:
            ends[0] = coast, np.interp(coast, *ends.T)
        ax.plot(*ends.T, color="k", linewidth=1.2, zorder=3)
