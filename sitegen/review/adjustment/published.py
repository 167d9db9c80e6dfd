"""An adjustment that was published, whatever made it, as a method to be audited."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sitegen.core.adjuster import Adjuster
from sitegen.core.arrays import Array
from sitegen.core.config.job_inputs import PUBLISHED
from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import Choice, Decomposition
from sitegen.core.errors import CannotRefit, NotApplicable, SitegenError
from sitegen.core.hold import Hold
from sitegen.core.overlap import common_span, cut
from sitegen.core.period import FEWEST_YEARS, Period
from sitegen.core.scale import NONE, combine, remove
from sitegen.core.series import Series
from sitegen.review.adjustment.implied_calendar import with_implied_calendar
from sitegen.review.adjustment.implied_factors import henderson_trend, implied, mode_of

TITLE = "Published"
SUMMARY = (
    "The adjusted series as it was published. Its factors are those that it implies, and its trend "
    "is a Henderson average."
)
_SAME_LEVEL = 0.2


@dataclass(frozen=True, eq=False)
class PublishedAdjuster(Adjuster):
    """Published adjusted figures, as a Decomposition of the series that they came from."""

    series: Series
    adjusted: Series | None
    settings: Settings

    def on(self, first: Period, last: Period, hold: Hold, as_span: bool = False) -> Adjuster:
        raise CannotRefit("a published adjustment cannot be made again on another span")

    @cached_property
    def result(self) -> Decomposition:
        if self.settings.published is None:
            raise NotApplicable(
                'it has no published adjustment; pair one with published = "its-id"'
            )
        if self.adjusted is None:
            raise SitegenError(f"{self.settings.published.series} could not be read; mend its file")
        whole = self.series.within(self.settings.span, "span")
        series, given = _shared(whole, self.adjusted)
        scale, choices = self._scale(series.values, given)
        adjusted = _interpolated(given / scale)
        trend, length = henderson_trend(adjusted, series.frequency)
        mode = mode_of(self.settings.stated_power != NONE, series.values, adjusted, trend)
        factors = _interpolated_by_season(remove(series.values, adjusted, mode), series.frequency)
        filled = np.where(np.isnan(series.values), combine(adjusted, factors, mode), series.values)
        if len(series) < len(whole):
            reason = "The published series covers no more of the data."
            choices.append(Choice("Span", f"{series.start} to {series.end}", reason, notice=True))
        choices += [
            Choice("Factors", "implied", "Next year's seasonal factors repeat the last year's."),
            Choice("Trend", f"{length}-term Henderson", "The noise sets its length, as in X-11."),
        ]
        ahead = self.settings.periods_ahead(series.frequency)
        result = implied(PUBLISHED, series, mode, filled, adjusted, trend, ahead)
        result = replace(result, choices=tuple(choices))
        if not self.settings.published.calendar:
            return result
        result = with_implied_calendar(result, self.settings)
        # A gap's factor came from other years, with their calendar effects in it.
        seen = np.where(np.isnan(series.values), np.nan, result.seasonal)
        seasonal = _interpolated_by_season(seen, series.frequency)
        projected = np.resize(seasonal[-series.frequency :], ahead)
        return replace(result, seasonal=seasonal, seasonal_ahead=projected)

    def _scale(self, original: Array, given: Array) -> tuple[float, list[Choice]]:
        assert self.settings.published is not None
        if (stated := self.settings.published.scale) != "auto":
            return stated, []
        year, size = self.series.frequency, np.nanmean(np.abs(original))
        if abs(np.nanmean(given) - np.nanmean(original)) <= _SAME_LEVEL * size:
            return 1.0, []
        if abs(np.nanmean(given) / year - np.nanmean(original)) <= _SAME_LEVEL * size:
            reason = (
                f"The published values are about {year} times the data, so were divided by that."
            )
            return year, [Choice("Scale", "annual rate", reason, notice=True)]
        raise SitegenError(
            f"the published values average {np.nanmean(given):.6g}, and the data "
            f"{np.nanmean(original):.6g}; check the pairing, or state their ratio as "
            f'published = {{ series = "{self.settings.published.series}", scale = 1000 }}'
        )


def _shared(series: Series, published: Series) -> tuple[Series, Array]:
    """Both on their common span. A period that either lacks is a gap."""
    first, last = common_span([(series, 0), (published, 0)])
    given = cut(published.values, published.start, series.start, series.end)
    part = replace(series, values=np.where(np.isnan(given), np.nan, series.values))
    part = part.window(first, last)
    if np.count_nonzero(~np.isnan(part.values)) < FEWEST_YEARS * series.frequency:
        raise NotApplicable(
            f"it needs {FEWEST_YEARS} years with both series, and {published.id} runs from "
            f"{published.start} to {published.end}; supply more"
        )
    return part, cut(given, series.start, part.start, part.end)


def _interpolated(values: Array) -> Array:
    if not len(seen := np.flatnonzero(~np.isnan(values))):
        raise NotApplicable("one month or quarter never has a value; supply one")
    return np.interp(np.arange(len(values)), seen, values[seen])


def _interpolated_by_season(values: Array, year: int) -> Array:
    filled = np.empty(len(values))
    for season in range(year):
        filled[season::year] = _interpolated(values[season::year])
    return filled
