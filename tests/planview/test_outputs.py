"""What a result holds: fields, walls, berths, resonances, seas and the map."""

import numpy as np
import pytest
import xarray as xr

import coastwaves as cw
from validation.planview.helpers.cases import CASES, eta, level, options_of

BED = cw.Profile([0, 80], [9, 5])
STRUCTURES = [
    cw.Cylinder(30, -25, 6, name="pile"),
    cw.Polygon([(20, 10), (30, 10), (30, 20), (20, 20)], 0.5),
    cw.Breakwater([(80, 20), (60, 20)]),
    cw.Basin([(80, -10), (110, -10), (110, 10), (80, 10)]),
]
BERTHS = {"quay": [(95, -10), (110, -10), (110, 10), (95, 10)], "buoy": (50, 0)}


@pytest.fixture(scope="module")
def port():
    grid = {"x": np.arange(0, 121, 2.5), "y": np.arange(-40, 41, 2.5)}
    options = {"structures": STRUCTURES, "wall": 1.0, "berths": BERTHS}
    return cw.solve(BED, cw.Waves(9.0, 0.5, 15), "mse_2d", **grid, **options)


def test_fields_are_finite_on_walls_and_nan_on_land(port):
    wet = [(20, 15), (30, 20), (110, 10), (80, -30), (80, 0), (70, 20), (60, 20), (100, 0)]
    for name in ("wave_height", "amplification", "phase", "wave_angle"):
        assert all(np.isfinite(port[name].sel(x=x, y=y)) for x, y in wet)
        assert all(np.isnan(port[name].sel(x=x, y=y)) for x, y in [(25, 15), (30, -25), (90, 30)])
        assert (np.isfinite(port[name]) == (port.depth > 0)).all()
    assert port.amplification.max() < 10


def test_berths_summarise_the_field(port):
    quay = port.amplification.sel(x=slice(95, 110), y=slice(-10, 10))
    mean = quay.integrate(["x", "y"]) / 300
    assert port.berth_mean.sel(berth="quay") == pytest.approx(mean.item(), rel=0.02)
    assert port.berth_max.sel(berth="quay") == pytest.approx(quay.max().item(), rel=0.01)
    buoy = port.amplification.sel(x=50, y=0).item()
    assert port.berth_max.sel(berth="buoy") == pytest.approx(buoy, abs=1e-4)


def test_each_structure_has_a_force_and_runup(port):
    assert list(port.structure.values) == ["pile", "Polygon 1", "Breakwater 2", "Basin 3"]
    assert set(port.wall_structure.values) == set(port.structure.values)
    assert (np.hypot(port.force_x, port.force_y) > 1e4).all()
    assert port.force_x.sel(structure="Breakwater 2") < 1e-6


def test_a_result_survives_a_file(port, tmp_path):
    cw.save(port, tmp_path / "port.nc")
    xr.testing.assert_identical(cw.load(tmp_path / "port.nc"), port)


def test_the_map_shows_outlines_berths_and_contours(port):
    ax = cw.plot.agitation(port).axes[0]
    assert len(ax.patches) == 2
    assert {"quay", "buoy", "6 m"} <= {text.get_text() for text in ax.texts}
    with pytest.raises(cw.InputError, match="in plan"):
        cw.plot.agitation(port.isel(y=0))


def test_the_direction_follows_snell():
    bed, x = cw.Profile([0, 600], [12, 3]), np.array([100, 300, 700])
    result = cw.solve(bed, cw.Waves(6.0, angle=40), "mse_2d", x=x)
    sine = np.sin(np.radians(40)) * cw.wavenumber(6.0, 12) / cw.wavenumber(6.0, bed.depth_at(x))
    np.testing.assert_allclose(result.wave_angle, np.degrees(np.arcsin(sine)), atol=0.3)


def test_a_scan_finds_the_first_mode_of_a_narrow_harbour():
    case = CASES["rectangular harbour, kl = 1.32"]
    bed, options = level(0.2572), options_of(case) | {"points": [(0.3111, 0)]}
    scan = cw.resonances(bed, cw.Waves([0.8, 1.0, 1.3, 1.6]), **options)
    (period,), (peak,) = scan.resonant_period.values, scan.resonant_amplification.values
    assert cw.wavenumber(period, 0.2572) * 0.3111 == pytest.approx(1.32, abs=0.02)
    beside = cw.solve(bed, cw.Waves(period * np.array([0.999, 1.001])), "mse_2d", **options)
    assert peak >= scan.response.max() > beside.amplification.max() > 16


def test_a_sea_is_the_sum_of_its_components():
    sea = cw.Spectrum.jonswap(2.0, 9.0, angle=10, spread=20, frequencies=5, directions=3)
    options = {"points": [(10, 0), (45, -25), (30, -25)], "structures": STRUCTURES[:1]}
    options["berths"] = {"buoy": (10, 0)}
    result = cw.solve(BED, sea, "mse_2d", **options)
    regular = cw.solve(BED, cw.Waves(1 / sea.frequency, 1.0, sea.angle), "mse_2d", **options)
    variance = np.einsum("fa,fap->p", sea.variance, np.abs(eta(regular)) ** 2)
    np.testing.assert_allclose(result.hm0, 4 * np.sqrt(variance), rtol=1e-6)
    assert np.isnan(result.hm0[2])
