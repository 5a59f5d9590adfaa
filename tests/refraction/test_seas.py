import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import coastwaves as cw
from validation.refraction.helpers import flume_data, snell
from validation.refraction.helpers.cases import CASES, bed_of

BEACH, X = cw.Profile([0, 400], [8, 0]), np.linspace(0, 380, 20)
SEA = cw.Spectrum.jonswap(1.5, 8, angle=20, spread=15, frequencies=10, directions=7)


def solve(bed, waves, **options):
    return cw.solve(bed, waves, "mq_refraction", **options)


def one_component(hm0, period, angle):
    return cw.Spectrum([1 / period, 1 / period + 1], [hm0**2 / 16, 0], angle)


def test_without_breaking_the_components_add_up():
    result, variance = solve(BEACH, SEA, x=X[:-1], breaking=False), 0
    for (i, j), part in np.ndenumerate(SEA.variance):
        gain = snell.snell(1 / SEA.frequency[i], BEACH.depth_at(X[:-1]), 1, SEA.angle[j])[1]
        variance += part * gain**2
    assert_allclose(result.hm0, 4 * np.sqrt(variance), rtol=1e-4)
    assert_allclose(result.amplification * SEA.hm0, result.hm0)
    assert_allclose(result.incident_spectrum, SEA.density)
    assert_allclose(result.radiation_stress_xy, result.radiation_stress_xy[0].item(), rtol=1e-6)


@pytest.mark.parametrize("law", ["baldock", "battjes_janssen"])
def test_dissipation_converges_at_second_order_to_its_equation(law):
    def speed(x):
        angle = snell.snell(8, BEACH.depth_at([0, x]), 1, 30)[0][1]
        return cw.group_speed(8, BEACH.depth_at(x)) * np.cos(np.radians(angle))

    def rate(x, flux):
        square, k = flux[0] / speed(x), cw.wavenumber(8, BEACH.depth_at(x))
        top = (0.88 / k * np.tanh(0.7 * k * BEACH.depth_at(x) / 0.88)) ** 2
        if law == "baldock":
            return [-2 / 8 * np.exp(-top / square) * (top + square)]
        ratio = np.clip(square / top, 0.01, 0.99)  # trial steps stray outside
        return [-2 / 8 * top * brentq(lambda q: np.exp((q - 1) / ratio) - q, 0, 0.999)]

    x = X[:-3]
    start = [1.5**2 / 2 * speed(0)]
    path = solve_ivp(rate, x[[0, -1]], start, t_eval=x, rtol=1e-8, atol=0, first_step=1.0)
    exact = np.sqrt(2 * path.y[0] / [speed(at) for at in x])
    options = {"x": x, "dissipation": law, "breaker_index": 0.7}
    sea = one_component(1.5, 8, 30)
    found = [snell.rms(solve(BEACH, sea, nodes=n, **options).hm0 - exact) for n in (150, 600)]
    assert found[1] < 1e-4
    assert found[0] / found[1] > 10


def test_a_plan_bed_with_straight_contours_gives_the_profile_s_answer():
    bed = cw.Bathymetry.from_function(lambda x, y: 8 - x / 50, (0, 400), (-40, 40))
    exact = solve(BEACH, SEA, x=X)
    for sides in ("open", "periodic"):
        result = solve(bed, SEA, x=X, y=[-40, 0, 40], sides=sides, nodes=4000)
        assert np.abs(result.hm0 / exact.hm0 - 1).max() < 0.01
        assert np.abs(result.wave_angle - exact.wave_angle).max() < 0.1
        assert bool(result.side_affected.any()) == (sides == "open")


def test_one_component_focuses_as_the_regular_wave_does():
    bed = bed_of(CASES["noda_sinusoidal_60"])
    options = {"x": X[::2], "y": [0, 25, 50, 75], "sides": "periodic", "breaking": False}
    regular = solve(bed, cw.Waves(10, 0.5, 35), **options)
    sea = solve(bed, one_component(0.5, 10, 35), **options)
    assert_allclose(sea.hm0, regular.wave_height, rtol=0.01)
    assert_allclose(sea.wave_angle, regular.wave_angle, atol=0.1)


def test_set_up_balances_the_radiation_stress():
    result = solve(BEACH, SEA, x=np.linspace(0, 380, 191), setup=True)
    push = -result.radiation_stress_xx.differentiate("x", edge_order=2) / (
        9.81 * (result.depth + result.setup)
    )
    assert_allclose(
        result.setup.differentiate("x", edge_order=2), push, atol=0.02 * push.max().item()
    )
    assert result.setup[0] < 0 < result.setup[-1]


@pytest.mark.parametrize("flume", [flume_data.boers, flume_data.mase_kirby])
def test_measured_heights_are_met_to_5_percent(flume, shared_data):
    shared_data("lab")
    bed, sea, x, hm0 = flume()
    assert snell.rms(solve(bed, sea, x=x).hm0 / hm0 - 1) < 0.05


def test_bad_input():
    with pytest.raises(cw.InputError, match="in only 8 m"):
        solve(BEACH, cw.Spectrum.jonswap(9, 12))
    with pytest.raises(cw.InputError, match="baldock"):
        solve(BEACH, SEA, dissipation="baldok")
    with pytest.warns(cw.ValidityWarning, match="already breaking"):
        solve(BEACH, cw.Spectrum.jonswap(6, 12))
