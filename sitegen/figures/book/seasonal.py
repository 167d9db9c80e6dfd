"""The seasonal's size and shape: SABL's figures 14, 15, 16 and 23."""

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.period import season_names
from sitegen.diagnostics.book import movement
from sitegen.diagnostics.common.boxplots import season_boxes
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure
from sitegen.figures.common.season_axes import (
    monthly_plot,
    name_outside,
    season_axis,
    shade_repeats,
    wrapped,
)
from sitegen.figures.drawing.axes import NumericAxis
from sitegen.figures.drawing.panel import ABOVE, BELOW, Panel, Spot
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import SOFT, Pen, contrast


def amplitude(context: BookContext) -> Figure:
    found = movement.amplitude(context.parts)
    size, level = contrast(context.pen).dotted(), Pen(SOFT, 1.4, (7, 3))
    sheet = Sheet()
    sheet.legend(
        [
            LegendEntry("Moving maximum and minimum", context.pen),
            LegendEntry("Smoothed absolute values", size),
            LegendEntry("Smoothed seasonal", level),
        ]
    )
    y = NumericAxis.over(0, context.parts.seasonal, found.size.values, pad=0.12)
    panel = sheet.panel(Plot(context.time, y, units=context.units), 260)
    panel.line(found.size.times, found.size.values, size)
    panel.line(found.level.times, found.level.values, level)
    names = season_names(context.parts.frequency)
    _extreme(panel, found.highest, found.highest_season, names, context.pen, ABOVE[:9])
    _extreme(panel, found.lowest, found.lowest_season, names, context.pen, BELOW[:9])
    return context.figure(
        "seasonal-amplitude",
        "Seasonal amplitude",
        "The outer curves are each moving year's peak and trough, named where the "
        f"{context.season} changes; if they widen or narrow with the level, another transformation "
        "may suit better. The smoothed seasonal should stay flat near zero, or trend has leaked "
        "into it.",
        "Lines of the seasonal's moving maximum, minimum, smoothed size and smoothed level",
        sheet,
    )


def _extreme(
    panel: Panel,
    curve: movement.Curve,
    seasons: Ints,
    names: tuple[str, ...],
    pen: Pen,
    spots: tuple[Spot, ...],
) -> None:
    panel.line(curve.times, curve.values, pen)
    if curve.values.any():
        changes = np.flatnonzero(np.diff(seasons, prepend=-1))
        # The season that lasts longest is named first.
        changes = changes[np.argsort(-np.diff(changes, append=len(seasons)), kind="stable")]
        x, y = curve.times[changes], curve.values[changes]
        panel.points(x, y, pen.colour, 4.5)
        panel.keep_clear(curve.times, curve.values)
        panel.labels(x, y, [names[season] for season in seasons[changes]], spots, size=10)


def by_season(context: BookContext) -> Figure:
    parts, sheet = context.parts, Sheet(context.width)
    y = NumericAxis.over(0, parts.seasonal)
    monthly_plot(
        sheet, parts, parts.seasonal, parts.midmeans, y, context.pen, 280, units=context.units
    )
    return context.figure(
        "seasonal-by-season",
        f"Seasonal by {context.season}",
        f"The level lines are each {context.season}'s midmean and trace the yearly pattern; the "
        "stems are the years in order. Stems that are long beside the steps between the lines mean "
        "that the pattern is changing.",
        f"Stems of the seasonal from its midmean, by {context.season} and year",
        sheet,
    )


def boxplots(context: BookContext) -> Figure:
    return context.figure(
        "seasonal-boxplots",
        "Boxplots of the seasonal",
        f"Each box spans the middle half of a {context.season}'s values, with a cross at the "
        "midmean. Boxes that are short and far apart mean a strong, steady pattern.",
        f"Boxplots of the seasonal by {context.season}",
        _box_sheet(context, context.parts.seasonal),
    )


def residual_boxplots(context: BookContext) -> Figure:
    return context.figure(
        "residual-boxplots",
        "Boxplots of the seasonal residuals",
        f"With each {context.season}'s midmean taken away, the tallest boxes are the "
        f"{context.season}s whose seasonal changes most. Outside values are named by year where "
        "there is room, and the shaded part repeats the start of the year.",
        f"Boxplots of the seasonal less its midmeans, by {context.season}",
        _box_sheet(context, context.parts.seasonal_residuals),
    )


def _box_sheet(context: BookContext, values: Array) -> Sheet:
    parts, shown = context.parts, wrapped(context.parts.frequency)
    every = season_boxes(values, parts.seasons, parts.frequency)
    boxes = [every[season] for season in shown]
    sheet = Sheet()
    plot = Plot(
        season_axis(parts.frequency, shown), NumericAxis.over(0, values), units=context.units
    )
    panel = sheet.panel(plot, 280)
    shade_repeats(panel, parts.frequency)
    panel.level_rules(0)
    panel.boxes(range(len(shown)), boxes, context.pen.colour, 20 if len(shown) > 5 else 40)
    name_outside(panel, parts, shown, boxes)
    return sheet
