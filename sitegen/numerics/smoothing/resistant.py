"""Resistant summaries and line fits (Cleveland, Dunn and Terpenning 1978)."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from sitegen.core.arrays import Array, Ints, frozen

_TILT_GROUPS = 9


@lru_cache(maxsize=256)
def _midmean_weights(count: int) -> Array:
    """The share of each order statistic that lies between the quartiles."""
    shares = np.diff(np.clip(np.arange(count + 1), count / 4, 3 * count / 4))
    return frozen(shares / shares.sum())


def median(values: Array) -> float:
    """As `np.nanmedian`, which takes ten times as long on a few hundred values."""
    ordered = np.sort(values)
    count = int(ordered.searchsorted(np.nan))
    return float(ordered[count // 2] + ordered[(count - 1) // 2]) / 2


def midmean(values: Array) -> float:
    """The mean of the middle half. A value that straddles a quartile counts in part."""
    return float(midmeans(values))


def midmeans(rows: Array) -> Array:
    return np.asarray(np.sort(rows) @ _midmean_weights(rows.shape[-1]))


def least_squares_line(x: Array, y: Array) -> tuple[float, float]:
    """Intercept and slope. The slope is 0 where x does not vary."""
    middle, level = x.sum() / len(x), y.sum() / len(y)
    centred = x - middle
    spread = centred @ centred
    slope = float(centred @ (y - level) / spread) if spread > 0 else 0.0
    return float(level - slope * middle), slope


@lru_cache(maxsize=64)
def _tilt_groups(count: int) -> tuple[Ints, Array]:
    """A row of places for each group, and its midmean's weights. `count` pads the shorter rows."""
    edges = np.rint(np.linspace(0, count, min(_TILT_GROUPS, count) + 1)).astype(int)
    places = np.full((len(edges) - 1, np.diff(edges).max()), count)
    weights = np.zeros(places.shape)
    for row, (low, high) in enumerate(pairwise(edges.tolist())):
        places[row, : high - low] = range(low, high)
        weights[row, : high - low] = _midmean_weights(high - low)
    return places, weights


def _group_midmeans(values: Array) -> Array:
    places, weights = _tilt_groups(len(values))
    groups = np.sort(np.concatenate([values, values.max(keepdims=True)]).take(places))
    return np.asarray(np.vecdot(groups, weights))


def tilt(x: Array, y: Array) -> Array:
    """The fitted values of TILT: a line through the midmeans of nine groups, in order of x."""
    order = np.argsort(x, kind="stable")
    intercept, slope = least_squares_line(_group_midmeans(x[order]), _group_midmeans(y[order]))
    return intercept + slope * x


def tilt_in_time(values: Array) -> Array:
    """TILT of evenly spaced values on their places."""
    places, middles = _places(len(values))
    intercept, slope = least_squares_line(middles, _group_midmeans(values))
    return intercept + slope * places


@lru_cache(maxsize=64)
def _places(count: int) -> tuple[Array, Array]:
    places = frozen(np.arange(count))
    return places, frozen(_group_midmeans(places))


def resistant_r_squared(x: Array, y: Array) -> float:
    """r² after TILT's residuals are cut, on each side, at three times that side's median."""
    line = tilt(x, y)
    residuals = y - line
    above, below = residuals[residuals > 0], residuals[residuals < 0]
    low, high = (3 * median(side) if len(side) else 0.0 for side in (below, above))
    cut = line + np.clip(residuals, low, high)
    x, cut = x - x.mean(), cut - cut.mean()
    spread = (x @ x) * (cut @ cut)
    return float((x @ cut) ** 2 / spread) if spread > 0 else 0.0


def three_midmeans(ordered: Array) -> list[float]:
    """Those of the lower half of sorted values, of all, and of the upper half."""
    found: list[float] = _three_weights(len(ordered)).dot(ordered).tolist()
    return found


@lru_cache(maxsize=256)
def _three_weights(count: int) -> Array:
    weights, half = np.zeros((3, count)), max(count // 2, 1)
    weights[0, :half] = weights[2, -half:] = _midmean_weights(half)
    weights[1] = _midmean_weights(count)
    return frozen(weights)
