"""Sliding spans (Findley, Monsell, Shulman and Pugh 1990, section 2)."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import Field

from sitegen.core.adjuster import Adjuster
from sitegen.core.arrays import Array, Ints, Mask
from sitegen.core.config.settings import Options
from sitegen.core.decomposition import Decomposition
from sitegen.core.errors import NotApplicable
from sitegen.core.hold import Hold
from sitegen.core.period import Period
from sitegen.core.series import Timeline
from sitegen.diagnostics import proposals
from sitegen.diagnostics.common import sources
from sitegen.diagnostics.common.acceptable_range import AcceptableRange, conventional
from sitegen.diagnostics.common.glossary import GlossaryTerm
from sitegen.diagnostics.common.not_computed import NotComputed, tried
from sitegen.diagnostics.common.percent_changes import PercentScale
from sitegen.diagnostics.common.statistic import Statistic
from sitegen.diagnostics.diagnostic import (
    STABILITY,
    Column,
    Diagnostic,
    Evidence,
    Numbers,
    Proposal,
)
from sitegen.diagnostics.finding import Finding, Limits, Result, limit_pair, result_above, rule_text
from sitegen.diagnostics.stability import seasonal_break, span_noise
from sitegen.diagnostics.stability.refit_levels import LEVEL_HELP, LEVELS, Level
from sitegen.diagnostics.statistics.seasonality import stable_seasonality
from sitegen.methods.canonical import Canonical
from sitegen.methods.census.extras import SeasonalFilter
from sitegen.methods.x11 import X11Tables

SPANS = 4
USUAL_YEARS = 8
# Table 2.2 holds where the seasonal factors, in percent, range over at least this much.
LEAST_RANGE = 10.0

_CENSUS_FILTER = "3x5"
_FILTER_YEARS = {"3x1": 6, "3x3": 7, "3x5": 8, "3x9": 11, "3x15": 17, "stable": 13}
# The seasonal θ at which a canonical filter is about as long as each of X-11's.
_THETA_YEARS = ((0.49, 7), (0.695, 8), (np.inf, 11))


class SpanOptions(Options):
    """The settings of the sliding spans."""

    section: ClassVar[str] = "spans"

    threshold: float = Field(3.0, gt=0, le=100, description="a percentage, such as 3.0")
    years: Literal["auto"] | Annotated[int, Field(ge=3, le=40)] = Field(
        "auto", description='"auto", or a number of years from 3 to 40'
    )
    refit: Level = Field("held", description=LEVEL_HELP)


class SpanLimits(Limits):
    """The limits of the shares of flagged periods."""

    spans_seasonal: tuple[float, float] = limit_pair(15.0, 25.0, "the percentages")
    spans_change: tuple[float, float] = limit_pair(40.0, 40.0, "the percentages")


@dataclass(frozen=True, eq=False)
class SpanDifferences:
    """Each period's largest difference between spans, in percent; NaN in fewer than two spans.

    `estimates` are what was compared: a row for each span, with NaN where it has no value.
    """

    values: Array
    threshold: float
    estimates: Array = field(default_factory=lambda: np.empty((0, 0)))

    @property
    def flagged(self) -> Mask:
        return self.values > self.threshold

    @property
    def tested(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    @property
    def share(self) -> float:
        """The percentage of the tested periods that are flagged."""
        return 100 * int(self.flagged.sum()) / self.tested

    @property
    def size_limits(self) -> Array:
        """The lower ends of four classes of flagged differences: 3, 4, 5 and 6 by default."""
        low, step = self.threshold, self.threshold / 3
        return np.array([low, low + step, low + 2 * step, 2 * low])

    @property
    def size_classes(self) -> Ints:
        """Each period's class of size, from 1 to 4; 0 if it is not flagged."""
        return np.where(self.flagged, np.searchsorted(self.size_limits, self.values), 0)

    @property
    def flags(self) -> list[str]:
        """The marks of the paper's Table 2.1: a percent sign for each class of size."""
        return ["%" * size for size in self.size_classes.tolist()]

    @property
    def by_size(self) -> Ints:
        return np.bincount(self.size_classes, minlength=5)[1:]

    def by(self, groups: Ints) -> Ints:
        """The flagged periods in each group, from the lowest number to the highest."""
        return np.bincount(groups[self.flagged] - groups.min(), minlength=np.ptp(groups) + 1)


@dataclass(frozen=True, eq=False)
class SlidingSpans(Timeline):
    """The adjustments of overlapping spans, and how far they differ.

    The timeline runs from the start of the first span to the end of the last.

    `seasonal`, `change` and `annual` give S(%), MM(%) and YY(%); the next three are the trend's.
    """

    start: Period
    spans: tuple[Decomposition, ...]
    span_years: int
    hold: Hold
    percent: PercentScale
    seasonal: SpanDifferences
    change: SpanDifferences
    annual: SpanDifferences
    trend: SpanDifferences
    trend_change: SpanDifferences
    trend_annual: SpanDifferences
    factor_range: float
    other_filter: bool = False

    def __len__(self) -> int:
        return len(self.seasonal.values)

    @property
    def stable_f(self) -> tuple[Statistic, ...]:
        return tuple(map(stable_seasonality, self.spans))

    @property
    def warning(self) -> str:
        fewer = (
            f"The series holds only {len(self.spans)} spans of {self.span_years} years, "
            f"not {SPANS}, so these percentages are too kind."
        )
        other = (
            f"As in the Census program, the spans use the {_CENSUS_FILTER} seasonal filter, not "
            f"the one chosen for the whole series. State x11.seasonal_filter to test that one."
        )
        return " ".join([fewer] * (len(self.spans) < SPANS) + [other] * self.other_filter)

    @property
    def verdict(self) -> str:
        """Whether the series can be adjusted reliably, by the paper's Table 2.2."""
        if self.factor_range < LEAST_RANGE:
            return "not judged"
        if self.seasonal.share > 25 or self.change.share > 40:
            return "unlikely"
        return "less likely" if self.seasonal.share > 15 else "likely"


def span_years(d: Decomposition) -> int:
    """The length that suits the seasonal filter. Where no filter is named, the usual one."""
    if (tables := d.extra(X11Tables)) is not None:
        return max(_FILTER_YEARS[name] for name in tables.seasonal_filters)
    if (average := d.extra(SeasonalFilter)) is not None:
        return _FILTER_YEARS.get(average.name, USUAL_YEARS)
    if (canonical := d.extra(Canonical)) is None:
        return USUAL_YEARS
    arima = canonical.arima
    theta = arima.coefficients[-1] if arima.orders.sma else 0.0
    years = next(years for limit, years in _THETA_YEARS if theta < limit)
    # A long filter takes a long span only where all four spans fit.
    return years if len(d) >= (years + SPANS - 1) * d.frequency else min(years, USUAL_YEARS)


def as_census_holds(d: Decomposition, hold: Hold) -> Decomposition:
    """The result that spans start from: X-13 puts 3x5 in the place of an automatic filter."""
    tables = d.extra(X11Tables)
    if (
        hold is not Hold.PARAMETERS
        or not tables
        or tables.selected_filter in (None, _CENSUS_FILTER)
    ):
        return d
    return replace(d, extras=(replace(tables, selected_filter=_CENSUS_FILTER), *d.extras))


def span_windows(whole: Timeline, years: int) -> list[tuple[Period, Period]]:
    """As the Census program lays them: the last ends with the data, and all start in January.

    Where the data do not reach back to that January, the first starts with them.
    """
    year = whole.frequency
    count = min(SPANS, len(whole) // year - years + 1)
    latest = whole.end + (1 - (years + count - 1) * year)
    first = max(Period(latest.year, 1, year), whole.start)
    return [(first + k * year, whole.end + (k + 1 - count) * year) for k in range(count)]


def sliding_spans(
    spans: Sequence[Decomposition], years: int, hold: Hold, threshold: float
) -> SlidingSpans:
    start, year, percent = spans[0].start, spans[0].frequency, PercentScale.fitting(spans[::-1])

    tables = np.full((3, len(spans), spans[-1].end - start + 1), np.nan)
    for row, span in enumerate(spans):
        own = _factors(span, percent), span.adjusted_filled, span.trend
        tables[:, row, span.start - start :][:, : len(span)] = own

    def compared(rows: Array, difference: Callable[[Array, Array], Array]) -> list[SpanDifferences]:
        pairs = zip(difference(*_extremes(rows)), rows, strict=True)
        return [SpanDifferences(values, threshold, estimates) for values, estimates in pairs]

    seasonal, trend = compared(tables[::2], percent.between)
    changes = np.concatenate([percent.changes(tables[1:], lag) for lag in (1, year)])
    change, trend_change, annual, trend_annual = compared(changes, lambda low, high: high - low)
    return SlidingSpans(
        *(start, tuple(spans), years, hold, percent),
        *(seasonal, change, annual, trend, trend_change, trend_annual),
        factor_range=100 * float(np.nanmax(tables[0]) - np.nanmin(tables[0])) / (percent.size or 1),
    )


def _factors(span: Decomposition, percent: PercentScale) -> Array:
    """The factors, stated or implied; or the amounts, where there can be no factors."""
    adjusted = span.adjusted_filled
    if percent.size is None:
        return span.seasonal if span.mode == "multiplicative" else 1 + span.seasonal / adjusted
    return adjusted * (span.seasonal - 1) if span.mode == "multiplicative" else span.seasonal


def _extremes(tables: Array) -> tuple[Array, Array]:
    """The least and the greatest down each table. The least is NaN without two values."""
    lone = np.isnan(tables).sum(axis=1) >= tables.shape[1] - 1
    return np.where(lone, np.nan, np.fmin.reduce(tables, 1)), np.fmax.reduce(tables, 1)


def own_years(adjuster: Adjuster) -> int:
    """The length of a span: as the settings state it, or as the seasonal filter calls for."""
    stated = adjuster.settings.options(SpanOptions).years
    return span_years(adjuster.result) if stated == "auto" else stated


def refitted_spans(adjuster: Adjuster, years: int, hold: Hold, threshold: float) -> SlidingSpans:
    """Adjust each span again. Raises NotApplicable where the series is too short."""
    whole = adjuster.result
    if len(windows := span_windows(whole, years)) < 2:
        raise NotApplicable(f"two spans of {years} years need {years + 1} years of data")
    results = [adjuster.on(first, last, hold, as_span=True).result for first, last in windows]
    found = sliding_spans(results, years, hold, threshold)
    return replace(found, other_filter=as_census_holds(whole, hold) is not whole)


def spans_of(adjuster: Adjuster, options: SpanOptions) -> SlidingSpans:
    years = span_years(adjuster.result) if options.years == "auto" else options.years
    return refitted_spans(adjuster, years, LEVELS[options.refit], options.threshold)


def _compute(evidence: Evidence) -> SlidingSpans | NotComputed:
    return tried(lambda: spans_of(evidence.adjuster, evidence.settings.options(SpanOptions)))


def findings(spans: SlidingSpans | NotComputed, evidence: Evidence) -> Iterator[Finding]:
    limits = evidence.settings.options(SpanLimits)
    advice = "Try another seasonal filter, or state the outliers that come and go between spans."
    for name, pair in (("seasonal", limits.spans_seasonal), ("change", limits.spans_change)):
        what = span_noise.NAMES[name]
        rule = f"the flagged share is {rule_text(pair, 'above', '%')}"
        fault, source = f"The {what} are unstable", f"{sources.FINDLEY}, Table 2.2"
        finding = Finding(f"Stability of the {what}", fault, rule, source, "sliding-spans", advice)
        if isinstance(spans, NotComputed):
            result: Result = "not computed" if spans.applies else "not judged"
            yield replace(finding, result=result, value=spans.reason)
            continue
        measure = getattr(spans, name)
        result = result_above(measure.share, pair)
        value = f"{measure.share:.1f}% differ by over {measure.threshold:g}% between spans"
        if len(spans.spans) < 4:
            value += f", with only {len(spans.spans)} spans"
        if spans.factor_range < LEAST_RANGE and result == "passed":
            result = "not judged"
            value += f", but the factors range over only {spans.factor_range:.1f} points, not 10"
        finding = replace(finding, result=result, value=value)
        if result == "poor" and f"spans_{name}" not in limits.model_fields_set:
            finding = span_noise.weighed(
                finding, measure.values, name, spans, spans.percent, evidence
            )
        yield finding


def _proposals(evidence: Evidence) -> Iterator[Proposal]:
    yield from proposals.stated_crises(evidence)
    yield from seasonal_break.stated_breaks(evidence)
    yield from proposals.trading_days(evidence)
    yield from proposals.seasonal_filters(evidence, longer=True)
    yield from proposals.other_transform(evidence)


def _numbers(spans: SlidingSpans | NotComputed) -> Numbers:
    if isinstance(spans, NotComputed):
        return {}
    names = ("seasonal", "change", "annual", "trend", "trend_change", "trend_annual")
    return {f"spans_{name}": getattr(spans, name).share for name in names} | {
        "spans_count": len(spans.spans),
        "spans_years": spans.span_years,
        "spans_range": spans.factor_range,
        "spans_verdict": spans.verdict,
    }


_COLUMNS = (
    Column(
        "spans_seasonal",
        "S (%)",
        1,
        before="break_ratio",
        acceptable=lambda settings: AcceptableRange(
            high=settings.options(SpanLimits).spans_seasonal[0]
        ),
    ),
    Column(
        "spans_change",
        "MM (%)",
        1,
        before="break_ratio",
        acceptable=lambda settings: AcceptableRange(
            high=settings.options(SpanLimits).spans_change[0]
        ),
    ),
    Column("spans_annual", "YY (%)", 1, before="break_ratio", acceptable=conventional(high=10)),
    Column("spans_trend", "Trend (%)", 1, before="break_ratio"),
    *map(Column, ("spans_trend_change", "spans_trend_annual", "spans_count")),
    Column("spans_years", "Years in a span", 0, before="spans_seasonal"),
    *map(Column, ("spans_range", "spans_verdict")),
)

DIAGNOSTIC = Diagnostic(
    STABILITY,
    _compute,
    columns=_COLUMNS,
    numbers=_numbers,
    findings=findings,
    proposals=_proposals,
    options=(SpanOptions, SpanLimits),
    terms=(
        GlossaryTerm(
            *("sliding-spans", "Sliding spans", "sliding spans|spans|MM max"),
            "The series is adjusted on up to four overlapping stretches, a year apart. A period is "
            "flagged if they disagree on its factor, or on its change (MM max), by more than a "
            "threshold.",
            before="refit",
        ),
    ),
)
