"""Named benchmark beds. Lengths and depths are in m, and each bed starts at x = 0 unless told."""

import numpy as _np

from coastwaves.core import checks as _checks
from coastwaves.core.beds.profile import Profile
from coastwaves.core.errors import InputError as _InputError

__all__ = ["barred_beach", "booij", "hump", "ripples", "roseau", "step", "trench"]


def booij(
    length: float = 1.0, offshore_depth: float = 0.6, shore_side_depth: float = 0.2
) -> Profile:
    """Booij's (1983) talud: a straight ramp between two flat beds. His period is 2 s.

    >>> import coastwaves as cw
    >>> cw.beds.booij(length=2.0).depth_at([0, 1, 2]).round(3).tolist()
    [0.6, 0.4, 0.2]
    """
    length = _checks.positive("length", length, or_zero=True)
    depths = _depths(offshore_depth, shore_side_depth)
    return Profile([0.0, length], depths, name=f"Booij's ramp, {length:g} m")


def step(offshore_depth: float = 0.6, shore_side_depth: float = 0.2) -> Profile:
    """A vertical step, up or down.

    >>> import coastwaves as cw
    >>> cw.beds.step(2.0, 0.5).depth.tolist()
    [2.0, 0.5]
    """
    return Profile([0.0, 0.0], _depths(offshore_depth, shore_side_depth), name="step")


def roseau(
    offshore_depth: float = 1.0,
    shore_side_depth: float = 0.25,
    steepness: float = 0.5,
    extent: float | None = None,
) -> Profile:
    """Roseau's (1976) smooth step, whose reflection is known exactly.

    With k h at each end, |R| = |sinh((k₀h₀ − k₁h₁)/β) / sinh((k₀h₀ + k₁h₁)/β)|.

    Args:
        offshore_depth, shore_side_depth: h₀ and h₁, the depths far out on each side; h₁ is the
            smaller.
        steepness: β, between 0 and 1. Past a limit that the depths set, the bed overhangs and is
            refused.
        extent: The curve's parameter runs from −extent to extent, and x is about h₀ times it
            offshore. By default the bed ends where it is flat to 1e-9 of its depth.

    >>> import coastwaves as cw
    >>> cw.beds.roseau(steepness=0.3).depth[[0, -1]].round(3).tolist()
    [1.0, 0.25]
    """
    h0, h1 = _depths(offshore_depth, shore_side_depth)
    if h1 >= h0:
        raise _InputError(
            f"shore_side_depth is {h1:g} m, not under offshore_depth = {h0:g} m. For a bed that "
            "deepens, swap them and take .reversed()."
        )
    turn = _np.pi * _checks.positive("steepness", steepness)
    limit = _np.arccos(-2 * _np.sqrt(h0 * h1) / (h0 + h1))
    if turn >= limit:
        raise _InputError(
            f"steepness is {steepness:g}, at which this bed overhangs; give less than "
            f"{limit / _np.pi:.4g}."
        )
    end = 21 / turn if extent is None else _checks.positive("extent", extent)

    def curve(s: _np.ndarray) -> _np.ndarray:
        """x + i depth."""
        return h0 * (s + 1j) - (h0 - h1) / turn * _np.log(1 + _np.exp(turn * (s + 1j)))

    def depth(x: _np.ndarray) -> _np.ndarray:
        low, high = _np.full(_np.shape(x), -end), _np.full(_np.shape(x), end)
        for _ in range(58):
            s = (low + high) / 2
            past = curve(s).real > x
            low, high = _np.where(past, low, s), _np.where(past, s, high)
        return curve(low).imag

    x0, x1 = curve(_np.array([-end, end])).real
    return Profile.from_function(depth, x0, x1, name="Roseau's bed")


def trench(
    width: float = 3.0, depth: float = 1.0, trench_depth: float = 2.0, side_length: float = 0.0
) -> Profile:
    """A trench in a flat bed: a floor of `width` between two sides, vertical by default.

    >>> import coastwaves as cw
    >>> cw.beds.trench(width=3.0, side_length=1.0).x.tolist()
    [0.0, 1.0, 4.0, 5.0]
    """
    width = _checks.positive("width", width, or_zero=True)
    side = _checks.positive("side_length", side_length, or_zero=True)
    outer, inner = _checks.positive("depth", depth), _checks.positive("trench_depth", trench_depth)
    x = [0.0, side, side + width, 2 * side + width]
    return Profile(x, [outer, inner, inner, outer], name="trench")


def hump(
    length: float = 5.0, height: float = 0.25, depth: float = 1.0, shape: str = "parabola"
) -> Profile:
    """A hump on a flat bed. The defaults give Example 5.1 of Staziker (1995).

    `shape` is "parabola", "cosine", "triangle" or "block".

    >>> import coastwaves as cw
    >>> cw.beds.hump(shape="triangle").depth.tolist()
    [1.0, 0.75, 1.0]
    """
    length = _checks.positive("length", length)
    height, depth = _relief("height", height, depth)
    name = f"{_checks.choice('shape', shape, ('parabola', 'cosine', 'triangle', 'block'))} hump"
    top = depth - height
    if shape == "triangle":
        return Profile([0, length / 2, length], [depth, top, depth], name=name)
    if shape == "block":
        return Profile([0, 0, length, length], [depth, top, top, depth], name=name)

    def bed(x: _np.ndarray) -> _np.ndarray:
        t = x / length
        return depth - height * (
            4 * t * (1 - t) if shape == "parabola" else _np.sin(_np.pi * t) ** 2
        )

    return Profile.from_function(bed, 0.0, length, name=name)


def ripples(
    count: int = 10, wavelength: float = 1.0, amplitude: float = 0.05, depth: float = 0.313
) -> Profile:
    """A patch of `count` sinusoidal ripples, crest first, on a flat bed.

    >>> import coastwaves as cw
    >>> cw.beds.ripples(count=4, wavelength=0.5).breaks.tolist()
    [0.0, 2.0]
    """
    count, wavelength = _checks.whole("count", count), _checks.positive("wavelength", wavelength)
    amplitude, depth = _relief("amplitude", amplitude, depth)
    return Profile.from_function(
        lambda x: depth - amplitude * _np.sin(2 * _np.pi * x / wavelength),
        0.0,
        count * wavelength,
        name=f"{count} ripples",
    )


def barred_beach(
    offshore_depth: float = 8.0,
    slope: float = 0.02,
    bar_height: float = 1.5,
    bar_distance: float = 150.0,
    bar_width: float = 25.0,
) -> Profile:
    """A plane beach that runs dry, with one Gaussian bar.

    The bar stands `bar_distance` seaward of the shoreline, and `bar_width` is its standard
    deviation.

    >>> import coastwaves as cw
    >>> round(cw.beds.barred_beach().shoreline)
    400
    """
    depth = _checks.positive("offshore_depth", offshore_depth)
    shoreline = depth / _checks.positive("slope", slope)
    height = _checks.positive("bar_height", bar_height, or_zero=True)
    crest = shoreline - _checks.positive("bar_distance", bar_distance)
    width = _checks.positive("bar_width", bar_width)

    def bed(x: _np.ndarray) -> _np.ndarray:
        return depth - slope * x - height * _np.exp(-(((x - crest) / width) ** 2) / 2)

    return Profile.from_function(bed, 0.0, 1.1 * shoreline, name="barred beach")


def _depths(offshore_depth: float, shore_side_depth: float) -> tuple[float, float]:
    return (
        _checks.positive("offshore_depth", offshore_depth),
        _checks.positive("shore_side_depth", shore_side_depth),
    )


def _relief(name: str, height: float, depth: float) -> tuple[float, float]:
    height, depth = _checks.positive(name, height, or_zero=True), _checks.positive("depth", depth)
    if height >= depth:
        raise _InputError(
            f"{name} is {height:g} m, which reaches the surface; give less than {depth:g} m."
        )
    return height, depth
