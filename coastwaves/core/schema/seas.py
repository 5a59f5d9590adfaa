"""Variables of the seas results."""

from coastwaves.core.schema.variable import Variable

VARIABLES: dict[str, Variable] = {}
