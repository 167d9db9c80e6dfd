"""SABL's parallel and circle plots (figures 17 to 20), which have a row for each year."""

import math
from collections.abc import Iterator

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure
from sitegen.figures.common.season_axes import season_axis, shade_repeats, wrapped
from sitegen.figures.drawing.axes import CategoryAxis, round_below
from sitegen.figures.drawing.panel import Panel
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import GRID_LINE, INK, Pen, tint
from sitegen.figures.drawing.text import number


def parallel(context: BookContext) -> Figure:
    return context.figure(
        "seasonal-parallel",
        "Parallel plot of the seasonal",
        "Each curve is one year's cycle, carried on into the next year (shaded) and ending in its "
        "year's last digit. Read down the page for peaks and troughs that grow, fade or move.",
        "The seasonal's yearly cycles, stacked",
        _parallel_sheet(context, context.parts.seasonal, 1.6),
    )


def residual_parallel(context: BookContext) -> Figure:
    return context.figure(
        "residual-parallel",
        "Parallel plot of the seasonal residuals",
        f"The same cycles less each {context.season}'s midmean, which magnifies their changes. A "
        f"trough that turns into a peak down the page is a {context.season} that is gaining.",
        "The yearly cycles of the seasonal less its midmeans, stacked",
        _parallel_sheet(context, context.parts.seasonal_residuals, 2.5),
    )


def circles(context: BookContext) -> Figure:
    return context.figure(
        "seasonal-circles",
        "Circle plot of the seasonal",
        "A circle's area is the size of the seasonal, and a slanted line marks a negative value. "
        f"Read along a row for a year's pattern, and down a column for a {context.season}'s "
        "history.",
        f"Circles for the seasonal, with years as rows and {context.season}s as columns",
        _circle_sheet(context, context.parts.seasonal),
    )


def residual_circles(context: BookContext) -> Figure:
    return context.figure(
        "residual-circles",
        "Circle plot of the seasonal residuals",
        f"The same display with each {context.season}'s midmean taken away. A column that goes "
        "from one sign to the other is a steady drift, and large circles along a row are an "
        "unusual year.",
        f"Circles for the seasonal less its midmeans, by year and {context.season}",
        _circle_sheet(context, context.parts.seasonal_residuals),
    )


def _year_panels(
    sheet: Sheet, context: BookContext, values: Array, margins: tuple[float, float] = (0, 0)
) -> Iterator[tuple[Panel, Ints, Array]]:
    """Yield a panel for each block of years, with those years and their values by row.

    `margins` are the spare rows above and below.
    """
    parts, shown = context.parts, wrapped(context.parts.frequency)
    years = np.arange(parts.start.year, parts.end.year + 1)
    padded = np.full(len(years) * parts.frequency + len(shown), np.nan)
    padded[parts.start.season - 1 :][: len(values)] = values
    table = padded[np.arange(len(years))[:, None] * parts.frequency + np.arange(len(shown))]
    columns = 1 if len(years) <= 14 else 2 if len(years) <= 70 else 3
    rows, pitch = math.ceil(len(years) / columns), (28, 21, 14)[columns - 1]
    blocks = [slice(first, first + rows) for first in range(0, len(years), rows)]
    x, top, bottom = season_axis(parts.frequency, shown), -0.5 - margins[0], rows - 0.5 + margins[1]
    names = tuple(map(str, years.tolist()))
    plots = [Plot(x, CategoryAxis(bottom, top, names[block])) for block in blocks]
    for panel, block in zip(sheet.row(plots, round(pitch * (bottom - top))), blocks, strict=True):
        shade_repeats(panel, parts.frequency)
        yield panel, years[block], table[block]


def _parallel_sheet(context: BookContext, values: Array, reach: float) -> Sheet:
    """A parallel plot, scaled so that the values span at least `reach` rows."""
    spread = float(np.ptp(values))
    step = round_below(spread / reach) if spread else 1.0
    margins = max(values.max() / step - 0.2, 0), max(-values.min() / step - 0.2, 0)
    pens = context.pen.thick(1.3), Pen(tint(context.pen.colour, 0.55), 1.3)
    sheet = Sheet()
    for panel, years, table in _year_panels(sheet, context, values, margins):
        rows, places = np.arange(len(years)), np.arange(table.shape[1])
        panel.upright_rules(places, GRID_LINE)
        panel.level_rules(rows, GRID_LINE)
        # A NaN after each row lets one line draw them all.
        heights = np.full((len(rows), len(places) + 1), np.nan)
        heights[:, :-1] = rows[:, None] - table / step
        for parity, pen in enumerate(pens):
            curves = heights[years % 2 == parity].ravel()
            panel.line(np.arange(len(curves)) % heights.shape[1], curves, pen)
        ends = places[-1] - np.isfinite(table[:, ::-1]).argmax(axis=1)
        panel.labels(
            ends, heights[rows, ends], [str(year % 10) for year in years.tolist()], colour=INK
        )
    if spread:
        sheet.note(
            f"A year's rule is its zero, and the rules are {number(step)} apart ({context.units})."
        )
    return sheet


def _circle_sheet(context: BookContext, values: Array) -> Sheet:
    largest, colour = float(np.abs(values).max()), context.pen.colour
    pale = tint(colour, 0.32)
    sheet = Sheet()
    sheet.legend(
        [LegendEntry("Positive", Pen(colour), "point"), LegendEntry("Negative", Pen(pale), "point")]
    )
    for panel, _, table in _year_panels(sheet, context, values):
        across, down = panel.width / table.shape[1], panel.height / (panel.y.low - panel.y.high)
        shown = np.abs(table) > 0
        y, x = (index.astype(float) for index in shown.nonzero())
        found = table[shown]
        sizes, below = (min(across, down) - 1) * np.sqrt(np.abs(found) / largest), found < 0
        panel.circles(x[~below], y[~below], sizes[~below], colour)
        x, y, sizes = x[below], y[below], sizes[below]
        panel.circles(x, y, sizes, pale)
        dx, dy = sizes / math.sqrt(8) / across, sizes / math.sqrt(8) / down
        panel.segments(x - dx, y + dy, x + dx, y - dy, Pen(INK, 0.8))
    if largest:
        sheet.note(f"The largest circle stands for {number(largest)} ({context.units}).")
    else:
        sheet.note("Every value is zero.")
    return sheet
