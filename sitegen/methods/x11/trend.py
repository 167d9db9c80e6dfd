"""The Henderson trends of X-11, and the choice of their length."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import MONTHLY, QUARTERLY
from sitegen.methods.x11.context import X11Context
from sitegen.numerics.smoothing.moving_averages import (
    henderson,
    henderson_weights,
    symmetric_average,
)

FLAT = 999.0

# The I/C ratios that Musgrave's end weights assume.
_SMOOTH, _USUAL, _ROUGH, _NOISELESS = 1.0, 3.5, 4.5, 0.001


@dataclass(frozen=True, eq=False)
class Trend:
    """A Henderson trend, and how it was made.

    `end_ratio` is the I/C ratio behind the end weights.
    """

    values: Array
    length: int
    end_ratio: float
    mended: bool


def fit_trend(
    adjusted: Array,
    context: X11Context,
    stated: int | None,
    held: int | None,
    earlier: Trend | None,
) -> Trend:
    """The trend of B7, C7, D7 or D12. `earlier` is the one before it in that order."""
    if not (length := stated or held):
        ratio = ic_ratio(adjusted[: context.observed.stop], context)
        length = _length_for(ratio, context.frequency, earlier is None)
    end_ratio = _end_ratio(length, context.frequency)
    if length == MONTHLY + 1 and earlier is not None:
        # The Census program keeps the end weights' ratio when it returns to 13 terms.
        end_ratio = earlier.end_ratio
    values = smooth(adjusted, length, end_ratio)
    mended = context.ratios and bool(np.count_nonzero(values <= 0))
    if mended:
        values = made_positive(values, context.observed)
    return Trend(values, length, end_ratio, mended)


def ic_ratio(adjusted: Array, context: X11Context) -> float:
    """The mean change of the irregular over that of a 13-term (quarterly: 5-term) trend."""
    half = context.frequency // 2
    trend = symmetric_average(adjusted, henderson_weights(context.frequency + 1))
    irregular = context.remove(adjusted[half:-half], trend)
    movement = context.changes(trend).sum()
    if abs(movement) <= context.noise * len(trend):
        return FLAT
    return float(context.changes(irregular).sum() / movement)


def _length_for(ratio: float, frequency: int, first_pass: bool) -> int:
    short, usual, long = (9, 13, 23) if frequency == MONTHLY else (5, 5, 7)
    monthly_ratio = ratio * MONTHLY / frequency
    if monthly_ratio < 1:
        return short
    return usual if first_pass or monthly_ratio < 3.5 else long


def _end_ratio(length: int, frequency: int) -> float:
    if frequency == QUARTERLY:
        return _NOISELESS if length <= 5 else _ROUGH
    if length <= 9:
        return _SMOOTH
    return _USUAL if length <= 13 else _ROUGH


def smooth(values: Array, length: int, end_ratio: float) -> Array:
    """A Henderson trend. The 7-term one ends as the 5-term one does, as in X-11."""
    if length != 7:
        return henderson(values, length, end_ratio)
    trend = henderson(values, 5, _NOISELESS)
    trend[3:-3] = symmetric_average(values, henderson_weights(7))
    return trend


def made_positive(trend: Array, observed: range) -> Array:
    """Replace each value at or below zero, in turn, by the mean of its positive neighbours."""
    mended = trend.copy()
    for place in np.flatnonzero(trend <= 0).tolist():
        before, after = mended[observed.start : place], trend[place : observed.stop]
        mended[place] = np.concatenate([before[-1:], after[after > 0][:1]]).mean()
    return mended


def log_bias(log_irregular: Array, seasonal: Array, frequency: int) -> Array:
    """The factor by which the antilog of a trend of logs is too low (Thomson and Ozaki 1992)."""
    level = smooth(seasonal, 2 * frequency - 1, _ROUGH)
    return np.asarray(np.exp(np.mean(log_irregular**2) / 2) * level)
