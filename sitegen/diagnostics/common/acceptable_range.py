"""The range outside which a table marks a statistic."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from sitegen.core.config.settings import Settings


@dataclass(frozen=True)
class AcceptableRange:
    """The values, or with `of_p` the p-values, that call for no attention. Both ends are inside."""

    low: float = -math.inf
    high: float = math.inf
    of_p: bool = False

    def excludes(self, value: float | None) -> bool:
        return value is not None and (value < self.low or value > self.high)


# A function of the settings, since a user may state the limits of the grades.
RangeRule = Callable[[Settings], AcceptableRange]


def conventional(low: float = -math.inf, high: float = math.inf, of_p: bool = False) -> RangeRule:
    """The rule of a statistic that no grade uses, and so no setting changes."""
    return lambda settings: AcceptableRange(low, high, of_p)
