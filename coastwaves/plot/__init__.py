"""Figures and animations, drawn from results and beds alone."""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from coastwaves.core.lazy import exporter as _exporter

if _TYPE_CHECKING:
    from coastwaves.plot._bed import bed as bed
    from coastwaves.plot._flow import animate as animate
    from coastwaves.plot._flow import flow as flow
    from coastwaves.plot._planview import agitation as agitation
    from coastwaves.plot._profile import envelope as envelope
    from coastwaves.plot._profile import reflection as reflection
    from coastwaves.plot._refraction import rays as rays
    from coastwaves.plot._refraction import surf_zone as surf_zone
    from coastwaves.plot._seas import spectra as spectra
    from coastwaves.plot._tank import animate_tank as animate_tank
    from coastwaves.plot._tank import gauges as gauges
    from coastwaves.plot._tank import runup as runup
    from coastwaves.plot._tank import surfaces as surfaces

_TARGETS = {
    "bed": "plot._bed:bed",
    "animate": "plot._flow:animate",
    "flow": "plot._flow:flow",
    "agitation": "plot._planview:agitation",
    "envelope": "plot._profile:envelope",
    "reflection": "plot._profile:reflection",
    "rays": "plot._refraction:rays",
    "surf_zone": "plot._refraction:surf_zone",
    "spectra": "plot._seas:spectra",
    "animate_tank": "plot._tank:animate_tank",
    "gauges": "plot._tank:gauges",
    "runup": "plot._tank:runup",
    "surfaces": "plot._tank:surfaces",
}
__all__ = sorted(_TARGETS)
__getattr__ = _exporter(__name__, _TARGETS)


def __dir__() -> list[str]:
    return __all__
