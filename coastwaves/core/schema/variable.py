"""The description of one variable of the result."""

from typing import NamedTuple


class Variable(NamedTuple):
    """Units as UDUNITS writes them, a name in words, and the CF name where one exists."""

    units: str
    long_name: str
    standard_name: str = ""

    def attributes(self) -> dict[str, str]:
        named = {"units": self.units, "long_name": self.long_name}
        return named | {"standard_name": self.standard_name} if self.standard_name else named
