"""The numbers of SABL's boxplots (Cleveland, Dunn and Terpenning 1978)."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.smoothing.resistant import midmean, three_midmeans

_NO_PLACES = np.empty(0, np.int64)


@dataclass(frozen=True, eq=False)
class Box:
    """The levels and outside values of one boxplot.

    `lower` and `upper` are the semi-midmeans, and `low` and `high` the adjacent values. `outside`
    holds the positions of the values beyond those, the farthest first.
    """

    low: float
    lower: float
    midmean: float
    upper: float
    high: float
    outside: Ints
    outside_values: Array

    @property
    def levels(self) -> tuple[float, float, float, float, float]:
        return self.low, self.lower, self.midmean, self.upper, self.high


def box_of(values: Array) -> Box:
    """The halves are split by rank, so that values tied with the median stay in them."""
    ordered = np.sort(values)
    lower, middle, upper = three_midmeans(ordered)
    # The second term keeps rounding errors from putting equal values outside.
    step = 1.5 * (upper - lower) + 1e-12 * max(abs(lower), abs(upper))
    low, high = float(ordered[0]), float(ordered[-1])
    if lower - step <= low and high - upper <= step:
        return Box(low, lower, middle, upper, high, _NO_PLACES, values[:0])
    beyond = np.maximum(lower - step - values, values - upper - step)
    inside = values[beyond <= 0].tolist()
    outside = (-beyond).argsort(kind="stable")[: len(values) - len(inside)]
    return Box(min(inside), lower, middle, upper, max(inside), outside, values[outside])


def season_boxes(values: Array, seasons: Ints, frequency: int) -> list[Box]:
    return [box_of(values[seasons == season]) for season in range(frequency)]


def season_midmeans(values: Array, seasons: Ints, frequency: int) -> Array:
    return np.array([midmean(values[seasons == season]) for season in range(frequency)])
