"""Variables of Chamberlain's integral-equation method."""

from coastwaves.core.schema.variable import Variable

VARIABLES = {
    "operator_norm": Variable("1", "norm of the integral operator; bounds need it under 1"),
    "trial_functions": Variable(
        "1", "new trial functions from each free term; 0 if all are reused"
    ),
} | {
    f"{name}_{side}_bound": Variable("1", f"{side} bound on the modulus of the {name} coefficient")
    for name in ("reflection", "transmission")
    for side in ("lower", "upper")
}
