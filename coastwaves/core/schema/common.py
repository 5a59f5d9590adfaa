"""Variables that several families of models return, and those of comparisons."""

from coastwaves.core.schema.variable import Variable

VARIABLES = {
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
