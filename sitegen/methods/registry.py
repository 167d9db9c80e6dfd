"""The list of methods. A method's place in it fixes its colour, so add new ones at the end."""

from sitegen.core.settings import Options
from sitegen.methods import sabl, x11, x12
from sitegen.methods.base import Method

METHODS: dict[str, Method] = {module.METHOD.name: module.METHOD for module in (x12, sabl, x11)}

ORDER = tuple(METHODS)

DEFAULT = ("x12", "sabl", "x11")


def option_sections() -> tuple[type[Options], ...]:
    """Every section of settings that a method declares, once."""
    return tuple(dict.fromkeys(kind for method in METHODS.values() for kind in method.options))
