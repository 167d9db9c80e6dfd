"""The displays of a structural model: Bruce and Jurke (1992), figures 2, 3 and 29."""

import numpy as np

from sitegen.core.decomposition import Interval
from sitegen.core.probabilities import OutlierProbabilities
from sitegen.diagnostics.intervals import interval_widths
from sitegen.figures import outlier_marks
from sitegen.figures.axes import Numeric
from sitegen.figures.figure import Figure
from sitegen.figures.panel import BESIDE, Panel
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.study import Study, data_units
from sitegen.figures.style import SOFT, Pen, tint

_NAMED = 0.5
_BAND = 0.3


def probabilities(study: Study, found: OutlierProbabilities) -> Figure:
    sheet, d = Sheet(), study.drawn.decomposition
    plot = Plot(study.time, outlier_marks.PROBABILITY, "Probability", "outliers up, shifts down")
    panel = sheet.panel(plot, 220)
    outlier_marks.probabilities(panel, d.times, found, study.pen)
    _name_events(panel, study, found)
    caption = (
        "The probability, given the whole series, that a value is an outlier (upwards) or that the "
        "level shifted (downwards). Neighbouring stems share an event whose date or kind is in "
        "doubt; at the very end, the two kinds cannot yet be told apart."
    )
    title = "Probabilities of outliers and level shifts"
    return study.figure("event-probabilities", title, caption, "Stems of probabilities", sheet)


def _name_events(panel: Panel, study: Study, found: OutlierProbabilities) -> None:
    parts, heights = study.parts, np.concatenate((found.outlier, -found.level_shift))
    likeliest = np.argsort(-np.abs(heights), kind="stable")[: np.sum(np.abs(heights) > _NAMED)]
    places = likeliest % len(parts)
    for share in np.linspace(0.5, 1, 8):  # A label stays off the other tall stems.
        panel.keep_off(parts.times[places], share * heights[likeliest], 2)
    names = [str(parts.start + int(place)) for place in places]
    panel.labels(parts.times[places], 0.95 * heights[likeliest], names, BESIDE)


def interval(study: Study, bounds: Interval) -> Figure:
    sheet, d, is_trend = Sheet(), study.drawn.decomposition, bounds.component == "trend"
    name, centre = ("Trend", d.trend) if is_trend else ("Adjusted series", d.adjusted_filled)
    level, colour = f"{bounds.level:.0%} interval", study.pen.colour
    keys = [Key(name, study.pen), Key(level, Pen(tint(colour, _BAND)), "area")]
    sheet.legend([*keys, Key("Adjusted values", Pen(SOFT), "point")] if is_trend else keys)
    y = Numeric.over(bounds.lower, bounds.upper, centre, d.adjusted)
    panel = sheet.panel(Plot(study.time, y, name, data_units(study.subject)), 260)
    panel.band(d.times, bounds.lower, bounds.upper, colour, _BAND)
    if is_trend:
        panel.points(d.times, d.adjusted, SOFT, 2)
    panel.line(d.times, centre, study.pen.thick(1.1))
    widths = interval_widths(bounds, study.parts.power)
    plot = Plot(study.time, Numeric.over(0, widths), f"Width of the {level}", study.units)
    sheet.panel(plot, 130).line(d.times, widths, study.pen)
    caption = (
        "The interval widens where a level shift is possible but its date or size is in doubt, "
        "and need not lie evenly about the trend."
        if is_trend
        else "The interval is the doubt about the seasonal. It widens at the ends, where later "
        "data will still revise the adjustment, and near outliers and level shifts."
    )
    title = f"{name} with its {level}"
    return study.figure(f"{bounds.component}-interval", title, caption, title, sheet)
