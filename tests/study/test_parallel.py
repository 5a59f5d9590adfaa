import multiprocessing
import os
import shutil
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import coastwaves as cw
from coastwaves.core.sampling import Sampling
from coastwaves.study.execution import cores, parallel
from coastwaves.study.execution.parallel import run_cases
from coastwaves.study.models import MODELS
from tests.study.jobs import Doomed, Flume, Nap, case_of, ramp

ROOT = Path(__file__).parents[2]
CASES = [ramp(0.5 + 0.25 * i) for i in range(8)]
linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")


@pytest.fixture(scope="module")
def serial():
    return run_cases(CASES, executor="serial")


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(cores, "core_count", lambda: 2)


def dataset(result):
    return result if isinstance(result, xr.Dataset) else result.quiet_dataset()


def assert_same(results, expected):
    for result, other in zip(results, expected, strict=True):
        xr.testing.assert_identical(dataset(result), dataset(other))


def script(tmp_path, text, **environment):
    (tmp_path / "script.py").write_text(textwrap.dedent(text))
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    command = [sys.executable, "script.py"]
    return subprocess.run(
        command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=240
    )


def forked_pool():
    return ProcessPoolExecutor(2, multiprocessing.get_context("fork"))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize(
    "pool", [lambda: ThreadPoolExecutor(4), pytest.param(forked_pool, marks=linux)]
)
def test_an_executor_gives_the_serial_answers_in_order_and_stays_open(pool, serial):
    with pool() as executor:
        failed, *results = run_cases([ramp(1, trial_functions=2), *CASES], executor=executor)
        assert executor.submit(abs, -1).result() == 1
    assert isinstance(failed, cw.InputError) and failed.subject == "trial_functions"
    assert_same(results, serial)


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_every_family_is_safe_in_threads_after_a_fork_and_in_a_store(tmp_path):
    shoal = cw.Bathymetry.from_function(
        lambda x, y: 1 - 0.2 * np.exp(-(x**2) - y**2), x=(-3, 3), y=(-3, 3)
    )
    ridge, pile = cw.Profile([0, 1, 2], [0.5, 0.45, 0.5]), {"structures": [cw.Cylinder(0, 1, 0.3)]}
    waves, where = cw.Waves(3.0, 0.002), Sampling([0.5])
    cases = [
        case_of(ridge, waves, row.name, where, {})
        for row in MODELS.values()
        if "sea" in row.accepts
    ]
    cases += [Flume(1.0)]
    cases += [case_of(shoal, waves, "mse_2d", where, pile | {"tolerance": 0.05})]
    cases += [case_of(shoal, cw.Spectrum.jonswap(0.1, 3), "mq_refraction", where, {"nodes": 400})]
    twice = [case for case in cases for _ in range(2)]
    with ThreadPoolExecutor(4) as pool:
        threaded = run_cases(twice, executor=pool)
    expected = [case.run() for case in cases]
    assert_same(threaded[::2] + threaded[1::2], 2 * expected)
    if sys.platform == "linux":
        with forked_pool() as pool:
            assert_same(run_cases(cases, executor=pool, store=tmp_path), expected)
        assert_same(run_cases(cases, executor=pool, store=tmp_path), expected)  # the pool is shut


@pytest.mark.parametrize("model", ["shallow_water", "eckart", "mse", "mmse"])
def test_a_sweep_solved_in_one_batch_equals_one_solved_case_by_case(model, tmp_path):
    waves = cw.Waves([1.5, 4.0], angle=20)
    run = partial(cw.sweep, cw.beds.booij, waves, model, length=[0.1, 0.5, 2, 6])
    with ThreadPoolExecutor(2) as pool:
        assert_same([run(executor=pool), run(store=tmp_path)], 2 * [run(executor="serial")])


def test_quick_cases_stay_in_the_callers_thread(two_cores, monkeypatch):
    monkeypatch.setattr(cores, "SLOW_JOB", 60)
    monkeypatch.setattr(cores, "WORTH_FORKING", 60)
    places = {(ds.attrs["process"], ds.attrs["thread"]) for ds in run_cases([Nap(0)] * 20)}
    assert places == {(os.getpid(), threading.get_ident())}


def test_slow_cases_share_threads_where_forking_is_unsafe(two_cores, monkeypatch):
    monkeypatch.setattr(cores, "_may_fork", lambda: False)
    before = threading.active_count()
    results = run_cases([Nap(0.15)] * 6)
    assert {ds.attrs["process"] for ds in results} == {os.getpid()}
    assert len({ds.attrs["thread"] for ds in results}) == 2
    assert threading.active_count() <= before


@linux
def test_a_script_without_a_main_guard_forks_and_outlives_a_killed_child(tmp_path):
    done = script(
        tmp_path,
        """
        import multiprocessing, os
        from coastwaves.study.execution import cores
        from coastwaves.study.execution.parallel import run_cases
        from tests.study.jobs import Nap

        print("started")
        cores.core_count = lambda: 2
        for fatal in (False, True):
            results = run_cases([Nap(0.03, os.getpid(), fatal and i == 14) for i in range(24)])
            places = [ds.attrs["process"] for ds in results]
            print(len(set(places)), places[14] == os.getpid(), multiprocessing.active_children())
        """,
    )
    assert done.stdout.splitlines() == ["started", "3 False []", "3 True []"], done.stderr


@linux
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_broken_pool_gives_errors_that_say_how_to_go_on(serial):
    with forked_pool() as pool:
        (lost,) = run_cases([Nap(0, os.getpid(), fatal=True)], executor=pool)
        (later,) = run_cases(CASES[:1], executor=pool)
    assert all(isinstance(e, cw.SolverError) and "store=" in str(e) for e in (lost, later))


def test_a_worker_with_another_release_is_refused():
    assert "same release" in str(parallel._attempt_as("0.0.0", CASES[0]))


@pytest.mark.parametrize("executor", ["threads", 4, ThreadPoolExecutor])
def test_a_mistaken_executor_is_named(executor):
    with pytest.raises(cw.InputError, match="executor is"):
        run_cases(CASES, executor=executor)


def test_a_dask_cluster_that_loses_a_worker_gives_the_serial_answers(serial, tmp_path):
    distributed = pytest.importorskip("distributed")
    from click.testing import CliRunner

    from coastwaves.cli.run import command

    cases = [*CASES[:4], Doomed(CASES[4], str(tmp_path / "killed")), *CASES[5:]]
    with (
        distributed.SpecCluster(
            scheduler={
                "cls": distributed.Scheduler,
                "options": {"host": "127.0.0.1", "port": 0, "dashboard_address": "127.0.0.1:0"},
            },
            workers={
                name: {"cls": distributed.Nanny, "options": {"host": "127.0.0.1", "nthreads": 1}}
                for name in "ab"
            },
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        client.wait_for_workers(2)
        workers = set(client.run(os.getpid).values())
        case = tmp_path / "case.toml"
        case.write_text(
            'model = "mse"\nbed.kind = "booij"\nwaves.period = 2\nsweep.length = [1.0, 2.0]'
        )
        options = ["--scheduler", cluster.scheduler_address, "--out", str(tmp_path / "r.nc")]
        with distributed.get_task_stream(client) as tasks:
            assert CliRunner().invoke(command, [str(case), *options]).exit_code == 0
        assert len(tasks.data) == 2
        assert_same(run_cases(cases, executor=client, store=tmp_path / "store"), serial)
        assert int((tmp_path / "killed").read_text()) in workers
    xr.testing.assert_identical(cw.load(tmp_path / "r.nc"), cw.run_case(case, executor="serial"))


@pytest.mark.skipif(os.name != "posix", reason="needs permission bits")
def test_a_read_only_install_with_no_writable_home_solves(tmp_path):
    install = tmp_path / "install"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "coastwaves", install / "coastwaves", ignore=ignore)
    # Files where the caches' folders belong stop root too, who ignores permissions.
    folders = [path for path in (install / "coastwaves").glob("**") if path.is_dir()]
    for path in [tmp_path / "home", *(folder / "__pycache__" for folder in folders)]:
        path.touch()
    before = sorted(install.rglob("*"))
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "home"))
    try:
        for folder in folders:
            folder.chmod(0o555)
        done = script(
            tmp_path,
            """
            import coastwaves as cw
            print(cw.__file__)
            print(cw.solve(cw.beds.booij(0.5), cw.Waves(2.0), "mse").reflection.item())
            """,
            PYTHONPATH=str(install),
            **nowhere,
        )
    finally:
        for folder in folders:
            folder.chmod(0o755)
    assert done.returncode == 0, done.stderr
    file, reflection = done.stdout.splitlines()
    assert file.startswith(str(install)) and sorted(install.rglob("*")) == before
    expected = cw.solve(cw.beds.booij(0.5), cw.Waves(2.0), "mse").reflection.item()
    assert float(reflection) == pytest.approx(expected, abs=1e-12)


@linux
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_finished_cases_survive_a_kill_and_a_rerun_does_the_rest(serial, tmp_path, monkeypatch):
    cases = [*CASES[:5], Doomed(CASES[5], str(tmp_path / "killed")), *CASES[6:]]
    running = {"executor": "serial", "store": tmp_path / "store"}
    first = multiprocessing.get_context("fork").Process(None, run_cases, None, [cases], running)
    first.start()
    first.join(120)
    assert first.exitcode == -9
    solved, run = [], type(CASES[0]).run
    monkeypatch.setattr(
        type(CASES[0]), "run", lambda case, hook: solved.append(case) or run(case, hook)
    )
    assert_same(run_cases(CASES, **running), serial)
    assert solved == CASES[5:]
