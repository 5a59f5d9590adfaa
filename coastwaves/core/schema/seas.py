"""Variables of irregular seas."""

from coastwaves.core.schema.variable import Variable

_DENSITY = "sea_surface_wave_variance_spectral_density"

VARIABLES = {
    "frequency": Variable("s-1", "frequency", "wave_frequency"),
    "bandwidth": Variable("s-1", "width of the frequency band"),
    "hm0": Variable("m", "significant wave height Hm0", "sea_surface_wave_significant_height"),
    "incident_spectrum": Variable("m2 s", "incident variance density", _DENSITY),
    "reflected_spectrum": Variable("m2 s", "reflected variance density", _DENSITY),
    "transmitted_spectrum": Variable("m2 s", "transmitted variance density", _DENSITY),
    "band_error": Variable("1", "change in the bulk results when the bands are twice as wide"),
}
