"""Figures and animations, drawn from results and beds alone.

In the source, read `style` first. `beds`, `profiles`, `flows`, `seas`, `planview`, `refraction` and
`tank` each draw one kind of thing, and `overview` chooses among them.
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from coastwaves.core.lazy import exporter as _exporter

if _TYPE_CHECKING:
    from coastwaves.plot.beds import bed as bed
    from coastwaves.plot.flows import animate as animate
    from coastwaves.plot.flows import flow as flow
    from coastwaves.plot.planview import agitation as agitation
    from coastwaves.plot.profiles import envelope as envelope
    from coastwaves.plot.profiles import reflection as reflection
    from coastwaves.plot.refraction import rays as rays
    from coastwaves.plot.refraction import surf_zone as surf_zone
    from coastwaves.plot.seas import spectra as spectra
    from coastwaves.plot.tank import animate_tank as animate_tank
    from coastwaves.plot.tank import gauges as gauges
    from coastwaves.plot.tank import runup as runup
    from coastwaves.plot.tank import surfaces as surfaces

__all__, __getattr__, __dir__ = _exporter(__name__)
