"""The checks of an adjustment in Shiskin and Eisenpress (1958)."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array, Ints, Mask
from sitegen.core.decomposition import Decomposition
from sitegen.core.scale import Mode, remove
from sitegen.diagnostics.common.additive_components import (
    AdditiveComponents,
    original_filled,
    without_rounding_error,
)
from sitegen.methods.census import SiRatios

LEVEL = 0.05

_ROUNDING = 1e-11


@dataclass(frozen=True, eq=False)
class BeforeAndAfter:
    """One statistic, computed for the original and for the adjusted series."""

    original: Array
    adjusted: Array


@dataclass(frozen=True, eq=False)
class Correlations:
    """Yearly correlations of the seasonal's changes with those of other components.

    `irregular` is with the irregular, and `raw_seasonal` with seasonal and irregular together. One
    whose size passes `limit` is significant at LEVEL. NaN means that one side does not change.
    """

    years: Ints
    irregular: Array
    raw_seasonal: Array
    limit: float

    def significant(self, correlations: Array) -> Mask:
        return np.abs(correlations) > self.limit


def to_neighbours(values: Array, mode: Mode) -> Array:
    """Each value in percent of the mean of its two neighbours, or less it. NaN at the ends."""
    return _against(values, np.r_[np.nan, (values[:-2] + values[2:]) / 2, np.nan], mode)


def neighbour_ratios(d: Decomposition) -> BeforeAndAfter:
    """Each value against its neighbours, before and after adjustment (tables 2 and 14).

    A gap leaves itself and its neighbours out.
    """
    return BeforeAndAfter(to_neighbours(d.original, d.mode), to_neighbours(d.adjusted, d.mode))


def season_averages(values: Array, seasons: Ints, frequency: int) -> Array:
    """Each season's mean, ignoring NaN; NaN for a season without values."""
    seen = ~np.isnan(values)
    counts = np.bincount(seasons[seen], minlength=frequency)
    sums = np.bincount(seasons[seen], values[seen], frequency)
    return np.asarray(sums / np.where(counts, counts, np.nan))


def moving_years(d: Decomposition) -> tuple[Array, BeforeAndAfter, Array]:
    """Uncentred one-year averages (tables 3 and 15): times, averages and their difference.

    The difference is in percent of the original's average, or in the data's units in additive mode.
    """
    year = np.full(d.frequency, 1 / d.frequency)
    times, original, adjusted = (
        np.convolve(values, year, "valid")
        for values in (d.times, original_filled(d), d.adjusted_filled)
    )
    gap = without_rounding_error(adjusted - original, _ROUNDING * np.abs(original_filled(d)).max())
    if d.mode == "multiplicative":
        gap = 100 * gap / original
    return times, BeforeAndAfter(original, adjusted), gap


def link_relatives(found: SiRatios) -> SiRatios:
    """Chart 3: each value in percent of the one before, or less it."""
    links = (
        _against(values, np.r_[np.nan, values[:-1]], found.mode)
        for values in (found.ratios, found.modified, found.factors)
    )
    return SiRatios(found.mode, *links)


def yearly_correlations(parts: AdditiveComponents) -> Correlations:
    """The correlations of Appendix A (e), for each year with a change into every period."""
    from scipy.special import stdtrit

    frequency = parts.frequency
    first = int(np.flatnonzero(parts.seasons[1:] == 0)[0])
    count = (len(parts) - 1 - first) // frequency

    def by_year(values: Array) -> Array:
        changes = np.diff(values)[first : first + count * frequency].reshape(count, frequency)
        return without_rounding_error(
            changes - changes.mean(axis=1, keepdims=True), 10 * parts.resolution
        )

    seasonal, t = by_year(parts.seasonal), stdtrit(frequency - 2, 1 - LEVEL / 2)
    return Correlations(
        parts.years[first + 1] + np.arange(count),
        _correlations(seasonal, by_year(parts.irregular)),
        _correlations(seasonal, by_year(parts.raw_seasonal)),
        float(t / np.sqrt(t**2 + frequency - 2)),
    )


def _correlations(first: Array, second: Array) -> Array:
    sizes = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
    return np.asarray((first * second).sum(axis=1) / np.where(sizes > 0, sizes, np.nan))


def _against(values: Array, base: Array, mode: Mode) -> Array:
    found = remove(values, base, mode)
    if mode == "multiplicative":
        return 100 * found
    return without_rounding_error(found, _ROUNDING * np.nanmax(np.abs(values)))
