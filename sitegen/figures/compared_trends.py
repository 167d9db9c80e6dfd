"""Trends and outlier treatments: Bruce and Jurke's (1992) plot (d), and the foot of (c)."""

import numpy as np

from sitegen.core.probabilities import OutlierProbabilities
from sitegen.diagnostics.alignment import rows_of
from sitegen.figures import outlier_marks
from sitegen.figures.axes import Category, Numeric, Time
from sitegen.figures.figure import Figure
from sitegen.figures.lineup import (
    RANGE_KEY,
    Lineup,
    draw_lines,
    draw_range,
    keys,
    multiples,
    thumbnails,
)
from sitegen.figures.sheet import Plot, Sheet
from sitegen.figures.study import data_units
from sitegen.figures.style import DOTTED, MUTED, Pen, tint

_MOST_OVERLAID = 3
_CLOSE_UP_YEARS = 3


def overlaid(lineup: Lineup) -> Figure:
    d, few, sheet = lineup.first, len(lineup.drawns) <= _MOST_OVERLAID, Sheet()
    rows = rows_of([drawn.decomposition for drawn in lineup.drawns], lambda d: d.trend)
    lined = lineup.drawns if few else lineup.drawns[:1]
    sheet.legend([*keys(lined), *[RANGE_KEY] * (not few)])
    _explain_symbols(sheet, lineup)
    y = Numeric.over(rows, d.adjusted_filled[outlier_marks.places(d)[0]])
    panel = sheet.panel(Plot(lineup.time, y, units=data_units(lineup.subject)), 240)
    if not few:
        draw_range(panel, d.times, rows)
    draw_lines(panel, d.times, rows, lined, 1.2)
    outlier_marks.ticks(panel, d)
    outlier_marks.symbols(panel, d, d.adjusted_filled, d.trend, both=True)
    return lineup.figure(
        "trends-overlaid",
        "Trends overlaid",
        "Trends part most at sudden changes: a method that models a level shift makes a step of "
        "it, and one that does not spreads it over the periods around.",
        "Lines of the trends",
        sheet,
    )


def close_up(lineup: Lineup) -> Figure:
    """The top of (d), for the years in which there is most to see."""
    a, sheet = lineup.aligned, Sheet()
    centre = int(np.nanargmax(np.fmax.reduce(np.abs(a.trend_differences))))
    length = _CLOSE_UP_YEARS * a.frequency
    first = max(min(centre - length // 2, len(a) - length), 0)
    part = slice(first, first + length)
    times, trend, adjusted = a.times[part], a.trend[:, part], a.adjusted[:, part]
    sheet.note(f"Around {a.start + centre} ({lineup.units})")
    _explain_symbols(sheet, lineup)
    titles = [drawn.label for drawn in lineup.others]
    panels = thumbnails(sheet, titles, Time.over(times), Numeric.over(trend, adjusted))
    for row, (panel, drawn) in enumerate(zip(panels, lineup.others, strict=True), 1):
        panel.points(times, adjusted[row], tint(drawn.pen.colour, 0.55), 3)
        panel.line(times, trend[0], Pen(MUTED, 2.2))
        panel.line(times, trend[row], drawn.pen.solid(1.3))
        outlier_marks.symbols(panel, lineup.first, a.adjusted[0], a.trend[0], both=True)
    return lineup.figure(
        "trends-close-up",
        "Where the trends part most",
        f"Each method's trend runs through its own adjusted values, over the trend of "
        f"{lineup.reference.label} in grey. See whether it follows an unusual value, steps with it "
        "or ignores it.",
        "Lines of the trends, with the adjusted values as points",
        sheet,
    )


def gaps(lineup: Lineup) -> Figure:
    """The middle of (d)."""
    d, rows, sheet = lineup.first, lineup.aligned.trend_differences, Sheet()
    sheet.note(f"Above the trend of {lineup.reference.label} ({lineup.units})")
    _explain_symbols(sheet, lineup)
    titles = [drawn.label for drawn in lineup.others]
    panels = multiples(sheet, titles, lineup.time, Numeric.over(0, rows), len(d))
    for panel, drawn, row in zip(panels, lineup.others, rows, strict=True):
        panel.level_rules(0)
        panel.line(d.times, row, drawn.pen.solid(1.1))
        outlier_marks.symbols(panel, d, row, row, both=False)
    return lineup.figure(
        "trend-gaps",
        "Differences between the trends",
        "A sharp swing from one side to the other is a level shift that only one method models. "
        "Steady ripples mean that one trend is smoother than the other.",
        "Lines of each trend's difference from the first",
        sheet,
    )


def outliers_found(lineup: Lineup) -> Figure:
    every, sheet = [drawn.decomposition for drawn in lineup.drawns], Sheet(left=110)
    found = any(d.outliers for d in every)
    sheet.note(outlier_marks.STRIP_NOTE if found else "No method found an outlier.")
    y = Category.of([drawn.label for drawn in lineup.drawns], downward=True)
    panel = sheet.panel(Plot(lineup.time, y), 22 * len(every))
    outlier_marks.strips(panel, every, [drawn.pen.colour for drawn in lineup.drawns])
    return lineup.figure(
        "outliers-found",
        "Outliers by method",
        "Marks that line up are periods that the methods agree are unusual. A mark that stands "
        "alone often explains a spike in the figures above.",
        "A row of marks for each method's outliers",
        sheet,
    )


def probabilities(lineup: Lineup) -> Figure | None:
    """The foot of (d), for the methods that give probabilities."""
    every = ((drawn, drawn.decomposition.extra(OutlierProbabilities)) for drawn in lineup.drawns)
    if not (found := [(drawn, extra) for drawn, extra in every if extra is not None]):
        return None
    d, sheet = lineup.first, Sheet()
    others, shifts, _ = outlier_marks.places(d)
    if outlier_marks.has_modelled(d):
        sheet.note(f"Dotted lines are the outliers and level shifts of {lineup.reference.label}.")
    titles = [drawn.label for drawn, _ in found]
    panels = multiples(sheet, titles, lineup.time, outlier_marks.PROBABILITY, len(d))
    for panel, (drawn, extra) in zip(panels, found, strict=True):
        panel.stems(d.times[others], 1, DOTTED)
        panel.stems(d.times[shifts], -1, DOTTED)
        outlier_marks.probabilities(panel, drawn.decomposition.times, extra, drawn.pen)
    return lineup.figure(
        "outlier-probabilities",
        "Probabilities of outliers and level shifts",
        "An outlier's probability points up, and a level shift's down. Middling values are periods "
        "that a method which must say yes or no may change its mind about.",
        "Stems of the probabilities of outliers and level shifts",
        sheet,
    )


def _explain_symbols(sheet: Sheet, lineup: Lineup) -> None:
    if outlier_marks.has_modelled(lineup.first):
        sheet.note(
            f"Rings are the outliers of {lineup.reference.label}, triangles its level shifts."
        )
