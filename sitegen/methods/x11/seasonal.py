"""Seasonal factors from SI ratios, and the choice of their filter."""

from functools import lru_cache

import numpy as np

from sitegen.core.arrays import Array, frozen
from sitegen.methods.x11.context import X11Context
from sitegen.methods.x11.tables import MovingSeasonality
from sitegen.numerics.smoothing.moving_averages import (
    across_years,
    held_centred_average,
    seasonal_average,
)

YEARS_TO_MOVE = 5
YEARS_FOR_3X15 = 20
MOTIONLESS = 999.99

# Corrections of the mean changes of the irregular and the seasonal for the end weights of the
# 7-term average, by the number of changes (Lothian 1984), rounded as in the Census program.
_FEW_CHANGES = {2: (1.0, 1.0), 3: (1.02584, 3.0), 4: (1.01779, 1.55291), 5: (1.01383, 1.30095)}


@lru_cache
def settle(asked: tuple[str, ...], usual: str, selected: str | None = None) -> tuple[str, ...]:
    """The filters of a step whose own is `usual`. Only "auto" takes the `selected` one."""
    meant = {"auto": selected or usual, "x11default": usual}
    return tuple(meant.get(name, name) for name in asked)


def usable_filters(filters: tuple[str, ...], size: int, first: int) -> tuple[str, ...]:
    """The filters, from January, that `size` SI ratios from season `first` can bear.

    Under five years all are stable, and so is a 3×15 for a month with under twenty values.
    """
    frequency = len(filters)
    if size < YEARS_TO_MOVE * frequency:
        return ("stable",) * frequency
    if "3x15" not in filters:
        return filters
    years = [len(range((month - first) % frequency, size, frequency)) for month in range(frequency)]
    return tuple(
        "stable" if name == "3x15" and count < YEARS_FOR_3X15 else name
        for name, count in zip(filters, years, strict=True)
    )


def seasonal_factors(
    si_ratios: Array, first: int, filters: tuple[str, ...], context: X11Context
) -> Array:
    """Smooth each month, then centre the result so that any twelve months about cancel."""
    frequency, half, size = context.frequency, context.frequency // 2, len(si_ratios)
    usable = usable_filters(filters, size, first)
    factors = seasonal_average(si_ratios, usable[first:] + usable[:first])
    level = held_centred_average(frequency)(factors)
    if "stable" in filters and len(set(usable)) > 1:
        # At the ends a month set to stable takes its level from the year next to it.
        for end in (*range(half), *range(size - half, size)):
            if filters[(first + end) % frequency] == "stable":
                level[end] = level[end + frequency if end < half else end - frequency]
    return context.remove(factors, level)


def project(factors: Array, frequency: int) -> Array:
    """Table D10A: the last year's factors plus half their change from the year before."""
    last, before = factors[-frequency:], factors[-2 * frequency : -frequency]
    return last + (last - before) / 2


def select_filter(si_ratios: Array, context: X11Context) -> tuple[str, tuple[float, ...]]:
    """The filter that the global moving seasonality ratio asks for, and the ratios tried.

    The rule of X-11-ARIMA/88 (Dagum 1988): use the data to the last December observed, and drop
    a year for as long as the ratio falls between two filters' ranges.
    """
    frequency, stop = context.frequency, context.observed.stop
    december = stop - (stop + context.first) % frequency
    tried: list[float] = []
    for size in range(december, YEARS_TO_MOVE * frequency - 1, -frequency):
        tried.append(moving_seasonality(si_ratios[:size], context).ratio)
        if name := filter_for(tried[-1]):
            return name, tuple(tried)
    return "3x5", tuple(tried)


def filter_for(ratio: float) -> str | None:
    if ratio <= 2.5:
        return "3x3"
    if ratio >= 6.5:
        return "3x9"
    return "3x5" if 3.5 <= ratio <= 5.5 else None


def moving_seasonality(si_ratios: Array, context: X11Context) -> MovingSeasonality:
    """Table D9A, from a 7-term average of each month."""
    frequency = context.frequency
    seasonal = across_years(si_ratios, frequency, _seven_term_matrix)
    months = (np.arange(len(si_ratios) - frequency) + context.first) % frequency
    counts = np.bincount(months)
    parts = (context.irregular(si_ratios, seasonal), seasonal)
    totals = np.array([np.bincount(months, context.changes(part, frequency)) for part in parts])
    totals *= np.array([_corrections(count) for count in counts.tolist()]).T
    irregular_change, seasonal_change = totals / counts
    ratios = _ratio(irregular_change, seasonal_change, context.noise)
    overall = _ratio(totals[0].sum(), totals[1].sum(), context.noise * len(months))
    unit = 100 if context.ratios else 1
    return MovingSeasonality(
        unit * irregular_change, unit * seasonal_change, ratios, float(overall)
    )


def _ratio(irregular: Array, seasonal: Array, noise: float) -> Array:
    moves = (seasonal > noise) & (irregular <= 999 * seasonal)
    return np.where(moves, irregular / np.maximum(seasonal, noise), MOTIONLESS)


def _corrections(changes: int) -> tuple[float, float]:
    if changes in _FEW_CHANGES:
        return _FEW_CHANGES[changes]
    return (
        changes / (changes - 6 + 73.239334 / 12.247449),
        changes / (changes - 6 + 8.485281 / 1.732051),
    )


@lru_cache
def _seven_term_matrix(years: int) -> Array:
    """A plain 7-term average, after each end is extended by the mean of its three years."""
    each = np.eye(years)
    head, tail = each[:3].mean(axis=0), each[-3:].mean(axis=0)
    extended = np.vstack([head, head, head, each, tail, tail, tail])
    return frozen(np.mean([extended[shift : shift + years] for shift in range(7)], axis=0))
