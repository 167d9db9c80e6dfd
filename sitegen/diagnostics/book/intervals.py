"""The size of a Decomposition's intervals."""

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Interval
from sitegen.core.scale import LOG, to_power
from sitegen.diagnostics.common.additive_components import LOG_POINTS


def interval_widths(interval: Interval, power: float) -> Array:
    """The interval's widths, on the scale of `AdditiveComponents` under this power."""
    widths = to_power(interval.upper, power) - to_power(interval.lower, power)
    return widths * (LOG_POINTS if power == LOG else 1.0)
