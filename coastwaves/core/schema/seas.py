"""Variables of irregular seas."""

from coastwaves.core.schema import flow, planview
from coastwaves.core.schema.variable import Variable

_DENSITY = "sea_surface_wave_variance_spectral_density"

VARIABLES = {
    "frequency": Variable("s-1", "frequency", "wave_frequency"),
    "bandwidth": Variable("s-1", "width of the frequency band"),
    "hm0": Variable("m", "significant wave height Hm0", "sea_surface_wave_significant_height"),
    "incident_spectrum": Variable("m2 s", "incident variance density", _DENSITY),
    "reflected_spectrum": Variable("m2 s", "reflected variance density", _DENSITY),
    "transmitted_spectrum": Variable("m2 s", "transmitted variance density", _DENSITY),
    "band_error": Variable("1", "largest change, over the incident Hm0, with half the components"),
}

# Amplitudes that are proportional to the wave's height. A sea has a significant value of each.
_OF_WAVES = flow.VARIABLES | planview.VARIABLES
FORCES = ("force_x", "force_y")
_FLOW = ("velocity_x", "velocity_y", "velocity_z", "dynamic_pressure", "bed_velocity")
SIGNIFICANT = (*_FLOW, *FORCES)
for _name in SIGNIFICANT:
    _wave = _OF_WAVES[_name]
    VARIABLES[f"significant_{_name}"] = Variable(_wave.units, f"significant {_wave.long_name}")
