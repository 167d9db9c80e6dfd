"""The chart at the head of a series' page."""

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition, Interval, Outlier
from sitegen.diagnostics.parts import original_filled
from sitegen.figures.axes import Numeric, Time
from sitegen.figures.figure import Drawn, Figure, Subject
from sitegen.figures.panel import ABOVE, BELOW, Panel
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.study import data_units
from sitegen.figures.style import INK, MUTED, SOFT, Pen, contrast, tint

_ORIGINAL = Pen(MUTED)
_RECENT_YEARS = 4


def main_chart(drawn: Drawn, subject: Subject) -> Figure:
    d = drawn.decomposition
    sheet = Sheet()
    sheet.legend(_keys(drawn))
    original = original_filled(d)
    bounds = [bound for found in _intervals(d) for bound in (found.lower, found.upper)]
    levels = np.array([original, d.adjusted_filled, d.trend, *bounds])
    for title, part, height in spans(d):
        y = Numeric.over(levels[:, part], pad=0.12 if _modelled(d) else 0.06)
        panel = sheet.panel(Plot(Time.over(d.times[part]), y, title, data_units(subject)), height)
        _curves(panel, drawn, original, part)
        _mark_outliers(panel, d, part)
    return Figure(
        "adjusted",
        "Original, adjusted and trend",
        "The adjusted series is the original without its seasonal and calendar effects, and should "
        "show no yearly pattern. The trend smooths it further; its last few values are the least "
        "sure.",
        f"Lines of the original, the adjusted series and the trend: {subject.title}, "
        f"{d.start} to {d.end}, by {drawn.label}.",
        sheet,
    )


def spans(decomposition: Decomposition) -> list[tuple[str, slice, int]]:
    """The title, periods and height of the whole series, and of its end if it is long."""
    recent = _RECENT_YEARS * decomposition.frequency
    if len(decomposition) < 2 * recent:
        return [("", slice(0, None), 300)]
    last = slice(len(decomposition) - recent, None)
    return [("Whole series", slice(0, None), 260), ("Last four years", last, 180)]


def _modelled(decomposition: Decomposition) -> list[Outlier]:
    return [outlier for outlier in decomposition.outliers if outlier.kind != "extreme"]


def _pens(drawn: Drawn) -> dict[str, Pen]:
    return {"adjusted": drawn.pen.solid(), "trend": contrast(drawn.pen, 1.3)}


def _keys(drawn: Drawn) -> list[Key]:
    d, pens = drawn.decomposition, _pens(drawn)
    keys = [
        Key("Original", _ORIGINAL),
        Key("Adjusted", pens["adjusted"]),
        Key("Trend", pens["trend"]),
    ]
    for found in _intervals(d):
        label = f"{100 * found.level:g}% interval, {found.component}"
        keys.append(Key(label, Pen(tint(pens[found.component].colour, 0.2)), "area"))
    if np.isnan(d.original).any():
        keys.append(Key("Missing, estimated", Pen(SOFT), "ring"))
    if _modelled(d):
        keys.append(Key("Outlier", Pen(INK), "point"))
    return keys


def _curves(panel: Panel, drawn: Drawn, original: Array, part: slice) -> None:
    d, pens = drawn.decomposition, _pens(drawn)
    times, adjusted = d.times[part], d.adjusted_filled[part]
    for found in _intervals(d):
        panel.band(times, found.lower[part], found.upper[part], pens[found.component].colour)
    panel.keep_clear(times, original[part])
    panel.keep_clear(times, adjusted)
    panel.line(times, original[part], _ORIGINAL)
    panel.line(times, adjusted, pens["adjusted"])
    panel.line(times, d.trend[part], pens["trend"])
    gaps = np.isnan(d.original[part])
    panel.points(times[gaps], original[part][gaps], SOFT, 6, hollow=True)
    panel.points(times[gaps], adjusted[gaps], pens["adjusted"].colour, 6, hollow=True)


def _mark_outliers(panel: Panel, d: Decomposition, part: slice) -> None:
    shown = [found for found in _modelled(d) if part.start <= found.period - d.start < len(d)]
    adjusted = d.adjusted_filled
    for found in sorted(shown, key=lambda outlier: -abs(outlier.size)):
        x, y = [found.period.time], [adjusted[found.period - d.start]]
        panel.points(x, y, INK, 6)
        spots = (*ABOVE, *BELOW) if found.size > 0 else (*BELOW, *ABOVE)
        panel.labels(x, y, [f"{found.kind} {found.period}"], spots, INK, 10)


def _intervals(d: Decomposition) -> list[Interval]:
    """The narrowest of each curve that is drawn."""
    ordered = sorted(d.intervals, key=lambda found: -found.level)
    by_name = {found.component: found for found in ordered}
    return [by_name[name] for name in ("adjusted", "trend") if name in by_name]
