"""Variables of the planview results."""

from coastwaves.core.schema.variable import Variable

VARIABLES: dict[str, Variable] = {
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
