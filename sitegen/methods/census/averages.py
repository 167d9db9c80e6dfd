"""The averages of Shiskin and Eisenpress (1958), section III, on consecutive monthly values."""

import numpy as np

from sitegen.core.arrays import Array, Mask, frozen
from sitegen.core.period import MONTHLY
from sitegen.core.scale import Mode, remove
from sitegen.numerics.smoothing.moving_averages import composite_weights, symmetric_average

SPENCER = frozen(np.array([-3, -6, -5, 3, 21, 46, 67, 74, 67, 46, 21, 3, -5, -6, -3]) / 320)
FIVE_TERMS = frozen(np.full(5, 1 / 5))
SEASONAL_WEIGHTS = {"3x3": composite_weights(3, 3), "3x5": composite_weights(3, 5)}


def extended(values: Array, before: int, after: int, averaged: int, cycle: int = MONTHLY) -> Array:
    """Adds values at both ends: each is the mean of the nearest `averaged` of its own month.

    With a `cycle` of 1 it is the mean of the nearest values, whatever their months.
    """
    head, tail = values[: averaged * cycle], values[-averaged * cycle :]
    if averaged > 1:
        head, tail = (end.reshape(averaged, cycle).sum(axis=0) / averaged for end in (head, tail))
    head, tail = (
        head.take(np.arange(-before, 0), mode="wrap"),
        tail.take(np.arange(after), mode="wrap"),
    )
    return np.concatenate((head, values, tail))


def spencer(values: Array) -> Array:
    """Spencer's 15 terms, with the mean of the four end values for the seven beyond (III.1)."""
    return symmetric_average(extended(values, 7, 7, 4, cycle=1), SPENCER)


def spencer_floor(values: Array) -> Array:
    """A lower bound for Spencer's average: half the least value that it covers.

    Its negative weights can otherwise take it below 0.
    """
    padded = extended(values, 7, 7, 1, cycle=1)
    return np.asarray(_shifted(padded, len(SPENCER), 1).min(axis=0) / 2)


def positional_means(ratios: Array) -> Array:
    """The mean of the middle three of five years. It is two years short at each end (III.2)."""
    return np.asarray(np.sort(_shifted(ratios, 5), axis=0)[1:4].mean(axis=0))


def across_years(ratios: Array, weights: Array, end_ratios: int, ahead: int = 0) -> Array:
    """Each month's moving average, to `ahead` months past the end (III.2.c)."""
    reach = len(weights) // 2 * MONTHLY
    padded = extended(ratios, reach, reach + ahead, end_ratios)
    return np.asarray(weights @ _shifted(padded, len(weights)))


def month_means(values: Array) -> Array:
    """Each month's mean, in the order of the first twelve values."""
    months = np.arange(len(values)) % MONTHLY
    return np.asarray(np.bincount(months, values) / np.bincount(months))


def without_extremes(
    ratios: Array, limit: float, end_ratios: int, rounding: float
) -> tuple[Array, Mask]:
    """Replaces each ratio outside its month's control limits, and says which were (III.2.a).

    A deviation of no more than `rounding` is never extreme.
    """
    deviations = np.abs(ratios - across_years(ratios, FIVE_TERMS, end_ratios))
    limits = np.maximum(limit * np.sqrt(month_means(deviations**2)), rounding)
    extreme = deviations > np.resize(limits, len(ratios))
    threes = extended(_shifted(ratios, 3).mean(axis=0), MONTHLY, MONTHLY, 1)
    return np.where(extreme, threes, ratios), extreme


def centred_years(ratios: Array, first_month: int, mode: Mode) -> Array:
    """Whole calendar years from January, each made to sum to 1200%.

    The months that the first and last years lack repeat the nearest year's. The text is silent
    on this; of the likely rules it comes closest to the paper's worked example.
    """
    whole = extended(ratios, first_month, -(first_month + len(ratios)) % MONTHLY, 1)
    years = whole.reshape(-1, MONTHLY)
    return remove(years, years.mean(axis=1, keepdims=True), mode).ravel()


def _shifted(values: Array, terms: int, step: int = MONTHLY) -> Array:
    """Column t holds the `terms` values from t on, `step` apart."""
    size = len(values) - (terms - 1) * step
    return np.array([values[term * step : term * step + size] for term in range(terms)])
