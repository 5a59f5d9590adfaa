"""What stands in the sea in plan view: cylinders, polygons, thin breakwaters and basins."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coastwaves.core import checks
from coastwaves.core.errors import InputError

Vertices = tuple[tuple[float, float], ...]


@dataclass(frozen=True, init=False)
class Cylinder:
    """A vertical circular cylinder that stands on the bed and pierces the surface.

    Parameters
    ----------
    x, y : float
        Centre, m.
    radius : float
        Radius, m.
    reflection : float
        Reflection coefficient of the wall at normal incidence, from 0 to 1.
    name : str, optional
        Label of the structure in the results.
    """

    x: float
    y: float
    radius: float
    reflection: float
    name: str | None

    def __init__(
        self, x: float, y: float, radius: float, reflection: float = 1.0, *, name: str | None = None
    ) -> None:
        _freeze(
            self,
            x=checks.number("Cylinder x", x),
            y=checks.number("Cylinder y", y),
            radius=checks.positive("Cylinder radius", radius),
            reflection=checks.fraction("Cylinder reflection", reflection),
            name=_label(name),
        )


@dataclass(frozen=True, init=False)
class Polygon:
    """A solid with vertical walls: a caisson, a rubble mound, a quay or an island.

    It may overlap other structures and the coast.

    Parameters
    ----------
    vertices : sequence of (x, y)
        The outline, m, clockwise or anticlockwise. Repeated vertices are dropped.
    reflection : float or sequence of float
        Reflection coefficient, from 0 to 1: one for all walls, or one for each. Wall ``i`` runs
        from vertex ``i`` to the next, and the last one back to the first vertex.
    name : str, optional
        Label of the structure in the results.
    """

    vertices: Vertices
    reflection: float | tuple[float, ...]
    name: str | None

    def __init__(
        self, vertices: ArrayLike, reflection: ArrayLike = 1.0, *, name: str | None = None
    ) -> None:
        points, walls, _ = _outline("Polygon", vertices, reflection, closed=True)
        _freeze(self, vertices=points, reflection=walls, name=_label(name))


@dataclass(frozen=True, init=False)
class Breakwater:
    """A wall of no thickness along a line, with water on both sides.

    It may end on the coast or on another structure, or cross them.

    Parameters
    ----------
    vertices : sequence of (x, y)
        Two or more points along the wall, m.
    reflection : float or sequence of float
        Reflection coefficient of both faces, from 0 to 1: one for all segments, or one for each.
    name : str, optional
        Label of the structure in the results.
    """

    vertices: Vertices
    reflection: float | tuple[float, ...]
    name: str | None

    def __init__(
        self, vertices: ArrayLike, reflection: ArrayLike = 1.0, *, name: str | None = None
    ) -> None:
        points, walls, _ = _outline("Breakwater", vertices, reflection, closed=False)
        _freeze(self, vertices=points, reflection=walls, name=_label(name))


@dataclass(frozen=True, init=False)
class Basin:
    """Water enclosed by vertical walls: a harbour cut into the coast, or a closed channel.

    A harbour needs a coast, which ``wall=K`` puts at the last x of the profile. The harbour is
    open to the sea wherever its outline lies on the coast or seaward of it, and has the depth of
    the profile's end.

    With `inlets`, the basin is instead the whole domain, and all outside it is land.

    Parameters
    ----------
    vertices : sequence of (x, y)
        The outline of the water, m, clockwise or anticlockwise.
    reflection : float or sequence of float
        Reflection coefficient, from 0 to 1: one for all walls, or one for each. Wall ``i`` runs
        from vertex ``i`` to the next. The value on a mouth or an inlet is not used.
    inlets : sequence of int
        Walls, numbered from 0, that are open: the wave of the undisturbed bed passes through
        them, and any other wave that meets them head-on leaves.
    name : str, optional
        Label of the structure in the results.
    """

    vertices: Vertices
    reflection: float | tuple[float, ...]
    inlets: tuple[int, ...]
    name: str | None

    def __init__(
        self,
        vertices: ArrayLike,
        reflection: ArrayLike = 1.0,
        *,
        inlets: Sequence[int] = (),
        name: str | None = None,
    ) -> None:
        points, walls, kept = _outline("Basin", vertices, reflection, closed=True)
        _freeze(
            self, vertices=points, reflection=walls, inlets=_inlets(inlets, kept), name=_label(name)
        )


Structure = Cylinder | Polygon | Breakwater | Basin


def _freeze(structure: object, **fields: Any) -> None:
    for field, value in fields.items():
        object.__setattr__(structure, field, value)


def _label(name: object) -> str | None:
    if name is None or (isinstance(name, str) and name):
        return name
    raise InputError(f"name={name!r} is not a label; give some text, or leave it out.")


def _inlets(inlets: Sequence[int], kept: list[int]) -> tuple[int, ...]:
    """Renumber the open walls after repeated vertices were dropped."""
    given = np.atleast_1d(inlets).tolist()
    for wall in given:
        if isinstance(wall, bool) or wall not in kept:
            raise InputError(f"Basin inlets has {wall!r}; choose among the walls {kept}.")
    return tuple(sorted({kept.index(wall) for wall in given}))


def vertex_array(what: str, vertices: ArrayLike) -> NDArray[np.float64]:
    """Return a checked copy of (x, y) pairs, with shape (n, 2)."""
    try:
        points = np.array(vertices, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{what} vertices {vertices!r:.80} must be (x, y) pairs.") from None
    if points.ndim != 2 or points.shape[1] != 2:
        raise InputError(
            f"{what} vertices have shape {points.shape}; give (x, y) pairs, of shape (n, 2)."
        )
    bad = np.flatnonzero(~np.isfinite(points).all(axis=1))
    if bad.size:
        raise InputError(
            f"{what} vertex {bad[0]} is {tuple(points[bad[0]].tolist())}; give finite coordinates."
        )
    return points


def _outline(
    what: str, vertices: ArrayLike, reflection: ArrayLike, *, closed: bool
) -> tuple[Vertices, float | tuple[float, ...], list[int]]:
    """Return the distinct vertices, their walls' reflection, and those walls' original numbers."""
    points = vertex_array(what, vertices)
    path = np.vstack([points, points[:1]]) if closed else points
    lengths = np.hypot(*np.diff(path, axis=0).T)
    kept = np.flatnonzero(lengths > 1e-12 * lengths.sum()).tolist()
    distinct = points[kept] if closed else np.vstack([points[kept], points[-1:]])
    least = 3 if closed else 2
    if len(distinct) < least:
        raise InputError(f"{what} needs at least {least} distinct vertices, not {len(distinct)}.")
    _refuse_crossing(what, distinct, closed=closed)
    walls = _reflections(what, reflection, len(lengths), kept)
    return tuple((x, y) for x, y in distinct.tolist()), walls, kept


def _reflections(
    what: str, reflection: Any, walls: int, kept: list[int]
) -> float | tuple[float, ...]:
    is_list = isinstance(reflection, Sequence) and not isinstance(reflection, str)
    if not is_list and not getattr(reflection, "ndim", 0):
        return checks.fraction(f"{what} reflection", reflection)
    values = [
        checks.fraction(f"{what} reflection[{wall}]", value)
        for wall, value in enumerate(np.atleast_1d(reflection).tolist())
    ]
    if len(values) == len(kept):
        return tuple(values)
    if kept[-1] < len(values) <= walls:
        return tuple(values[wall] for wall in kept)
    raise InputError(
        f"{what} reflection has {len(values)} values for {len(kept)} walls; "
        "give one number, or one for each wall."
    )


def _refuse_crossing(what: str, points: NDArray[np.float64], *, closed: bool) -> None:
    """Raise at the first place where the outline crosses, touches or retraces itself."""
    import shapely

    local = points - points[0]
    path = np.vstack([local, local[:1]]) if closed else local
    if shapely.LineString(path).is_simple:
        return
    walls = shapely.linestrings(np.stack([path[:-1], path[1:]], axis=1))
    for first, second in shapely.STRtree(walls).query(walls, predicate="intersects").T:
        if first >= second:
            continue
        shared = shapely.intersection(walls[first], walls[second])
        neighbours = second - first == 1 or (
            second - first == len(walls) - 1 and np.array_equal(path[0], path[-1])
        )
        if neighbours and shared.length == 0:
            continue
        x, y = shapely.get_coordinates(shared.centroid)[0] + points[0]
        raise InputError(
            f"The outline of the {what} crosses itself at ({x:.10g}, {y:.10g}), where walls "
            f"{first} and {second} meet. List the vertices in their order along the outline."
        )
