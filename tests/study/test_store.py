import functools
import pickle
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr

import coastwaves as cw
from coastwaves.core import version
from coastwaves.core.sampling import Sampling
from coastwaves.study.execution import store
from coastwaves.study.execution.digests import Digests
from coastwaves.study.execution.parallel import run_cases
from tests.study.jobs import case_of, ramp

BASE = ramp(1.0)
SPIKE = 0.0


def digest(value):
    return Digests().of(value)


def file_name(case):
    return store._names(case, [b"release"], Digests())[0]


def plan(function, **more):
    return cw.Bathymetry.from_function(function, (0, 1), (0, 1), **more)


def test_every_input_changes_the_digest():
    long = np.linspace(0, 1, 5000)
    nudged = long + 1e-12 * (np.arange(5000) == 2500)
    changes = [
        *({"bed": cw.Profile(long, 2 - depth)} for depth in (long, nudged)),
        *({"bed": cw.Profile.from_function(lambda x, a=a: 1 + a * x**2, 0, 1)} for a in (1, 1.001)),
        *({"bed": plan(lambda x, y, a=a: 1 + a * x)} for a in (1, 2)),
        {"bed": plan(lambda x, y, a=1: 1 + a * x, background=BASE.problem.bed)},
        *(
            {"waves": replace(BASE.problem.waves, **{name: value})}
            for name, value in {"height": 2, "angle": 1, "gravity": 9.8, "deep_water": True}.items()
        ),
        *({"waves": cw.Waves(period)} for period in (2.0, [2.0], [2.0, 1.5])),
        *({"waves": cw.Spectrum.jonswap(1, 8, gamma=gamma)} for gamma in (2, 3)),
        {"model": "mq_refraction"},
        *({"where": Sampling(**at)} for at in ({}, {"x": [0.1], "y": [0]}, {"points": [0.1, 0]})),
        *({"keywords": {name: 1.0}} for name in ("wall", "tolerance")),
        *({"keywords": {"structures": [cw.Cylinder(0, 0, 1, K)]}} for K in (1, 0.5)),
        {},
    ]
    base = {name: getattr(BASE.problem, name) for name in ("bed", "waves", "where")}
    base |= {"model": "mse_2d", "keywords": {}}
    assert len({file_name(case_of(**base | change)) for change in changes}) == len(changes)


def test_a_change_in_a_beds_function_between_its_samples_is_seen(monkeypatch):
    def spiked(x, y, height=0.0):
        return 1 + (SPIKE + height) * (abs(x - 0.503) < 1e-4)

    first = plan(spiked)
    before = digest(first)
    assert digest(plan(spiked)) == before
    partials = [digest(plan(functools.partial(spiked, height=h))) for h in (0.1, 0.2)]
    monkeypatch.setitem(globals(), "SPIKE", 0.5)
    assert (plan(spiked).depth == first.depth).all()
    assert len({before, digest(plan(spiked)), *partials}) == 4


def test_use_pickling_and_the_order_of_options_do_not_change_the_digest():
    case, bed = ramp(1.0, wall=0.5, tolerance=1e-5), plan(lambda x, y: 1 + x)
    before = file_name(case), digest(bed)
    case.run(), bed.slope_at(0.5, 0.5, smoothing=0.1)
    for one, its_bed in ((case, bed), pickle.loads(pickle.dumps((case, bed)))):
        assert (file_name(one), digest(its_bed)) == before
    assert file_name(ramp(1.0, tolerance=1e-5, wall=0.5)) == before[0]


def test_a_stored_sweep_is_served_whole_and_never_stale(tmp_path, monkeypatch):
    def run(depth):
        def bed(length):
            return cw.Profile.from_function(lambda x: 1 - depth * x / length, 0, length)

        return cw.sweep(bed, cw.Waves(2.0), ["mse"], length=[1, 2], store=tmp_path)

    first = run(0.5)
    files = {file: file.stat().st_mtime_ns for file in tmp_path.iterdir()}
    xr.testing.assert_identical(run(0.5), first)
    assert {file: file.stat().st_mtime_ns for file in tmp_path.iterdir()} == files
    assert (run(0.6).reflection != first.reflection).all()
    monkeypatch.setattr(version, "__version__", "99")
    run(0.5)
    monkeypatch.setattr(store, "source_digest", lambda: b"edited")
    run(0.5)
    assert len(list(tmp_path.iterdir())) == 8


def test_damaged_files_are_solved_again_and_failures_are_not_kept(tmp_path):
    first, _ = run_cases([BASE, ramp(1, trial_functions=2)], store=tmp_path)
    first = first.dataset()
    (file,) = tmp_path.iterdir()
    file.write_bytes(file.read_bytes()[:500])
    xr.testing.assert_identical(run_cases([BASE], store=tmp_path)[0].dataset(), first)
    xr.testing.assert_identical(cw.load(file), first)


def test_a_theory_is_never_kept_so_an_edit_of_it_is_seen(tmp_path):
    for R in (0.1, 0.2):
        models = ["mse", cw.Theory("mine", lambda *_, R=R: R)]
        with pytest.warns(UserWarning, match="1 of 2 cases hold a Theory"):
            result = cw.compare(cw.beds.booij(2), cw.Waves(2), models, store=tmp_path)
        assert result.reflection.sel(model="mine") == R
    assert len(list(tmp_path.iterdir())) == 1


def test_a_full_disk_costs_the_store_but_not_the_results(tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(xr.Dataset, "to_netcdf", refuse)
    with pytest.warns(UserWarning, match="No space left"):
        results = run_cases([BASE, ramp(2)], executor="serial", store=tmp_path)
    assert all("reflection" in result.variables for result in results)


def test_a_store_that_is_a_file_is_refused(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(cw.InputError, match="cannot be made a folder"):
        run_cases([BASE], store=tmp_path / "taken")
