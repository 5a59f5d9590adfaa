"""Theories of a profile."""

from functools import partial

import numpy as np
from scipy.optimize import newton

import coastwaves as cw
from coastwaves.scattering.laplace import sides
from validation.harness import MissingData, measured
from validation.speed.harness import Ratio, best_time, in_turns, loosest, peak_memory, tenfold
from validation.speed.helpers import profile_peers as peers
from validation.speed.helpers.profile_loops import loops

RAMPS = [0.4, 1.0, 2.0, 4.0, 6.0]


def coefficients(result):
    return np.stack(
        [cw.as_complex(result, n).values.ravel() for n in ("reflection", "transmission")], 1
    )


def race(name, peer_name, ours, peer, peer_settings, error, target):
    """Each side runs at its own loosest setting that reaches `error` in R and T."""
    truth = coefficients(ours(error / 300))
    tolerances = [error * factor for factor in (100, 30, 10, 3, 1)]
    tolerance, our_gap = loosest(lambda t: coefficients(ours(t)), tolerances, truth, error)
    setting, peer_gap = loosest(peer, peer_settings, truth, error)
    our_time, peer_time = in_turns(lambda: ours(tolerance), lambda: peer(setting))
    memory, asked = peak_memory(lambda: ours(tolerance)) / 1e6, best_time(lambda: ours(error), 9)[0]
    detail = (
        f"{our_time * 1e3:.3g} ms and {memory:.2g} MB, error {our_gap:.1e} at tolerance "
        f"{tolerance:.0e} ({asked * 1e3:.3g} ms at tolerance {error:.0e}); "
        f"peer {peer_time * 1e3:.0f} ms, error {peer_gap:.1e}"
    )
    return Ratio(
        name, f"times faster than {peer_name}", peer_time / our_time, target, detail=detail
    )


def wavenumbers():
    random = np.random.default_rng(0)
    period, depth = random.uniform(2, 20, 1_000_000), random.uniform(0.5, 200, 1_000_000)

    def peer():
        y = (2 * np.pi / period) ** 2 / 9.81 * depth

        def slope(kh):
            t = np.tanh(kh)
            return t + kh * (1 - t * t)

        return (
            newton(lambda kh: kh * np.tanh(kh) - y, y / np.sqrt(np.tanh(y)), slope, tol=1e-8)
            / depth
        )

    (ours, k), (theirs, k_peer) = (
        best_time(lambda: cw.wavenumber(period, depth), 5),
        best_time(peer),
    )
    detail = f"{ours * 1e3:.0f} ms; they agree to {np.abs(k / k_peer - 1).max():.0e}"
    return Ratio(
        "A million wavenumbers", "times faster than newton", theirs / ours, 2, detail=detail
    )


def mild_slope():
    solve = partial(cw.solve, model="mse", matching="classical")
    ode = partial(
        race,
        peer_name="solve_ivp",
        peer_settings=[10 ** (-n / 2) for n in range(6, 22)],
        error=1e-6,
    )
    ramp, periods, lengths = cw.beds.booij(2.0), np.linspace(1, 10, 500), np.linspace(0.1, 6, 119)
    yield ode(
        "mse, 500 periods on the 2 m ramp",
        ours=lambda t: solve(ramp, cw.Waves(periods), tolerance=t),
        peer=lambda t: np.array([peers.mild_slope([0, 2], [0.6, 0.2], T, t) for T in periods]),
        target=100,
    )
    yield ode(
        "sweep of mse over 119 ramp lengths",
        ours=lambda t: cw.sweep(
            cw.beds.booij,
            cw.Waves(2.0),
            "mse",
            length=lengths,
            matching="classical",
            tolerance=t,
            executor="serial",
        ),
        peer=lambda t: np.array([peers.mild_slope([0, L], [0.6, 0.2], 2.0, t) for L in lengths]),
        target=10,
    )
    try:
        survey = cw.read_profile(measured("field/egmond-profile/prof1018.txt"))
    except MissingData:
        return
    end = np.argmax(survey.depth < 1)
    x, depth = survey.x[:end], survey.depth[:end]
    yield ode(
        "mse, the Egmond profile to 1 m depth",
        ours=lambda t: solve(cw.Profile(x, depth), cw.Waves(8.0), tolerance=t),
        peer=lambda t: np.array([peers.mild_slope(x.tolist(), depth.tolist(), 8.0, t)]),
        target=300,
    )


def full_linear():
    fem = partial(race, peer_name="scikit-fem", peer_settings=range(2, 30), error=1e-4)
    periods = np.linspace(1.5, 6, 100)

    def afresh(call, *given, **options):
        sides._projected.cache_clear()  # or each run would inherit the ends of the one before
        return call(*given, "full_linear", **options)

    yield fem(
        "full_linear, ramps of 0.4 to 6 m",
        ours=lambda t: afresh(
            cw.sweep, cw.beds.booij, cw.Waves(2.0), length=RAMPS, tolerance=t, executor="serial"
        ),
        peer=lambda n: np.array([peers.laplace(length, 2.0, n) for length in RAMPS]),
        target=10,
    )
    yield fem(
        "full_linear, 100 periods on the 1 m ramp",
        ours=lambda t: afresh(cw.solve, cw.beds.booij(1.0), cw.Waves(periods), tolerance=t),
        peer=lambda n: np.array([peers.laplace(1.0, period, n) for period in periods]),
        target=50,
    )


def growth():
    """A survey ten times as long, at the same spacing and roughness."""
    for model in ("mmse", "coupled_mode", "full_linear"):
        jobs = []
        for count in (1000, 10_000):
            x = 2.0 * np.arange(count)
            depth = 8 + np.sin(x / 150) + 0.003 * np.random.default_rng(0).standard_normal(count)
            jobs.append(partial(cw.solve, cw.Profile(x, depth), cw.Waves(8.0), model))
        (time, more_time), (memory, more_memory) = tenfold(*jobs), map(peak_memory, jobs)
        detail = f"{more_time:.2g} s and {more_memory / 1e6:.3g} MB, "
        detail += f"{more_memory / memory:.1f} times the memory"
        yield Ratio(
            f"{model}, 10,000 points against 1,000",
            "times as long",
            more_time / time,
            detail=detail,
        )


def run() -> list[Ratio]:
    return [wavenumbers(), *mild_slope(), *full_linear(), *growth(), *loops()]
