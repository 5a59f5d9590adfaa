"""One bed and one wave through one model."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import xarray as xr

from coastwaves.core.beds.profile import Profile
from coastwaves.core.errors import InputError, NotApplicableError
from coastwaves.core.lazy import load
from coastwaves.core.result import Report, announce
from coastwaves.core.sampling import Sampling
from coastwaves.core.waves.regular import Waves
from coastwaves.study.models import model_named
from coastwaves.study.validity import validity_warnings


@dataclass(frozen=True, eq=False)
class Case:
    """All that one solve needs. It pickles, so any executor can run it."""

    bed: Any
    waves: Any
    model: str
    where: Sampling
    options: Mapping[str, Any]

    def run(self) -> xr.Dataset:
        """The result, with its warnings recorded and not raised."""
        result = self.compute()
        return result.dataset() if isinstance(result, Report) else result

    def compute(self) -> Report | xr.Dataset:
        """As `run`, but a quick model's report is not yet made into a dataset."""
        model = model_named(self.model)
        model.check(self.options)
        check_inputs(self.bed, self.waves)
        model.check_waves(self.options, isinstance(self.waves, Waves))
        if "bathymetry" not in model.beds and not isinstance(self.bed, Profile):
            raise NotApplicableError(
                f"{model.name} takes a Profile, and this bed is a Bathymetry. Cut a profile from "
                "it, or use mse_2d or mq_refraction."
            )
        if not isinstance(self.waves, Waves):
            return load("study.seas:solve_sea")(self)
        result = model.solver(self.bed, self.waves, self.where, **self.options)
        shore_depth = result.attrs.get("shore_depth", 0.0)
        for text in validity_warnings(model, self.bed, self.waves, shore_depth):
            if isinstance(result, Report):
                result.warn(text)
            else:
                result.attrs["warnings"] = f"{result.attrs['warnings']}\n{text}".strip()
        return result


def check_inputs(bed: Any, waves: Any) -> None:
    """Refuse a bed or waves of the wrong kind."""
    if not isinstance(bed, Profile) and not isinstance(
        bed, load("core.beds.bathymetry:Bathymetry")
    ):
        raise InputError(
            f"bed is a {type(bed).__name__}; give a Profile or a Bathymetry, as from "
            "Profile(x, depth), read_profile(path) or beds.booij(length)."
        )
    if not isinstance(waves, Waves) and not isinstance(waves, load("core.waves.spectrum:Spectrum")):
        raise InputError(
            f"waves is a {type(waves).__name__}; give Waves(period=...) or a Spectrum."
        )


def solve(
    bed: Any,
    waves: Any,
    model: str,
    x: Any = None,
    y: Any = None,
    points: Any = None,
    **options: Any,
) -> xr.Dataset:
    """Send waves over a bed in one theory.

    Parameters
    ----------
    bed : Profile or Bathymetry
    waves : Waves or Spectrum
    model : str
        A name from `models()`, such as "mmse" or "full_linear".
    x, y : sequence of float, optional
        Where fields are wanted, in m: along x on the line y = 0, or on the grid of both.
    points : sequence of (x, y), optional
        Scattered places for the fields, in place of `x` and `y`.
    **options
        The model's options. Every linear theory of a profile takes `tolerance`, the absolute
        error allowed in R, T and amplification, and `z`, heights at which the flow is wanted.
        Those for any profile also take `wall`, the reflection of a wall at the bed's end, and
        `shore_depth`, from which a beach absorbs the wave (5% of the offshore depth by default).

    Returns
    -------
    xarray.Dataset
        The common dataset. Outside the theory's range a ValidityWarning is raised and recorded.
    """
    return announce(Case(bed, waves, model, Sampling(x, y, points), options).run())
