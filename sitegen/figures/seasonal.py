"""The seasonal's size and shape: SABL's figures 14, 15, 16 and 23."""

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.period import season_names
from sitegen.diagnostics import movement
from sitegen.diagnostics.boxes import season_boxes
from sitegen.figures.axes import Numeric
from sitegen.figures.figure import Figure
from sitegen.figures.panel import ABOVE, BELOW, Panel, Spot
from sitegen.figures.seasons import monthly_plot, name_outside, season_axis, shade_repeats, wrapped
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.study import Study
from sitegen.figures.style import SOFT, Pen, contrast


def amplitude(study: Study) -> Figure:
    found = movement.amplitude(study.parts)
    size, level = contrast(study.pen).dotted(), Pen(SOFT, 1.4, (7, 3))
    sheet = Sheet()
    sheet.legend(
        [
            Key("Moving maximum and minimum", study.pen),
            Key("Smoothed absolute values", size),
            Key("Smoothed seasonal", level),
        ]
    )
    y = Numeric.over(0, study.parts.seasonal, found.size.values, pad=0.12)
    panel = sheet.panel(Plot(study.time, y, units=study.units), 260)
    panel.line(found.size.times, found.size.values, size)
    panel.line(found.level.times, found.level.values, level)
    names = season_names(study.parts.frequency)
    _extreme(panel, found.highest, found.highest_season, names, study.pen, ABOVE[:9])
    _extreme(panel, found.lowest, found.lowest_season, names, study.pen, BELOW[:9])
    return study.figure(
        "seasonal-amplitude",
        "Seasonal amplitude",
        f"The outer curves are each moving year's peak and trough, named where the {study.season} "
        "changes; if they widen or narrow with the level, another transformation may suit better. "
        "The smoothed seasonal should stay flat near zero, or trend has leaked into it.",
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


def by_season(study: Study) -> Figure:
    parts, sheet = study.parts, Sheet()
    y = Numeric.over(0, parts.seasonal)
    monthly_plot(sheet, parts, parts.seasonal, parts.midmeans, y, study.pen, 280, units=study.units)
    return study.figure(
        "seasonal-by-season",
        f"Seasonal by {study.season}",
        f"The level lines are each {study.season}'s midmean and trace the yearly pattern; the "
        "stems are the years in order. Stems that are long beside the steps between the lines mean "
        "that the pattern is changing.",
        f"Stems of the seasonal from its midmean, by {study.season} and year",
        sheet,
    )


def boxplots(study: Study) -> Figure:
    return study.figure(
        "seasonal-boxplots",
        "Boxplots of the seasonal",
        f"Each box spans the middle half of a {study.season}'s values, with a cross at the "
        "midmean. Boxes that are short and far apart mean a strong, steady pattern.",
        f"Boxplots of the seasonal by {study.season}",
        _box_sheet(study, study.parts.seasonal),
    )


def residual_boxplots(study: Study) -> Figure:
    return study.figure(
        "residual-boxplots",
        "Boxplots of the seasonal residuals",
        f"With each {study.season}'s midmean taken away, the tallest boxes are the {study.season}s "
        "whose seasonal changes most. Outside values are named by year where there is room, and "
        "the shaded part repeats the start of the year.",
        f"Boxplots of the seasonal less its midmeans, by {study.season}",
        _box_sheet(study, study.parts.seasonal_residuals),
    )


def _box_sheet(study: Study, values: Array) -> Sheet:
    parts, shown = study.parts, wrapped(study.parts.frequency)
    every = season_boxes(values, parts.seasons, parts.frequency)
    boxes = [every[season] for season in shown]
    sheet = Sheet()
    plot = Plot(season_axis(parts.frequency, shown), Numeric.over(0, values), units=study.units)
    panel = sheet.panel(plot, 280)
    shade_repeats(panel, parts.frequency)
    panel.level_rules(0)
    panel.boxes(range(len(shown)), boxes, study.pen.colour, 20 if len(shown) > 5 else 40)
    name_outside(panel, parts, shown, boxes)
    return sheet
