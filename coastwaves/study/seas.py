"""An irregular sea through a linear model: each component is solved, and the variances add."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from coastwaves.core.dispersion import progressive_root
from coastwaves.core.errors import InputError, NotApplicableError, SolverError
from coastwaves.core.lazy import load
from coastwaves.core.result import WAVE_DIMS, Report
from coastwaves.core.schema import VARIABLES
from coastwaves.core.schema.seas import FORCES, SIGNIFICANT
from coastwaves.core.waves.regular import Waves
from coastwaves.core.waves.spectrum import Spectrum
from coastwaves.study.execution.parallel import run_cases
from coastwaves.study.models import model_named
from coastwaves.study.solve import Case

_VALUES_AT_ONCE = 1_000_000  # field values in one solve, which bounds the memory of a sea
_COARSE = 0.05  # the band_error above which a result warns
_RATIOS = ("reflection", "transmission", "amplification")
_BY_HEIGHT = ("friction", "breaking", "amplitude_dispersion")  # options that make a model nonlinear


def solve_sea(case: Case) -> xr.Dataset:
    """The result of a case whose waves are a Spectrum."""
    model, sea = model_named(case.model), case.waves
    if model.sea_entry:
        return load(model.sea_entry)(case.bed, sea, case.where, **case.options)
    if not model.linear:
        raise NotApplicableError(
            f"{model.name} takes regular Waves. For an irregular sea use tank.run with "
            "wavemaker=tank.SpectrumPaddle(spectrum, seed)."
        )
    for name in _BY_HEIGHT:
        if np.any(case.options.get(name)):
            raise NotApplicableError(
                f"{name} depends on a wave's height, so the components of a sea cannot be added. "
                f"Leave {name} out, or give regular Waves; mq_refraction has a breaking sea."
            )
    if case.options.get("berths") is not None:
        return load("study.berths:sea_at_berths")(case, solve_sea)
    bands = _bands(case)
    sums = []
    for outcome in run_cases(bands):
        if isinstance(outcome, Exception):
            raise outcome
        sums.append(outcome)
    return _report(case, bands, sums)


@dataclass(frozen=True, eq=False)
class _Band:
    """Neighbouring frequencies of a sea, solved as regular waves of unit height.

    `weights` (rule, period, angle) are shares of the sea's variance under three rules of
    quadrature: the sea's own, then with every second frequency, and with every second angle.
    """

    case: Case
    rows: np.ndarray
    weights: np.ndarray
    is_later: bool

    @property
    def model(self) -> str:
        return self.case.model

    def run(self) -> xr.Dataset:
        """The weighted squares, summed over the band; R and T stay apart by period."""
        try:
            regular = self.case.run()
        except (InputError, SolverError) as error:
            if not self.is_later or isinstance(error, NotApplicableError):
                raise
            period = self.case.waves.period[-1]
            raise type(error)(
                f"{error} This arose at the sea's component of {1 / period:.3g} Hz ({period:.3g} "
                "s); a spectrum with lower frequencies= avoids it."
            ) from error
        # Points along a wall are placed by the wavelength, so no two bands share them.
        sums = regular.drop_dims([*WAVE_DIMS, "wall_point", "mode"], errors="ignore")
        for name in {*_RATIOS, *SIGNIFICANT}.intersection(map(str, regular.data_vars)):
            variable = regular.variables[name].transpose(*WAVE_DIMS, ...)
            square = variable.values**2
            if name == "transmission":
                square = square * self._travels_on()
            if variable.ndim == 2 and name in _RATIOS:
                sums[name] = ("rule", "row"), (self.weights * square).sum(axis=2)
            else:
                sums[name] = ("rule", *variable.dims[2:]), np.tensordot(self.weights, square, 2)
        errors = regular["error_estimate"].transpose(*WAVE_DIMS, ...).values
        errors = errors.reshape(*self.weights.shape[1:], -1).max(axis=2)
        sums["error_estimate"] = (), (self.weights[0] * errors**2).sum()
        return sums

    def _travels_on(self) -> np.ndarray:
        """False where deeper water turns a component back, so that its T belongs to no wave."""
        bed, waves = self.case.bed, self.case.waves
        profile = getattr(bed, "background", bed)
        if profile is None or profile.depth[-1] <= profile.depth[0]:
            return np.array(True)
        nu, depths = (
            (2 * np.pi / waves.period[:, None]) ** 2 / waves.gravity,
            profile.depth[[0, -1]],
        )
        k = progressive_root(nu * depths) / depths
        return k[:, :1] * np.abs(np.sin(np.radians(waves.angle))) < k[:, 1:]


def _bands(case: Case) -> list[_Band]:
    """The components that hold variance, in groups. Plan-view models mesh for each frequency."""
    sea: Spectrum = case.waves
    rows, columns = (np.flatnonzero(sea.variance.any(axis=other)) for other in (1, 0))
    share = sea.variance[np.ix_(rows, columns)] / sea.variance.sum()
    weights = np.stack([share, _thinned(share), _thinned(share.T).T])
    heights = 10 * np.size(case.options["z"]) if "z" in case.options else 1
    each = max(_VALUES_AT_ONCE // (columns.size * max(case.where.size, 1) * max(heights, 1)), 1)
    if "bathymetry" in model_named(case.model).beds:
        each = 1
    bands = []
    for start in range(0, rows.size, each):
        own = slice(start, start + each)
        waves = Waves(1 / sea.frequency[rows[own]], 1.0, sea.angle[columns], sea.gravity)
        bands.append(_Band(replace(case, waves=waves), rows[own], weights[:, own], start > 0))
    return bands


def _thinned(share: np.ndarray) -> np.ndarray:
    """Weights with every second row handed to its two neighbours."""
    thinned = share.copy()
    inner = share[1:-1:2] / 2
    thinned[1:-1:2] = 0
    thinned[:-2:2] += inner
    thinned[2::2] += inner
    return thinned


def _report(case: Case, bands: list[_Band], sums: list[xr.Dataset]) -> xr.Dataset:
    sea, first = case.waves, sums[0]
    out = Report(case.model, None, gravity=sea.gravity)
    out.coordinate("frequency", sea.frequency)
    out.coordinate("bandwidth", sea.bandwidth, ("frequency",))
    out.add("incident_spectrum", ("frequency",), sea.density)
    rows, changes = np.concatenate([band.rows for band in bands]), [0.0]
    for name, spectrum in (("reflection", "reflected"), ("transmission", "transmitted")):
        if name in first:
            by_row = np.concatenate([part[name].values for part in sums], axis=1)
            bulk = np.sqrt(by_row.sum(axis=1))
            density = np.full(sea.frequency.size, 0 * bulk[0])
            density[rows] = by_row[0] * sea.variance.sum() / sea.bandwidth[rows]
            out.add(name, (), bulk[0])
            out.add(f"{spectrum}_spectrum", ("frequency",), density)
            changes += list(np.abs(bulk[1:] - bulk[0]))
    for name in ("amplification", *SIGNIFICANT):
        if name in first:
            dims = [str(dim) for dim in first[name].dims[1:]]
            ratio = np.sqrt(sum(part[name].values for part in sums))
            if name == "amplification":
                out.add("hm0", dims, sea.hm0 * ratio[0])
                out.add(name, dims, ratio[0])
                changes.append(np.fmax.reduce(np.abs(ratio[1:] - ratio[0]), axis=None))
            else:
                out.add(f"significant_{name}", dims, sea.hm0 * ratio[0])
    if FORCES[0] in first:
        forces = np.sqrt(np.sum([[part[name].values for name in FORCES] for part in sums], axis=0))
        changes.append(np.abs(forces[:, 1:] - forces[:, :1]).max() / (forces.max() or 1))
    out.add("error_estimate", (), np.sqrt(sum(part["error_estimate"].item() for part in sums)))
    out.add("band_error", (), band_error := np.nanmax(changes))
    for text in _warnings(sea, sums, band_error):
        out.warn(text)

    result = out.dataset()
    for name in _RATIOS[:2]:
        if name in result:
            result[name].attrs["long_name"] = f"bulk {name} coefficient, a ratio of Hm0"
    still = [n for n, v in first.data_vars.items() if "rule" not in v.dims and n not in result]
    coordinates = {n: v for n, v in first.coords.items() if n in VARIABLES}
    result = result.assign_coords(coordinates).assign({name: first[name] for name in still})
    result.attrs = _agreed(sums) | sea._attributes() | {"warnings": result.attrs["warnings"]}
    return result


def _agreed(sums: list[xr.Dataset]) -> dict[str, Any]:
    """The attributes that do not depend on the frequency, and the last band's options."""
    return {
        name: value
        for name, value in sums[-1].attrs.items()
        if name not in ("incident_height", "deep_water")
        and (name == "options" or all(_same(part.attrs.get(name), value) for part in sums))
    }


def _same(one: Any, other: Any) -> bool:
    return np.array_equal(one, other, equal_nan=isinstance(other, np.ndarray | float))


def _warnings(sea: Spectrum, sums: list[xr.Dataset], band_error: float) -> list[str]:
    """The sea's own warnings, and each kind of the model's once, as at the highest frequency."""
    texts = [text for part in sums for text in part.attrs["warnings"].splitlines()]
    kinds = {re.sub(r"[-+]?\d[\d.e+-]*", "", text): text for text in texts}
    found = [sea._warning(), *kinds.values()]
    if band_error > _COARSE:
        found.append(
            f"The sea has too few components for this case: using every second one moves the "
            f"result by {band_error:.2g} of the incident Hm0 (over {_COARSE}). Give the spectrum "
            "more frequencies= or directions=, or use spectrum.refined(4)."
        )
    return found
