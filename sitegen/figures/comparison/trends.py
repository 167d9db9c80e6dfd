"""Trends and outlier treatments: Bruce and Jurke's (1992) plot (d), and the foot of (c)."""

import numpy as np

from sitegen.core.outlier_probabilities import OutlierProbabilities
from sitegen.diagnostics.comparison.alignment import rows_of
from sitegen.figures.common import outlier_marks
from sitegen.figures.common.book_context import data_units
from sitegen.figures.common.compared_methods import (
    RANGE_KEY,
    ComparedMethods,
    draw_lines,
    draw_range,
    keys,
    multiples,
    thumbnails,
)
from sitegen.figures.common.figure import Figure
from sitegen.figures.drawing.axes import CategoryAxis, NumericAxis, TimeAxis
from sitegen.figures.drawing.sheet import Plot, Sheet
from sitegen.figures.drawing.style import DOTTED, MUTED, Pen, tint

_MOST_OVERLAID = 3
_CLOSE_UP_YEARS = 3


def overlaid(compared: ComparedMethods) -> Figure:
    d, few, sheet = compared.first, len(compared.drawns) <= _MOST_OVERLAID, Sheet()
    rows = rows_of([drawn.decomposition for drawn in compared.drawns], lambda d: d.trend)
    lined = compared.drawns if few else compared.drawns[:1]
    sheet.legend([*keys(lined), *[RANGE_KEY] * (not few)])
    _explain_symbols(sheet, compared)
    y = NumericAxis.over(rows, d.adjusted_filled[outlier_marks.places(d)[0]])
    panel = sheet.panel(Plot(compared.time, y, units=data_units(compared.subject)), 240)
    if not few:
        draw_range(panel, d.times, rows)
    draw_lines(panel, d.times, rows, lined, 1.2)
    outlier_marks.ticks(panel, d)
    outlier_marks.symbols(panel, d, d.adjusted_filled, d.trend, both=True)
    return compared.figure(
        "trends-overlaid",
        "Trends overlaid",
        "Trends part most at sudden changes: a method that models a level shift makes a step of "
        "it, and one that does not spreads it over the periods around.",
        "Lines of the trends",
        sheet,
    )


def close_up(compared: ComparedMethods) -> Figure:
    """The trends in the years where they differ most: the top of plot (d)."""
    a, sheet = compared.aligned, Sheet()
    centre = int(np.nanargmax(np.fmax.reduce(np.abs(a.trend_differences))))
    length = _CLOSE_UP_YEARS * a.frequency
    first = max(min(centre - length // 2, len(a) - length), 0)
    part = slice(first, first + length)
    times, trend, adjusted = a.times[part], a.trend[:, part], a.adjusted[:, part]
    sheet.note(f"Around {a.start + centre} ({compared.units})")
    _explain_symbols(sheet, compared)
    titles = [drawn.label for drawn in compared.others]
    panels = thumbnails(sheet, titles, TimeAxis.over(times), NumericAxis.over(trend, adjusted))
    for row, (panel, drawn) in enumerate(zip(panels, compared.others, strict=True), 1):
        panel.points(times, adjusted[row], tint(drawn.pen.colour, 0.55), 3)
        panel.line(times, trend[0], Pen(MUTED, 2.2))
        panel.line(times, trend[row], drawn.pen.solid(1.3))
        outlier_marks.symbols(panel, compared.first, a.adjusted[0], a.trend[0], both=True)
    return compared.figure(
        "trends-close-up",
        "Where the trends part most",
        f"Each method's trend runs through its own adjusted values, over the trend of "
        f"{compared.reference.label} in grey. See whether it follows an unusual value, steps with "
        "it or ignores it.",
        "Lines of the trends, with the adjusted values as points",
        sheet,
    )


def gaps(compared: ComparedMethods) -> Figure:
    """Each trend less the reference's: the middle of plot (d)."""
    d, rows, sheet = compared.first, compared.aligned.trend_differences, Sheet()
    sheet.note(f"Above the trend of {compared.reference.label} ({compared.units})")
    _explain_symbols(sheet, compared)
    titles = [drawn.label for drawn in compared.others]
    panels = multiples(sheet, titles, compared.time, NumericAxis.over(0, rows), len(d))
    for panel, drawn, row in zip(panels, compared.others, rows, strict=True):
        panel.level_rules(0)
        panel.line(d.times, row, drawn.pen.solid(1.1))
        outlier_marks.symbols(panel, d, row, row, both=False)
    return compared.figure(
        "trend-gaps",
        "Differences between the trends",
        "A sharp swing from one side to the other is a level shift that only one method models. "
        "Steady ripples mean that one trend is smoother than the other.",
        "Lines of each trend's difference from the first",
        sheet,
    )


def outliers_found(compared: ComparedMethods) -> Figure:
    every, sheet = [drawn.decomposition for drawn in compared.drawns], Sheet(left=110)
    found = any(d.outliers for d in every)
    sheet.note(outlier_marks.STRIP_NOTE if found else "No method found an outlier.")
    y = CategoryAxis.of([drawn.label for drawn in compared.drawns], downward=True)
    panel = sheet.panel(Plot(compared.time, y), 22 * len(every))
    outlier_marks.strips(panel, every, [drawn.pen.colour for drawn in compared.drawns])
    return compared.figure(
        "outliers-found",
        "Outliers by method",
        "Marks that line up are periods that the methods agree are unusual. A mark that stands "
        "alone often explains a spike in the figures above.",
        "A row of marks for each method's outliers",
        sheet,
    )


def probabilities(compared: ComparedMethods) -> Figure | None:
    """Outlier probabilities, for the methods that give them: the foot of plot (d)."""
    every = ((drawn, drawn.decomposition.extra(OutlierProbabilities)) for drawn in compared.drawns)
    if not (found := [(drawn, extra) for drawn, extra in every if extra is not None]):
        return None
    d, sheet = compared.first, Sheet()
    others, shifts, _ = outlier_marks.places(d)
    if outlier_marks.has_modelled(d):
        sheet.note(f"Dotted lines are the outliers and level shifts of {compared.reference.label}.")
    titles = [drawn.label for drawn, _ in found]
    panels = multiples(sheet, titles, compared.time, outlier_marks.PROBABILITY, len(d))
    for panel, (drawn, extra) in zip(panels, found, strict=True):
        panel.stems(d.times[others], 1, DOTTED)
        panel.stems(d.times[shifts], -1, DOTTED)
        outlier_marks.probabilities(panel, drawn.decomposition.times, extra, drawn.pen)
    return compared.figure(
        "outlier-probabilities",
        "Probabilities of outliers and level shifts",
        "An outlier's probability points up, and a level shift's down. Middling values are periods "
        "that a method which must say yes or no may change its mind about.",
        "Stems of the probabilities of outliers and level shifts",
        sheet,
    )


def _explain_symbols(sheet: Sheet, compared: ComparedMethods) -> None:
    if outlier_marks.has_modelled(compared.first):
        sheet.note(
            f"Rings are the outliers of {compared.reference.label}, triangles its level shifts."
        )
