"""The peer of the plan-view model: NGSolve with curved triangles and a perfectly matched layer.

The unknown is the scattered wave. Elements of order 6 are 0.6 local wavelengths long, and the layer
is one offshore wavelength thick. Interior unknowns are condensed, and the factors are symmetric.
"""

from itertools import pairwise

import ngsolve as ng
import numpy as np
from netgen import occ

import coastwaves as cw

SIZE, STRENGTH = 0.6, 6


def _table(values, low, high):
    return ng.VoxelCoefficient(low, high, np.ascontiguousarray(values, complex), linear=True)


def _medium(period, depth):
    speeds = cw.phase_speed(period, depth) * cw.group_speed(period, depth)
    return speeds, speeds * cw.wavenumber(period, depth) ** 2


def solve(bed, period, angle, points, box, *, cylinder=None, shoal=None, order=6):
    """η at the points, and the number of unknowns; `shoal` is the semi-axes of a Bathymetry's."""
    profile = bed if shoal is None else bed.background
    (x0, x1), (y0, y1) = box
    k0 = float(cw.wavenumber(period, profile.depth[0]))
    layer = 2 * np.pi / k0
    low, high = (x0 - layer, y0 - layer), (x1 + layer, y1 + layer)
    faces = []
    for a, b in pairwise([low[0], *np.linspace(x0, x1, 5), high[0]]):
        for c, d in pairwise([low[1], y0, y1, high[1]]):
            face = occ.MoveTo(a, c).Rectangle(b - a, d - c).Face()
            face.maxh = (
                SIZE * 2 * np.pi / float(cw.wavenumber(period, profile.depth_at((a + b) / 2)))
            )
            faces.append(face)
    if shoal is not None:
        ellipse = occ.WorkPlane().Rotate(90).Ellipse(*shoal[::-1]).Face()
        ellipse.name = "shoal"
        ellipse.maxh = SIZE * 2 * np.pi / float(cw.wavenumber(period, bed.depth.min()))
        faces = [face - ellipse for face in faces] + [ellipse]
    if cylinder is not None:
        disc = occ.Circle((cylinder.x, cylinder.y), cylinder.radius).Face()
        disc.edges.name = "wall"
        faces = [face - disc for face in faces]
    mesh = ng.Mesh(occ.OCCGeometry(occ.Glue(faces), dim=2).GenerateMesh(grading=0.7))
    mesh.Curve(order)

    x = np.linspace(low[0], high[0], 6001)
    line = cw.solve(profile, cw.Waves(period, 2.0, angle), "mse", x=x, matching="classical")
    u0, ky = cw.as_complex(line, "elevation").values, k0 * np.sin(np.radians(angle))
    p, q, value, slope = (
        _table(np.tile(f, (2, 1)), low, high)
        for f in (*_medium(period, profile.depth_at(x)), u0, np.gradient(u0, x))
    )
    along = ng.exp(1j * ky * ng.y)
    incident, gradient = value * along, ng.CF((slope * along, 1j * ky * value * along))

    def stretch(t, first, last):
        inside = ng.IfPos(first - t, first - t, ng.IfPos(t - last, t - last, 0))
        return 1 + 1j * STRENGTH * (inside / layer) ** 2

    sx, sy = stretch(ng.x, x0, x1), stretch(ng.y, y0, y1)
    space = ng.H1(mesh, order=order, complex=True)
    u, v = space.TnT()
    load = ng.LinearForm(space)
    if shoal is not None:
        a, b = shoal
        depth = bed.depth_at(np.linspace(-a, a, 401), np.linspace(-b, b, 401)[:, None])
        P, Q = (_table(f, (-a, -b), (a, b)) for f in _medium(period, depth))
        load += ((p - P) * gradient * ng.grad(v) - (q - Q) * incident * v) * ng.dx("shoal")
        p, q = mesh.MaterialCF({"shoal": P}, default=p), mesh.MaterialCF({"shoal": Q}, default=q)
    if cylinder is not None:
        inward = ng.CF((cylinder.x - ng.x, cylinder.y - ng.y)) / cylinder.radius
        load += -p * (gradient * inward) * v * ng.ds("wall")
    form = ng.BilinearForm(space, symmetric=True, condense=True)
    tensor = ng.CF((p * sy / sx, 0, 0, p * sx / sy), dims=(2, 2))
    form += ((tensor * ng.grad(u)) * ng.grad(v) - q * sx * sy * u * v) * ng.dx
    form.Assemble()
    load.Assemble()
    field, rhs = ng.GridFunction(space), load.vec
    rhs.data += form.harmonic_extension_trans * rhs
    field.vec.data = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * rhs
    field.vec.data += form.harmonic_extension * field.vec
    field.vec.data += form.inner_solve * rhs
    return (field + incident)(mesh(*np.transpose(points))).ravel(), space.ndof
