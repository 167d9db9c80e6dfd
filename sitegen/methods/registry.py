"""The list of methods. A method's place in it fixes its colour, so add new ones at the end."""

from sitegen.core.config.settings import Options
from sitegen.methods import canonical, census, sabl, stl, structural, x11, x12
from sitegen.methods.base import Method

_LISTED = (
    x12.METHOD,
    canonical.METHOD,
    sabl.METHOD,
    structural.TRIG_6,
    x11.METHOD,
    census.METHOD_TWO,
    stl.METHOD,
    census.METHOD_ONE,
    census.REGRESSION,
    structural.BSM,
    structural.BSM_CONS,
    structural.TRIG_1,
)

METHODS: dict[str, Method] = {method.name: method for method in _LISTED}

ORDER = tuple(METHODS)

DEFAULT = ("x12", "canonical", "sabl", "trig-6", "x11", "census-2", "stl")


def option_sections() -> tuple[type[Options], ...]:
    """Every section of settings that a method declares, once."""
    return tuple(dict.fromkeys(kind for method in METHODS.values() for kind in method.options))
