"""Loess on evenly spaced values, as STL uses it (Cleveland, Cleveland, McRae and Terpenning 1990).

The windows depend on the lengths alone, so they are laid out once, as arrays with a row for
each fit. A set of robustness weights then turns them into a linear filter.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.numerics.smoothing.weighted_sums import local_lines

# STL's programs round a weight to 1 or 0 within this share of either end of its range, and fit
# no slope to places whose spread is under this share of the series' length.
_MARGIN = 0.001


@dataclass(frozen=True)
class LoessSettings:
    """The window, degree and jump of a loess smoother.

    `window` is odd, and `degree` 0 or 1. Every `jump`th value is fitted, and lines join them.
    """

    window: int
    degree: int = 1
    jump: int = 1


def tapered(shares: Array, exponent: int) -> Array:
    """The bisquare (2) or tricube (3) of distances that are given as shares of the range."""
    weights = (1 - shares**exponent) ** exponent
    weights[shares <= _MARGIN], weights[shares > 1 - _MARGIN] = 1.0, 0.0
    return weights


@dataclass(frozen=True, eq=False)
class Loess:
    """The precomputed windows of a loess smoother, for one length of series.

    Row j makes output j from the values at `neighbours`, which lie `offsets` away from it. Where
    no neighbour has any weight, the output is the value at `nearest`; beyond the data it is that
    value's output, which is number `inner`. `knots` are the outputs between which an output lies,
    `share` of the way along.
    """

    neighbours: Ints
    offsets: Array
    tricube: Array
    least_variance: Array
    nearest: Ints
    inner: Ints
    knots: Ints
    share: Array

    @cached_property
    def plain(self) -> "WeightedLoess":
        return self.weighted(np.ones(self.nearest.max() + 1))

    def weighted(self, robustness: Array) -> "WeightedLoess":
        weights = np.empty(self.tricube.shape)
        windows = self.neighbours, self.offsets, self.tricube, self.least_variance
        some_empty = local_lines(robustness, *windows, weights)
        empty = np.flatnonzero(~weights.any(axis=1)) if some_empty else self.nearest[:0]
        return WeightedLoess(self, weights, empty)


@dataclass(frozen=True, eq=False)
class WeightedLoess:
    """A loess under one set of robustness weights. `empty` lists its fits that have no data."""

    loess: Loess
    weights: Array
    empty: Ints

    def __call__(self, values: Array) -> Array:
        loess, empty = self.loess, self.empty
        fits: Array = np.vecdot(self.weights, values.take(loess.neighbours))
        if len(empty):
            fits[empty] = values[loess.nearest[empty]]
            fits[empty] = fits[loess.inner[empty]]
        if not len(loess.share):
            return fits
        before, after = fits[loess.knots]
        return np.asarray(before + loess.share * (after - before))


@lru_cache(maxsize=32)
def loess(size: int, smoothing: LoessSettings, stride: int = 1, beyond: int = 0) -> Loess:
    """Smooths each of `stride` interleaved series, and goes `beyond` steps past both its ends."""
    step, series = np.divmod(np.arange(-beyond * stride, size + beyond * stride), stride)
    count = (size - 1 - series) // stride + 1
    inside = np.clip(step, 0, count - 1)
    knot = inside - inside % np.minimum(smoothing.jump, count - 1)
    # The last value is always fitted, and STL's programs give it the window of the knot before.
    middle = np.where(step == count - 1, knot, step)
    width = np.minimum(smoothing.window, count)
    first = np.clip(middle - smoothing.window // 2, 0, count - width)
    last = first + width - 1
    radius = np.maximum(step - first, last - step) + (smoothing.window - width) // 2
    steps = first + np.arange(width.max())[:, None]
    offsets = (steps - step).astype(np.float64)
    ends = np.where(
        (step == inside) & (step < count - 1),
        [knot, np.minimum(knot + smoothing.jump, count - 1)],
        step,
    )
    share = (step - ends[0]) / np.maximum(ends[1] - ends[0], 1)
    return Loess(
        neighbours=np.ascontiguousarray((np.minimum(steps, last) * stride + series).T),
        offsets=np.ascontiguousarray(offsets.T),
        tricube=np.ascontiguousarray((tapered(np.abs(offsets) / radius, 3) * (steps <= last)).T),
        least_variance=np.where(smoothing.degree, (_MARGIN * (count - 1)) ** 2, np.inf),
        nearest=inside * stride + series,
        inner=(inside + beyond) * stride + series,
        knots=(ends + beyond) * stride + series,
        share=share if smoothing.jump > 1 else share[:0],
    )
