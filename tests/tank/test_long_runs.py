"""Checkpoints, restarts, and runs that end early."""

import json
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import coastwaves as cw
from coastwaves.tank.potential import stepping

BEACH, FLUME = cw.Profile([0, 6, 10], [1, 1, -1]), cw.Profile([0, 6], [1, 1])
PISTON = {"wavemaker": cw.tank.SolitaryPiston(0.15, 0.02), "gauges": [4.0], "gravity": 1.0}
SEA = cw.Spectrum(np.linspace(0.08, 0.16, 5), np.full(5, 1e-3), gravity=1.0)
CASES = {
    "beach": (BEACH, PISTON | {"probes": [(3.0, -0.5)]}),
    "taylor": (FLUME, PISTON | {"scheme": "taylor"}),
    "sea": (FLUME, {"wavemaker": cw.tank.SpectrumPaddle(SEA, 7), "absorber": True}),
    "periodic": (
        FLUME,
        {
            "initial": cw.tank.StreamFunctionWave(0.2, 1.0, length=6.0, gravity=1.0),
            "periodic": True,
        },
    ),
}


def at_call(monkeypatch, owner, name, number, action):
    """Do `action` to the result of the `number`th call of a function."""
    original, calls = getattr(owner, name), []

    def wrapped(*arguments):
        calls.append(None)
        result = original(*arguments)
        return action(result) if len(calls) == number else result

    monkeypatch.setattr(owner, name, wrapped)


@pytest.fixture(scope="module")
def unbroken():
    return cw.tank.run(BEACH, 14.0, **PISTON)


@pytest.mark.parametrize("name", CASES)
def test_ctrl_c_returns_the_run_so_far_and_a_restart_equals_the_unbroken_run(
    name, tmp_path, monkeypatch
):
    (bed, options), path = CASES[name], tmp_path / "run.npz"
    whole = cw.tank.run(bed, 14.0, **options)
    ctrl_c = lambda _: signal.raise_signal(signal.SIGINT)  # noqa: E731
    at_call(monkeypatch, stepping, "filtered", 2 * whole.steps // 3, ctrl_c)
    with pytest.warns(cw.ValidityWarning, match="interrupted"):
        part = cw.tank.run(bed, 14.0, checkpoint=path, **options)
    assert part.stop_reason == "interrupted"
    assert 5 < part.time[-1] < 13
    np.testing.assert_allclose(part.energy[:-1], whole.energy[: part.time.size - 1], atol=1e-5)
    resumed = cw.tank.resume(path)
    assert resumed.stop_reason == "finished"
    xr.testing.assert_equal(resumed, whole)


def test_a_finished_run_goes_on_to_a_later_end(tmp_path, unbroken):
    cw.tank.run(BEACH, 7.0, checkpoint=tmp_path / "run.npz", snapshots=51, **PISTON)
    xr.testing.assert_allclose(cw.tank.resume(tmp_path / "run.npz", 14.0), unbroken, atol=1e-13)


def test_a_crash_leaves_the_last_checkpoint_whole(tmp_path, monkeypatch, unbroken):
    def crash(file, **_):
        if saves.pop():
            return savez(file, **_)
        file.write(b"half a file")
        raise SystemExit

    savez, saves = np.savez, [False, True, True]
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(np, "savez", crash)
        cw.tank.run(BEACH, 14.0, checkpoint=tmp_path / "run.npz", checkpoint_interval=0, **PISTON)
    assert [path.name for path in tmp_path.iterdir()] == ["run.npz"]
    xr.testing.assert_identical(cw.tank.resume(tmp_path / "run.npz"), unbroken)


def test_a_stored_checkpoint_of_format_1_resumes(tmp_path, unbroken):
    """It holds the run of `unbroken`, with three snapshots, up to t = 7."""
    stored = shutil.copy(Path(__file__).with_name("checkpoint-format-1.npz"), tmp_path)
    resumed = cw.tank.resume(stored, 14.0)
    np.testing.assert_allclose(resumed.snapshot, [0, 3.5, 7, 10.5, 14])
    for name in ("runup", "elevation", "force", "energy"):
        np.testing.assert_allclose(resumed[name], unbroken[name], atol=2e-4)


def test_other_files_are_not_resumed(tmp_path):
    path = tmp_path / "run.npz"
    with pytest.raises(cw.InputError, match="does not exist"):
        cw.tank.resume(path)
    path.write_bytes(Path(__file__).with_name("checkpoint-format-1.npz").read_bytes()[:3000])
    with pytest.raises(cw.InputError, match="damaged"):
        cw.tank.resume(path)
    header = json.dumps({"format": 99, "coastwaves_version": "9.0"}).encode()
    np.savez(path, header=np.frombuffer(header, np.uint8))
    with pytest.raises(cw.InputError, match="upgrade"):
        cw.tank.resume(path)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda s: s.moved(0, np.nan, 0),
        lambda s: s.moved(0, 0, np.inf),
        lambda s: s.moved(0, 0, 2 * s.phi),
    ],
    ids=["position", "potential", "energy"],
)
def test_a_blown_up_run_is_no_success(spoil, monkeypatch, unbroken):
    at_call(monkeypatch, stepping, "filtered", 25, lambda pair: (spoil(pair[0]), pair[1]))
    with pytest.warns(cw.ValidityWarning, match="unstable"):
        result = cw.tank.run(BEACH, 14.0, **PISTON)
    assert (result.stop_reason, result.steps) == ("unstable", 24)
    assert all(np.isfinite(values).all() for values in result.data_vars.values())
    np.testing.assert_allclose(result.runup[:-1], unbroken.runup[: result.time.size - 1], atol=1e-4)


def test_water_over_the_crest_of_a_dike_stops_the_run():
    dike = cw.Profile([0, 6, 8.2, 9, 10], [1, 1, -0.1, -0.1, 0.5])
    with pytest.warns(cw.ValidityWarning, match="overtopped"):
        result = cw.tank.run(dike, 20.0, **PISTON)
    assert result.stop_reason == "overtopped"
    assert result.runup[-1] == pytest.approx(0.1, abs=0.03)


def test_the_bar_shows_progress_on_standard_error(capsys):
    cw.tank.run(BEACH, 1.0, progress=True, **PISTON)
    shown = capsys.readouterr()
    assert "tank" in shown.err
    assert not shown.out


def test_a_result_round_trips(tmp_path, unbroken):
    cw.save(unbroken, tmp_path / "run.nc")
    xr.testing.assert_identical(cw.load(tmp_path / "run.nc"), unbroken)
    assert all({"units", "long_name"} <= set(v.attrs) for v in unbroken.data_vars.values())
