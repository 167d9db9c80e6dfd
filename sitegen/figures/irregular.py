"""What is left in the irregular: SABL's figures 21, 22 and 24."""

from dataclasses import replace

import numpy as np

from sitegen.diagnostics.association import irregular_associations, irregular_spectrum
from sitegen.diagnostics.boxes import season_boxes
from sitegen.diagnostics.movement import smoothed_quantiles
from sitegen.figures.axes import Marked, Numeric, Ticks
from sitegen.figures.figure import Figure
from sitegen.figures.seasons import name_outside, season_axis, shade_repeats, wrapped
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.study import Study
from sitegen.figures.style import DOTTED, RULE, contrast
from sitegen.numerics.spectra import seasonal_frequencies, trading_day_frequencies


def spectrum(study: Study) -> Figure:
    sheet = Sheet()
    _spectrum_panel(sheet, study)
    _association_panel(sheet, study)
    return study.figure(
        "irregular-spectrum",
        "Spectrum and autoassociation of the irregular",
        "A peak on a marked frequency is a seasonal or trading-day effect left in the irregular; "
        "dips at the seasonal ones are usual. The autoassociation is a robust correlation, squared "
        "with its sign kept, and should not be large and positive at whole years.",
        "The irregular's spectrum, and stems of its autoassociation by lag",
        sheet,
    )


def _spectrum_panel(sheet: Sheet, study: Study) -> None:
    frequency = study.parts.frequency
    frequencies, decibels = irregular_spectrum(study.parts)
    trading = replace(contrast(study.pen, 1.0), dash=(4, 3))
    sheet.legend([Key("Seasonal frequency", RULE), Key("Trading-day frequency", trading)])
    x, y = Numeric(0, 0.505 * frequency), Numeric.over(0, decibels)
    plot = Plot(x, y, "Spectrum", "decibels above the variance", "Cycles a year")
    panel = sheet.panel(plot, 180)
    panel.upright_rules(frequency * seasonal_frequencies(frequency))
    panel.upright_rules(frequency * trading_day_frequencies(frequency), trading)
    panel.line(frequency * frequencies, decibels, study.pen)


def _association_panel(sheet: Sheet, study: Study) -> None:
    frequency, found = study.parts.frequency, irregular_associations(study.parts)
    lags = np.arange(1, len(found) + 1)
    named = lags[lags % (frequency // 4) == 0].tolist()
    x = Marked(0.3, len(found) + 0.7, Ticks(tuple(named), tuple(map(str, named))))
    y = Numeric.over(-0.1, 0.1, found)
    panel = sheet.panel(Plot(x, y, "Autoassociation", x_title=f"Lag in {study.season}s"), 130)
    panel.upright_rules(lags[lags % frequency == 0])
    panel.level_rules(0)
    panel.stems(lags, found, study.pen.thick(4))


def by_season(study: Study) -> Figure:
    parts, shown = study.parts, wrapped(study.parts.frequency)
    every = season_boxes(parts.irregular, parts.seasons, parts.frequency)
    boxes, places = [every[season] for season in shown], np.arange(len(shown))
    low, lower, middle, upper, high = np.array([box.levels for box in boxes]).T
    sheet, y = Sheet(), Numeric.over(0, parts.irregular)
    panel = sheet.panel(Plot(season_axis(parts.frequency, shown), y, units=study.units), 280)
    shade_repeats(panel, parts.frequency)
    panel.level_rules(0)
    panel.stems(places, high, DOTTED, base=low)
    for end in (low, high):
        panel.segments(
            places - len(shown) / 170, end, places + len(shown) / 170, end, DOTTED.solid()
        )
    panel.stems(places, upper, study.pen.thick(4), base=lower)
    panel.line(places, middle, contrast(study.pen))
    panel.outside_values(places, boxes, study.pen.colour)
    name_outside(panel, parts, shown, boxes)
    return study.figure(
        "irregular-by-season",
        f"Irregular by {study.season}",
        "The line joins the midmeans and should stay near zero: a pattern in it is seasonal that "
        f"has leaked into the irregular. The thick bars span each {study.season}'s middle half, "
        "and outside values are named by year where there is room.",
        f"Collapsed boxplots of the irregular by {study.season}, with their midmeans joined",
        sheet,
    )


def quantiles(study: Study) -> Figure:
    lower, middle, upper = smoothed_quantiles(study.parts)
    centre = contrast(study.pen).dotted()
    sheet = Sheet()
    sheet.legend([Key("Smoothed moving quartiles", study.pen), Key("Smoothed irregular", centre)])
    y = Numeric.over(0, lower.values, middle.values, upper.values)
    panel = sheet.panel(Plot(study.time, y, units=study.units), 220)
    panel.level_rules(0)
    for curve, pen in ((lower, study.pen), (upper, study.pen), (middle, centre)):
        panel.line(curve.times, curve.values, pen)
    return study.figure(
        "irregular-quantiles",
        "Moving quantiles of the irregular",
        "The middle curve should stay near zero, or trend has leaked into the irregular. The gap "
        "between the quartiles shows whether the series is growing noisier or calmer.",
        "Lines of the smoothed irregular and its smoothed moving quartiles",
        sheet,
    )
