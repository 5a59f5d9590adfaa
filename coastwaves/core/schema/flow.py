"""Variables of the linear flow under the wave. Each swings as modulus · cos(phase − ωt)."""

from coastwaves.core.schema.variable import Variable

_OSCILLATING = {
    "potential": ("m2 s-1", "velocity potential"),
    "velocity_x": ("m s-1", "shoreward velocity"),
    "velocity_y": ("m s-1", "alongshore velocity"),
    "velocity_z": ("m s-1", "upward velocity"),
    "dynamic_pressure": ("m2 s-2", "dynamic pressure over density"),
    "mode_amplitude": ("1", "vertical mode at the surface, over the incident amplitude"),
}

VARIABLES = {
    "mode": Variable("1", "vertical mode; 0 is the progressive one"),
    "bed_velocity": Variable("m s-1", "largest orbital speed at the bed"),
}
for _name, (_units, _words) in _OSCILLATING.items():
    VARIABLES[_name] = Variable(_units, f"amplitude of the {_words}")
    VARIABLES[f"{_name}_phase"] = Variable("rad", f"phase of the {_words}")
