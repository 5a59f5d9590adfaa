"""What stands in the sea in plan view: cylinders, polygons, thin breakwaters and basins."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from coastwaves.core import checks
from coastwaves.core.errors import InputError
from coastwaves.core.structures.outlines import Vertices, checked_outline


@dataclass(frozen=True)
class Cylinder:
    """A vertical circular cylinder that stands on the bed and pierces the surface.

    Args:
        x, y: Centre, m.
        radius: Radius, m.
        reflection: Reflection coefficient of the wall at normal incidence, from 0 to 1.
        name: Label of the structure in the results.

    >>> import coastwaves as cw
    >>> bed, pile = cw.Profile([-20, 20], [8, 8]), cw.Cylinder(0, 0, radius=5)
    >>> round(cw.solve(bed, cw.Waves(8.0), "mse_2d", structures=[pile]).force_x.item() / 1e3)
    517
    """

    x: float
    y: float
    radius: float
    reflection: float = 1.0
    name: str | None = field(default=None, kw_only=True)

    def __post_init__(self) -> None:
        checks.store(
            self,
            x=checks.number("Cylinder x", self.x),
            y=checks.number("Cylinder y", self.y),
            radius=checks.positive("Cylinder radius", self.radius),
            reflection=checks.fraction("Cylinder reflection", self.reflection),
            name=_label(self.name),
        )


@dataclass(frozen=True, init=False)
class Polygon:
    """A solid with vertical walls: a caisson, a rubble mound, a quay or an island.

    It may overlap other structures and the coast.

    Args:
        vertices (sequence of (x, y)): The outline, m, clockwise or anticlockwise. Repeated vertices
            are dropped.
        reflection (float or sequence of float): Reflection coefficient, from 0 to 1: one for all
            walls, or one for each. Wall ``i`` runs from vertex ``i`` to the next, and the last one
            back to the first vertex.
        name: Label of the structure in the results.

    >>> import coastwaves as cw
    >>> cw.Polygon([(0, 0), (30, 0), (30, 10), (0, 10)], [1, 1, 0.4, 0.4]).reflection
    (1.0, 1.0, 0.4, 0.4)
    """

    vertices: Vertices
    reflection: float | tuple[float, ...]
    name: str | None

    def __init__(
        self, vertices: ArrayLike, reflection: ArrayLike = 1.0, *, name: str | None = None
    ) -> None:
        points, walls, _ = checked_outline("Polygon", vertices, reflection, closed=True)
        checks.store(self, vertices=points, reflection=walls, name=_label(name))


@dataclass(frozen=True, init=False)
class Breakwater:
    """A wall of no thickness along a line, with water on both sides.

    It may end on the coast or on another structure, or cross them.

    Args:
        vertices (sequence of (x, y)): Two or more points along the wall, m.
        reflection (float or sequence of float): Reflection coefficient of both faces, from 0 to 1:
            one for all segments, or one for each.
        name: Label of the structure in the results.

    >>> import coastwaves as cw
    >>> cw.Breakwater([(0, -50), (0, 50)], reflection=0.5).vertices
    ((0.0, -50.0), (0.0, 50.0))
    """

    vertices: Vertices
    reflection: float | tuple[float, ...]
    name: str | None

    def __init__(
        self, vertices: ArrayLike, reflection: ArrayLike = 1.0, *, name: str | None = None
    ) -> None:
        points, walls, _ = checked_outline("Breakwater", vertices, reflection, closed=False)
        checks.store(self, vertices=points, reflection=walls, name=_label(name))


@dataclass(frozen=True, init=False)
class Basin:
    """Water enclosed by vertical walls: a harbour cut into the coast, or a closed channel.

    A harbour needs a coast, which ``wall=K`` puts at the last x of the profile. The harbour is
    open to the sea wherever its outline lies on the coast or seaward of it, and has the depth of
    the profile's end.

    With `inlets`, the basin is instead the whole domain, and all outside it is land.

    Args:
        vertices (sequence of (x, y)): The outline of the water, m, clockwise or anticlockwise.
        reflection (float or sequence of float): Reflection coefficient, from 0 to 1: one for all
            walls, or one for each. Wall ``i`` runs from vertex ``i`` to the next. The value on a
            mouth or an inlet is not used.
        inlets (sequence of int): Walls, numbered from 0, that are open: the wave of the undisturbed
            bed passes through them, and any other wave that meets them head-on leaves.
        name: Label of the structure in the results.

    >>> import coastwaves as cw
    >>> cw.Basin([(0, 0), (90, 0), (90, 20), (0, 20)], inlets=[3]).inlets
    (3,)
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
        points, walls, kept = checked_outline("Basin", vertices, reflection, closed=True)
        checks.store(
            self, vertices=points, reflection=walls, inlets=_inlets(inlets, kept), name=_label(name)
        )


Structure = Cylinder | Polygon | Breakwater | Basin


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
