"""The methods' seasonals: Bruce and Jurke's (1992) plots (e) to (g), and SABL's figure 27."""

from collections.abc import Sequence

import numpy as np

from sitegen.core.period import season_names
from sitegen.diagnostics.differences import Difference
from sitegen.figures.axes import Numeric
from sitegen.figures.figure import Figure
from sitegen.figures.lineup import (
    RANGE_KEY,
    Lineup,
    draw_lines,
    draw_range,
    keys,
    multiples,
    season_lines,
)
from sitegen.figures.seasons import monthly_plot, season_axis
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.style import DOTTED, SOFT, Pen

_MOST_OVERLAID = 4


def month_plot(lineup: Lineup) -> Figure:
    """Plot (e)."""
    a, shown, sheet = lineup.aligned, _shown(lineup), Sheet()
    drawns, many = [lineup.drawns[row] for row in shown], len(shown) < len(lineup.drawns)
    places = np.arange(a.frequency)
    x, across = season_axis(a.frequency, places), places.astype(np.float64)
    sheet.legend([*keys(drawns), *[RANGE_KEY] * many])
    panel = sheet.panel(Plot(x, Numeric.over(0, a.cycles), "Average cycle", lineup.units), 190)
    panel.level_rules(0)
    if many:
        draw_range(panel, across, a.cycles)
    draw_lines(panel, across, a.cycles[shown], drawns, 1.3)
    sheet.space(10)
    sheet.note(f"Each method's deviations from its own average cycle, by {lineup.season} and year:")
    titles, deviations = [drawn.label for drawn in lineup.drawns], a.deviations
    panels = multiples(sheet, titles, x, Numeric.over(0, deviations), len(a))
    for panel, drawn, row in zip(panels, lineup.drawns, deviations, strict=True):
        season_lines(panel, a, row, drawn.pen.solid(1.2))
    return lineup.figure(
        "month-plot",
        f"{lineup.season.capitalize()} plot",
        "Methods usually agree on the average cycle, and differ in how far they let it move. Flat "
        "lines are a rigid seasonal, and tall or ragged ones a flexible one.",
        "Lines of the average seasonal cycle, and of each year's deviations from it",
        sheet,
    )


def differences(lineup: Lineup, gaps: Sequence[Difference]) -> Figure:
    y, name = Numeric.over(0, *(gap.seasonal for gap in gaps)), lineup.reference.label
    titles, sheet = [f"{drawn.label} − {name}" for drawn in lineup.others], Sheet()
    if len(gaps) < _MOST_OVERLAID:
        height = min(260, 400 // len(gaps))
        for drawn, gap, title in zip(lineup.others, gaps, titles, strict=True):
            values = gap.seasonal, gap.midmeans
            monthly_plot(sheet, gap, *values, y, drawn.pen.solid(), height, title, lineup.units)
    else:
        # Lines take half the room and half the bytes of stems.
        places = np.arange(lineup.first.frequency)
        sheet.note(lineup.units)
        panels = multiples(sheet, titles, season_axis(len(places), places), y, len(lineup.first))
        for panel, drawn, gap in zip(panels, lineup.others, gaps, strict=True):
            season_lines(panel, gap, gap.seasonal, drawn.pen.solid(1.2))
            middles = gap.midmeans
            panel.segments(places - 0.45, middles, places + 0.45, middles, Pen())
    return lineup.figure(
        "seasonal-differences",
        f"Seasonal differences by {lineup.season}",
        f"For each {lineup.season}, the level line is the midmean of the differences from {name}, "
        "and the years run in order across it. A level line away from zero is a lasting "
        "disagreement; values far from that line are the years in which the methods part.",
        f"The seasonal's differences from that of {name}, by {lineup.season} and year",
        sheet,
    )


def ssi(lineup: Lineup) -> Figure:
    """Plot (f). The panels' axes are equally long, and each is centred on its own values."""
    a, shown, sheet = lineup.aligned, _shown(lineup), Sheet()
    drawns, many = [lineup.drawns[row] for row in shown], len(shown) < len(lineup.drawns)
    sheet.legend([*keys(drawns), *[RANGE_KEY] * many, Key("Detrended data", Pen(SOFT), "point")])
    sheet.note(f"The level line is the mean seasonal of {lineup.reference.label} ({lineup.units}).")
    raw, masks = a.raw_seasonal, [a.seasons == season for season in range(a.frequency)]
    own = [Numeric.over(raw[here], a.seasonal[:, here]) for here in masks]
    half = max(y.high - y.low for y in own) / 2
    plots = [
        Plot(lineup.time, Numeric((y.low + y.high) / 2 - half, (y.low + y.high) / 2 + half), name)
        for y, name in zip(own, season_names(a.frequency), strict=True)
    ]
    panels = sheet.grid(plots, *((3, 130) if len(plots) > 4 else (2, 170)))
    for panel, here, mean in zip(panels, masks, a.cycles[0], strict=True):
        panel.level_rules(mean, DOTTED)
        if many:
            draw_range(panel, a.times[here], a.seasonal[:, here])
        panel.points(a.times[here], raw[here], SOFT, 3)
        draw_lines(panel, a.times[here], a.seasonal[shown][:, here], drawns, 1.2)
    return lineup.figure(
        "ssi",
        "Seasonals and the detrended data",
        f"The points are the data less the calendar effects, outliers and smoothed trend of "
        f"{lineup.reference.label}. A good seasonal follows their drift without chasing single "
        "points" + ("; the other two lines are the methods that differ most." if many else "."),
        f"Points of the detrended data with lines of the seasonals, for each {lineup.season}",
        sheet,
    )


def periodograms(lineup: Lineup) -> Figure | None:
    """Plot (g). It needs two years between the ends that detrending loses."""
    labels = ["Data less a fixed pattern", *(drawn.label for drawn in lineup.drawns)]
    colours = [SOFT, *(drawn.pen.colour for drawn in lineup.drawns)]
    every = zip(labels, colours, lineup.aligned.periodograms(), strict=True)
    if not (found := [(label, colour, own) for label, colour, own in every if own is not None]):
        return None
    half, sheet = lineup.first.frequency // 2, Sheet()
    sheet.note(f"Square root of the power ({lineup.units})")
    x, y = Numeric(0, 1.01 * half), Numeric.over(0, *(own.root for *_, own in found))
    panels = multiples(sheet, [label for label, *_ in found], x, y, x_title="Cycles a year")
    for panel, (_, colour, own) in zip(panels, found, strict=True):
        panel.upright_rules(np.arange(1, half + 1))
        panel.line(own.frequencies, own.root, Pen(colour, 1.1))
    return lineup.figure(
        "periodograms",
        "Periodograms of the detrended adjusted series",
        "A sound adjustment leaves little power at or beside the ruled seasonal frequencies. "
        "Peaks beside them in the first panel are moving seasonality, and wide troughs in another "
        "mean that the method takes noise out with it.",
        "Periodograms of the detrended data and adjusted series",
        sheet,
    )


def _shown(lineup: Lineup) -> list[int]:
    """The rows that get a line in an overlay: all, or the first and the two farthest from it."""
    if len(lineup.drawns) <= _MOST_OVERLAID:
        return list(range(len(lineup.drawns)))
    return [0, *sorted(lineup.aligned.farthest_seasonals[:2])]
