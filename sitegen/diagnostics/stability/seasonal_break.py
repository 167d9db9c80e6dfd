"""A sudden and lasting change in the seasonal pattern, which smooth seasonals only blur."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import MONTHLY, Period
from sitegen.core.scale import LOG
from sitegen.diagnostics.common.additive_components import LOG_POINTS, additive_components
from sitegen.diagnostics.common.percent_changes import NotComputed
from sitegen.regarima.model import Model

_SIDE = 3  # Years on each side. Their median is not moved by one outlier.
_FEWEST_YEARS = 8
# The median of the squares of a normal variable, as a share of their mean.
_MEDIAN_SQUARE = 0.455


@dataclass(frozen=True, eq=False)
class SeasonalBreak:
    """`ratios` has, for each period from `start`, the squared jump in the year that it begins.

    The unit is the usual squared difference between neighbouring three-year patterns, so that a
    pattern which drifts steadily gives ratios near 1.
    """

    start: Period
    ratios: Array

    @property
    def ratio(self) -> float:
        return float(self.ratios.max())

    @property
    def period(self) -> Period:
        """The middle of the periods that fit about equally well."""
        close = np.flatnonzero(self.ratios >= 0.9 * self.ratio)
        return self.start + int(close[len(close) // 2])


def seasonal_break(d: Decomposition) -> SeasonalBreak | NotComputed:
    year, parts = d.frequency, additive_components(d)
    if len(d) < _FEWEST_YEARS * year:
        return NotComputed(f"it needs {_FEWEST_YEARS} years")
    raw = parts.raw_seasonal
    if (model := d.extra(Model)) is not None and model.power == parts.power:
        stated = model.effect("seasonal")[model.observed]
        raw = raw - stated * (LOG_POINTS if parts.power == LOG else 1)
    windows = np.lib.stride_tricks.sliding_window_view(raw, (_SIDE - 1) * year + 1)
    patterns = np.median(windows[:, ::year], axis=1)
    squares = (patterns[_SIDE * year :] - patterns[: -_SIDE * year]) ** 2
    # Three-year differences that hold no break set the scale, and most of them hold none.
    yearly = np.median((raw[year:] - raw[:-year]) ** 2) * _MEDIAN_SQUARE
    usual = max(np.median(squares), yearly, parts.resolution**2, 1e-300) / _MEDIAN_SQUARE
    ratios = np.convolve(squares, np.ones(year) / year, "valid") / usual
    # A mean of four squares strays further than one of twelve; this puts both on one scale.
    return SeasonalBreak(d.start + _SIDE * year, 1 + (ratios - 1) * np.sqrt(year / MONTHLY))
