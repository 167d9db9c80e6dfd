"""Resistant summaries and line fits (Cleveland, Dunn and Terpenning 1978)."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from sitegen.core.arrays import Array, frozen

_TILT_GROUPS = 9


@lru_cache(maxsize=256)
def _midmean_weights(count: int) -> Array:
    """The share of each order statistic that lies between the quartiles."""
    shares = np.diff(np.clip(np.arange(count + 1), count / 4, 3 * count / 4))
    return frozen(shares / shares.sum())


def midmean(values: Array) -> float:
    """The mean of the middle half. A value that straddles a quartile counts in part."""
    return float(np.sort(values) @ _midmean_weights(len(values)))


def least_squares_line(x: Array, y: Array) -> tuple[float, float]:
    """Intercept and slope. The slope is 0 where x does not vary."""
    centred = x - x.mean()
    spread = centred @ centred
    slope = float(centred @ (y - y.mean()) / spread) if spread > 0 else 0.0
    return float(y.mean() - slope * x.mean()), slope


def tilt(x: Array, y: Array) -> Array:
    """The fitted values of TILT: a line through the midmeans of nine groups, in order of x."""
    order = np.argsort(x, kind="stable")
    edges = np.rint(np.linspace(0, len(x), min(_TILT_GROUPS, len(x)) + 1)).astype(int)
    groups = [order[low:high] for low, high in pairwise(edges)]
    intercept, slope = least_squares_line(
        np.array([midmean(x[group]) for group in groups]),
        np.array([midmean(y[group]) for group in groups]),
    )
    return intercept + slope * x


def resistant_r_squared(x: Array, y: Array) -> float:
    """r² after TILT's residuals are cut, on each side, at three times that side's median."""
    line = tilt(x, y)
    residuals = y - line
    above, below = residuals[residuals > 0], residuals[residuals < 0]
    low, high = (3 * np.median(side) if len(side) else 0.0 for side in (below, above))
    cut = line + np.clip(residuals, low, high)
    x, cut = x - x.mean(), cut - cut.mean()
    spread = (x @ x) * (cut @ cut)
    return float((x @ cut) ** 2 / spread) if spread > 0 else 0.0
