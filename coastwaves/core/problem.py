"""The problem that every model is given: all that is physical, and where to sample it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Generic, TypeVar

import numpy as np

from coastwaves.core import checks
from coastwaves.core.beds.bathymetry import Bathymetry
from coastwaves.core.beds.profile import Profile
from coastwaves.core.errors import InputError
from coastwaves.core.sampling import Sampling
from coastwaves.core.structures.plan import Structure
from coastwaves.core.waves.regular import Waves
from coastwaves.core.waves.spectrum import Spectrum

# The parts that users give by keyword, each with the value that means it is absent.
PHYSICS: dict[str, Any] = {"structures": (), "wall": None, "breaking": False, "friction": 0.0}

Bed = TypeVar("Bed", bound=Profile | Bathymetry)
Sea = TypeVar("Sea", bound=Waves | Spectrum)


@dataclass(frozen=True, eq=False)
class Problem(Generic[Bed, Sea]):
    """A checked problem. A `breaking` or `friction` of None is left to the model's default."""

    bed: Bed
    waves: Sea
    where: Sampling = field(default_factory=Sampling)
    structures: tuple[Structure, ...] = ()
    wall: float | None = None
    breaking: bool | None = None
    friction: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.bed, (Profile, Bathymetry)):
            raise checks.fault(
                "bed",
                f"is a {type(self.bed).__name__}; give a Profile or a Bathymetry, as from "
                "Profile(x, depth), read_profile(path) or beds.booij(length).",
            )
        if not isinstance(self.waves, (Waves, Spectrum)):
            kind = type(self.waves).__name__
            raise checks.fault("waves", f"is a {kind}; give Waves(period=...) or a Spectrum.")
        checks.store(self, structures=_structures(self.structures))
        if self.wall is not None:
            checks.store(self, wall=checks.fraction("wall", self.wall))
        if self.breaking is not None:
            checks.store(self, breaking=checks.flag("breaking", self.breaking))
        if self.friction is not None:
            checks.store(self, friction=checks.positive("friction", self.friction, or_zero=True))

    @cached_property
    def parts(self) -> list[str]:
        """What it holds beyond regular waves that meet a bare profile head-on."""
        held = {
            "bathymetry": not isinstance(self.bed, Profile),
            "sea": not isinstance(self.waves, Waves),
            "oblique": np.count_nonzero(self.waves.angle),
        }
        given = [n for n, absent in PHYSICS.items() if getattr(self, n) not in (None, absent)]
        return [part for part, is_held in held.items() if is_held] + given

    def with_physics(self, keywords: Mapping[str, Any]) -> "Problem[Bed, Sea]":
        """The problem with those of `keywords` that are its parts; the others are options."""
        physics = {name: value for name, value in keywords.items() if name in PHYSICS}
        return replace(self, **physics) if physics else self


def _structures(given: Any) -> tuple[Structure, ...]:
    if given is None or given is PHYSICS["structures"]:
        return ()
    many = isinstance(given, Iterable) and not isinstance(given, str | dict)
    structures = tuple(given) if many else (given,)
    for number, structure in enumerate(structures):
        if not isinstance(structure, Structure):
            kinds = checks.listed([kind.__name__ for kind in Structure.__args__])
            raise InputError(
                f"structures[{number}] is a {type(structure).__name__}; give a {kinds}.",
                subject="structures",
            )
    return structures
