"""The figures of a run."""

import numpy as np
import pytest
from PIL import Image

import coastwaves as cw


@pytest.fixture(scope="module")
def result():
    bed, wave = cw.Profile([0, 12, 16], [1, 1, -1]), cw.tank.SolitaryWave(0.2, 1.0, 6.0)
    return cw.tank.run(bed, 3.0, initial=wave, gauges=[8.0, 11.0], snapshots=3)


def test_figures_draw_the_result(result):
    panels = cw.plot.gauges(result).axes
    np.testing.assert_array_equal(panels[1].lines[0].get_ydata(), result.elevation[:, 1])
    assert cw.plot.runup(result).axes[0].lines[-1].get_ydata() == float(result.runup.max())
    surface = cw.plot.surfaces(result, times=[1.4]).axes[0].lines[0]
    np.testing.assert_array_equal(surface.get_ydata(), result.surface_z[1])
    with pytest.raises(cw.InputError, match="gauges="):
        cw.plot.gauges(result.drop_vars("elevation"))


def test_the_animation_has_a_frame_per_snapshot(result, tmp_path):
    cw.plot.animate_tank(result).save(tmp_path / "tank.gif", writer="pillow", dpi=30)
    with Image.open(tmp_path / "tank.gif") as film:
        assert film.n_frames == 3
