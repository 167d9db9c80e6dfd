"""Runs of outliers, such as a lockdown, found from the data alone."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from sitegen.core.arrays import Array, Ints, Mask
from sitegen.core.events import Event
from sitegen.core.series import Timeline
from sitegen.diagnostics.common.additive_components import AdditiveComponents
from sitegen.numerics.smoothing.moving_averages import by_season
from sitegen.numerics.smoothing.resistant import median

_PATTERN_YEARS = 5
_SCALE_YEARS = 12
_OUTLYING_SIGMAS = 3.5
_SIGMAS_IN_MEDIAN = 0.6745


@dataclass(frozen=True)
class Crises:
    """The crises of a series, each as a run of additive outliers."""

    runs: tuple[Event, ...]

    def mask(self, timeline: Timeline) -> Mask:
        """The periods of the runs, and a quarter on either side, into which a trend smears them."""
        masked, margin = np.zeros(len(timeline), bool), timeline.frequency // 4
        for run in self.runs:
            first, stop = (
                run.first - timeline.start - margin,
                run.last - timeline.start + margin + 1,
            )
            masked[max(first, 0) : max(stop, 0)] = True
        return masked


def find_crises(parts: AdditiveComponents) -> Crises:
    """Outlying changes within half a year of each other, which no single outlier explains.

    The changes are those of the data less a running median of each season. A median follows a
    step, so a break in the seasonal pattern makes no outliers.
    """
    year, raw = parts.frequency, parts.raw_seasonal
    level = parts.trend + raw
    changes = np.diff(level - median_pattern(raw, year))
    changes = np.append(np.nan, changes - median(changes))
    # A value that is its season's median has no noise left, so the scale comes from elsewhere.
    yearly = np.abs(np.diff(level[year:] - level[:-year])) / np.sqrt(2)
    usual = running_median(yearly, _SCALE_YEARS * year)
    usual = usual.take(np.arange(len(changes)) - (year + 1), mode="clip")
    limit = np.maximum(_OUTLYING_SIGMAS * usual / _SIGMAS_IN_MEDIAN, parts.resolution)
    places = np.flatnonzero(np.abs(changes) > limit)
    groups = np.split(places, np.flatnonzero(np.diff(places) > year // 2) + 1)
    return Crises(
        tuple(
            Event(parts.start + int(group[0]), "AO", parts.start + int(group[-1]))
            for group in groups
            if _is_run(group, changes)
        )
    )


def _is_run(places: Ints, changes: Array) -> bool:
    """A level shift makes one outlying change, and a single outlier two that are opposite."""
    if len(places) == 2 and places[1] == places[0] + 1:
        return bool(changes[places].prod() > 0)
    return len(places) > 1


def median_pattern(values: Array, frequency: int) -> Array:
    """Each season's running median over five years."""
    return by_season(lambda rows: running_median(rows, _PATTERN_YEARS), values, frequency)


def running_median(values: Array, length: int) -> Array:
    """Of each row. Near the ends, the median of the first or the last full window."""
    count = values.shape[-1]
    length = min(length, count)
    windows = values.take(_windows(count, length), axis=-1)
    windows.sort()
    medians = (windows[..., length // 2] + windows[..., (length - 1) // 2]) / 2
    medians[np.isnan(windows[..., -1])] = np.nan
    return np.asarray(medians.take(np.arange(count) - length // 2, axis=-1, mode="clip"))


@lru_cache(maxsize=8)
def _windows(count: int, length: int) -> Ints:
    return np.arange(count - length + 1)[:, None] + np.arange(length)
