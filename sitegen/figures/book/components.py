"""The components side by side: SABL's figures 1, 10, 11, 12, 13 and 5."""

import math
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import season_names
from sitegen.core.scale import LOG, power_name
from sitegen.diagnostics.book import movement
from sitegen.diagnostics.common.additive_components import LOG_POINTS, original_filled
from sitegen.diagnostics.common.boxplots import box_of
from sitegen.figures.common.book_context import BookContext, data_units
from sitegen.figures.common.figure import Figure
from sitegen.figures.common.season_axes import season_axis, stem_pen
from sitegen.figures.drawing.axes import (
    CategoryAxis,
    LogAxis,
    MarkedAxis,
    NumericAxis,
    Ticks,
    TimeAxis,
    round_below,
)
from sitegen.figures.drawing.panel import ABOVE, BELOW, Panel
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import INK, SOFT, Pen, contrast
from sitegen.figures.drawing.text import number
from sitegen.methods.sabl import PowerSearch

# More stems than this would merge, so a longer series is shown in several blocks.
_STEMS_A_ROW = 480


@dataclass(frozen=True, eq=False)
class _Strip:
    """One panel of the components plot."""

    name: str
    values: Array
    y: NumericAxis | LogAxis
    units: str
    stems: bool

    @property
    def reach(self) -> float:
        """The length of the axis in the components' own units."""
        y = self.y
        return LOG_POINTS * math.log(y.high / y.low) if isinstance(y, LogAxis) else y.high - y.low

    def draw_bar(self, panel: Panel, length: float) -> None:
        low = self.y.low
        logs = isinstance(self.y, LogAxis)
        panel.scale_bar(low, low * math.exp(length / LOG_POINTS) if logs else low + length)


def components(context: BookContext) -> Figure:
    parts, strips = context.parts, _strips(context)
    varied = [s for s in strips if np.ptp(s.values) > parts.resolution]
    bar = round_below(0.9 * min((strip.reach for strip in varied), default=1.0))
    sheet = Sheet(context.width)
    if parts.gaps.any():
        sheet.legend([LegendEntry("Missing, estimated", Pen(INK), "ring")])
    blocks = np.array_split(np.arange(len(parts)), math.ceil(len(parts) / _STEMS_A_ROW))
    height = 110 if len(blocks) == 1 and not sheet.narrow else 84
    for block in blocks:
        times, gaps = parts.times[block], parts.gaps[block]
        x = TimeAxis.over(times)
        for strip in strips:
            plot = Plot(x, strip.y, strip.name, strip.units)
            panel = sheet.panel(plot, height, strip is strips[-1])
            _draw_strip(panel, times, strip.values[block], strip.stems, context.pen)
            if strip.name in ("Data", "Irregular"):
                panel.points(times[gaps], strip.values[block][gaps], INK, 6, hollow=True)
            if strip in varied:
                strip.draw_bar(panel, bar)
        sheet.space(8)
    if varied:
        sheet.note(f"Each grey bar at the right stands for {number(bar)} ({context.units}).")
    return context.figure(
        "components",
        "Data and components",
        "The data are the sum of the components on this scale. The grey bars all stand for the "
        "same amount, so the longer its bar, the more a panel is magnified.",
        "Panels of the data and each component against time",
        sheet,
    )


def _strips(context: BookContext) -> list[_Strip]:
    parts, d = context.parts, context.drawn.decomposition
    if parts.power == LOG:
        levels, units = (original_filled(d), d.trend), f"{data_units(context.subject)}, log scale"
    else:
        levels, units = (parts.data, parts.trend), context.units
    axis = LogAxis if parts.power == LOG else NumericAxis
    strips = [
        _Strip(name, values, axis.over(values), units, stems=False)
        for name, values in zip(("Data", "Trend"), levels, strict=True)
    ]
    small = {"Seasonal": parts.seasonal, "Calendar": parts.calendar, "Irregular": parts.irregular}
    return strips + [
        _Strip(name, values, NumericAxis.over(0, values), context.units, stems=True)
        for name, values in small.items()
        if name != "Calendar" or values.any()
    ]


def _draw_strip(panel: Panel, times: Array, values: Array, stems: bool, pen: Pen) -> None:
    if stems:
        panel.level_rules(0)
        panel.stems(times, values, stem_pen(pen, panel.width / len(times)))
    else:
        panel.line(times, values, pen.thick(1.2))


def variability(context: BookContext) -> Figure:
    parts = context.parts
    curves = [
        ("Trend", movement.smoothed_range(parts, parts.trend), contrast(context.pen).dotted()),
        ("Seasonal", movement.moving_range(parts, parts.seasonal), context.pen.thick(1.6)),
        ("Irregular", movement.smoothed_range(parts, parts.irregular), Pen(SOFT, 1.4, (7, 3))),
    ]
    sheet = Sheet(context.width)
    sheet.legend([LegendEntry(name, pen) for name, _, pen in curves])
    y = NumericAxis.over(0, *(curve.values for _, curve, _ in curves))
    panel = sheet.panel(Plot(context.time, y, "Range within a year", context.units))
    for _, curve, pen in curves:
        panel.line(curve.times, curve.values, pen)
    return context.figure(
        "variability",
        "Variability through time",
        "Each curve is a component's largest less its smallest value over a moving year, smoothed "
        "for the trend and the irregular. The highest curve is what moves the series most at that "
        "time.",
        "Lines of the moving range of the trend, seasonal and irregular",
        sheet,
    )


def overall_variability(context: BookContext) -> Figure:
    parts = context.parts
    ranges = [
        movement.moving_range(parts, values).values
        for values in (parts.trend, parts.seasonal, parts.irregular)
    ]
    heights, seasons = movement.midmean_heights(parts), np.arange(parts.frequency)
    y = NumericAxis.over(0, heights, *ranges)
    sheet = Sheet()
    sheet.note(f"Both panels: {context.units}")
    left, right = sheet.row(
        [
            Plot(CategoryAxis.of(("Trend", "Seasonal", "Irregular")), y, "Range within a year"),
            Plot(season_axis(parts.frequency, seasons), y, "Seasonal midmeans above the lowest"),
        ],
        240,
    )
    left.boxes(range(3), [box_of(values) for values in ranges], context.pen.colour, 40)
    right.stems(seasons, heights, context.pen)
    right.points(seasons, heights, context.pen.colour, 6)
    return context.figure(
        "overall-variability",
        "Overall variability",
        "The boxes summarize the unsmoothed moving ranges, and show which component matters most "
        f"and how steadily. Beside them, on the same scale, is what each {context.season} adds to "
        "the seasonal's range.",
        "Boxplots of each component's moving range, and the seasonal's midmeans",
        sheet,
    )


def raw_and_smooth(context: BookContext) -> Figure:
    parts, names = context.parts, season_names(context.parts.frequency)
    raw, times, years = parts.raw_seasonal, parts.times, parts.years
    x, slices, gappy = TimeAxis.over(years, pad=0.04), parts.season_slices, bool(parts.gaps.any())
    sheet = Sheet(context.width)
    keys = [
        LegendEntry("Seasonal", context.pen),
        LegendEntry("Seasonal plus irregular", Pen(SOFT), "point"),
    ]
    sheet.legend(keys + [LegendEntry("Missing, estimated", Pen(SOFT), "ring")] * gappy)
    sheet.note(f"Each panel has its own scale: {context.units}")
    plots = [
        Plot(x, NumericAxis.over(raw[here], parts.seasonal[here], pad=0.08), name)
        for name, here in zip(names, slices, strict=True)
    ]
    columns, height = (2 if sheet.narrow else 3, 96) if len(plots) > 4 else (2, 150)
    size = 3.5 if times[-1] - times[0] < 40 else 2.5
    for panel, here in zip(sheet.grid(plots, columns, height), slices, strict=True):
        panel.points(years[here], raw[here], SOFT, size)
        panel.line(years[here], parts.seasonal[here], context.pen.thick(1.6))
        if gappy:
            gaps = parts.gaps[here]
            panel.points(years[here][gaps], raw[here][gaps], SOFT, 6, hollow=True)
    return context.figure(
        "raw-and-smooth",
        "Raw and smooth seasonal",
        f"For each {context.season}, the line should follow lasting changes in the points and pass "
        "by lone wild ones. A long run of points on one side means that it is too stiff.",
        f"A panel for each {context.season}, with the seasonal and the seasonal plus irregular",
        sheet,
    )


def trend_differences(context: BookContext) -> Figure:
    sheet = Sheet()
    for order, name in enumerate(("First", "Second", "Third"), start=1):
        curve = movement.trend_difference(context.parts, order)
        plot = Plot(
            context.time, NumericAxis.over(0, curve.values), f"{name} differences", context.units
        )
        panel = sheet.panel(plot, 110, x_labels=order == 3)
        panel.level_rules(0)
        panel.line(curve.times, curve.values, context.pen.thick(1.1))
    return context.figure(
        "trend-differences",
        "Differences of the trend",
        "The first differences are the trend's growth, and cross zero at its turning points. "
        "Bursts in the second and third show where it is rough, often near the ends or at an "
        "outlier.",
        "Lines of the first, second and third differences of the trend",
        sheet,
    )


def power_search(context: BookContext, search: PowerSearch) -> Figure:
    powers, r_squared = np.array(search.powers), np.array(search.r_squared)
    limits = NumericAxis.over(powers)
    ticks = Ticks(search.powers, tuple("0 (log)" if p == LOG else number(p) for p in powers))
    x, y = MarkedAxis(limits.low, limits.high, ticks), NumericAxis.over(0, r_squared, pad=0.08)
    sheet = Sheet()
    panel = sheet.panel(Plot(x, y, "Resistant r²", x_title="Power"), 200)
    panel.line(powers, r_squared, context.pen)
    panel.points(powers, r_squared, context.pen.colour, 6)
    chosen, colour = powers == search.chosen, contrast(context.pen).colour
    panel.points(powers[chosen], r_squared[chosen], colour, 10)
    panel.keep_clear(powers, r_squared)
    spots = ABOVE[3:] + BELOW[3:]
    panel.labels(powers[chosen], r_squared[chosen], ["chosen"] * chosen.sum(), spots, INK, 11)
    return context.figure(
        "power",
        "Choice of power",
        "The r² measures how far the seasonal's size still depends on the trend's level after each "
        f"transformation (chosen here: {power_name(search.chosen)}). If the curve is flat near its "
        "lowest point, the neighbouring powers would do as well. Where another point is marked, "
        "the book's choices or the stated transform say why.",
        "A line of the resistant r² against the power",
        sheet,
    )
