"""Each wavemaker makes the wave that was asked for, and the absorber takes it away."""

import numpy as np
import pytest

import coastwaves as cw
from validation.tank.helpers.cases import absorber_reflection

FLUME, PERIOD = cw.Profile([0, 4], [0.5, 0.5]), 1.4
GAUGES = [2.0, 2.3, 2.75]


@pytest.mark.parametrize("kh", [0.5, 3.0])
def test_the_absorber_reflects_under_two_percent(kh):
    assert absorber_reflection(kh) < 0.02


@pytest.mark.parametrize(
    ("maker", "origin", "phase"),
    [
        (cw.tank.SinePaddle(0.004, PERIOD, 0.7), 0.0, 0.7),
        (cw.tank.SinePaddle(0.004, PERIOD, motion="flap"), 0.0, 0.0),
        (cw.tank.Sources(0.5, 0.004, PERIOD), 0.5, 0.0),
        (cw.tank.StreamFunctionWave(0.004, 0.5, PERIOD, crest=0.3), 0.3, 0.0),
    ],
    ids=["piston", "flap", "sources", "inflow"],
)
def test_regular_waves_have_their_height_and_phase(maker, origin, phase):
    result = cw.tank.run(FLUME, 10 * PERIOD, wavemaker=maker, absorber=True, gauges=GAUGES)
    steady = result.elevation.sel(time=slice(9 * PERIOD, None))
    angle = cw.wavenumber(PERIOD, 0.5) * (steady.gauge - origin) - 2 * np.pi * steady.time / PERIOD
    assert abs(steady - 0.002 * np.cos(angle + phase)).max() < 0.03 * 0.002


def test_sources_make_a_solitary_wave():
    maker, bed = cw.tank.Sources(2.0, 0.05), cw.Profile([0, 16], [1, 1])
    result = cw.tank.run(bed, 50.0, wavemaker=maker, absorber=True, gauges=[14.0], gravity=1.0)
    assert result.elevation.max() == pytest.approx(0.05, rel=0.01)


def test_a_noisy_record_of_a_paddle_makes_its_wave_again():
    bed, options = cw.Profile([0, 12], [1, 1]), {"gauges": [8.0], "gravity": 1.0, "interval": 0.1}
    first = cw.tank.run(bed, 22.0, wavemaker=cw.tank.SolitaryPiston(0.15), **options)
    noise = np.random.default_rng(0).normal(0, 1e-4, first.time.size)
    record = cw.tank.RecordedPaddle(first.time + 100, first.paddle_position + 3 + noise)
    again = cw.tank.run(bed, 22.0, wavemaker=record, **options)
    np.testing.assert_allclose(again.elevation, first.elevation, atol=0.01 * 0.15)


def test_a_spectrum_and_a_seed_fix_the_sea():
    sea = cw.Spectrum.jonswap(0.01, 1.6)
    one, same, other = (cw.tank.SpectrumPaddle(sea, seed).sines for seed in (1, 1, 2))
    assert one == same
    assert one.phase != other.phase
    assert np.sqrt(2 * np.sum(np.square(one.height))) == pytest.approx(sea.hm0)


def test_a_low_sea_is_the_sum_of_its_waves():
    f = np.linspace(0.4, 0.9, 11)
    maker = cw.tank.SpectrumPaddle(cw.Spectrum(f, np.full(11, 1e-7)), seed=3, components=16)
    result = cw.tank.run(FLUME, 16.0, wavemaker=maker, absorber=True, gauges=[1.5])
    ours, sines = result.elevation.sel(time=slice(11, None))[:, 0], maker.sines
    period = np.array(sines.period)
    angle = cw.wavenumber(period, 0.5) * 1.5 + sines.phase - np.outer(ours.time, 2 * np.pi / period)
    exact = np.cos(angle) @ sines.height / 2
    assert np.std(ours - exact) < 0.03 * np.std(exact)
