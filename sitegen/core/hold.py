"""What a refit on another span keeps from the earlier fit."""

from enum import Enum


class Hold(Enum):
    """How much of an earlier fit is kept when a series is refitted on another span.

    Whatever is held was estimated with later data, so pages state the level, using its value.
    """

    EVERYTHING = "everything held"
    PARAMETERS = "coefficients and variances held, calendar effects and outliers estimated again"
    STRUCTURE = "structure held, parameters estimated again"
    NOTHING = "from scratch"

    @property
    def keeps_parameters(self) -> bool:
        return self in (Hold.EVERYTHING, Hold.PARAMETERS)
