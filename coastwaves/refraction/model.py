"""The model `mq_refraction`: its options, and the choice of method."""

from functools import cache
from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core import checks
from coastwaves.core.beds.bathymetry import Bathymetry
from coastwaves.core.beds.profile import Profile
from coastwaves.core.errors import InputError, NotApplicableError
from coastwaves.core.result import Report
from coastwaves.core.sampling import Sampling
from coastwaves.core.waves.regular import Waves
from coastwaves.core.waves.spectrum import Spectrum
from coastwaves.refraction import beach, local
from coastwaves.refraction.ground import Ground
from coastwaves.refraction.report import add_answers
from coastwaves.refraction.wave import Breaker, RefractedWave, Wave

MODEL = "mq_refraction"


def solve(
    bed: Profile | Bathymetry,
    waves: Waves,
    where: Sampling,
    *,
    breaking: bool = True,
    nodes: Any = None,
    sides: str = "open",
    smoothing: float | None = None,
    method: str = "local",
    shape_parameter: float | None = None,
    breaker_index: float = 0.78,
    decay: float = 0.15,
    stable_index: float = 0.4,
    setup: bool = False,
) -> Report:
    """Refraction, shoaling and breaking of regular waves.

    Parameters
    ----------
    breaking : bool
        Whether waves break.
    nodes : int or array of (x, y), optional
        About how many nodes to place, or their positions. By default a Profile needs none, and a
        Bathymetry gets three to a smoothing length, and more while its heights are unsettled.
    sides : {"open", "periodic"}
        Whether the bed repeats alongshore.
    smoothing : float, optional
        The length in m over which the bed is smoothed, as in `Bathymetry.depth_at`. By default
        it suits the wavelength and the survey's spacing; a function or a Profile is not smoothed.
    method : {"local", "global"}
        Local multiquadric stencils, or Adak's collocation on all the nodes at once.
    shape_parameter : float, optional
        The global multiquadric's c in m; by default nine node spacings.
    breaker_index, decay, stable_index : float
        Breaking starts at a height of `breaker_index` depths, and takes the height toward
        `stable_index` depths at the rate `decay` per depth travelled.
    setup : bool
        On a Profile, whether the waves raise and lower the mean water level.
    """
    breaker = Breaker.checked(breaking, breaker_index, decay, stable_index)
    is_global = checks.choice("method", method, ("local", "global")) == "global"
    nodes, smoothing, periodic, setup = _common(bed, nodes, smoothing, sides, setup)
    if shape_parameter is not None:
        shape_parameter = checks.positive("shape_parameter", shape_parameter)
        if not is_global:
            raise InputError('shape_parameter belongs to method="global"; give that too.')
    exact = isinstance(bed, Profile) and nodes is None and not is_global
    if setup and not exact:
        raise NotApplicableError("setup is computed without nodes, by the local method alone.")
    options = {"breaking": breaker.active, "nodes": nodes, "sides": sides, "smoothing": smoothing}
    options |= {"method": method, "shape_parameter": shape_parameter, "setup": setup}
    options |= {"breaker_index": breaker.index, "decay": breaker.decay}
    options |= {"stable_index": breaker.stable}

    seen = beach.smoothed(bed, smoothing or 0.0) if isinstance(bed, Profile) else bed
    ground = Ground(seen, where, periodic, nodes, width=1.0 if is_global else 0.05)
    where = _sampling(ground, where, nodes, waves.height)
    periods, angles = np.atleast_1d(waves.period), np.radians(np.atleast_1d(waves.angle))
    job = f"A result of {periods.size * angles.size} waves at {where.size} points"
    size = (300.0 * periods.size * angles.size + 500) * where.size
    checks.require_memory(size, job, "Ask for fewer points or waves at once.")
    if np.ndim(nodes):
        options["nodes"] = f"{len(nodes)} positions, in the attributes nodes_x and nodes_y"
    report = Report(MODEL, bed, waves, where, options)
    if np.ndim(nodes):
        report.attrs |= {"nodes_x": nodes[:, 0].copy(), "nodes_y": nodes[:, 1].copy()}
    x, y = ground.inside(where.px, where.py)
    positions = np.column_stack(ground.inside(*nodes.T)) if np.ndim(nodes) else None
    answers: list[RefractedWave] = []
    for period in periods:
        lattice, smoothing_for = cache(ground.lattice), cache(ground.smoothing_for)
        for angle in angles:
            wave = Wave(float(period), waves.height, float(angle), waves.gravity, waves.deep_water)
            edge_height = _enter(report, ground, wave, breaker)
            length = smoothing_for(wave.nu) if smoothing is None else smoothing
            if exact:
                answer = beach.answer(ground.bed, wave, breaker, setup, where.px)
                answer.numbers["smoothing"] = length
            else:
                count = None if is_global else nodes if positions is None else len(positions)
                solution = local.resolved(ground, lattice, count, length, wave, breaker)
                if is_global:
                    from coastwaves.refraction import kansa

                    given = nodes if positions is None else positions
                    answer = kansa.answer(solution, x, y, given, shape_parameter)
                elif positions is None and solution.lattice.matches(where):
                    answer = solution.answer_at_nodes()
                else:
                    answer = solution.answer(x, y, positions)
            answer.fields["amplification"] = answer.fields["wave_height"] / edge_height
            answers.append(answer)
    for text in ground.cautions():
        report.warn(text)
    add_answers(report, answers, (periods.size, angles.size), where, ground, breaker)
    return report


def solve_sea(
    bed: Profile | Bathymetry,
    sea: Spectrum,
    where: Sampling,
    *,
    breaking: bool = True,
    nodes: int | None = None,
    sides: str = "open",
    smoothing: float | None = None,
    dissipation: str = "baldock",
    breaker_index: float | None = None,
    setup: bool = False,
) -> xr.Dataset:
    """Refraction, shoaling and breaking of an irregular sea.

    Parameters
    ----------
    breaking, sides, smoothing, setup
        As for regular waves.
    nodes : int, optional
        About how many nodes to place on a Bathymetry, or steps to take across a Profile.
    dissipation : {"baldock", "battjes_janssen"}
        The model of breaking.
    breaker_index : float, optional
        The highest wave in shallow water, in depths. By default it follows from the steepness
        in deep water, as Battjes and Stive (1985) fitted it.
    """
    from coastwaves.refraction import seas

    nodes, smoothing, periodic, setup = _common(bed, nodes, smoothing, sides, setup)
    if np.ndim(nodes):
        raise NotApplicableError("An irregular sea is solved on a lattice; give nodes as a count.")
    law = seas.LAWS[checks.choice("dissipation", dissipation, seas.LAWS)]
    breaking = checks.flag("breaking", breaking)
    if breaker_index is not None:
        breaker_index = checks.positive("breaker_index", breaker_index)
    options = {"breaking": breaking, "nodes": nodes, "sides": sides, "smoothing": smoothing}
    options |= {"dissipation": dissipation, "breaker_index": breaker_index, "setup": setup}
    seen = beach.smoothed(bed, smoothing or 0.0) if isinstance(bed, Profile) else bed
    ground = Ground(seen, where, periodic)
    where = _sampling(ground, where, None if ground.straight else nodes, sea.hm0)
    _require_depth("Hm0", sea.hm0, ground)
    report = Report(MODEL, bed, None, where, options, gravity=sea.gravity)
    report.attrs |= sea._attributes()
    report.coordinate("frequency", sea.frequency)
    report.coordinate("bandwidth", sea.bandwidth, ("frequency",))
    report.add("incident_spectrum", ("frequency",), sea.density)
    for text in (sea._warning(), *ground.cautions()):
        report.warn(text)
    crossing = seas.Crossing(sea, ground, law if breaking else seas.UNBROKEN, breaker_index)
    crossing.add_to(report, where, nodes, smoothing, setup)
    return report.dataset()


def _common(
    bed: Any, nodes: Any, smoothing: Any, sides: Any, setup: Any
) -> tuple[Any, float | None, bool, bool]:
    """Check the bed and the options that regular waves and seas share."""
    if not isinstance(bed, Profile | Bathymetry):
        raise InputError(f"bed is a {type(bed).__name__}; give a Profile or a Bathymetry.")
    if nodes is None or np.isscalar(nodes):
        nodes = None if nodes is None else checks.whole("nodes", nodes, 16)
    else:
        nodes = checks.array("nodes", nodes, ndim=None)
        if nodes.shape[1:] != (2,) or len(nodes) < 16 or not np.ptp(nodes, axis=0).all():
            raise InputError(
                f"nodes has shape {nodes.shape}; give a count, or 16 or more (x, y) pairs that "
                "spread along both axes."
            )
    if smoothing is not None:
        smoothing = checks.positive("smoothing", smoothing, or_zero=True)
    if checks.flag("setup", setup) and not isinstance(bed, Profile):
        raise NotApplicableError(
            "setup needs a Profile: in plan view it drives currents, which are not modelled. "
            "Cut one with bed.profile()."
        )
    periodic = checks.choice("sides", sides, ("open", "periodic")) == "periodic"
    return nodes, smoothing, periodic, bool(setup)


def _sampling(ground: Ground, where: Sampling, nodes: Any, height: float) -> Sampling:
    """The user's points, or else the nodes' positions, a line across a profile or a grid."""
    if np.ndim(nodes):
        ground.require_inside("The node", *nodes.T)
    if where.size:
        return where
    if np.ndim(nodes):
        return Sampling(points=nodes)
    return beach.line_across(ground.bed, height) if ground.straight else ground.grid(nodes)


def _enter(report: Report, ground: Ground, wave: Wave, breaker: Breaker) -> float:
    """Check the wave against the offshore edge, and return its height at the edge's mean depth."""
    depths = np.array([ground.edge_depth, ground.deepest_edge, ground.shallowest_edge])
    mean, deepest, shallowest = wave.enter(depths)[3]
    _require_depth("height", deepest, ground)
    if breaker.active and shallowest >= breaker.index * depths[2]:
        report.warn(
            f"The wave is already breaking at the offshore edge, where it is {shallowest:.3g} m "
            f"high in {depths[2]:.3g} m of water (the limit is {breaker.index:g} depths). Extend "
            "the bed seaward to find the breaker line."
        )
    elif breaker.active and mean > (highest := wave.steepest(ground.edge_depth)):
        report.warn(
            f"The wave is {mean:.3g} m high at the offshore edge, and one of {wave.period:g} s "
            f"breaks there from steepness at {highest:.3g} m. Only breaking from lack of depth is "
            "modelled; give a lower height or a longer period."
        )
    return float(mean)


def _require_depth(name: str, height: float, ground: Ground) -> None:
    if height > ground.deepest_edge:
        raise InputError(
            f"The {name} at the offshore edge is {height:.3g} m, in only "
            f"{ground.deepest_edge:.3g} m of water. Give a lower one, in metres, or extend the "
            "bed seaward."
        )
