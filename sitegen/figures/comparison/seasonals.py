"""The methods' seasonals: Bruce and Jurke's (1992) plots (e) to (g), and SABL's figure 27."""

from collections.abc import Sequence

import numpy as np

from sitegen.core.period import season_names
from sitegen.diagnostics.comparison.differences import MethodDifference
from sitegen.figures.common.compared_methods import (
    RANGE_KEY,
    ComparedMethods,
    draw_lines,
    draw_range,
    keys,
    multiples,
    season_lines,
)
from sitegen.figures.common.figure import Figure
from sitegen.figures.common.season_axes import monthly_plot, season_axis
from sitegen.figures.drawing.axes import NumericAxis
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import DOTTED, SOFT, Pen

_MOST_OVERLAID = 4


def month_plot(compared: ComparedMethods) -> Figure:
    """Plot (e): the average seasonal cycles, and each year's deviations from them."""
    a, shown, sheet = compared.aligned, _shown(compared), Sheet()
    drawns, many = [compared.drawns[row] for row in shown], len(shown) < len(compared.drawns)
    places = np.arange(a.frequency)
    x, across = season_axis(a.frequency, places), places.astype(np.float64)
    sheet.legend([*keys(drawns), *[RANGE_KEY] * many])
    panel = sheet.panel(
        Plot(x, NumericAxis.over(0, a.cycles), "Average cycle", compared.units), 190
    )
    panel.level_rules(0)
    if many:
        draw_range(panel, across, a.cycles)
    draw_lines(panel, across, a.cycles[shown], drawns, 1.3)
    sheet.space(10)
    sheet.note(
        f"Each method's deviations from its own average cycle, by {compared.season} and year:"
    )
    titles, deviations = [drawn.label for drawn in compared.drawns], a.deviations
    panels = multiples(sheet, titles, x, NumericAxis.over(0, deviations), len(a))
    for panel, drawn, row in zip(panels, compared.drawns, deviations, strict=True):
        season_lines(panel, a, row, drawn.pen.solid(1.2))
    return compared.figure(
        "month-plot",
        f"{compared.season.capitalize()} plot",
        "Methods usually agree on the average cycle, and differ in how far they let it move. Flat "
        "lines are a rigid seasonal, and tall or ragged ones a flexible one.",
        "Lines of the average seasonal cycle, and of each year's deviations from it",
        sheet,
    )


def differences(compared: ComparedMethods, gaps: Sequence[MethodDifference]) -> Figure:
    y, name = NumericAxis.over(0, *(gap.seasonal for gap in gaps)), compared.reference.label
    titles, sheet = [f"{drawn.label} − {name}" for drawn in compared.others], Sheet(compared.width)
    if len(gaps) < _MOST_OVERLAID:
        height = min(260, 400 // len(gaps))
        for drawn, gap, title in zip(compared.others, gaps, titles, strict=True):
            values = gap.seasonal, gap.midmeans
            monthly_plot(sheet, gap, *values, y, drawn.pen.solid(), height, title, compared.units)
    else:
        # Lines take half the room and half the bytes of stems.
        places = np.arange(compared.first.frequency)
        sheet.note(compared.units)
        panels = multiples(sheet, titles, season_axis(len(places), places), y, len(compared.first))
        for panel, drawn, gap in zip(panels, compared.others, gaps, strict=True):
            season_lines(panel, gap, gap.seasonal, drawn.pen.solid(1.2))
            middles = gap.midmeans
            panel.segments(places - 0.45, middles, places + 0.45, middles, Pen())
    return compared.figure(
        "seasonal-differences",
        f"Seasonal differences by {compared.season}",
        f"For each {compared.season}, the level line is the midmean of the differences from "
        f"{name}, and the years run in order across it. A level line away from zero is a lasting "
        "disagreement; values far from that line are the years in which the methods part.",
        f"The seasonal's differences from that of {name}, by {compared.season} and year",
        sheet,
    )


def ssi(compared: ComparedMethods) -> Figure:
    """Plot (f): the seasonals over the detrended data, in a panel for each season.

    The panels' axes are equally long, and each is centred on its own values.
    """
    a, shown, sheet = compared.aligned, _shown(compared), Sheet()
    drawns, many = [compared.drawns[row] for row in shown], len(shown) < len(compared.drawns)
    sheet.legend(
        [*keys(drawns), *[RANGE_KEY] * many, LegendEntry("Detrended data", Pen(SOFT), "point")]
    )
    sheet.note(
        f"The level line is the mean seasonal of {compared.reference.label} ({compared.units})."
    )
    raw, times, slices = a.raw_seasonal, a.times, a.season_slices
    own = [NumericAxis.over(raw[here], a.seasonal[:, here]) for here in slices]
    half = max(y.high - y.low for y in own) / 2
    plots = [
        Plot(
            compared.time,
            NumericAxis((y.low + y.high) / 2 - half, (y.low + y.high) / 2 + half),
            name,
        )
        for y, name in zip(own, season_names(a.frequency), strict=True)
    ]
    panels = sheet.grid(plots, *((3, 130) if len(plots) > 4 else (2, 170)))
    for panel, here, mean in zip(panels, slices, a.cycles[0], strict=True):
        panel.level_rules(mean, DOTTED)
        if many:
            draw_range(panel, times[here], a.seasonal[:, here])
        panel.points(times[here], raw[here], SOFT, 3)
        draw_lines(panel, times[here], a.seasonal[shown, here], drawns, 1.2)
    return compared.figure(
        "ssi",
        "Seasonals and the detrended data",
        f"The points are the data less the calendar effects, outliers and smoothed trend of "
        f"{compared.reference.label}. A good seasonal follows their drift without chasing single "
        "points" + ("; the other two lines are the methods that differ most." if many else "."),
        f"Points of the detrended data with lines of the seasonals, for each {compared.season}",
        sheet,
    )


def periodograms(compared: ComparedMethods) -> Figure | None:
    """Plot (g): periodograms of the detrended series; None if under two years remain."""
    labels = ["Data less a fixed pattern", *(drawn.label for drawn in compared.drawns)]
    colours = [SOFT, *(drawn.pen.colour for drawn in compared.drawns)]
    every = zip(labels, colours, compared.aligned.periodograms(), strict=True)
    if not (found := [(label, colour, own) for label, colour, own in every if own is not None]):
        return None
    half, sheet = compared.first.frequency // 2, Sheet()
    sheet.note(f"Square root of the power ({compared.units})")
    x, y = NumericAxis(0, 1.01 * half), NumericAxis.over(0, *(own.root for *_, own in found))
    panels = multiples(sheet, [label for label, *_ in found], x, y, x_title="Cycles a year")
    for panel, (_, colour, own) in zip(panels, found, strict=True):
        panel.upright_rules(np.arange(1, half + 1))
        panel.line(own.frequencies, own.root, Pen(colour, 1.1))
    return compared.figure(
        "periodograms",
        "Periodograms of the detrended adjusted series",
        "A sound adjustment leaves little power at or beside the ruled seasonal frequencies. "
        "Peaks beside them in the first panel are moving seasonality, and wide troughs in another "
        "mean that the method takes noise out with it.",
        "Periodograms of the detrended data and adjusted series",
        sheet,
    )


def _shown(compared: ComparedMethods) -> list[int]:
    """The rows that get a line in an overlay: all, or the first and the two farthest from it."""
    if len(compared.drawns) <= _MOST_OVERLAID:
        return list(range(len(compared.drawns)))
    return [0, *sorted(compared.aligned.farthest_seasonals[:2])]
