"""The displays of a structural model: Bruce and Jurke (1992), figures 2, 3 and 29."""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Interval
from sitegen.core.outlier_probabilities import RAMP_REACH, OutlierProbabilities
from sitegen.diagnostics.book.intervals import interval_widths
from sitegen.figures.common import outlier_marks
from sitegen.figures.common.book_context import BookContext, data_units
from sitegen.figures.common.figure import Figure
from sitegen.figures.drawing.axes import MarkedAxis, NumericAxis, Ticks
from sitegen.figures.drawing.panel import ABOVE, BESIDE, Panel
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import SOFT, Pen, tint

_NAMED = 0.5
_BAND = 0.3
_RAMPS = (
    " A ramp is a lasting change of the trend's slope. It is named at its likeliest period if that "
    f"and the {RAMP_REACH} on either side add up to more than a half."
)


def probabilities(context: BookContext, found: OutlierProbabilities) -> Figure:
    sheet, d = Sheet(), context.drawn.decomposition
    plot = Plot(context.time, outlier_marks.PROBABILITY, "Probability", "outliers up, shifts down")
    panel = sheet.panel(plot, 220)
    outlier_marks.probabilities(panel, d.times, found, context.pen)
    _name_events(panel, context, np.concatenate((found.outlier, -found.level_shift)))
    caption = (
        "The probability, given the whole series, that a value is an outlier (upwards) or that the "
        "level shifted (downwards). Neighbouring stems share an event whose date or kind is in "
        "doubt; at the very end, the two kinds cannot yet be told apart."
    )
    title = "Probabilities of outliers and level shifts"
    if found.ramp is not None:
        _ramps(sheet, context, found.ramp)
        title, caption = "Probabilities of outliers, level shifts and ramps", caption + _RAMPS
    return context.figure("event-probabilities", title, caption, "Stems of probabilities", sheet)


def _ramps(sheet: Sheet, context: BookContext, chances: Array) -> None:
    d, y = context.drawn.decomposition, MarkedAxis(0.0, 1.08, Ticks((0.0, 1.0), ("0", "1")))
    panel = sheet.panel(Plot(context.time, y, "Probability", "ramps"), 110)
    seen = chances >= outlier_marks.VISIBLE
    panel.stems(d.times[seen], chances[seen], context.pen.solid(1.8))
    listed = [outlier.period for outlier in d.outliers if outlier.kind == "RP"]
    places = [period - d.start for period in listed]
    panel.keep_off(d.times[seen], chances[seen], 2)
    panel.labels(d.times[places], chances[places], list(map(str, listed)), (*ABOVE, *BESIDE))


def _name_events(panel: Panel, context: BookContext, heights: Array) -> None:
    parts = context.parts
    likeliest = np.argsort(-np.abs(heights), kind="stable")[: np.sum(np.abs(heights) > _NAMED)]
    places = likeliest % len(parts)
    for share in np.linspace(0.5, 1, 8):  # A label stays off the other tall stems.
        panel.keep_off(parts.times[places], share * heights[likeliest], 2)
    names = [str(parts.start + int(place)) for place in places]
    panel.labels(parts.times[places], 0.95 * heights[likeliest], names, BESIDE)


def interval(context: BookContext, bounds: Interval) -> Figure:
    sheet, d, is_trend = Sheet(), context.drawn.decomposition, bounds.component == "trend"
    name, centre = ("Trend", d.trend) if is_trend else ("Adjusted series", d.adjusted_filled)
    level, colour = f"{bounds.level:.0%} interval", context.pen.colour
    keys = [LegendEntry(name, context.pen), LegendEntry(level, Pen(tint(colour, _BAND)), "area")]
    sheet.legend([*keys, LegendEntry("Adjusted values", Pen(SOFT), "point")] if is_trend else keys)
    y = NumericAxis.over(bounds.lower, bounds.upper, centre, d.adjusted)
    panel = sheet.panel(Plot(context.time, y, name, data_units(context.subject)), 260)
    panel.band(d.times, bounds.lower, bounds.upper, colour, _BAND)
    if is_trend:
        panel.points(d.times, d.adjusted, SOFT, 2)
    panel.line(d.times, centre, context.pen.thick(1.1))
    widths = interval_widths(bounds, context.parts.power)
    plot = Plot(context.time, NumericAxis.over(0, widths), f"Width of the {level}", context.units)
    sheet.panel(plot, 130).line(d.times, widths, context.pen)
    caption = (
        "The interval widens where a level shift is possible but its date or size is in doubt, "
        "and need not lie evenly about the trend."
        if is_trend
        else "The interval is the doubt about the seasonal. It widens at the ends, where later "
        "data will still revise the adjustment, and near outliers and level shifts."
    )
    title = f"{name} with its {level}"
    return context.figure(f"{bounds.component}-interval", title, caption, title, sheet)
