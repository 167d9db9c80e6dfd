"""Where the seasonal pattern jumps, by how much, and whether suddenly."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sitegen.core.arrays import Array, Ints, Mask
from sitegen.core.period import MONTHLY, Period
from sitegen.diagnostics.common.crises import median_pattern, running_median
from sitegen.numerics.smoothing.resistant import median

SIDE = 3  # Years on each side. Their median is not moved by one outlier.
_SCALE_YEARS = 20
# The median of the squares of a normal variable, as a share of their mean.
_MEDIAN_SQUARE = 0.455
_NOISY_SEASON = 1.3
_FITTED_YEARS = 4
# A step that explains this share of what a line does is still taken for a step.
_STEP_SHARE = 0.9
_CLIPPED_SIGMAS = 3
_TIE = 1e-9


@dataclass(frozen=True)
class Jump:
    """A `peak` of the break ratio, and the `period` near it at which a step fits best.

    `sizes` has each season's jump in standard deviations, from the season of `period` on. A jump
    is `sudden` if a step fits the years around it better than a straight line does.
    """

    peak: Period
    period: Period
    ratio: float
    sizes: tuple[float, ...]
    sudden: bool

    def largest(self, count: int) -> list[Period]:
        """The first periods after it of the seasons that jump most, and more than noise does."""
        sizes = np.abs(self.sizes)
        order = np.argsort(-sizes, kind="stable")[:count]
        least = max(min(2, sizes.max()), sizes.max() / 4)
        return sorted(self.period + int(k) for k in order if sizes[k] >= least)


@dataclass(frozen=True, eq=False)
class PatternChanges:
    """The seasonal-irregular values of a series, of which only those that are `kept` count."""

    start: Period
    values: Array
    kept: Mask
    resolution: float

    def ratios(self) -> Array:
        """For each period, the mean squared jump over the year that it begins; NaN if untested."""
        year, tested = self.start.frequency, ~np.isnan(self._sizes)
        totals, counts = (
            np.convolve(part, np.ones(year))[year - 1 :]
            for part in (np.where(tested, self._sizes**2, 0.0), tested)
        )
        ratios = np.where(counts > year / 2, totals / np.maximum(counts, 1), np.nan)
        # A mean of four squares strays further than one of twelve; this puts both on one scale.
        return np.asarray(1 + (ratios - 1) * np.sqrt(year / MONTHLY))

    def peaks(self, ratios: Array, floor: float) -> Iterator[Jump]:
        """Those above `floor`, highest first. A jump raises the ratios for two years each side."""
        year, left = self.start.frequency, np.where(np.isnan(ratios), -np.inf, ratios)
        sizes = np.where(np.isnan(self._sizes), 0.0, self._sizes)
        while (highest := left.max()) > floor:
            # Medians make neighbouring ratios equal, and rounding must not choose among them.
            peak = int(np.argmax(left >= highest - _TIE))
            place, sudden = self._fit_step(peak)
            yield Jump(
                self.start + peak,
                self.start + place,
                float(left[peak]),
                tuple(np.roll(sizes[peak:][:year], peak - place).tolist()),
                sudden,
            )
            left[self._near(peak, 2 * year) | self._near(place, 2 * year)] = -np.inf

    def _near(self, place: int, distance: int) -> Mask:
        return np.asarray(np.abs(self._counts - self._counts[place]) <= distance)

    @cached_property
    def _counts(self) -> Ints:
        return np.cumsum(self.kept)

    @cached_property
    def _sizes(self) -> Array:
        """The median of each season's next three kept values, less that of its last three."""
        year, count = self.start.frequency, len(self.values)
        # The kept values in one row, season after season. Each period falls before one of them.
        seasons = np.arange(count) % year
        keys = seasons * count + np.arange(count)
        row = np.sort(keys[self.kept])
        cuts = np.searchsorted(row, keys)
        edges = np.searchsorted(row, np.arange(year + 1) * count)
        tested = (cuts - SIDE >= edges[seasons]) & (cuts + SIDE <= edges[seasons + 1])
        jumps = np.full(count, np.nan)
        if not tested.any():
            return jumps
        medians, centres = running_median(self.values[row % count], SIDE), cuts[tested] + SIDE // 2
        jumps[tested] = medians[centres] - medians[centres - SIDE]
        # Jumps that hold no break set the scale, and most of them hold none.
        typical = median(jumps[tested] ** 2) / _MEDIAN_SQUARE
        usual = np.maximum(typical, 2 * _MEDIAN_SQUARE * self._variance)
        return np.asarray(jumps / np.sqrt(usual * self._season_weights()[seasons]))

    @cached_property
    def _yearly_squares(self) -> Array:
        """Half the squared change on the year before, which estimates the noise's variance."""
        year, values = self.start.frequency, np.where(self.kept, self.values, np.nan)
        return np.append(np.full(year, np.nan), (values[year:] - values[:-year]) ** 2 / 2)

    @cached_property
    def _variance(self) -> Array:
        """That of the noise in the years around each period."""
        squares, least = self._yearly_squares, max(self.resolution**2, 1e-300)
        if not len(known := np.flatnonzero(~np.isnan(squares))):
            return np.full(len(squares), least)
        medians = running_median(squares[known], _SCALE_YEARS * self.start.frequency)
        return np.maximum(
            np.interp(np.arange(len(squares)), known, medians) / _MEDIAN_SQUARE, least
        )

    def _season_weights(self) -> Array:
        """More than 1 for a season, such as December, that is clearly noisier than the rest."""
        year, relative = self.start.frequency, self._yearly_squares / self._variance
        if year != MONTHLY:
            # Quarters differ less, and estimating their weights would cost breaks.
            return np.ones(year)
        latest_first = np.append(relative, np.full(-len(relative) % year, np.nan))
        latest_first = latest_first.reshape(-1, year)[::-1]
        ranks = np.cumsum(~np.isnan(latest_first), axis=0)
        ordered = np.sort(np.where(ranks <= _SCALE_YEARS, latest_first, np.nan), axis=0)
        # A break gives the largest changes, so those are left out.
        counts = np.minimum(ranks[-1], _SCALE_YEARS) - 2
        totals = np.where(np.arange(len(ordered))[:, None] < counts, ordered, 0.0).sum(axis=0)
        return np.asarray(np.maximum(totals / np.maximum(counts, 1) / _NOISY_SEASON, 1))

    @cached_property
    def _clipped(self) -> Array:
        pattern = median_pattern(self.values, self.start.frequency)
        limit = _CLIPPED_SIGMAS * np.sqrt(self._variance)
        return np.asarray(np.clip(self.values, pattern - limit, pattern + limit))

    def _fit_step(self, peak: int) -> tuple[int, bool]:
        """The date of the step that fits best near a peak, and whether it beats a line."""
        year = self.start.frequency
        places = np.flatnonzero(self._near(peak, _FITTED_YEARS * year) & self.kept)
        dates = np.flatnonzero(self._near(peak, 3 * year // 2))
        shapes = np.vstack([places >= dates[:, None], places - peak], dtype=float)
        both = self._explained(places, shapes)
        explained, line = both[:-1], both[-1]
        # Within a crisis, all dates fit alike.
        best = dates[explained >= explained.max() * (1 - 1e-9)]
        return int(best[len(best) // 2]), bool(explained.max() >= _STEP_SHARE * line)

    def _explained(self, places: Ints, shapes: Array) -> Array:
        """The sum of squares that each row explains, with a mean and a slope for each season."""
        year = self.start.frequency
        seasons = 1.0 * (places[:, None] % year == np.arange(year))
        # Sums about each season's mean, from the plain sums. Those of the shapes are exact.
        counts, values = np.maximum(seasons.sum(axis=0), 1), self._clipped[places]
        centred = values - seasons @ (values @ seasons / counts)
        products = shapes @ (seasons * centred[:, None])
        squares = shapes**2 @ seasons - (shapes @ seasons) ** 2 / counts
        return np.asarray((products**2 / np.where(squares > 1e-6, squares, np.inf)).sum(axis=1))
