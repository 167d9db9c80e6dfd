"""Fans of a regARIMA model's forecasts and backcasts."""

import numpy as np

from sitegen.diagnostics.parts import original_filled
from sitegen.diagnostics.predictions import LEVEL, Predictions
from sitegen.figures.axes import Numeric, Time
from sitegen.figures.figure import Figure
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.study import Study, data_units
from sitegen.figures.style import INK, SOFT, Pen, tint

_LEVELS = (LEVEL, 0.8, 0.5)
_OPACITY = 0.14
_YEARS_SHOWN = 3
_ORIGINAL = Pen(SOFT, 1.2)


def forecast_fan(study: Study, ahead: Predictions) -> Figure:
    shown = slice(-_YEARS_SHOWN * study.parts.frequency, None)
    return study.figure(
        "forecast-fan",
        "Forecast fan",
        "The original series as the model expects it to go on. The intervals allow for new "
        "shocks and for error in the regression effects, but not for a wrong model or outliers.",
        "The last years of the series, and forecasts with their intervals",
        _fan(study, ahead, "Forecast", shown, -1),
    )


def backcast_fan(study: Study, behind: Predictions) -> Figure:
    shown = slice(_YEARS_SHOWN * study.parts.frequency)
    return study.figure(
        "backcast-fan",
        "Backcast fan",
        "The original series as the model carries it back before its start.",
        "The first years of the series, and backcasts with their intervals",
        _fan(study, behind, "Backcast", shown, 0),
    )


def _fan(study: Study, predicted: Predictions, name: str, shown: slice, joint: int) -> Sheet:
    """The fan opens from the shown value at `joint`."""
    d, sheet, colour = study.drawn.decomposition, Sheet(), study.pen.colour
    times, data, gaps = d.times[shown], original_filled(d)[shown], study.parts.gaps[shown]
    bounds = [bound for level in _LEVELS for bound in predicted.bounds(level)]
    rows = np.array([predicted.times, predicted.values, *bounds])
    start = [times[joint], *[data[joint]] * (len(rows) - 1)]
    when, centre, *edges = np.insert(rows, 0 if joint else len(predicted), start, axis=1)
    sheet.legend(_keys(study.pen, name, bool(gaps.any())))
    x, y = Time.over(times, when), Numeric.over(data, centre, *edges)
    panel = sheet.panel(Plot(x, y, units=data_units(study.subject)), 260)
    for lower, upper in zip(edges[::2], edges[1::2], strict=True):
        panel.band(when, lower, upper, colour, _OPACITY)
    panel.line(times, data, _ORIGINAL)
    panel.line(when, centre, study.pen)
    panel.points(times[gaps], data[gaps], INK, 6, hollow=True)
    return sheet


def _keys(pen: Pen, name: str, any_gaps: bool) -> list[Key]:
    bands = [
        Key(f"{level:.0%}", Pen(tint(pen.colour, 1 - (1 - _OPACITY) ** layers)), "area")
        for layers, level in enumerate(_LEVELS, 1)
    ]
    missing = [Key("Missing, estimated", Pen(INK), "ring")] * any_gaps
    return [Key("Original", _ORIGINAL), Key(name, pen), *bands[::-1], *missing]
