"""Waves over coastal beds: one bed and one wave through any theory, in one dataset.

The public interface is the names in `__all__` here and in `coastwaves.beds`, `coastwaves.plot`
and `coastwaves.tank`. Every other module is internal. Each name is imported on first use.
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from coastwaves.core.lazy import exporter as _exporter
from coastwaves.core.version import __version__ as __version__

if _TYPE_CHECKING:
    from coastwaves import beds as beds
    from coastwaves import plot as plot
    from coastwaves import tank as tank
    from coastwaves.core.bathymetry import Bathymetry as Bathymetry
    from coastwaves.core.dispersion import evanescent_wavenumbers as evanescent_wavenumbers
    from coastwaves.core.dispersion import group_speed as group_speed
    from coastwaves.core.dispersion import phase_speed as phase_speed
    from coastwaves.core.dispersion import vertical_modes as vertical_modes
    from coastwaves.core.dispersion import wavenumber as wavenumber
    from coastwaves.core.errors import InputError as InputError
    from coastwaves.core.errors import NotApplicableError as NotApplicableError
    from coastwaves.core.errors import SolverError as SolverError
    from coastwaves.core.errors import ValidityWarning as ValidityWarning
    from coastwaves.core.profile import Profile as Profile
    from coastwaves.core.result import as_complex as as_complex
    from coastwaves.core.result import bed_of as bed_of
    from coastwaves.core.spectrum import Spectrum as Spectrum
    from coastwaves.core.structures import Basin as Basin
    from coastwaves.core.structures import Breakwater as Breakwater
    from coastwaves.core.structures import Cylinder as Cylinder
    from coastwaves.core.structures import Polygon as Polygon
    from coastwaves.core.waves import Waves as Waves
    from coastwaves.io.bathymetry import read_bathymetry as read_bathymetry
    from coastwaves.io.georeference import from_map as from_map
    from coastwaves.io.georeference import to_map as to_map
    from coastwaves.io.outlines import Outline as Outline
    from coastwaves.io.outlines import read_outline as read_outline
    from coastwaves.io.profiles import read_profile as read_profile
    from coastwaves.io.results import load as load
    from coastwaves.io.results import save as save
    from coastwaves.io.spectra import read_spectra as read_spectra
    from coastwaves.io.spectra import read_spectrum as read_spectrum
    from coastwaves.planview.green import GreensFunction as GreensFunction
    from coastwaves.planview.resonance import resonances as resonances
    from coastwaves.scattering.bragg import bragg_reflection as bragg_reflection
    from coastwaves.study.case_files import run_case as run_case
    from coastwaves.study.compare import compare as compare
    from coastwaves.study.compare import sweep as sweep
    from coastwaves.study.models import models as models
    from coastwaves.study.solve import solve as solve

_TARGETS = {
    "beds": "beds",
    "plot": "plot",
    "tank": "tank",
    "Bathymetry": "core.bathymetry:Bathymetry",
    "evanescent_wavenumbers": "core.dispersion:evanescent_wavenumbers",
    "group_speed": "core.dispersion:group_speed",
    "phase_speed": "core.dispersion:phase_speed",
    "vertical_modes": "core.dispersion:vertical_modes",
    "wavenumber": "core.dispersion:wavenumber",
    "InputError": "core.errors:InputError",
    "NotApplicableError": "core.errors:NotApplicableError",
    "SolverError": "core.errors:SolverError",
    "ValidityWarning": "core.errors:ValidityWarning",
    "Profile": "core.profile:Profile",
    "as_complex": "core.result:as_complex",
    "bed_of": "core.result:bed_of",
    "Spectrum": "core.spectrum:Spectrum",
    "Basin": "core.structures:Basin",
    "Breakwater": "core.structures:Breakwater",
    "Cylinder": "core.structures:Cylinder",
    "Polygon": "core.structures:Polygon",
    "Waves": "core.waves:Waves",
    "read_bathymetry": "io.bathymetry:read_bathymetry",
    "from_map": "io.georeference:from_map",
    "to_map": "io.georeference:to_map",
    "Outline": "io.outlines:Outline",
    "read_outline": "io.outlines:read_outline",
    "read_profile": "io.profiles:read_profile",
    "load": "io.results:load",
    "save": "io.results:save",
    "read_spectra": "io.spectra:read_spectra",
    "read_spectrum": "io.spectra:read_spectrum",
    "GreensFunction": "planview.green:GreensFunction",
    "resonances": "planview.resonance:resonances",
    "bragg_reflection": "scattering.bragg:bragg_reflection",
    "run_case": "study.case_files:run_case",
    "compare": "study.compare:compare",
    "sweep": "study.compare:sweep",
    "models": "study.models:models",
    "solve": "study.solve:solve",
}
__all__ = sorted(_TARGETS)
__getattr__ = _exporter(__name__, _TARGETS)


def __dir__() -> list[str]:
    return __all__
