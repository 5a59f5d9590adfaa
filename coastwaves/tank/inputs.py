"""A run's checked inputs, and the tank and first surface that they describe."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from coastwaves.core import checks
from coastwaves.core.beds.profile import Profile
from coastwaves.core.checks import store
from coastwaves.core.dispersion import group_ratio, linear_wavenumber
from coastwaves.core.errors import InputError
from coastwaves.tank.potential import curves
from coastwaves.tank.potential.flow import Tank
from coastwaves.tank.potential.geometry import FlumeGeometry, WaveScale
from coastwaves.tank.potential.outline import capped
from coastwaves.tank.potential.stepping import SCHEMES
from coastwaves.tank.potential.surface import Surface, SurfaceGrid
from coastwaves.tank.wavemakers.forcing import DampingZone, Forcing, Paddle, SourceLine
from coastwaves.tank.wavemakers.generation import forcing_of
from coastwaves.tank.wavemakers.makers import Absorber, Wavemaker
from coastwaves.tank.waves.initial import Initial, InitialSurface, SolitaryWave

_ZONE_WAVELENGTHS = 2.0
_ZONE_DAMPING = 3.2  # e-folds of a wave on its way to the wall
_LEVEL = 0.01  # a bed within this share of a depth counts as level


@dataclass(frozen=True)
class Setup:
    """The arguments of `run` that decide its steps and its records."""

    bed: Profile
    initial: Any = None
    wavemaker: Any = None
    absorber: Any = False
    periodic: bool = False
    gauges: Any = ()
    probes: Any = ()
    gravity: Any = None
    resolution: float = 1.0
    scheme: str = "rk4"
    time_step: float | None = None
    interval: float | None = None
    stop_at_breaking: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.bed, Profile):
            raise InputError(f"bed is a {type(self.bed).__name__}; the tank needs a Profile.")
        self._check_waves()
        if not isinstance(self.absorber, Absorber):
            wanted = self.absorber is not None and checks.flag("absorber", self.absorber)
            store(self, absorber=Absorber() if wanted else None)
        for name in ("periodic", "stop_at_breaking"):
            store(self, **{name: checks.flag(name, getattr(self, name))})
        for name in ("time_step", "interval"):
            if getattr(self, name) is not None:
                store(self, **{name: checks.positive(name, getattr(self, name))})
        checks.choice("scheme", self.scheme, SCHEMES)
        store(self, resolution=checks.positive("resolution", self.resolution))
        if self.resolution < 0.4:
            raise InputError(f"resolution is {self.resolution:g}; give 0.4 or more (1 is usual).")
        if self.periodic:
            self._check_periodic()
        self._check_instruments()

    def _check_waves(self) -> None:
        given = self.initial
        initial = () if given is None else given if isinstance(given, list | tuple) else (given,)
        for name, kind, values in (
            ("initial", Initial, initial),
            ("wavemaker", Wavemaker, () if self.wavemaker is None else (self.wavemaker,)),
        ):
            for value in values:
                if not isinstance(value, kind):
                    names = ", ".join(option.__name__ for option in kind.__args__)
                    raise InputError(f"{name} is a {type(value).__name__}; give one of {names}.")
        if not initial and self.wavemaker is None:
            raise InputError("The water would stay still; give initial, wavemaker or both.")
        waves = (*initial, getattr(self.wavemaker, "spectrum", self.wavemaker))
        own = [wave.gravity for wave in waves if hasattr(wave, "gravity")]
        g = (own or [9.81])[0] if self.gravity is None else checks.positive("gravity", self.gravity)
        for value in own:
            if abs(value - g) > 1e-9 * g:
                raise InputError(
                    f"gravity is {g:g} for the run but {value:g} for its wave; give both the same."
                )
        store(self, initial=tuple(initial), gravity=g)

    def _check_periodic(self) -> None:
        depth = self.bed.depth
        if self.wavemaker is not None or self.absorber:
            raise InputError("A periodic tank has no ends for a wavemaker or an absorber.")
        if depth.min() <= 0 or abs(depth[-1] - depth[0]) > 1e-9 * depth[0]:
            raise InputError(
                f"The bed runs from a depth of {depth[0]:g} to {depth[-1]:g} m. A periodic tank "
                "needs one that stays under water and ends at the depth where it starts."
            )

    def _check_instruments(self) -> None:
        bed = self.bed
        given = [
            v if v is not None and np.size(np.array(v, object)) else None
            for v in (self.gauges, self.probes)
        ]
        gauges = np.empty(0) if given[0] is None else checks.array("gauges", given[0])
        probes = np.empty((0, 2))
        if given[1] is not None:
            probes = np.atleast_2d(checks.array("probes", given[1], ndim=None))
            if probes.shape[1:] != (2,):
                raise InputError(f"probes has shape {probes.shape}; give a list of (x, z) pairs.")
        shore = bed.shoreline
        for x in gauges:
            if shore is not None and x >= shore:
                raise InputError(
                    f"The gauge at x = {x:g} m is on land: the still shoreline is at {shore:.6g} "
                    "m. Move it offshore; the waterline's level is in the variable runup."
                )
        for kind, x in (*(("gauge", x) for x in gauges), *(("probe", x) for x in probes[:, 0])):
            if not bed.x[0] <= x <= bed.x[-1]:
                raise InputError(
                    f"The {kind} at x = {x:g} m is outside the tank; place it from {bed.x[0]:g} to "
                    f"{bed.x[-1]:g} m, or lengthen the bed."
                )
        for x, z in probes:
            if z < (floor := -float(bed.depth_at(x))) - 1e-9 * bed.depth[0]:
                raise InputError(
                    f"The probe at ({x:g}, {z:g}) m is under the bed, which lies at z = {floor:g} "
                    "m there. z is positive upward from still water."
                )
        store(self, gauges=gauges, probes=probes)


def build(setup: Setup) -> Tank:
    """The tank, with the level stretches that its absorbers need."""
    bed, g = setup.bed, setup.gravity
    forcing = forcing_of(setup.wavemaker, bed, g)
    scales = [_scale_of(wave, setup) for wave in setup.initial]
    scales += [forcing.scale] if forcing.scale else []
    absorber = setup.absorber or Absorber()
    sides = {"both": {"shore", "offshore"}}.get(absorber.side, {absorber.side})
    sides = sides if setup.absorber else set()
    if "shore" in sides and bed.shoreline is not None:
        raise InputError(
            f"absorber needs a wet end, but the bed runs dry at x = {bed.shoreline:g} m. End the "
            "bed under water, or leave the absorber out."
        )
    if "offshore" in sides and isinstance(forcing, Paddle):
        raise InputError(
            "absorber cannot share the offshore end with a paddle. Make the waves with Sources or "
            "StreamFunctionWave, which let returning waves out."
        )
    if forcing.permeable:
        _check_depth(setup.wavemaker, float(bed.depth[0]), float(bed.x[0]))
    if forcing.permeable or isinstance(forcing, SourceLine):
        sides.add("offshore")
    x, depth, zones = bed.x, bed.depth, []
    if setup.periodic:
        # No wave reaches further down than the tank is long, and deeper water costs images.
        deepest = 1.5 * (x[-1] - x[0]) - setup.probes[:, 1].min(initial=0.0)
        x, depth = capped(x, depth, deepest)
        scales = [replace(scale, depth=min(scale.depth, deepest)) for scale in scales]
    if "offshore" in sides:
        zones.append(_zone(x[0], depth[0], -1, scales[-1], absorber, g))
        x, depth = np.append(zones[-1].wall, x), np.append(depth[0], depth)
    if "shore" in sides:
        zones.append(_zone(x[-1], depth[-1], 1, scales[-1], absorber, g))
        x, depth = np.append(x, zones[-1].wall), np.append(depth, depth[-1])
    span = (x[-1] if bed.shoreline is None else bed.shoreline) - x[0]
    if span < 0.05 * depth[0]:
        raise InputError(f"The tank is only {span:g} m long; give a longer bed.")
    if isinstance(forcing, SourceLine):
        _check_sources(forcing, bed)
    walled = not (forcing.permeable or isinstance(forcing, Paddle))
    geometry = FlumeGeometry(x, depth, scales, g, setup.resolution, setup.periodic, walled)
    return Tank(geometry, forcing, tuple(zones))


def _zone(
    start: float, h: float, way: int, scale: WaveScale, absorber: Absorber, g: float
) -> DampingZone:
    period = absorber.period or scale.period
    if period is None:
        wavelength, speed = 4 * np.sqrt(4 * scale.depth**2 * h / (3 * scale.height)), np.sqrt(g * h)
    else:
        k = linear_wavenumber(period, h, g)
        wavelength, speed = 2 * np.pi / k, 2 * np.pi / period / k * group_ratio(k * h)
    length = absorber.length or _ZONE_WAVELENGTHS * wavelength
    return DampingZone(
        float(start), float(start + way * length), float(3 * _ZONE_DAMPING * speed / length)
    )


def _check_depth(wave: Any, depth: float, x: float) -> None:
    if abs(wave.depth - depth) > 0.05 * wave.depth:
        raise InputError(
            f"The {type(wave).__name__} is made for a depth of {wave.depth:g} m, but the bed is "
            f"{depth:g} m deep at x = {x:g} m. Give the wave that depth, or move it."
        )


def _scale_of(wave: Initial, setup: Setup) -> WaveScale:
    bed = setup.bed
    if isinstance(wave, InitialSurface):
        return wave._scale_in(float(bed.depth[0]), setup.gravity)
    if isinstance(wave, SolitaryWave):
        if not bed.x[0] <= wave.crest <= bed.x[-1]:
            raise InputError(
                f"crest is {wave.crest:g} m, outside the tank; place it from {bed.x[0]:g} to "
                f"{bed.x[-1]:g} m."
            )
        _check_depth(wave, float(bed.depth_at(wave.crest)), wave.crest)
        return wave._scale()
    _check_depth(wave, float(bed.depth[0]), float(bed.x[0]))
    count = (bed.x[-1] - bed.x[0]) / wave.length
    if not setup.periodic:
        raise InputError(
            f"A {type(wave).__name__} as initial would flow through the walls; give periodic=True."
        )
    if abs(count - round(count)) > 1e-6 * count:
        raise InputError(
            f"The tank holds {count:.7g} wavelengths; make its length a whole multiple of the "
            f"wave's length, {wave.length:.9g} m."
        )
    return wave._scale()


def _check_sources(forcing: SourceLine, bed: Profile) -> None:
    h = float(bed.depth_at(forcing.x))
    near = bed.depth_at(forcing.x + h * np.linspace(-0.5, 0.5, 11))
    if not bed.x[0] <= forcing.x <= bed.x[-1] - h or np.ptp(near) > 0.1 * h:
        raise InputError(
            f"The sources at x = {forcing.x:g} m need a nearly level bed for half a depth each "
            f"way, between {bed.x[0]:g} and {bed.x[-1] - h:g} m. Move them."
        )


def check_stroke(setup: Setup, forcing: Forcing, duration: float) -> None:
    """Refuse a paddle that would reach the slope, the far wall or a gauge."""
    if not isinstance(forcing, Paddle) or forcing.scale is None:
        return
    bed, h = setup.bed, float(setup.bed.depth[0])
    period = forcing.scale.period or 10 * np.sqrt(h / setup.gravity)
    times = np.linspace(0, duration, min(int(16 * duration / period) + 2, 20_000))
    X = np.array([forcing.motion(t)[0] for t in times])
    reach = bed.x[0] + X.max()
    if forcing.flap and np.abs(X).max() > 0.6 * h:
        raise InputError(
            f"The flap would swing {np.abs(X).max():.3g} m in {h:g} m of water, over 30°. Use a "
            "piston for waves so long, or lower them."
        )
    swept = np.linspace(bed.x[0], reach, 200)
    off = np.abs(bed.depth_at(swept) - h) > _LEVEL * h
    if (off.any() and not forcing.flap) or reach > bed.x[-1] - 0.2 * h:
        what = f"slope at x = {swept[off.argmax()]:.4g}" if off.any() else f"end at {bed.x[-1]:g}"
        raise InputError(
            f"The paddle would travel to x = {reach:.4g} m and hit the {what} m. Start the bed "
            f"with a level stretch longer than its stroke of {X.max():.3g} m, or lower the wave."
        )
    for kind, positions in (("gauge", setup.gauges), ("probe", setup.probes[:, 0])):
        if positions.size and positions.min() < reach:
            raise InputError(
                f"The paddle would travel to x = {reach:.4g} m, past the {kind} at "
                f"{positions.min():g} m. Move the {kind} shoreward."
            )


def first_surface(setup: Setup, tank: Tank) -> Surface:
    """The initial waves, on nodes that suit them."""
    geometry = tank.geometry
    length = geometry.length

    def shape(x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        total = np.zeros((2, x.size))
        for wave in setup.initial:
            images = range(-3, 4) if length and isinstance(wave, SolitaryWave) else (0,)
            total += sum(np.array(wave._surface(x + n * length)) for n in images)
        return total[0], total[1]

    shore, stop, jump = 0.0, geometry.x0 + length, 0.0
    if length:
        rise, jump = (float(b - a) for a, b in shape(np.array((geometry.x0, stop))))
        if abs(rise) > 1e-3 * geometry.height:
            raise InputError(
                f"The initial surface is {rise:.3g} m higher at one end of the periodic tank than "
                "at the other; make it periodic."
            )
    else:
        above = geometry.z.imag - shape(geometry.z.real)[0]
        k = int(np.argmax(above > 0))
        if k == 0 or above[k:].min() < 0:
            raise InputError("The initial surface cuts the bed or overtops the shore; lower it.")
        shore = float(np.interp(0.0, above[k - 1 : k + 1], geometry.s[k - 1 : k + 1]))
        stop = geometry.points(shore).real
    knots = np.concatenate(
        ((geometry.x0,), geometry.x[(geometry.x > geometry.x0) & (geometry.x < stop)], (stop,))
    )
    size = np.minimum(np.interp(knots, geometry.x, geometry.spacing), (stop - geometry.x0) / 12)
    x = curves.graded_nodes(knots, size, bool(length))[: -1 if length else None]
    for _ in range(4):
        eta, phi = shape(x)
        surface = Surface(0.0, x + 1j * eta, phi, shore, jump)
        if (grid := SurfaceGrid(surface, geometry)).fits:
            break
        x = grid.regridded().z.real
    if (eta + setup.bed.depth_at(x))[:-1].min() <= 0 and not geometry.beach:
        raise InputError("The initial surface cuts the bed; give a lower wave.")
    return replace(surface, phi=phi.copy())
