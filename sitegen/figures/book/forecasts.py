"""Fans of a regARIMA model's forecasts and backcasts."""

import numpy as np

from sitegen.diagnostics.common.additive_components import original_filled
from sitegen.diagnostics.model.forecasts import LEVEL, Predictions
from sitegen.figures.common.book_context import BookContext, data_units
from sitegen.figures.common.figure import Figure
from sitegen.figures.drawing.axes import NumericAxis, TimeAxis
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import INK, SOFT, Pen, tint

_LEVELS = (LEVEL, 0.8, 0.5)
_OPACITY = 0.14
_YEARS_SHOWN = 3
_ORIGINAL = Pen(SOFT, 1.2)


def forecast_fan(context: BookContext, ahead: Predictions) -> Figure:
    shown = slice(-_YEARS_SHOWN * context.parts.frequency, None)
    return context.figure(
        "forecast-fan",
        "Forecast fan",
        "The original series as the model expects it to go on. The intervals allow for new "
        "shocks and for error in the regression effects, but not for a wrong model or outliers.",
        "The last years of the series, and forecasts with their intervals",
        _fan(context, ahead, "Forecast", shown, -1),
    )


def backcast_fan(context: BookContext, behind: Predictions) -> Figure:
    shown = slice(_YEARS_SHOWN * context.parts.frequency)
    return context.figure(
        "backcast-fan",
        "Backcast fan",
        "The original series as the model carries it back before its start.",
        "The first years of the series, and backcasts with their intervals",
        _fan(context, behind, "Backcast", shown, 0),
    )


def _fan(
    context: BookContext, predicted: Predictions, name: str, shown: slice, joint: int
) -> Sheet:
    """A fan chart that opens from the shown value at index `joint`."""
    d, sheet, colour = context.drawn.decomposition, Sheet(), context.pen.colour
    times, data, gaps = d.times[shown], original_filled(d)[shown], context.parts.gaps[shown]
    bounds = [bound for level in _LEVELS for bound in predicted.bounds(level)]
    rows = np.array([predicted.times, predicted.values, *bounds])
    start = [times[joint], *[data[joint]] * (len(rows) - 1)]
    when, centre, *edges = np.insert(rows, 0 if joint else len(predicted), start, axis=1)
    sheet.legend(_keys(context.pen, name, bool(gaps.any())))
    x, y = TimeAxis.over(times, when), NumericAxis.over(data, centre, *edges)
    panel = sheet.panel(Plot(x, y, units=data_units(context.subject)), 260)
    for lower, upper in zip(edges[::2], edges[1::2], strict=True):
        panel.band(when, lower, upper, colour, _OPACITY)
    panel.line(times, data, _ORIGINAL)
    panel.line(when, centre, context.pen)
    panel.points(times[gaps], data[gaps], INK, 6, hollow=True)
    return sheet


def _keys(pen: Pen, name: str, any_gaps: bool) -> list[LegendEntry]:
    bands = [
        LegendEntry(f"{level:.0%}", Pen(tint(pen.colour, 1 - (1 - _OPACITY) ** layers)), "area")
        for layers, level in enumerate(_LEVELS, 1)
    ]
    missing = [LegendEntry("Missing, estimated", Pen(INK), "ring")] * any_gaps
    return [LegendEntry("Original", _ORIGINAL), LegendEntry(name, pen), *bands[::-1], *missing]
