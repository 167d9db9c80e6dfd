"""The latest change of a series: its parts, and how far it can be trusted."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.closures import closures_as_gaps
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import Period
from sitegen.core.scale import combine, neutral
from sitegen.diagnostics.common.additive_components import original_filled, without_rounding_error
from sitegen.diagnostics.stability.revisions import RevisionHistory

USUAL_YEARS = 10
FEWEST_CHANGES = 8
# One change in this many is left out at each end of the usual range.
_TAIL = 20
# Relative to the data, anything smaller than this is rounding error.
_RESOLUTION = 1e-9


@dataclass(frozen=True)
class ChangeScale:
    """How changes are stated: in percent, or in the units of an additive series."""

    percent: bool
    resolution: float

    @classmethod
    def of(cls, d: Decomposition) -> "ChangeScale":
        if d.mode == "multiplicative" and has_percent_change(d):
            return cls(True, IN_PERCENT.resolution)
        return cls(False, _RESOLUTION * float(np.nanmax(np.abs(d.original))))

    def between(self, old: Array, new: Array) -> Array:
        if self.percent:
            return without_rounding_error(
                100 * (new / np.where(old > 0, old, np.nan) - 1), self.resolution
            )
        return without_rounding_error(new - old, self.resolution)

    def changes(self, values: Array, lag: int = 1) -> Array:
        """NaN for the first `lag` periods."""
        return np.append(np.full(lag, np.nan), self.between(values[:-lag], values[lag:]))

    def last(self, values: Array) -> float:
        return float(self.changes(values[-2:])[-1])


IN_PERCENT = ChangeScale(True, 100 * _RESOLUTION)


@dataclass(frozen=True)
class ChangeBreakdown:
    """The raw change and its three parts. In percent they compound; in units they add up.

    `estimated` are those of the two periods that are gaps, where the method's estimate is used.
    """

    raw: float
    season: float
    calendar: float
    adjusted: float
    estimated: tuple[Period, ...]


def split(d: Decomposition, measure: ChangeScale) -> ChangeBreakdown:
    raw, adjusted = original_filled(d)[-2:], d.adjusted_filled[-2:]
    if measure.percent:
        season, calendar = d.seasonal, d.calendar
    else:
        seasoned = combine(adjusted, d.seasonal[-2:], d.mode)
        season, calendar = seasoned - adjusted, raw - seasoned
    parts = (measure.last(values) for values in (raw, season, calendar, adjusted))
    raw_change, of_season, of_calendar, change = parts
    gaps = tuple(d.end + (k + 1) for k in (-2, -1) if np.isnan(d.original[k]))
    return ChangeBreakdown(raw_change, of_season, of_calendar, change, gaps)


def since_observed(values: Array, measure: ChangeScale) -> tuple[int, float]:
    """The place of the last observed value before the latest, and the change since then."""
    place = int(np.flatnonzero(~np.isnan(values[:-1]))[-1])
    return place, measure.last(values[[place, -1]])


def has_percent_change(d: Decomposition) -> bool:
    """Whether the adjusted series is positive, closures aside, and its last change has a base."""
    return bool(np.all(closures_as_gaps(d).adjusted_filled > 0) and d.adjusted_filled[-2] > 0)


def has_calendar(d: Decomposition) -> bool:
    return bool(np.any(np.append(d.calendar, d.calendar_ahead) != neutral(d.mode)))


def is_unadjusted(d: Decomposition) -> bool:
    return np.array_equal(d.adjusted, d.original, equal_nan=True)


def factors_ahead(d: Decomposition) -> Array:
    """The projected seasonal and calendar effects together."""
    return combine(d.seasonal_ahead, d.calendar_ahead, d.mode)


@dataclass(frozen=True)
class UsualRange:
    """The usual range of changes, and where the latest lies against it.

    Of `count` earlier changes, `within` lay from `low` to `high`.

    `side` is −1 or 1 if the latest lies below or above, and then `as_far` went as far that way.
    """

    count: int
    within: int
    low: float
    high: float
    side: int
    as_far: int


def usual(d: Decomposition, measure: ChangeScale) -> UsualRange | None:
    """Against the observed changes of the ten years before, if there are enough."""
    earlier = measure.changes(d.adjusted)[:-1][-USUAL_YEARS * d.frequency :]
    earlier, latest = np.sort(earlier[np.isfinite(earlier)]), measure.last(d.adjusted_filled)
    if (count := len(earlier)) < FEWEST_CHANGES:
        return None
    low, high = float(earlier[count // _TAIL]), float(earlier[-1 - count // _TAIL])
    side = int(latest > high + measure.resolution) - int(latest < low - measure.resolution)
    within = int(np.count_nonzero((earlier >= low) & (earlier <= high)))
    as_far = int(np.count_nonzero(side * earlier >= side * latest))
    return UsualRange(count, within, low, high, side, as_far)


@dataclass(frozen=True)
class LatestInterval:
    """An interval for the latest "change", or else for the "adjusted" level, by one `method`."""

    method: int
    component: str
    level: float
    estimate: float
    low: float
    high: float


def bounds(methods: Sequence[Decomposition], measure: ChangeScale) -> LatestInterval | None:
    """The first interval for the change, else the first for the level.

    It needs observed values, and must hold its own method's estimate.
    """
    for component, needed in (("change", 2), ("adjusted", 1)):
        for place, d in enumerate(methods):
            last = methods[0].end - d.start
            if not 1 <= last < len(d) or np.isnan(d.original[last + 1 - needed : last + 1]).any():
                continue
            for found in (each for each in d.intervals if each.component == component):
                values = np.array([d.adjusted[last], found.lower[last], found.upper[last]])
                if component == "change":
                    values = measure.between(d.adjusted[last - 1 : last], values)
                if np.isfinite(values).all() and values[1] <= values[0] <= values[2]:
                    return LatestInterval(place, component, found.level, *values.tolist())
    return None


def changes_by_method(methods: Sequence[Decomposition], measure: ChangeScale) -> Array:
    """Each one's adjusted change in the first one's last period; NaN if it has none."""
    lasts = ((d, methods[0].end - d.start) for d in methods)
    return np.array(
        [measure.last(d.adjusted_filled[: k + 1]) if 1 <= k < len(d) else np.nan for d, k in lasts]
    )


@dataclass(frozen=True)
class TypicalRevision:
    """The mean absolute revision of `count` first estimates of the change."""

    mean: float
    count: int
    reversals: int


def revised(history: RevisionHistory, measure: ChangeScale) -> TypicalRevision | None:
    """In percentage points, or in the data's units, as `measure` has it."""
    first, latest, size = history.concurrent_change, history.latest_change, history.percent.size
    if measure.percent and size is not None:
        # A vintage reached zero, so these are no ordinary percentages.
        return None
    if size is not None:
        first, latest = first * size / 100, latest * size / 100
    elif not measure.percent:
        first = history.concurrent * first / (100 + first)
        latest = history.latest * latest / (100 + latest)
    first, latest = (
        without_rounding_error(values, measure.resolution) for values in (first, latest)
    )
    sizes = without_rounding_error(np.abs(latest - first), measure.resolution)
    if not (count := int(np.isfinite(sizes).sum())):
        return None
    return TypicalRevision(
        float(np.nanmean(sizes)), count, int(np.count_nonzero(first * latest < 0))
    )
