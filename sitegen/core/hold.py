"""What a refit on another span keeps from the earlier fit."""

from enum import Enum


class Hold(Enum):
    """Whatever is held has seen later data, so a page names the level by its value."""

    EVERYTHING = "everything held"
    PARAMETERS = "coefficients and variances held, calendar effects and outliers estimated again"
    STRUCTURE = "structure held, parameters estimated again"
    NOTHING = "from scratch"

    @property
    def keeps_parameters(self) -> bool:
        return self in (Hold.EVERYTHING, Hold.PARAMETERS)
