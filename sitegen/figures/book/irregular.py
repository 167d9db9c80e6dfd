"""Plots of the pattern left in the irregular: SABL's figures 21, 22 and 24."""

import numpy as np

from sitegen.diagnostics.book.irregular import irregular_associations, irregular_spectrum
from sitegen.diagnostics.book.movement import smoothed_quantiles
from sitegen.diagnostics.common.boxplots import season_boxes
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure
from sitegen.figures.common.season_axes import name_outside, season_axis, shade_repeats, wrapped
from sitegen.figures.drawing.axes import MarkedAxis, NumericAxis, Ticks
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import DOTTED, RULE, contrast
from sitegen.numerics.spectra import seasonal_frequencies, trading_day_frequencies


def spectrum(context: BookContext) -> Figure:
    sheet = Sheet()
    _spectrum_panel(sheet, context)
    _association_panel(sheet, context)
    return context.figure(
        "irregular-spectrum",
        "Spectrum and autoassociation of the irregular",
        "A peak on a marked frequency is a seasonal or trading-day effect left in the irregular; "
        "dips at the seasonal ones are usual. The autoassociation is a robust correlation, squared "
        "with its sign kept, and should not be large and positive at whole years.",
        "The irregular's spectrum, and stems of its autoassociation by lag",
        sheet,
    )


def _spectrum_panel(sheet: Sheet, context: BookContext) -> None:
    frequency = context.parts.frequency
    frequencies, decibels = irregular_spectrum(context.parts)
    trading = contrast(context.pen, 1.0).dashed(4, 3)
    sheet.legend(
        [LegendEntry("Seasonal frequency", RULE), LegendEntry("Trading-day frequency", trading)]
    )
    x, y = NumericAxis(0, 0.505 * frequency), NumericAxis.over(0, decibels)
    plot = Plot(x, y, "Spectrum", "decibels above the variance", "Cycles a year")
    panel = sheet.panel(plot, 180)
    panel.upright_rules(frequency * seasonal_frequencies(frequency))
    panel.upright_rules(frequency * trading_day_frequencies(frequency), trading)
    panel.line(frequency * frequencies, decibels, context.pen)


def _association_panel(sheet: Sheet, context: BookContext) -> None:
    frequency, found = context.parts.frequency, irregular_associations(context.parts)
    lags = np.arange(1, len(found) + 1)
    named = lags[lags % (frequency // 4) == 0].tolist()
    x = MarkedAxis(0.3, len(found) + 0.7, Ticks(tuple(named), tuple(map(str, named))))
    y = NumericAxis.over(-0.1, 0.1, found)
    panel = sheet.panel(Plot(x, y, "Autoassociation", x_title=f"Lag in {context.season}s"), 130)
    panel.upright_rules(lags[lags % frequency == 0])
    panel.level_rules(0)
    panel.stems(lags, found, context.pen.thick(4))


def by_season(context: BookContext) -> Figure:
    parts, shown = context.parts, wrapped(context.parts.frequency)
    every = season_boxes(parts.irregular, parts.seasons, parts.frequency)
    boxes, places = [every[season] for season in shown], np.arange(len(shown))
    low, lower, middle, upper, high = np.array([box.levels for box in boxes]).T
    sheet, y = Sheet(), NumericAxis.over(0, parts.irregular)
    panel = sheet.panel(Plot(season_axis(parts.frequency, shown), y, units=context.units), 280)
    shade_repeats(panel, parts.frequency)
    panel.level_rules(0)
    panel.stems(places, high, DOTTED, base=low)
    for end in (low, high):
        panel.segments(
            places - len(shown) / 170, end, places + len(shown) / 170, end, DOTTED.solid()
        )
    panel.stems(places, upper, context.pen.thick(4), base=lower)
    panel.line(places, middle, contrast(context.pen))
    panel.outside_values(places, boxes, context.pen.colour)
    name_outside(panel, parts, shown, boxes)
    return context.figure(
        "irregular-by-season",
        f"Irregular by {context.season}",
        "The line joins the midmeans and should stay near zero: a pattern in it is seasonal that "
        f"has leaked into the irregular. The thick bars span each {context.season}'s middle half, "
        "and outside values are named by year where there is room.",
        f"Collapsed boxplots of the irregular by {context.season}, with their midmeans joined",
        sheet,
    )


def quantiles(context: BookContext) -> Figure:
    lower, middle, upper = smoothed_quantiles(context.parts)
    centre = contrast(context.pen).dotted()
    sheet = Sheet()
    sheet.legend(
        [
            LegendEntry("Smoothed moving quartiles", context.pen),
            LegendEntry("Smoothed irregular", centre),
        ]
    )
    y = NumericAxis.over(0, lower.values, middle.values, upper.values)
    panel = sheet.panel(Plot(context.time, y, units=context.units), 220)
    panel.level_rules(0)
    for curve, pen in ((lower, context.pen), (upper, context.pen), (middle, centre)):
        panel.line(curve.times, curve.values, pen)
    return context.figure(
        "irregular-quantiles",
        "Moving quantiles of the irregular",
        "The middle curve should stay near zero, or trend has leaked into the irregular. The gap "
        "between the quartiles shows whether the series is growing noisier or calmer.",
        "Lines of the smoothed irregular and its smoothed moving quartiles",
        sheet,
    )
