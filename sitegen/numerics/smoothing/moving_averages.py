"""Linear moving averages: centred, Henderson's with Musgrave's ends, and X-11's seasonal ones."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from sitegen.core.arrays import Array, frozen
from sitegen.numerics.smoothing.weighted_sums import moving_sums

# Years that a 3×k average reaches to either side.
_REACH = {"3x1": 1, "3x3": 2, "3x5": 3, "3x9": 5, "3x15": 8}

# The Census Bureau's end weights, from the first year on, for the first, second, ... year.
# Each row is scaled to sum to 1.
_END_WEIGHTS: dict[str, tuple[tuple[int, ...], ...]] = {
    "3x1": ((61, 39),),
    "3x3": ((11, 11, 5), (7, 10, 7, 3)),
    "3x5": ((17, 17, 17, 9), (15, 15, 15, 11, 4), (9, 13, 13, 13, 8, 4)),
    "3x9": (
        (246, 221, 197, 173, 112, 51),
        (208, 192, 176, 160, 144, 92, 28),
        (173, 163, 154, 143, 133, 123, 79, 32),
        (141, 137, 132, 128, 123, 117, 113, 75, 34),
        (84, 120, 118, 117, 116, 114, 113, 111, 73, 34),
    ),
    "3x15": (
        (16000,) * 5 + (6667,) * 2 + (4444, 2222),
        (14667,) * 5 + (6667,) * 3 + (4444, 2220),
        (13333,) * 5 + (6667,) * 4 + (4444, 2223),
        (12000,) * 5 + (6667,) * 5 + (4444, 2221),
        (10667,) * 5 + (6667,) * 6 + (4444, 2219),
        (9333,) * 5 + (6667,) * 7 + (4444, 2222),
        (8000,) * 5 + (6667,) * 8 + (4444, 2220),
        (4889,) + (7111,) * 4 + (6667,) * 9 + (4444, 2220),
    ),
}


@dataclass(frozen=True, eq=False)
class MovingAverage:
    """Symmetric `weights`, with a row of `ends` for each value that they cannot reach.

    Row i weighs the first values to give value i, and serves backwards at the other end.
    """

    weights: Array
    ends: Array

    def __call__(self, values: Array, stride: int = 1) -> Array:
        """Of the values `stride` apart."""
        if len(values) < len(self.weights) * stride - stride + 1:
            raise ValueError(
                f"{len(values)} values are too few for a {len(self.weights)}-term average"
            )
        sums = np.zeros(len(values))
        # A copy is always of the one kind of array that the kernel was compiled for.
        moving_sums(values.astype(np.float64), self.weights, self.ends, stride, sums)
        return sums


@lru_cache
def composite_weights(first: int, second: int) -> Array:
    """The weights of a `first`×`second` average: a mean of means."""
    return frozen(np.convolve(np.ones(first), np.ones(second)) / (first * second))


def centred_average(values: Array, period: int) -> Array:
    """The 2×`period` average for an even period. It is period/2 values short at each end."""
    return held_centred_average(period)(values)[period // 2 : -(period // 2)]


@lru_cache
def held_centred_average(period: int) -> MovingAverage:
    """The 2×`period` average, whose first and last values repeat to the ends."""
    weights = composite_weights(2, period)
    return MovingAverage(weights, frozen(np.tile(weights, (period // 2, 1))))


def symmetric_average(values: Array, weights: Array) -> Array:
    """The average wherever all its weights have a value."""
    if len(values) < len(weights):
        raise ValueError(f"{len(values)} values are too few for a {len(weights)}-term average")
    return np.correlate(values, weights, "valid")


@lru_cache
def henderson_weights(length: int) -> Array:
    """The smoothest average of an odd length that keeps cubics (Henderson 1916)."""
    if length < 3 or length % 2 == 0:
        raise ValueError(f"a Henderson average has an odd length of 3 or more, not {length}")
    n = length // 2 + 2
    squares = (np.arange(length, dtype=np.float64) - length // 2) ** 2
    kernel = ((n - 1) ** 2 - squares) * (n**2 - squares) * ((n + 1) ** 2 - squares)
    weights = kernel * (3 * n**2 - 16 - 11 * squares)
    return frozen(weights / weights.sum())


def musgrave_weights(length: int, future: int, ic_ratio: float) -> Array:
    """The stand-in for a Henderson average when only `future` later values exist, oldest first.

    It has the least expected revision for a line plus noise whose mean absolute changes are in
    the ratio `ic_ratio` (Musgrave 1964, in the closed form of Doherty 2001).
    """
    size = length // 2 + 1 + future
    kept, lost = np.split(henderson_weights(length), [size])
    offsets = np.arange(length) - (size - 1) / 2
    slope_to_noise = 4 / (np.pi * ic_ratio**2)
    tilt = slope_to_noise / (1 + slope_to_noise * size * (size**2 - 1) / 12)
    return np.asarray(kept + lost.sum() / size + offsets[:size] * tilt * (offsets[size:] @ lost))


@lru_cache
def _henderson_average(length: int, ic_ratio: float) -> MovingAverage:
    ends = np.zeros((length // 2, length - 1))
    for future, row in enumerate(ends):
        row[: length // 2 + 1 + future] = musgrave_weights(length, future, ic_ratio)[::-1]
    return MovingAverage(henderson_weights(length), frozen(ends))


def henderson(values: Array, length: int, ic_ratio: float) -> Array:
    """The Henderson trend of all the values, with Musgrave's weights at both ends."""
    return _henderson_average(length, ic_ratio)(values)


@lru_cache(maxsize=512)
def seasonal_matrix(name: str, years: int) -> Array:
    """Row i holds the weights that smooth year i of one month.

    `name` is "3x1", "3x3", "3x5", "3x9", "3x15" or "stable". A year for which even the end
    weights are too long gets the mean of all years, as in X-11.
    """
    matrix = np.full((years, years), 1 / years)
    if name == "stable":
        return frozen(matrix)
    reach = _REACH[name]
    for year in range(reach, years - reach):
        matrix[year] = 0
        matrix[year, year - reach : year + reach + 1] = composite_weights(3, 2 * reach - 1)
    for year, weights in enumerate(_END_WEIGHTS[name]):
        if len(weights) <= years:
            matrix[year] = 0
            matrix[year, : len(weights)] = np.divide(weights, sum(weights))
            matrix[-1 - year] = matrix[year, ::-1]
    return frozen(matrix)


@lru_cache
def _seasonal_filter(name: str) -> MovingAverage:
    reach = _REACH[name]
    matrix = seasonal_matrix(name, 2 * reach + 1)
    return MovingAverage(frozen(matrix[reach]), frozen(matrix[:reach, :-1]))


def seasonal_average(values: Array, names: tuple[str, ...]) -> Array:
    """Smooth each month across the years. `names` has a filter a month, from the first value's."""
    frequency = len(names)
    if names.count(name := names[0]) == frequency:
        if name in _REACH and len(values) > 2 * _REACH[name] * frequency:
            return _seasonal_filter(name)(values, frequency)
        return across_years(values, frequency, partial(seasonal_matrix, name))
    smooth = np.empty_like(values)
    for month, name in enumerate(names):
        column = values[month::frequency]
        smooth[month::frequency] = seasonal_matrix(name, len(column)) @ column
    return smooth


def across_years(values: Array, frequency: int, matrix_for: Callable[[int], Array]) -> Array:
    """Multiply each month's values by the matrix for their number of years."""
    return by_season(lambda rows: rows @ matrix_for(rows.shape[1]).T, values, frequency)


def by_season(smooth: Callable[[Array], Array], values: Array, frequency: int) -> Array:
    """Smooth each season. Those with the same number of years go together, one in each row."""
    years, longer = divmod(len(values), frequency)
    table = np.zeros((years + 1, frequency))
    flat = table.reshape(-1)[: len(values)]
    flat[:] = values
    for rows in (table[:, :longer].T, table[:-1, longer:].T):
        if rows.size:
            rows[:] = smooth(rows)
    return flat
