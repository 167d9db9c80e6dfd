"""The checks of Shiskin and Eisenpress (1958)."""

import numpy as np

from sitegen.core.period import MONTHLY, season_names
from sitegen.core.scale import neutral
from sitegen.diagnostics.book import census_checks as checks
from sitegen.figures.common.book_context import BookContext, data_units
from sitegen.figures.common.figure import Figure
from sitegen.figures.common.season_axes import season_axis
from sitegen.figures.drawing.axes import NumericAxis, TimeAxis
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import DOTTED, INK, MUTED, SOFT, Pen, contrast, tint
from sitegen.methods.census import ConstantFactors, SiRatios


def neighbours(context: BookContext, ratios: checks.BeforeAndAfter) -> Figure:
    d, sheet = context.drawn.decomposition, Sheet()
    level = 100 * neutral(d.mode)
    units = "percent" if level else data_units(context.subject)
    sheet.legend([LegendEntry("One year", context.pen, "point"), LegendEntry("Average", Pen(INK))])
    places, x = np.arange(d.frequency), season_axis(d.frequency, np.arange(d.frequency))
    across = d.seasons + 0.7 * ((d.years - d.years[0]) / (d.years[-1] - d.years[0]) - 0.5)
    for title, values in (("Original", ratios.original), ("Adjusted", ratios.adjusted)):
        panel = sheet.panel(Plot(x, NumericAxis.over(level, values), title, units), 160)
        panel.shade(places[1::2] - 0.5, places[1::2] + 0.5)
        panel.level_rules(level)
        panel.points(across, values, context.pen.colour, 3)
        means = checks.season_averages(values, d.seasons, d.frequency)
        panel.segments(places - 0.42, means, places + 0.42, means, Pen(INK, 1.5))
    return context.figure(
        "neighbour-ratios",
        f"Each {context.season} against its neighbours",
        f"Each point sets a value against the mean of the {context.season}s before and after it, "
        "with the years in order; the panels have their own scales. After adjustment every "
        f"{context.season}'s average should lie near {level:g}.",
        f"Points and averages by {context.season}, before and after adjustment",
        sheet,
    )


def moving_years(context: BookContext) -> Figure:
    d, sheet = context.drawn.decomposition, Sheet()
    times, averages, gap = checks.moving_years(d)
    wide, units = Pen(MUTED, 4), data_units(context.subject)
    span = f"{d.frequency}-{context.season}"
    sheet.legend([LegendEntry("Original", wide), LegendEntry("Adjusted", context.pen)])
    y = NumericAxis.over(averages.original, averages.adjusted)
    panel = sheet.panel(Plot(context.time, y, f"{span} averages", units), 170, x_labels=False)
    panel.line(times, averages.original, wide)
    panel.line(times, averages.adjusted, context.pen)
    units = "percent" if d.mode == "multiplicative" else units
    panel = sheet.panel(
        Plot(context.time, NumericAxis.over(0, gap), "Adjusted less original", units), 110
    )
    panel.level_rules(0)
    panel.line(times, gap, context.pen)
    return context.figure(
        "moving-years",
        f"{span} averages before and after adjustment",
        "Adjustment should move activity within a year and leave the year's level alone, so the "
        "curves should nearly coincide. Calendar effects that were removed, such as a leap day, "
        "count in the difference.",
        f"Lines of the {span} averages of the original and the adjusted series, and their gap",
        sheet,
    )


def link_relatives(context: BookContext, found: SiRatios) -> Figure:
    parts, links, sheet = context.parts, checks.link_relatives(found), Sheet()
    replaced = np.abs(links.modified - links.ratios) > 0
    marked, ratios = contrast(context.pen), found.mode == "multiplicative"
    keys = [
        LegendEntry("Seasonal and irregular", Pen(SOFT), "point"),
        LegendEntry("Seasonal", context.pen),
    ]
    sheet.legend(
        keys + [LegendEntry("With extremes replaced", marked, "ring")] * bool(replaced.any())
    )
    word = "Percent of" if ratios else f"Change ({context.units}) from"
    sheet.note(f"{word} the {context.season} before; each panel has its own scale")
    chosen = [parts.seasons == season for season in range(parts.frequency)]
    x = TimeAxis.over(parts.years, pad=0.04)
    plots = [
        Plot(x, NumericAxis.over(links.ratios[own], links.modified[own], links.factors[own]), name)
        for own, name in zip(chosen, season_names(parts.frequency), strict=True)
    ]
    panels = sheet.grid(plots, *((3, 90) if parts.frequency == MONTHLY else (2, 130)))
    for own, panel in zip(chosen, panels, strict=True):
        years, rings = parts.years, own & replaced
        panel.points(years[rings], links.modified[rings], marked.colour, 6, hollow=True)
        panel.points(years[own], links.ratios[own], SOFT, 3)
        panel.line(years[own], links.factors[own], context.pen)
    return context.figure(
        "link-relatives",
        "Link relatives",
        f"The points are the detrended series' moves into each {context.season}, and the curves "
        "are the moves that the seasonal implies. Where a curve runs through its points, the "
        f"changes from {context.season} to {context.season} are adjusted as well as the levels.",
        f"Link relatives of the detrended series and of the seasonal, by {context.season} and year",
        sheet,
    )


def correlations(context: BookContext, found: checks.Correlations) -> Figure:
    sheet, pale = Sheet(), tint(context.pen.colour, 0.4)
    keys = [
        LegendEntry("Significant", context.pen, "area"),
        LegendEntry("Not significant", Pen(pale), "area"),
    ]
    sheet.legend([*keys, LegendEntry(f"{checks.LEVEL:.0%} limits", DOTTED)])
    x = TimeAxis(found.years[0] - 0.7, found.years[-1] + 0.7)
    for title, values in (
        ("Before adjustment: seasonal and detrended series", found.raw_seasonal),
        ("After adjustment: seasonal and irregular", found.irregular),
    ):
        panel = sheet.panel(Plot(x, NumericAxis(-1.08, 1.08), title, "correlation"), 120)
        strong = found.significant(values)
        for own, fill in ((strong, context.pen.colour), (~strong, pale)):
            panel.bars(found.years[own], values[own], fill, 0.6)
        panel.level_rules(0)
        panel.level_rules([-found.limit, found.limit], DOTTED)
    return context.figure(
        "yearly-correlations",
        "Correlation with the seasonal's changes, year by year",
        "In the first panel a clear seasonal pattern gives bars near 1, and noise alone gives "
        "middling ones. In the second, a significant bar marks a year in which some of the pattern "
        "is left (upward) or too much was taken out (downward).",
        "Bars of each year's correlations of changes, before and after adjustment",
        sheet,
    )


def constant_factors(context: BookContext, constant: ConstantFactors) -> Figure:
    d, sheet, other = context.drawn.decomposition, Sheet(), contrast(context.pen, 1.3).dotted()
    adjusted = np.where(np.isnan(d.original), np.nan, constant.adjusted)
    sheet.legend(
        [LegendEntry("By moving factors", context.pen), LegendEntry("By constant factors", other)]
    )
    y = NumericAxis.over(d.adjusted, adjusted)
    panel = sheet.panel(Plot(context.time, y, units=data_units(context.subject)), 240)
    panel.line(d.times, adjusted, other)
    panel.line(d.times, d.adjusted, context.pen)
    return context.figure(
        "constant-factors",
        "Adjusted by moving and by constant factors",
        "The irregular is so large that moving factors may be following noise. If the constant "
        "ones leave no yearly pattern, they are the safer choice.",
        "Lines of the series adjusted by moving and by constant factors",
        sheet,
    )
