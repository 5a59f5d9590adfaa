"""Every variable and coordinate that a result may hold. A name has one meaning in all models."""

from typing import NamedTuple


class Variable(NamedTuple):
    """Units as UDUNITS writes them, a name in words, and the CF name where one exists."""

    units: str
    long_name: str
    standard_name: str = ""

    def attributes(self) -> dict[str, str]:
        named = {"units": self.units, "long_name": self.long_name}
        return named | {"standard_name": self.standard_name} if self.standard_name else named


_COMMON = {
    "period": Variable("s", "wave period"),
    "angle": Variable("degree", "incident direction of travel, from +x toward +y"),
    "x": Variable("m", "distance shoreward"),
    "y": Variable("m", "distance alongshore"),
    "z": Variable("m", "height above still water"),
    "time": Variable("s", "time"),
    "model": Variable("1", "model"),
    "theory": Variable("1", "name of the model behind a label"),
    "bed_number": Variable("1", "place of the case's bed among those that the sweep stores"),
    "reflection": Variable("1", "modulus of the reflection coefficient"),
    "reflection_phase": Variable("rad", "argument of the reflection coefficient"),
    "transmission": Variable("1", "modulus of the transmission coefficient"),
    "transmission_phase": Variable("rad", "argument of the transmission coefficient"),
    "error_estimate": Variable("1", "estimate of the numerical error"),
    "depth": Variable("m", "still-water depth", "sea_floor_depth_below_sea_surface"),
    "wave_height": Variable("m", "wave height, crest to trough"),
    "amplification": Variable("1", "wave height over incident wave height"),
    "phase": Variable("rad", "phase of the surface elevation"),
    "wave_angle": Variable("degree", "local direction of travel, from +x toward +y"),
    "breaking": Variable("1", "1 where the wave is breaking"),
    "status": Variable("1", "ok, or the reason why the case has no result"),
    "distance": Variable("1", "distance from the most complete theory in the comparison"),
}

# Each of these swings as modulus · cos(phase − ωt).
_OSCILLATING = {
    "potential": ("m2 s-1", "velocity potential"),
    "velocity_x": ("m s-1", "shoreward velocity"),
    "velocity_y": ("m s-1", "alongshore velocity"),
    "velocity_z": ("m s-1", "upward velocity"),
    "dynamic_pressure": ("m2 s-2", "dynamic pressure over density"),
    "mode_amplitude": ("1", "vertical mode at the surface, over the incident amplitude"),
}

_FLOW = {
    "mode": Variable("1", "vertical mode; 0 is the progressive one"),
    "bed_velocity": Variable("m s-1", "largest orbital speed at the bed"),
}
for _name, (_units, _words) in _OSCILLATING.items():
    _FLOW[_name] = Variable(_units, f"amplitude of the {_words}")
    _FLOW[f"{_name}_phase"] = Variable("rad", f"phase of the {_words}")

_BOUNDS = {
    "operator_norm": Variable("1", "norm of the integral operator; bounds need it under 1"),
    "trial_functions": Variable(
        "1", "new trial functions from each free term; 0 if all are reused"
    ),
} | {
    f"{name}_{side}_bound": Variable("1", f"{side} bound on the modulus of the {name} coefficient")
    for name in ("reflection", "transmission")
    for side in ("lower", "upper")
}

_PLANVIEW = {
    "structure": Variable("1", "structure"),
    "force_x": Variable("N", "amplitude of the shoreward force on the structure"),
    "force_x_phase": Variable("rad", "phase of the shoreward force on the structure"),
    "force_y": Variable("N", "amplitude of the alongshore force on the structure"),
    "force_y_phase": Variable("rad", "phase of the alongshore force on the structure"),
    "wall_x": Variable("m", "distance shoreward of the point on a wall"),
    "wall_y": Variable("m", "distance alongshore of the point on a wall"),
    "wall_structure": Variable("1", "structure to which the wall belongs"),
    "wall_runup": Variable("m", "highest level of the water on the wall"),
    "wall_runup_phase": Variable("rad", "phase of the water level on the wall"),
    "berth": Variable("1", "berth"),
    "berth_mean": Variable("1", "mean amplification over the berth"),
    "berth_max": Variable("1", "largest amplification over the berth"),
    "response": Variable("1", "largest amplification at the points and berths"),
    "resonant_period": Variable("s", "period of the resonance"),
    "resonant_amplification": Variable("1", "largest amplification at the resonance"),
}

_REFRACTION = {
    "caustic": Variable("1", "1 where ray theory does not hold"),
    "shadow": Variable("1", "1 where no ray arrives"),
    "side_affected": Variable("1", "1 where the wave came in through an open side"),
    "shoaling_coefficient": Variable("1", "shoaling coefficient"),
    "refraction_coefficient": Variable("1", "refraction coefficient"),
    "breaking_fraction": Variable("1", "share of the waves that are breaking"),
    "radiation_stress_xx": Variable("m3 s-2", "radiation stress Sxx per unit density"),
    "radiation_stress_xy": Variable("m3 s-2", "radiation stress Sxy per unit density"),
    "radiation_stress_yy": Variable("m3 s-2", "radiation stress Syy per unit density"),
    "setup": Variable("m", "mean water level above still water"),
    "breaker_x": Variable("m", "x of the outermost breaker line"),
    "breaker_height": Variable("m", "wave height on the breaker line"),
    "breaker_depth": Variable("m", "water depth on the breaker line"),
    "breaker_angle": Variable("degree", "direction of travel on the breaker line"),
    "first_caustic": Variable("m", "x at which rays first cross"),
    "first_caustic_y": Variable("m", "y at which rays first cross"),
    "first_caustic_depth": Variable("m", "depth in which rays first cross"),
    "condition_number": Variable("1", "condition number of the collocation matrix"),
    "smoothing": Variable("m", "length over which the bed was smoothed"),
}

# Budgets and loads are per unit width and density.
_TANK = {
    "gauge": Variable("m", "position of the gauge"),
    "side": Variable("1", "end of the tank"),
    "snapshot": Variable("s", "time of the surface"),
    "probe_x": Variable("m", "distance shoreward of the probe"),
    "probe_z": Variable("m", "height of the probe above still water"),
    "harmonic": Variable("1", "multiple of the wave's frequency"),
    "elevation": Variable("m", "surface elevation"),
    "surface_x": Variable("m", "distance shoreward of a point of the surface"),
    "surface_z": Variable("m", "elevation of a point of the surface"),
    "surface_potential": Variable("m2 s-1", "velocity potential on the surface"),
    "runup": Variable("m", "level of the waterline at the shoreward end"),
    "shoreline_x": Variable("m", "position of the waterline at the shoreward end"),
    "paddle_position": Variable("m", "displacement of the paddle at still-water level"),
    "force": Variable("m3 s-2", "outward horizontal force per unit width and density"),
    "moment": Variable("m4 s-2", "outward moment about the foot per unit width and density"),
    "volume": Variable("m2", "water above still level per unit width"),
    "energy": Variable("m4 s-2", "wave energy per unit width and density"),
    "kinetic_energy": Variable("m4 s-2", "kinetic energy per unit width and density"),
    "potential_energy": Variable("m4 s-2", "potential energy per unit width and density"),
    "crest_x": Variable("m", "position of the highest point of the surface"),
    "crest_height": Variable("m", "elevation of the highest point of the surface"),
    "horizontal_velocity": Variable("m s-1", "shoreward velocity"),
    "vertical_velocity": Variable("m s-1", "upward velocity"),
    "pressure": Variable("m2 s-2", "pressure over density, hydrostatic part included"),
    "breaking_time": Variable("s", "time of the first vertical tangent"),
    "breaking_x": Variable("m", "position of the crest at breaking"),
    "breaking_height": Variable("m", "elevation of the crest at breaking"),
    "breaking_depth": Variable("m", "still-water depth under the crest at breaking"),
    "breaking_index": Variable("1", "crest elevation over still-water depth at breaking"),
    "reflected_harmonics": Variable("1", "seaward harmonic over the incident first harmonic"),
    "transmitted_harmonics": Variable("1", "rms lee harmonic over the incident first harmonic"),
    "harmonic_amplitude": Variable("m", "amplitude of a harmonic of the elevation"),
    "mean_level": Variable("m", "mean surface elevation"),
    "incident_height": Variable("m", "height of the incident first harmonic"),
    "incident_elevation": Variable("m", "elevation of the incident waves"),
    "reflected_elevation": Variable("m", "elevation of the reflected waves"),
    "spectral_reflection": Variable("1", "modulus of the reflection coefficient in a band"),
    "misfit": Variable("1", "rms share of the records that the two waves do not explain"),
}

_DENSITY = "sea_surface_wave_variance_spectral_density"

_SEAS = {
    "frequency": Variable("s-1", "frequency", "wave_frequency"),
    "bandwidth": Variable("s-1", "width of the frequency band"),
    "hm0": Variable("m", "significant wave height Hm0", "sea_surface_wave_significant_height"),
    "incident_spectrum": Variable("m2 s", "incident variance density", _DENSITY),
    "reflected_spectrum": Variable("m2 s", "reflected variance density", _DENSITY),
    "transmitted_spectrum": Variable("m2 s", "transmitted variance density", _DENSITY),
    "band_error": Variable("1", "largest change, over the incident Hm0, with half the components"),
}

# Amplitudes that are proportional to the wave's height. A sea has a significant value of each.
FORCES = ("force_x", "force_y")
_VELOCITIES = ("velocity_x", "velocity_y", "velocity_z")
SIGNIFICANT = (*_VELOCITIES, "dynamic_pressure", "bed_velocity", *FORCES)
for _name in SIGNIFICANT:
    _wave = (_FLOW | _PLANVIEW)[_name]
    _SEAS[f"significant_{_name}"] = Variable(_wave.units, f"significant {_wave.long_name}")

FAMILIES = {
    "All models and comparisons": _COMMON,
    "The flow under a linear wave": _FLOW,
    "Bounds from the integral method": _BOUNDS,
    "Plan view": _PLANVIEW,
    "Refraction and breaking": _REFRACTION,
    "The tank": _TANK,
    "Irregular seas": _SEAS,
}
VARIABLES = {name: variable for family in FAMILIES.values() for name, variable in family.items()}
