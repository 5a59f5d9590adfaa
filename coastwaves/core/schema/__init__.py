"""Every variable and coordinate that a result may hold. A name has one meaning in all models.

Read `variable` and `common` first. `flow`, `hump`, `planview`, `refraction`, `tank` and `seas` each
add the names of one family.
"""

from coastwaves.core.schema import common, flow, hump, planview, refraction, seas, tank
from coastwaves.core.schema.variable import Variable

FAMILIES = (common, flow, hump, planview, refraction, tank, seas)
VARIABLES: dict[str, Variable] = {
    name: variable for family in FAMILIES for name, variable in family.VARIABLES.items()
}
