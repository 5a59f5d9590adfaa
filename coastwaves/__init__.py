"""Waves over coastal beds: one bed and one wave through any theory, in one dataset.

The public interface is the names in `__all__` here and in `coastwaves.beds`, `coastwaves.plot`
and `coastwaves.tank`. Every other module is internal. Each name is imported on first use.

In the source, read `core`, then `study`, and then a solver: `scattering`, `planview`, `refraction`
or `tank`. They build on `numerics` and `analysis`. `beds` names the benchmarks, and `io`, `plot`
and `cli` face the user.
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from coastwaves.core.lazy import exporter as _exporter
from coastwaves.core.version import __version__ as __version__

if _TYPE_CHECKING:
    from coastwaves import beds as beds
    from coastwaves import plot as plot
    from coastwaves import tank as tank
    from coastwaves.core.beds.bathymetry import Bathymetry as Bathymetry
    from coastwaves.core.beds.profile import Profile as Profile
    from coastwaves.core.dispersion import evanescent_wavenumbers as evanescent_wavenumbers
    from coastwaves.core.dispersion import group_speed as group_speed
    from coastwaves.core.dispersion import phase_speed as phase_speed
    from coastwaves.core.dispersion import vertical_modes as vertical_modes
    from coastwaves.core.dispersion import wavenumber as wavenumber
    from coastwaves.core.errors import InputError as InputError
    from coastwaves.core.errors import NotApplicableError as NotApplicableError
    from coastwaves.core.errors import SolverError as SolverError
    from coastwaves.core.errors import ValidityWarning as ValidityWarning
    from coastwaves.core.result import as_complex as as_complex
    from coastwaves.core.result import bed_of as bed_of
    from coastwaves.core.structures.plan import Basin as Basin
    from coastwaves.core.structures.plan import Breakwater as Breakwater
    from coastwaves.core.structures.plan import Cylinder as Cylinder
    from coastwaves.core.structures.plan import Polygon as Polygon
    from coastwaves.core.waves.regular import Waves as Waves
    from coastwaves.core.waves.spectrum import Spectrum as Spectrum
    from coastwaves.io.bathymetry import read_bathymetry as read_bathymetry
    from coastwaves.io.geo.georeference import from_map as from_map
    from coastwaves.io.geo.georeference import to_map as to_map
    from coastwaves.io.outlines import Outline as Outline
    from coastwaves.io.outlines import read_outline as read_outline
    from coastwaves.io.profiles import read_profile as read_profile
    from coastwaves.io.results import load as load
    from coastwaves.io.results import save as save
    from coastwaves.io.spectra import read_spectra as read_spectra
    from coastwaves.io.spectra import read_spectrum as read_spectrum
    from coastwaves.planview.green.function import GreensFunction as GreensFunction
    from coastwaves.scattering.bragg import bragg_reflection as bragg_reflection
    from coastwaves.study.case_files import run_case as run_case
    from coastwaves.study.comparison.compare import compare as compare
    from coastwaves.study.comparison.compare import sweep as sweep
    from coastwaves.study.models import models as models
    from coastwaves.study.resonance import resonances as resonances
    from coastwaves.study.solve import solve as solve
    from coastwaves.study.theory import Theory as Theory

__all__, __getattr__, __dir__ = _exporter(__name__)
