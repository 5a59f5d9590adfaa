"""Variables of the hump results."""

from coastwaves.core.schema.variable import Variable

VARIABLES: dict[str, Variable] = {}
