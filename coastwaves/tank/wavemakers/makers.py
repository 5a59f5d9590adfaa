"""Wavemakers and absorbers. Each is plain data, and takes its depth from the bed of the run."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from coastwaves.core import InputError, Spectrum, checks
from coastwaves.core.checks import store
from coastwaves.tank.waves.initial import StreamFunctionWave

_MOTIONS = ("piston", "flap")


def _optional(name: str, value: float | None) -> float | None:
    return None if value is None else checks.positive(name, value)


@dataclass(frozen=True)
class SolitaryPiston:
    """A piston that makes a first-order solitary wave by Goring's method.

    Args:
        height: Of the crest above still water, in m.
        truncation: The elevation, over the height, at which the wave's endless tail is cut to start
            the run.

    >>> import coastwaves as cw
    >>> paddle = cw.tank.SolitaryPiston(height=0.05)
    >>> result = cw.tank.run(cw.Profile([0, 6], [0.5, 0.5]), 4.0, wavemaker=paddle)
    >>> round(result.crest_height[-1].item(), 2)
    0.05
    """

    height: float
    truncation: float = 0.002

    def __post_init__(self) -> None:
        store(self, height=checks.positive("height", self.height))
        store(self, truncation=checks.positive("truncation", self.truncation))
        if self.truncation > 0.1:
            raise checks.fault("truncation", f"is {self.truncation:g}; give 0.1 or less.")


@dataclass(frozen=True)
class CnoidalPiston:
    """A piston that makes first-order cnoidal waves, from rest on the crossing before a crest.

    Args:
        height, period: Crest to trough in m, and the period in s.

    >>> import coastwaves as cw
    >>> paddle = cw.tank.CnoidalPiston(height=0.03, period=3.0)
    >>> result = cw.tank.run(cw.Profile([0, 6], [0.5, 0.5]), 3.0, wavemaker=paddle)
    >>> round(result.paddle_position.max().item(), 2)
    0.06
    """

    height: float
    period: float

    def __post_init__(self) -> None:
        store(self, **{n: checks.positive(n, getattr(self, n)) for n in ("height", "period")})


@dataclass(frozen=True)
class SinePaddle:
    """A paddle that makes a sum of sine waves, by linear wavemaker theory.

    Each wave is height/2 · cos(k (x − x0) + phase − ωt), where x0 is the bed's first x.

    Args:
        height, period, phase (float or sequence of float): Of each wave, in m, s and radians. A
            number serves for all.
        motion ("piston" or "flap"): A flap is hinged at the bed.
        ramp: The time in s over which the motion grows from rest: by default three mean periods.

    >>> import coastwaves as cw
    >>> paddle = cw.tank.SinePaddle(height=0.02, period=1.5, motion="flap", ramp=1.0)
    >>> result = cw.tank.run(cw.Profile([0, 6], [0.5, 0.5]), 3.0, wavemaker=paddle)
    >>> round(result.paddle_position.max().item(), 2)
    0.02
    """

    height: ArrayLike
    period: ArrayLike
    phase: ArrayLike = 0.0
    motion: str = "piston"
    ramp: float | None = None

    def __post_init__(self) -> None:
        values = {n: checks.array(n, getattr(self, n)) for n in ("height", "period", "phase")}
        count = max(v.size for v in values.values())
        for name, v in values.items():
            if v.size not in (1, count):
                raise checks.fault(
                    name, f"has {v.size} values; give one, or {count} like the rest."
                )
            if name != "phase" and (v <= 0).any():
                raise InputError(
                    f"{checks.first_entry(name, v, v <= 0)}; give values above zero.", subject=name
                )
            store(self, **{name: tuple(v.tolist()) if v.size > 1 else float(v[0])})
        checks.choice("motion", self.motion, _MOTIONS)
        store(self, ramp=_optional("ramp", self.ramp))


@dataclass(frozen=True)
class SpectrumPaddle:
    """A paddle that makes an irregular sea. The same seed gives the same waves.

    Args:
        spectrum (Spectrum): A long-crested sea at normal incidence.
        seed: Chooses the phases, and each wave's frequency within its band, so the sea never
            repeats.
        motion, ramp: As for `SinePaddle`.
        components: How many sine waves share the spectrum, in bands of equal width.

    >>> import coastwaves as cw
    >>> sea = cw.Spectrum.jonswap(hm0=0.04, peak_period=1.5)
    >>> len(cw.tank.SpectrumPaddle(sea, seed=1, components=64).sines.period)
    64
    """

    spectrum: Spectrum
    seed: int
    motion: str = "piston"
    ramp: float | None = None
    components: int = 256

    def __post_init__(self) -> None:
        if not isinstance(self.spectrum, Spectrum):
            raise checks.fault(
                "spectrum",
                f"is a {type(self.spectrum).__name__}; give a Spectrum, such as "
                "Spectrum.jonswap(hm0, peak_period).",
            )
        if np.abs(self.spectrum.angle).max() > 1e-9:
            raise InputError(
                "The tank has one horizontal dimension, and this sea is oblique or spread. To send "
                "all of it straight in, give Spectrum(sea.frequency, sea.density).",
                subject="spectrum",
            )
        checks.choice("motion", self.motion, _MOTIONS)
        store(self, seed=checks.whole("seed", self.seed, 0), ramp=_optional("ramp", self.ramp))
        store(self, components=checks.whole("components", self.components, 8, 100_000))

    @property
    def sines(self) -> SinePaddle:
        """The same paddle as a sum of sines, with the heights, periods and phases drawn."""
        f, variance = self.spectrum.frequency, self.spectrum.variance.sum(axis=1)
        edges = np.concatenate((f[:1], (f[1:] + f[:-1]) / 2, f[-1:]))
        below = np.append(0.0, np.cumsum(variance))
        # The tails would ask for a long stroke or a fine grid, and carry nothing.
        low = edges[below.searchsorted(1e-4 * below[-1]) - 1]
        high = edges[below.searchsorted((1 - 1e-4) * below[-1])]
        bands = np.linspace(low, high, self.components + 1)
        shares = np.diff(np.interp(bands, edges, below))
        shares *= below[-1] / shares.sum()
        # The bit generator's stream, unlike a Generator's, is the same in every numpy.
        draws = np.random.PCG64(self.seed).random_raw((2, self.components)) / 2.0**64
        frequency, live = bands[:-1] + draws[0] * np.diff(bands), shares > 0
        ramp = self.ramp or 3 * self.spectrum.peak_period
        height, phase = np.sqrt(8 * shares[live]), 2 * np.pi * draws[1, live]
        return SinePaddle(height, 1 / frequency[live], phase, self.motion, ramp)


@dataclass(frozen=True, repr=False)
class RecordedPaddle:
    """A paddle that follows a measured record, and rests after its end.

    The run's time zero is the record's first time, and the paddle's first position lies at the
    bed's first x.

    Args:
        time, position (sequence of float): Increasing times in s, and the paddle's position at
            still-water level in m.
        motion ("piston" or "flap"): A flap is hinged at the bed.
        smoothing: A time in s. Motion of a period under three times as long, such as a sensor's
            noise, is removed. By default it is twice the record's interval.

    >>> import coastwaves as cw
    >>> position = [0, 0, 0.01, 0.03, 0.05, 0.06, 0.06, 0.06]
    >>> cw.tank.RecordedPaddle(time=range(8), position=position)
    RecordedPaddle(8 points, motion='piston')
    """

    time: ArrayLike
    position: ArrayLike
    motion: str = "piston"
    smoothing: float | None = None

    def __post_init__(self) -> None:
        time, position = checks.array("time", self.time), checks.array("position", self.position)
        if time.size != position.size:
            raise InputError(
                f"time has {time.size} values and position {position.size}; match them."
            )
        if time.size < 8 or (np.diff(time) <= 0).any():
            raise checks.fault("time", "must hold eight values or more, each later than the last.")
        if not np.ptp(position):
            raise checks.fault("position", "never changes, so the paddle would make no wave.")
        checks.choice("motion", self.motion, _MOTIONS)
        store(self, time=tuple(time.tolist()), position=tuple(position.tolist()))
        store(self, smoothing=_optional("smoothing", self.smoothing))

    def __repr__(self) -> str:
        return f"RecordedPaddle({np.size(self.time)} points, motion={self.motion!r})"


@dataclass(frozen=True)
class Sources:
    """A vertical line of sources in the water, through which returning waves pass.

    It sends the same wave both ways, and an absorber offshore of the bed takes one of them.

    Args:
        x: Position of the line in m, on a level part of the bed.
        height: Of the wave, in m.
        period: Of regular waves, in s. Without it the sources make one solitary wave, which falls
            short of `height` by 0.4% at 0.05 depths, 3% at 0.2 and 8% at 0.4.

    >>> import coastwaves as cw
    >>> line = cw.tank.Sources(x=1.0, height=0.02)
    >>> result = cw.tank.run(cw.Profile([0, 9], [0.5, 0.5]), 7.0, wavemaker=line, gauges=[2])
    >>> round(result.elevation.max().item(), 2)
    0.02
    """

    x: float
    height: float
    period: float | None = None

    def __post_init__(self) -> None:
        store(self, x=checks.number("x", self.x), height=checks.positive("height", self.height))
        store(self, period=_optional("period", self.period))


@dataclass(frozen=True)
class Absorber:
    """An absorbing beach, on a level stretch that is added beyond the bed.

    Args:
        side ("shore" or "offshore" or "both"): Which end of the tank absorbs.
        period: The period in s that it is made for: by default that of the run's waves.
        length: In m: by default two wavelengths.

    >>> import coastwaves as cw
    >>> wave, beach = cw.tank.SolitaryWave(0.2, 1.0, crest=10.0), cw.tank.Absorber(length=15.0)
    >>> result = cw.tank.run(cw.Profile([0, 20], [1, 1]), 9.0, initial=wave, absorber=beach)
    >>> round((result.energy[-1] / result.energy[0]).item(), 2)
    0.0
    """

    side: str = "shore"
    period: float | None = None
    length: float | None = None

    def __post_init__(self) -> None:
        checks.choice("side", self.side, ("shore", "offshore", "both"))
        store(self, **{n: _optional(n, getattr(self, n)) for n in ("period", "length")})


Wavemaker = (
    SolitaryPiston
    | CnoidalPiston
    | SinePaddle
    | SpectrumPaddle
    | RecordedPaddle
    | Sources
    | StreamFunctionWave
)
