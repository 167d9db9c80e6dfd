"""Checks of a regARIMA model: correlograms, residuals, and the tests for outliers."""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Outlier
from sitegen.core.events import KINDS
from sitegen.diagnostics.model.correlogram import Correlogram
from sitegen.diagnostics.model.normality import normal_scores
from sitegen.diagnostics.model.residuals import Residuals
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure
from sitegen.figures.common.season_axes import stem_pen
from sitegen.figures.drawing.axes import MarkedAxis, NumericAxis, Ticks, TimeAxis
from sitegen.figures.drawing.panel import ABOVE, BELOW, Panel, Spot
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import DOTTED, INK, MUTED, RULE, Pen, contrast, tint
from sitegen.figures.drawing.text import fixed
from sitegen.regarima.model import Model

_LARGE = 3.0
_SIGNIFICANT = 0.05
# In critical values. One huge outlier must not flatten the tests of all the other periods.
_REACH = 2.0


def differenced_correlations(context: BookContext, residuals: Residuals) -> Figure:
    return context.figure(
        "differenced-correlations",
        "Correlations of the differenced series",
        "What the ARMA coefficients have to explain, once regression effects are removed. "
        "Autocorrelations that stop short suggest a moving average, and partial ones that do, "
        "an autoregression.",
        "Stems of the differenced series' autocorrelations and partial autocorrelations",
        _correlations(context, residuals.differenced),
    )


def residual_correlations(context: BookContext, residuals: Residuals) -> Figure:
    found = residuals.correlogram
    sheet, caption = _correlations(context, found), ""
    if found.freedom.any():
        y = NumericAxis(-0.04, 1.04)
        plot = Plot(_lag_axis(context, found), y, "Ljung-Box test up to each lag", "p-value")
        panel = sheet.panel(plot, 100)
        panel.level_rules(_SIGNIFICANT, DOTTED)
        panel.points(found.lags, found.p_values, context.pen.colour, 5)
        caption = " A p-value under the dotted line, 0.05, says that some correlation is left."
    return context.figure(
        "residual-correlations",
        "Correlations of the residuals",
        "Under a good model about one stem in twenty leaves the band, and those at whole years "
        f"matter most.{caption}",
        "Stems of the residuals' autocorrelations and partial autocorrelations",
        sheet,
    )


def _lag_axis(context: BookContext, found: Correlogram) -> MarkedAxis:
    last = len(found.lags)
    step = 1 if last <= 12 else context.parts.frequency // 2
    ticks = tuple(range(step, last + 1, step))
    return MarkedAxis(0, last + 1, Ticks(ticks, tuple(map(str, ticks))))


def _correlations(context: BookContext, found: Correlogram) -> Sheet:
    sheet, yearly, lags = Sheet(context.width), contrast(context.pen), found.lags
    band = LegendEntry("Two standard errors", Pen(tint(MUTED, 0.25)), "area")
    sheet.legend([band, LegendEntry("Lag of whole years", yearly)])
    shown = {
        "Autocorrelation": (found.acf, 2 * found.acf_errors),
        "Partial autocorrelation": (found.pacf, 2 * found.pacf_errors),
    }
    reach = np.abs(list(shown.values())).max()
    x, y = _lag_axis(context, found), NumericAxis.over(-reach, reach)
    plots = [Plot(x, y, title, x_title=f"Lag in {context.season}s") for title in shown]
    panels = sheet.grid(plots, 1 if sheet.narrow else 2, 160)
    whole = lags % context.parts.frequency == 0
    for panel, (values, limits) in zip(panels, shown.values(), strict=True):
        edges, limits = np.column_stack((lags - 0.5, lags + 0.5)).ravel(), np.repeat(limits, 2)
        panel.band(edges, -limits, limits, MUTED, 0.25)
        panel.level_rules(0)
        panel.stems(lags[~whole], values[~whole], context.pen.thick(3))
        panel.stems(lags[whole], values[whole], yearly.thick(3))
    return sheet


def standardized(context: BookContext, residuals: Residuals) -> Figure:
    sheet, times, values = Sheet(context.width), residuals.times, residuals.standardized
    if residuals.gaps.any():
        sheet.legend([LegendEntry("Missing, estimated", Pen(INK), "ring")])
    y = NumericAxis.over(-_LARGE, _LARGE, values, pad=0.1)
    panel = sheet.panel(Plot(context.time, y, units="standard deviations"), 190)
    panel.level_rules(0)
    panel.level_rules([-_LARGE, _LARGE], DOTTED)
    panel.stems(times, values, stem_pen(context.pen, panel.width / len(context.parts)))
    panel.points(times[residuals.gaps], values[residuals.gaps], INK, 6, hollow=True)
    for place, name in _large(residuals):
        panel.labels([times[place]], [values[place]], [name], ABOVE if values[place] > 0 else BELOW)
    return context.figure(
        "standardized-residuals",
        "Standardized residuals",
        "Look for runs of one sign, and for a spread that changes. About one normal value in 370 "
        "lies beyond the dotted lines.",
        "Stems of the model's residuals against time",
        sheet,
    )


def normal_plot(context: BookContext, residuals: Residuals) -> Figure:
    sheet, values = Sheet(context.width), residuals.standardized
    scores = normal_scores(len(values))[np.argsort(np.argsort(values))]
    x, y = NumericAxis.over(scores, pad=0.1), NumericAxis.over(scores, values)
    panel = sheet.panel(Plot(x, y, units="standard deviations", x_title="Normal quantile"), 240)
    ends = scores.min(), scores.max()
    panel.line(ends, ends, RULE)
    panel.points(scores, values, context.pen.colour)
    for place, name in _large(residuals):
        spot: Spot = ("right", -5, -3) if values[place] > 0 else ("left", 5, 9)
        panel.labels([scores[place]], [values[place]], [name], (spot,))
    return context.figure(
        "residual-quantiles",
        "Residuals against normal quantiles",
        "Normal residuals follow the line. Ends that bend away from it, down at the left and up "
        "at the right, show heavy tails, for which the intervals are too narrow.",
        "Points of the ordered residuals against normal quantiles",
        sheet,
    )


def _large(residuals: Residuals) -> list[tuple[int, str]]:
    """The places and periods of the large residuals, the largest first."""
    sizes = np.abs(residuals.standardized)
    places = np.argsort(-sizes)[: np.count_nonzero(sizes > _LARGE)].tolist()
    return [(place, str(residuals.start + place)) for place in places]


def outlier_tests(context: BookContext, model: Model, statistics: dict[str, Array]) -> Figure:
    sheet, search, outliers = Sheet(), model.search, model.outliers
    critical = max(map(search.limit, statistics))
    pen, colour = context.pen, contrast(context.pen).colour
    keys = [
        LegendEntry("If added to the model", pen),
        LegendEntry(f"Critical value, {search.written_limits}", DOTTED),
    ]
    known = [found for found in outliers if found.kind in statistics and found.t_value]
    sheet.legend(keys + [LegendEntry("In the model", Pen(colour), "point")] * bool(known))
    largest = max((abs(found.t_value or 0) for found in known), default=0)
    reach = max(min(largest, _REACH * critical), (1.6 if known else 1) * critical)
    x, y = (
        TimeAxis.over(model.times),
        NumericAxis.over(-reach, reach, *statistics.values(), pad=0.08),
    )
    for kind, values in statistics.items():
        panel = sheet.panel(Plot(x, y, KINDS[kind].capitalize(), "t-value"), 130)
        panel.level_rules(0)
        levels = [-search.limit(kind), search.limit(kind)]
        panel.level_rules(levels, DOTTED)
        for level in levels:
            panel.keep_clear([x.low, x.high], [level, level])
        panel.stems(model.fit.sample.times, values, stem_pen(pen, panel.width / len(model)))
        _mark(panel, [found for found in known if found.kind == kind], colour)
    return context.figure(
        "outlier-tests",
        "Outlier t-values through time",
        "A stem near a dotted line is almost an outlier, and may become one when data are added. "
        "Stems use a robust scale, so one can cross the line and still fail the final test.",
        "Stems of the t-value of each kind of outlier against time",
        sheet,
    )


def _mark(panel: Panel, outliers: list[Outlier], colour: str) -> None:
    """Mark the outliers. One beyond the axis is drawn at its end, labelled with its t-value."""
    marks = [(found.t_value or 0.0, found.period) for found in outliers]
    marks.sort(key=lambda mark: -abs(mark[0]))
    x, y = [period.time for _, period in marks], [t for t, _ in marks]
    names = [
        str(period) if panel.y.low <= t <= panel.y.high else f"{period} (t = {fixed(t, 0)})"
        for t, period in marks
    ]
    panel.points(x, y, colour, 6)
    panel.keep_off(x, y, 6)
    for time, t, name in zip(x, y, names, strict=True):
        outward = ABOVE[:6] if t > 0 else BELOW[:6]
        panel.labels([time], [t], [name], (("left", 6, 3), ("right", -6, 3), *outward), INK)
