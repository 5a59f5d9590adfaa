"""A user's own theory of reflection, as a model beside those of the table."""

import cmath
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Any

import cloudpickle
import numpy as np

from coastwaves.core import Incident, Problem, Profile, Progress, Report, Waves, checks, stages
from coastwaves.core.errors import SolverError
from coastwaves.study.models import MODELS
from coastwaves.study.row import Model


@dataclass(frozen=True)
class Theory:
    """A theory of your own. It goes wherever a model's name does in `solve`, `compare` and `sweep`.

    Args:
        name: Its label in results and figures.
        function (callable): `function(profile, period, angle)` returns the complex R, or the pair
            (R, T). It is called once for each wave, with the period in s and the angle in degrees
            at the offshore edge. Where it raises an error or returns anything else, that wave has
            NaN and the error is shown.

    >>> import coastwaves as cw
    >>> def lamb(profile, period, angle):
    ...     ratio = (profile.depth[-1] / profile.depth[0]) ** 0.5
    ...     return (1 - ratio) / (1 + ratio), 2 / (1 + ratio)
    >>> result = cw.compare(cw.beds.step(), cw.Waves(20), [cw.Theory("lamb", lamb), "full_linear"])
    >>> result.reflection.values.round(3).tolist()
    [0.268, 0.268]
    """

    name: str
    function: Callable[[Profile, float, float], complex | tuple[complex, complex]]

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.strip() or not self.name.isprintable():
            raise checks.fault("name", f'is {self.name!r}; give a label, as in Theory("mine", f).')
        if self.name in MODELS:
            raise checks.fault("name", f"is {self.name!r}, which a model has; choose another.")
        if not callable(self.function):
            kind = type(self.function).__name__
            raise checks.fault("function", f"is a {kind}; give one of (profile, period, angle).")

    def __reduce__(self) -> tuple[Any, ...]:
        """By value, since another process cannot import a function typed into a notebook."""
        try:
            return _unpickled, (self.name, cloudpickle.dumps(self.function))
        except (TypeError, pickle.PicklingError) as error:
            text = f"of {self.name} cannot go to another process ({error}); leave executor out."
            raise checks.fault("function", text) from None


def _unpickled(name: str, function: bytes) -> Theory:
    return Theory(name, cloudpickle.loads(function))


def model_of(model: Any) -> Model:
    """The row of a model's name, or one for a Theory, which ranks below all of ours."""
    if isinstance(model, Theory):
        own: dict[str, Any] = {"accepts": ("oblique", "sea"), "arguments": (model,)}
        return Model(model.name, "a user's own", "study.theory:solve", "", rank=-1, cost=0, **own)
    if callable(model):
        raise checks.fault(
            "model", 'is a function; give it a name, as in Theory("mine", function).'
        )
    return MODELS[checks.choice("model", model, MODELS)]


def solve(theory: Theory, problem: Problem[Profile, Waves], progress: Progress) -> Report:
    """Call the function for each wave. It is an error only if no wave has an answer."""
    bed, waves = problem.bed, problem.waves
    incident = Incident(waves, float(bed.depth[0]))
    given = np.broadcast_to(waves.angle, incident.shape)  # free of the rounding of radians
    angles = np.degrees(incident.angle) if waves.deep_water else given
    R, T = np.full((2, *incident.shape), np.nan, dtype=complex)
    errors: list[tuple[str, Exception]] = []
    for at, _ in stages(list(product(*map(range, incident.shape))), progress):
        period, angle = float(incident.period[at[0]]), float(angles[at])
        try:
            R[at], T[at] = _coefficients(theory.function(bed, period, angle))
        except Exception as error:
            said = " ".join(f"{type(error).__name__}: {error}".split())
            errors.append((f"at {period:g} s and {angle:g}°: {said}", error))
    out = Report(theory.name, bed, waves, problem.where)
    if errors:
        first, cause = errors[0]
        out.failure = (
            f"{theory.name} has no answer for {len(errors)} of {R.size} waves, first {first}"
        )
        if len(errors) == R.size:
            raise SolverError(out.failure) from cause
        out.warn(out.failure)
    out.coefficients(R, T)
    out.per_wave("error_estimate", np.full(R.shape, np.nan))
    if (largest := np.nanmax(np.abs(R))) > 1 + 1e-6:
        out.warn(f"{theory.name} gives |R| = {largest:.4g}, and no bed reflects more than 1.")
    if problem.where.size:
        out.field("depth", bed.depth_at(problem.where.px))
        out.warn(f"{theory.name} gives R and T alone, so it has no field at the points asked for.")
    return out


def _coefficients(returned: Any) -> tuple[complex, complex]:
    parts = returned if isinstance(returned, tuple | list) or np.ndim(returned) else [returned]
    values = [np.asarray(part) for part in parts]
    if len(values) == 1 + (parts is returned) and all(
        value.shape == () and value.dtype.kind in "iufc" for value in values
    ):
        R, T, *_ = *map(complex, values), cmath.nan
        if cmath.isfinite(R) and not cmath.isinf(T):
            return R, T
    raise TypeError(f"it returned {returned!r:.80}; return one finite number R, or a pair (R, T).")
