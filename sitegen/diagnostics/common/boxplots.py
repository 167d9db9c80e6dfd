"""The numbers of SABL's boxplots (Cleveland, Dunn and Terpenning 1978)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.smoothing.resistant import midmean, three_midmeans


class Box(NamedTuple):
    """The levels and outside values of one boxplot.

    `lower` and `upper` are the semi-midmeans, and `low` and `high` the adjacent values. `outside`
    holds the positions of the values beyond those, the farthest first.
    """

    low: float
    lower: float
    midmean: float
    upper: float
    high: float
    outside: Sequence[int] = ()
    outside_values: Sequence[float] = ()

    @property
    def levels(self) -> tuple[float, float, float, float, float]:
        return self.low, self.lower, self.midmean, self.upper, self.high


def box_of(values: Array) -> Box:
    """The halves are split by rank, so that values tied with the median stay in them."""
    ordered = np.sort(values)
    lower, middle, upper = three_midmeans(ordered)
    # The second term keeps rounding errors from putting equal values outside.
    step = 1.5 * (upper - lower) + 1e-12 * max(abs(lower), abs(upper))
    low, high = ordered.item(0), ordered.item(-1)
    if lower - step <= low and high - upper <= step:
        return Box(low, lower, middle, upper, high)
    plain, floor = values.tolist(), lower - step
    inside = [value for value in plain if floor <= value and value - upper <= step]
    low, high = min(inside), max(inside)
    outside = [place for place, value in enumerate(plain) if not low <= value <= high]
    outside.sort(key=lambda place: -max(floor - plain[place], plain[place] - upper - step))
    return Box(low, lower, middle, upper, high, outside, [plain[place] for place in outside])


def season_boxes(values: Array, seasons: Ints, frequency: int) -> list[Box]:
    return [box_of(values[seasons == season]) for season in range(frequency)]


def season_midmeans(values: Array, seasons: Ints, frequency: int) -> Array:
    return np.array([midmean(values[seasons == season]) for season in range(frequency)])
