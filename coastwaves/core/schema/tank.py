"""Variables of the tank results."""

from coastwaves.core.schema.variable import Variable

VARIABLES: dict[str, Variable] = {}
