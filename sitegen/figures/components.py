"""The components side by side: SABL's figures 1, 10, 11, 12, 13 and 5."""

import math
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import season_names
from sitegen.core.scale import LOG, power_name
from sitegen.diagnostics import movement
from sitegen.diagnostics.boxes import box_of
from sitegen.diagnostics.parts import LOG_POINTS, original_filled
from sitegen.figures.axes import Category, Log, Marked, Numeric, Ticks, Time, round_below
from sitegen.figures.figure import Figure
from sitegen.figures.panel import ABOVE, BELOW, Panel
from sitegen.figures.seasons import season_axis, stem_pen
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.study import Study, data_units
from sitegen.figures.style import INK, SOFT, Pen, contrast
from sitegen.figures.text import number
from sitegen.methods.sabl import PowerSearch

# More stems than this would merge, so a longer series is shown in several blocks.
_STEMS_A_ROW = 480


@dataclass(frozen=True, eq=False)
class _Strip:
    """One panel of the components plot."""

    name: str
    values: Array
    y: Numeric | Log
    units: str
    stems: bool

    @property
    def reach(self) -> float:
        """The length of the axis in the components' own units."""
        y = self.y
        return LOG_POINTS * math.log(y.high / y.low) if isinstance(y, Log) else y.high - y.low

    def draw_bar(self, panel: Panel, length: float) -> None:
        low = self.y.low
        logs = isinstance(self.y, Log)
        panel.scale_bar(low, low * math.exp(length / LOG_POINTS) if logs else low + length)


def components(study: Study) -> Figure:
    parts, strips = study.parts, _strips(study)
    varied = [s for s in strips if np.ptp(s.values) > parts.resolution]
    bar = round_below(0.9 * min((strip.reach for strip in varied), default=1.0))
    sheet = Sheet()
    if parts.gaps.any():
        sheet.legend([Key("Missing, estimated", Pen(INK), "ring")])
    blocks = np.array_split(np.arange(len(parts)), math.ceil(len(parts) / _STEMS_A_ROW))
    for block in blocks:
        times, gaps = parts.times[block], parts.gaps[block]
        for strip in strips:
            plot = Plot(Time.over(times), strip.y, strip.name, strip.units)
            panel = sheet.panel(plot, 110 if len(blocks) == 1 else 84, strip is strips[-1])
            _draw_strip(panel, times, strip.values[block], strip.stems, study.pen)
            if strip.name in ("Data", "Irregular"):
                panel.points(times[gaps], strip.values[block][gaps], INK, 6, hollow=True)
            if strip in varied:
                strip.draw_bar(panel, bar)
        sheet.space(8)
    if varied:
        sheet.note(f"Each grey bar at the right stands for {number(bar)} ({study.units}).")
    return study.figure(
        "components",
        "Data and components",
        "The data are the sum of the components on this scale. The grey bars all stand for the "
        "same amount, so the longer its bar, the more a panel is magnified.",
        "Panels of the data and each component against time",
        sheet,
    )


def _strips(study: Study) -> list[_Strip]:
    parts, d = study.parts, study.drawn.decomposition
    if parts.power == LOG:
        levels, units = (original_filled(d), d.trend), f"{data_units(study.subject)}, log scale"
    else:
        levels, units = (parts.data, parts.trend), study.units
    axis = Log if parts.power == LOG else Numeric
    strips = [
        _Strip(name, values, axis.over(values), units, stems=False)
        for name, values in zip(("Data", "Trend"), levels, strict=True)
    ]
    small = {"Seasonal": parts.seasonal, "Calendar": parts.calendar, "Irregular": parts.irregular}
    return strips + [
        _Strip(name, values, Numeric.over(0, values), study.units, stems=True)
        for name, values in small.items()
        if name != "Calendar" or values.any()
    ]


def _draw_strip(panel: Panel, times: Array, values: Array, stems: bool, pen: Pen) -> None:
    if stems:
        panel.level_rules(0)
        panel.stems(times, values, stem_pen(pen, panel.width / len(times)))
    else:
        panel.line(times, values, pen.thick(1.2))


def variability(study: Study) -> Figure:
    parts = study.parts
    curves = [
        ("Trend", movement.smoothed_range(parts, parts.trend), contrast(study.pen).dotted()),
        ("Seasonal", movement.moving_range(parts, parts.seasonal), study.pen.thick(1.6)),
        ("Irregular", movement.smoothed_range(parts, parts.irregular), Pen(SOFT, 1.4, (7, 3))),
    ]
    sheet = Sheet()
    sheet.legend([Key(name, pen) for name, _, pen in curves])
    y = Numeric.over(0, *(curve.values for _, curve, _ in curves))
    panel = sheet.panel(Plot(study.time, y, "Range within a year", study.units))
    for _, curve, pen in curves:
        panel.line(curve.times, curve.values, pen)
    return study.figure(
        "variability",
        "Variability through time",
        "Each curve is a component's largest less its smallest value over a moving year, smoothed "
        "for the trend and the irregular. The highest curve is what moves the series most at that "
        "time.",
        "Lines of the moving range of the trend, seasonal and irregular",
        sheet,
    )


def overall_variability(study: Study) -> Figure:
    parts = study.parts
    ranges = [
        movement.moving_range(parts, values).values
        for values in (parts.trend, parts.seasonal, parts.irregular)
    ]
    heights, seasons = movement.midmean_heights(parts), np.arange(parts.frequency)
    y = Numeric.over(0, heights, *ranges)
    sheet = Sheet()
    sheet.note(f"Both panels: {study.units}")
    left, right = sheet.row(
        [
            Plot(Category.of(("Trend", "Seasonal", "Irregular")), y, "Range within a year"),
            Plot(season_axis(parts.frequency, seasons), y, "Seasonal midmeans above the lowest"),
        ],
        240,
    )
    left.boxes(range(3), [box_of(values) for values in ranges], study.pen.colour, 40)
    right.stems(seasons, heights, study.pen)
    right.points(seasons, heights, study.pen.colour, 6)
    return study.figure(
        "overall-variability",
        "Overall variability",
        "The boxes summarize the unsmoothed moving ranges, and show which component matters most "
        f"and how steadily. Beside them, on the same scale, is what each {study.season} adds to "
        "the seasonal's range.",
        "Boxplots of each component's moving range, and the seasonal's midmeans",
        sheet,
    )


def raw_and_smooth(study: Study) -> Figure:
    parts, names = study.parts, season_names(study.parts.frequency)
    raw, times, years = parts.raw_seasonal, parts.times, parts.years
    masks = [parts.seasons == season for season in range(parts.frequency)]
    x = Time.over(years, pad=0.04)
    sheet = Sheet()
    keys = [Key("Seasonal", study.pen), Key("Seasonal plus irregular", Pen(SOFT), "point")]
    sheet.legend(keys + [Key("Missing, estimated", Pen(SOFT), "ring")] * bool(parts.gaps.any()))
    sheet.note(f"Each panel has its own scale: {study.units}")
    plots = [
        Plot(x, Numeric.over(raw[here], parts.seasonal[here], pad=0.08), name)
        for name, here in zip(names, masks, strict=True)
    ]
    columns, height = (3, 96) if len(plots) > 4 else (2, 150)
    size = 3.5 if times[-1] - times[0] < 40 else 2.5
    for panel, here in zip(sheet.grid(plots, columns, height), masks, strict=True):
        panel.points(years[here], raw[here], SOFT, size)
        panel.line(years[here], parts.seasonal[here], study.pen.thick(1.6))
        if (gaps := here & parts.gaps).any():
            panel.points(years[gaps], raw[gaps], SOFT, 6, hollow=True)
    return study.figure(
        "raw-and-smooth",
        "Raw and smooth seasonal",
        f"For each {study.season}, the line should follow lasting changes in the points and pass "
        "by lone wild ones. A long run of points on one side means that it is too stiff.",
        f"A panel for each {study.season}, with the seasonal and the seasonal plus irregular",
        sheet,
    )


def trend_differences(study: Study) -> Figure:
    sheet = Sheet()
    for order, name in enumerate(("First", "Second", "Third"), start=1):
        curve = movement.trend_difference(study.parts, order)
        plot = Plot(study.time, Numeric.over(0, curve.values), f"{name} differences", study.units)
        panel = sheet.panel(plot, 110, x_labels=order == 3)
        panel.level_rules(0)
        panel.line(curve.times, curve.values, study.pen.thick(1.1))
    return study.figure(
        "trend-differences",
        "Differences of the trend",
        "The first differences are the trend's growth, and cross zero at its turning points. "
        "Bursts in the second and third show where it is rough, often near the ends or at an "
        "outlier.",
        "Lines of the first, second and third differences of the trend",
        sheet,
    )


def power_search(study: Study, search: PowerSearch) -> Figure:
    powers, r_squared = np.array(search.powers), np.array(search.r_squared)
    limits = Numeric.over(powers)
    ticks = Ticks(search.powers, tuple("0 (log)" if p == LOG else number(p) for p in powers))
    x, y = Marked(limits.low, limits.high, ticks), Numeric.over(0, r_squared, pad=0.08)
    sheet = Sheet()
    panel = sheet.panel(Plot(x, y, "Resistant r²", x_title="Power"), 200)
    panel.line(powers, r_squared, study.pen)
    panel.points(powers, r_squared, study.pen.colour, 6)
    chosen, colour = powers == search.chosen, contrast(study.pen).colour
    panel.points(powers[chosen], r_squared[chosen], colour, 10)
    panel.keep_clear(powers, r_squared)
    spots = ABOVE[3:] + BELOW[3:]
    panel.labels(powers[chosen], r_squared[chosen], ["chosen"] * chosen.sum(), spots, INK, 11)
    return study.figure(
        "power",
        "Choice of power",
        "The r² measures how far the seasonal's size still depends on the trend's level after each "
        f"transformation (chosen here: {power_name(search.chosen)}). If the curve is flat near its "
        "lowest point, the neighbouring powers would do as well.",
        "A line of the resistant r² against the power",
        sheet,
    )
