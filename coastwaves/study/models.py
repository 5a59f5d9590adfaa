"""The table of models. `solve`, `compare`, the command line and the manual all read it."""

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any

from coastwaves.core import checks
from coastwaves.core.errors import InputError
from coastwaves.core.lazy import load

if TYPE_CHECKING:
    import pandas as pd


@cache
def _parameters(solver: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    return inspect.signature(solver).parameters


@dataclass(frozen=True)
class Model:
    """One row of the table.

    `entry` names a function of (bed, waves, where) that returns a Report or a Dataset; its
    keyword-only parameters are the model's options. With `shared` it serves several rows, and
    takes the row's name first. `sea_entry` takes a Spectrum where superposing waves will not do.
    `batch_entry` gives R and T on many beds at once, where that is quicker.
    `completeness` orders the theories by how little they assume, and `cost` by their work.
    """

    name: str
    theory: str
    entry: str
    completeness: float
    cost: float
    holds: str
    beds: str = "profile"
    largest_kh: float = math.inf
    largest_slope: float = math.inf
    shared: bool = False
    batch_entry: str = ""
    sea_entry: str = ""
    linear: bool = True

    @cached_property
    def solver(self) -> Callable[..., Any]:
        return partial(load(self.entry), self.name) if self.shared else load(self.entry)

    @cached_property
    def options(self) -> dict[str, Any]:
        """The options and their defaults."""
        entries = [self.solver, *([load(self.sea_entry)] if self.sea_entry else [])]
        parameters = [p for entry in entries[::-1] for p in _parameters(entry).values()]
        return {p.name: p.default for p in parameters if p.kind is p.KEYWORD_ONLY}

    def check(self, options: Mapping[str, Any]) -> None:
        """Refuse an option that this model does not have."""
        for name in options:
            if name not in self.options:
                hint = checks.suggestion(name, self.options)
                raise InputError(f"{self.name} has no option {name!r}. {hint}")

    def check_waves(self, options: Mapping[str, Any], is_regular: bool) -> None:
        """Refuse an option that belongs to the other kind of waves."""
        if self.sea_entry:
            own = _parameters(self.solver if is_regular else load(self.sea_entry))
            kinds = (
                ("a Spectrum", "regular Waves") if is_regular else ("regular Waves", "a Spectrum")
            )
            for name in sorted(options.keys() - own.keys()):
                raise InputError(
                    f"{name} is an option of {self.name} for {kinds[0]}; with {kinds[1]}, leave "
                    "it out."
                )


_EXPLICIT = "scattering.depth_averaged.model:solve_explicit"
_MILD_SLOPE = "scattering.depth_averaged.model:solve_mild_slope"
_BATCH = "scattering.depth_averaged.model:solve_many"
_ROWS = (
    Model(
        "shallow_water",
        "long waves, depth-averaged",
        _EXPLICIT,
        completeness=1,
        cost=1,
        holds="kh up to π/10, slopes up to 1:3",
        largest_kh=math.pi / 10,
        largest_slope=1 / 3,
        shared=True,
        batch_entry=_BATCH,
    ),
    Model(
        "eckart",
        "Eckart's equation, with his explicit wavenumber",
        _EXPLICIT,
        completeness=2,
        cost=2,
        holds="slopes up to 1:3; its wavenumber errs by up to 5%",
        largest_slope=1 / 3,
        shared=True,
        batch_entry=_BATCH,
    ),
    Model(
        "eckart_improved",
        "Eckart's equation, with a corrected wavenumber",
        _EXPLICIT,
        completeness=3,
        cost=3,
        holds="slopes up to 1:3",
        largest_slope=1 / 3,
        shared=True,
        batch_entry=_BATCH,
    ),
    Model(
        "mse",
        "mild-slope equation",
        _MILD_SLOPE,
        completeness=6,
        cost=4,
        holds="slopes up to 1:3, without ripples",
        largest_slope=1 / 3,
        shared=True,
        batch_entry=_BATCH,
    ),
    Model(
        "mmse",
        "modified mild-slope equation",
        _MILD_SLOPE,
        completeness=7,
        cost=5,
        holds="slopes up to 1:1, ripples included",
        largest_slope=1,
        shared=True,
        batch_entry=_BATCH,
    ),
    Model(
        "coupled_mode",
        "the progressive mode coupled to decaying ones",
        "scattering.modes.model:solve",
        completeness=8,
        cost=7,
        holds="any slope; steeper ones need more modes",
    ),
    Model(
        "hump_progressive",
        "the hump integral equation without decaying modes",
        "scattering.hump.model:solve_progressive",
        completeness=4,
        cost=6,
        holds="a rough guide only, even on low humps",
        beds="hump",
    ),
    Model(
        "hump_integral",
        "first-kind integral equation on a hump",
        "scattering.hump.model:solve_integral",
        completeness=9,
        cost=8,
        holds="small waves",
        beds="hump",
    ),
    Model(
        "full_linear",
        "Laplace's equation",
        "scattering.laplace.model:solve",
        completeness=10,
        cost=9,
        holds="small waves, over any slope or step",
    ),
    Model(
        "mse_2d",
        "mild-slope equation in plan, with structures",
        "planview.model:solve",
        completeness=5,
        cost=11,
        holds="slopes up to 1:3",
        largest_slope=1 / 3,
        beds="profile or bathymetry",
    ),
    Model(
        "mq_refraction",
        "meshless refraction, shoaling and breaking",
        "refraction.model:solve",
        completeness=0,
        cost=10,
        holds="gentle beds, away from caustics; no reflection or diffraction",
        beds="profile or bathymetry",
        sea_entry="refraction.model:solve_sea",
    ),
    Model(
        "nonlinear",
        "the fully nonlinear tank, run to a steady state",
        "tank.potential.model:solve",
        completeness=11,
        cost=12,
        holds="normal incidence, waves that do not break",
        linear=False,
    ),
)
MODELS = {row.name: row for row in _ROWS}


def model_named(name: Any) -> Model:
    return MODELS[checks.choice("model", name, MODELS)]


def models() -> "pd.DataFrame":
    """The models, one to a row: the theory, the beds it takes, where it holds and its options.

    Each entry of the column `options` maps the names of the options to their defaults.
    """
    import pandas as pd

    rows = [(m.theory, m.beds, m.holds, dict(m.options)) for m in _ROWS]
    columns = ["theory", "beds", "holds", "options"]
    return pd.DataFrame(rows, pd.Index(list(MODELS), name="model"), columns)
