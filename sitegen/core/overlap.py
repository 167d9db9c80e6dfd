"""Align lagged series on the span that they share."""

from collections.abc import Sequence

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import Period
from sitegen.core.series import Timeline


def common_span(lagged: Sequence[tuple[Timeline, int]]) -> tuple[Period, Period]:
    """The periods for which every series has a value that many periods before."""
    return max(each.start + lag for each, lag in lagged), min(
        each.end + lag for each, lag in lagged
    )


def cut(values: Array, start: Period, first: Period, last: Period) -> Array:
    """The values from `first` to `last` of an array that begins at `start`; NaN outside it."""
    places = np.arange(first - start, last - start + 1)
    inside = (places >= 0) & (places < len(values))
    return np.where(inside, values[places.clip(0, len(values) - 1)], np.nan)
