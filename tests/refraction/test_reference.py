import numpy as np
import pytest

import coastwaves as cw
from validation.harness import reference
from validation.refraction.helpers import ray_tracing, snell
from validation.refraction.helpers.cases import CASES, bed_of, errors, scattered, solved, waves_of


def assert_within(case, result, tolerance):
    found = errors(case, result)
    assert found.pop("flags") == 0
    for name, error in found.items():
        assert error <= tolerance.get(name, 0), name


@pytest.mark.parametrize("name", CASES)
def test_reference_case(name):
    case = CASES[name]
    result = solved(case)
    assert_within(case, result, case["tolerance"])
    if caustic := case.get("first_caustic"):
        across = np.abs(float(result.first_caustic_y) - np.array(caustic["y"])).min()
        assert np.hypot(result.first_caustic - caustic["x"], across) < caustic["tolerance_m"]
    else:
        assert np.isnan(result.first_caustic)
    for onset in case.get("events", [])[:1]:
        found = [float(result[f"breaker_{key}"]) for key in ("x", "depth", "height")]
        assert found == pytest.approx([onset["x"], onset["depth"], onset["height"]], abs=1e-4)


@pytest.mark.parametrize("name", ["barred_beach_reforming", "noda_channel_60", "rotated_plane"])
def test_reference_case_on_scattered_nodes(name):
    case = CASES[name]
    nodes = scattered(25_000, case["bed"]["x"], case["bed"].get("y", (0, 50)))
    tolerance = case.get("tolerance_on_scattered_nodes", case["tolerance"])
    assert_within(case, solved(case, nodes=nodes), tolerance)


@pytest.mark.parametrize("positions", [False, True])
def test_the_march_is_of_second_order(positions):
    case, points = CASES["noda_sinusoidal_60"], scattered(300, (0, 440), (0, 100), seed=1)
    exact, counts, found = ray_tracing.exact(points), np.array([1000, 4000, 16000]), []
    for count in counts:
        nodes = scattered(count, (0, 470), (0, 100)) if positions else count
        result = cw.solve(
            bed_of(case),
            waves_of(case),
            "mq_refraction",
            points=points,
            nodes=nodes,
            sides="periodic",
        )
        found.append(snell.rms(result.wave_angle - exact))
    assert 1.7 < -2 * np.polyfit(np.log(counts), np.log(found), 1)[0] < 2.6
    assert found[-1] < 0.01


@pytest.mark.parametrize("nodes", [100, scattered(100, (0, 90), (0, 90), seed=0)])
def test_the_global_method_on_the_thesis_beach(nodes):
    case = CASES["thesis_plane_edge_values"]
    result = solved(case, method="global", nodes=nodes, shape_parameter=90)
    assert_within(case, result, case["tolerance"] | {"angle_deg": 0.15})
    assert not result.attrs["warnings"]


def test_the_global_method_warns_when_conditioning_spoils_it():
    with pytest.warns(cw.ValidityWarning, match="condition number"):
        result = solved(CASES["thesis_plane_printed"], method="global", shape_parameter=3000)
    assert errors(CASES["thesis_plane_printed"], result)["angle_deg"] > 0.15


def test_the_global_method_does_not_depend_on_the_size_of_the_bed():
    def angles(scale):
        bed = cw.Profile([0, 90 * scale], [10 * scale, scale])
        waves, x = cw.Waves(10 * scale**0.5, scale, 35), np.linspace(0, 90 * scale, 10)
        return cw.solve(bed, waves, "mq_refraction", method="global", x=x).wave_angle.values

    assert angles(0.02) == pytest.approx(angles(50), abs=0.01)


def test_the_global_method_on_curved_contours():
    case = CASES["noda_sinusoidal_60"]
    assert errors(case, solved(case, method="global", nodes=400))["angle_deg"] < 1


@pytest.mark.parametrize("table", reference("refraction")["equation_1_28"])
def test_the_closed_form_of_the_thesis(table):
    heights = snell.dally(table["depth"], table["breaker_depth"], table["slope"])
    assert heights == pytest.approx(table["height"], abs=table["tolerance"]["height_m"])
