"""An aggregate adjusted as the sum of its adjusted parts (Findley et al. 1990, section 5)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sitegen.core.adjuster import Adjuster
from sitegen.core.arrays import Array
from sitegen.core.config.job_inputs import INDIRECT, AggregatePart
from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import Choice, Decomposition
from sitegen.core.hold import Hold
from sitegen.core.overlap import common_span, cut
from sitegen.core.period import FEWEST_YEARS, Period
from sitegen.core.scale import combine, remove
from sitegen.core.series import Series
from sitegen.diagnostics.common.additive_components import original_filled
from sitegen.diagnostics.comparison.aggregates import AdjustedPart, Composition
from sitegen.review.adjustment.implied_factors import implied, mode_of

TITLE = "Indirect"
SUMMARY = (
    "Each part is adjusted by its own primary method, and the results are added up. The factors "
    "are those that the sum implies."
)


@dataclass(frozen=True, eq=False)
class IndirectAdjuster(Adjuster):
    """An aggregate adjusted as the sum of its adjusted parts.

    `parts` hold each part with the title of its method, and its adjuster.
    """

    whole: Series
    parts: tuple[tuple[AggregatePart, str, Adjuster], ...]
    settings: Settings
    window: tuple[Period, Period] | None = None

    @property
    def sources(self) -> tuple[Adjuster, ...]:
        return tuple(adjuster for *_, adjuster in self.parts)

    def on(
        self, first: Period, last: Period, hold: Hold, as_span: bool = False
    ) -> "IndirectAdjuster":
        """Each part takes the span that its lags reach, and all its past if the total does."""
        refitted, from_start = {}, first <= self._series.start
        for id_, adjuster in {part.id: each for part, _, each in self.parts}.items():
            lags = [part.lag for part, _, _ in self.parts if part.id == id_]
            start = adjuster.result.start if from_start and not as_span else first + -max(lags)
            refitted[id_] = adjuster.on(start, last + -min(lags), hold, as_span)
        parts = tuple((part, title, refitted[part.id]) for part, title, _ in self.parts)
        return IndirectAdjuster(self.whole, parts, self.settings, (first, last))

    @cached_property
    def _series(self) -> Series:
        lagged = [(adjuster.result, part.lag) for part, _, adjuster in self.parts]
        asked = self.whole.window(*self.window) if self.window else self.whole
        series = asked.window(*common_span(lagged))
        series.require_years(FEWEST_YEARS)
        return series

    @cached_property
    def _last_projected(self) -> Period:
        """As far as the total's settings ask, if every part's factors reach there."""
        asked = self._series.end + self.settings.periods_ahead(self.whole.frequency)
        ends = (e.result.end + (len(e.result.seasonal_ahead) + p.lag) for p, _, e in self.parts)
        return min(asked, *ends)

    @cached_property
    def result(self) -> Decomposition:
        series = self._series
        summed, clean, level = (
            self._sum(lambda d, names=names: _with(d, names), self._last_projected)  # type: ignore[misc]
            for names in (("seasonal", "calendar"), ("seasonal",), ())
        )
        trend, own = self._sum(lambda d: d.trend, series.end), slice(len(series))
        filled = np.where(np.isnan(series.values), summed[own], series.values)
        factors = any(each.result.mode == "multiplicative" for *_, each in self.parts)
        mode = mode_of(factors, filled, summed, clean, level, trend)
        calendar, ahead = remove(summed, clean, mode), remove(clean, level, mode)[len(series) :]
        result = implied(INDIRECT, series, mode, filled, level[own], trend, len(ahead))
        pieces = tuple(
            AdjustedPart(
                part.id,
                part.configured.title if part.configured else part.id,
                title,
                part.weight,
                part.lag,
                each.result,
            )
            for part, title, each in self.parts
        )
        composition = Composition(pieces, series.values - summed[own])
        return replace(
            result,
            seasonal=remove(result.seasonal, calendar[own], mode),
            calendar=calendar[own],
            seasonal_ahead=ahead,
            calendar_ahead=calendar[len(series) :],
            choices=() if self.window else tuple(self._choices(composition)),
            extras=(composition,),
        )

    def _sum(self, values_of: Callable[[Decomposition], Array], last: Period) -> Array:
        rows = [
            part.weight
            * cut(values_of(each.result), each.result.start + part.lag, self._series.start, last)
            for part, _, each in self.parts
        ]
        return np.asarray(np.sum(rows, axis=0))

    def _choices(self, composition: Composition) -> Iterator[Choice]:
        series = self._series
        methods = "; ".join(dict.fromkeys(f"{p.id} by {p.method}" for p in composition.pieces))
        yield Choice("Parts", composition.formula, f"They are adjusted thus: {methods}.")
        spans = {(p.result.start, p.result.end) for p in composition.pieces}
        if len(spans) > 1 or len(series) < len(self.whole):
            reason = "The total and its parts differ in span, so the common one is used."
            yield Choice("Span", f"{series.start} to {series.end}", reason, notice=True)
        if self._last_projected - series.end < self.settings.periods_ahead(series.frequency):
            reason = "The factors of a part reach no further; give the parts the same forecasts."
            yield Choice("Projected factors", f"to {self._last_projected}", reason, notice=True)
        if len(beyond := composition.beyond_rounding(series.values)):
            worst = int(beyond[np.abs(composition.gaps[beyond]).argmax()])
            reason = (
                f"They differ by more than rounding in {len(beyond)} periods, most in "
                f"{series.start + worst} ({composition.gaps[worst]:+.6g}). The implied factors "
                "hold the difference; check the list of parts."
            )
            yield Choice("Total and parts", "do not add up", reason, notice=True)


def _with(d: Decomposition, names: tuple[str, ...]) -> Array:
    """The adjusted series with these components, and those ahead at the trend's last level."""
    values = np.append(d.adjusted_filled, np.full(len(d.seasonal_ahead), d.trend[-1]))
    for name in names:
        values = combine(values, np.append(getattr(d, name), getattr(d, f"{name}_ahead")), d.mode)
    if len(names) == 2:
        values[: len(d)] = original_filled(d)  # The same, but free of rounding.
    return values
