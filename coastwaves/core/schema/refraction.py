"""Variables of the refraction results."""

from coastwaves.core.schema.variable import Variable

VARIABLES = {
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
