"""Orders of convergence, from solves whose resolution is fixed instead of chosen."""

from unittest import mock

import numpy as np

import coastwaves as cw
from coastwaves.core.beds.shore import reach_of
from coastwaves.planview.bem import boundary
from coastwaves.planview.bem.panelling import Panelling
from coastwaves.planview.fem import coupled, mesh
from coastwaves.planview.geometry.panels import Panels
from coastwaves.planview.green.medium import Medium
from validation.planview.helpers.cases import cubic, eta, level, maccamy_fuchs, period_of

_K, _RADIUS = 0.25, 10.0
_Z = 14 * np.exp(2j * np.pi * np.arange(31) / 31)


def _slope(counts, errors) -> float:
    return float(-np.polyfit(np.log(counts), np.log(errors), 1)[0])


def _cylinder_error(**options) -> float:
    result = cw.solve(
        level(8),
        cw.Waves(period_of(_K, 8)),
        "mse_2d",
        points=np.column_stack([_Z.real, _Z.imag]),
        structures=[cw.Cylinder(0, 0, _RADIUS)],
        **options,
    )
    return float(np.abs(eta(result) - maccamy_fuchs(_K, _RADIUS, _Z)).max())


def magnus_order() -> float:
    """Of the cross-shore solutions on the paper's slope, against 4096 steps."""

    def admittance(steps: int) -> np.ndarray:
        medium = Medium.of(reach_of(cubic(0, 70, 14, 0.5)), 0.161, "mmse")
        medium.grid = np.linspace(0, 70, steps + 1)
        u, slope = medium.modes(np.zeros(1), np.array([0.1 - 0.01j]), 4.0).right
        return slope / u

    counts, exact = [64, 128, 256], admittance(4096)
    return _slope(counts, [np.abs(admittance(count) - exact).max() for count in counts])


def boundary_order(nodes: int) -> float:
    """Of the field around a cylinder, on equal panels of so many `nodes`."""

    def error(count: int) -> float:
        def equal(pieces, *_):
            piece, edges = np.zeros(count, int), np.linspace(-1, 1, count + 1)
            panels = Panels(pieces.arcs[piece].part(edges[:-1], edges[1:]), np.full(count, nodes))
            return Panelling(panels, piece, edges[:-1], edges[1:])

        with mock.patch.object(boundary, "panels_on", equal):
            return _cylinder_error(tolerance=1e-7)

    counts = [8, 12, 16]
    return _slope(counts, [error(count) for count in counts])


def element_order(degree: int) -> float:
    """Of the same field, on triangles of one `degree` and size, coupled to the open sea."""

    def error(size: float) -> float:
        def even(region, *_):
            return mesh.triangulate(
                region.layout, lambda z: np.full(z.shape, size), lambda t: np.zeros(len(t), bool)
            )

        with (
            mock.patch.object(coupled, "mesh_for", even),
            mock.patch.object(coupled, "order_for", lambda _: degree),
            mock.patch("coastwaves.planview.problem.PlanProblem.needs_mesh", lambda *_: True),
        ):
            return _cylinder_error(tolerance=1e-5)

    sizes = np.array([4.0, 2.8, 2.0])
    return _slope(1 / sizes, [error(size) for size in sizes])
