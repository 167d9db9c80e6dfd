"""The chart at the head of a series' page."""

from collections.abc import Sequence

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.decomposition import Decomposition, Interval, Outlier
from sitegen.core.events import Event
from sitegen.diagnostics.common.additive_components import original_filled
from sitegen.figures.common.book_context import data_units
from sitegen.figures.common.figure import Figure, StyledMethod, Subject
from sitegen.figures.drawing.axes import NumericAxis, TimeAxis
from sitegen.figures.drawing.panel import ABOVE, BELOW, Panel
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import INK, SOFT, Pen, contrast, tint

ORIGINAL = Pen("#8c96a5", 0.9)
EVENT_FILL = "#f1e7c8"

_RECENT_YEARS = 4


def main_chart(drawn: StyledMethod, subject: Subject, events: Sequence[Event] = ()) -> Figure:
    """The chart of the original, the adjusted series and the trend.

    `events` are those that the analyst stated, within the series' span.
    """
    d = drawn.decomposition
    sheet = Sheet()
    sheet.legend(
        _keys(drawn) + [LegendEntry("Stated event", Pen(EVENT_FILL), "area")] * bool(events)
    )
    original = original_filled(d)
    bounds = [bound for found in shown_intervals(d) for bound in (found.lower, found.upper)]
    levels = np.array([original, d.adjusted_filled, d.trend, *bounds])
    for title, part, height in spans(d):
        y = NumericAxis.over(levels[:, part], pad=0.12 if modelled(d) else 0.06)
        panel = sheet.panel(
            Plot(TimeAxis.over(d.times[part]), y, title, data_units(subject)), height
        )
        _curves(panel, drawn, original, part)
        _mark_outliers(panel, d, part)
        _mark_events(panel, events, 0.5 / d.frequency)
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


def modelled(decomposition: Decomposition) -> list[Outlier]:
    return [outlier for outlier in decomposition.outliers if outlier.kind != "extreme"]


def curve_pens(drawn: StyledMethod) -> dict[str, Pen]:
    return {"adjusted": drawn.pen.solid(), "trend": Pen(contrast(drawn.pen).colour, 1.5, (5, 2))}


def _keys(drawn: StyledMethod) -> list[LegendEntry]:
    d, pens = drawn.decomposition, curve_pens(drawn)
    keys = [
        LegendEntry("Original", ORIGINAL),
        LegendEntry("Adjusted", pens["adjusted"]),
        LegendEntry("Trend", pens["trend"]),
    ]
    for found in shown_intervals(d):
        label = f"{100 * found.level:g}% interval, {found.component}"
        keys.append(LegendEntry(label, Pen(tint(pens[found.component].colour, 0.2)), "area"))
    if np.isnan(d.original).any():
        keys.append(LegendEntry("Missing, estimated", Pen(SOFT), "ring"))
    if modelled(d):
        keys.append(LegendEntry("Outlier", Pen(INK), "point"))
    return keys


def _curves(panel: Panel, drawn: StyledMethod, original: Array, part: slice) -> None:
    d, pens = drawn.decomposition, curve_pens(drawn)
    times, adjusted = d.times[part], d.adjusted_filled[part]
    for found in shown_intervals(d):
        panel.band(times, found.lower[part], found.upper[part], pens[found.component].colour)
    panel.keep_clear(times, original[part])
    panel.keep_clear(times, adjusted)
    panel.line(times, original[part], ORIGINAL)
    panel.line(times, adjusted, pens["adjusted"])
    panel.line(times, d.trend[part], pens["trend"])
    gaps = np.isnan(d.original[part])
    panel.points(times[gaps], original[part][gaps], SOFT, 6, hollow=True)
    panel.points(times[gaps], adjusted[gaps], pens["adjusted"].colour, 6, hollow=True)


def _mark_outliers(panel: Panel, d: Decomposition, part: slice) -> None:
    shown = [found for found in modelled(d) if part.start <= found.period - d.start < len(d)]
    adjusted = d.adjusted_filled
    for found in sorted(shown, key=lambda outlier: -abs(outlier.size)):
        x, y = [found.period.time], [adjusted[found.period - d.start]]
        panel.points(x, y, INK, 6)
        spots = (*ABOVE, *BELOW) if found.size > 0 else (*BELOW, *ABOVE)
        panel.labels(x, y, [f"{found.kind} {found.period}"], spots, INK, 10)


def _mark_events(panel: Panel, events: Sequence[Event], half: float) -> None:
    """Shade each event's periods, widely enough to be seen in a long series."""
    half = max(half, 1.5 * (panel.x.high - panel.x.low) / panel.width)
    if shown := [event for event in events if event.last.time >= panel.x.low]:
        first, last = np.array([(event.first.time, event.last.time) for event in shown]).T
        panel.shade(first - half, last + half, EVENT_FILL)


def shown_intervals(d: Decomposition) -> list[Interval]:
    """The narrowest interval of each curve that is drawn."""
    ordered = sorted(d.intervals, key=lambda found: -found.level)
    by_name = {found.component: found for found in ordered}
    return [by_name[name] for name in ("adjusted", "trend") if name in by_name]
