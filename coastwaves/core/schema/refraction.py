"""Variables of the refraction results."""

from coastwaves.core.schema.variable import Variable

VARIABLES: dict[str, Variable] = {}
