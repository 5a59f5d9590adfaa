"""Variables of the planview results."""

from coastwaves.core.schema.variable import Variable

VARIABLES: dict[str, Variable] = {}
