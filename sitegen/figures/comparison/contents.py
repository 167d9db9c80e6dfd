"""Several methods' adjustments of one series, set against the first.

The letters are those of the plots in Bruce and Jurke (1992), Appendix B.
"""

from collections.abc import Sequence

from sitegen.core.scale import LOG
from sitegen.diagnostics.comparison.alignment import rows_of
from sitegen.diagnostics.comparison.differences import MethodDifference, differences
from sitegen.diagnostics.comparison.spread import Spread, spread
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
from sitegen.figures.common.figure import Figure, Section, StyledMethod, Subject
from sitegen.figures.comparison import seasonals, trends
from sitegen.figures.drawing.axes import NumericAxis, TimeAxis
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import INK, MUTED, WARM, Pen
from sitegen.figures.overview.main_chart import spans

_MOST_OVERLAID = 3


def comparison(drawns: Sequence[StyledMethod], subject: Subject) -> list[Section]:
    """The sections of figures that compare the methods with the first.

    Methods that share less than a year with the first are left out, unless all do.
    """
    compared, gaps = set_against_first(drawns, subject)
    if not gaps:
        return [Section("adjusted-series", "Adjusted series", (_without_shared_span(compared),))]
    ranges = spread([drawn.decomposition for drawn in compared.drawns])
    contents: dict[tuple[str, str], list[Figure | None]] = {
        ("adjusted-series", "Adjusted series"): [
            _overlay(compared),
            ratios(compared, gaps),
            None if ranges is None else spread_by_date(compared, ranges),
        ],
        ("outlier-treatments", "Trends and outliers"): [
            trends.overlaid(compared),
            trends.close_up(compared),
            trends.gaps(compared),
            trends.outliers_found(compared),
            trends.probabilities(compared),
        ],
        ("seasonals", "Seasonals"): [
            seasonals.month_plot(compared),
            seasonals.differences(compared, gaps),
            seasonals.ssi(compared),
            seasonals.periodograms(compared),
        ],
    }
    return [Section(*name, tuple(filter(None, figures))) for name, figures in contents.items()]


def set_against_first(
    drawns: Sequence[StyledMethod], subject: Subject
) -> tuple[ComparedMethods, list[MethodDifference]]:
    """The methods that share a year with the first, and their differences; all, if none does."""
    reference, *others = drawns
    power, found = differences(reference.decomposition, [d.decomposition for d in others])
    shared = [drawn for drawn, gap in zip(others, found, strict=True) if gap is not None]
    gaps = [gap for gap in found if gap is not None]
    return ComparedMethods((reference, *(shared or others)), subject, power), gaps


def _overlay(compared: ComparedMethods) -> Figure:
    """The adjusted series overlaid: the top of plot (c).

    Many methods are shown as their range, and then one at a time.
    """
    d, few, sheet = compared.first, len(compared.drawns) <= _MOST_OVERLAID, Sheet()
    rows = rows_of([drawn.decomposition for drawn in compared.drawns], lambda d: d.adjusted_filled)
    lined = compared.drawns if few else compared.drawns[:1]
    sheet.legend(
        [*keys(lined), *[RANGE_KEY] * (not few), LegendEntry("Original", Pen(MUTED), "point")]
    )
    for title, part, height in spans(d)[: 2 if few else 1]:
        x, y = TimeAxis.over(d.times[part]), NumericAxis.over(rows[:, part], d.original[part])
        panel = sheet.panel(Plot(x, y, title, data_units(compared.subject)), max(height, 240))
        panel.points(d.times[part], d.original[part], MUTED, 2.5)
        if not few:
            draw_range(panel, d.times, rows)
        draw_lines(panel, d.times[part], rows[:, part], lined, 1.4 if part.start else 1.0)
    if not few:
        _recent(sheet, compared)
    return _overlaid(compared, sheet)


def _recent(sheet: Sheet, compared: ComparedMethods) -> None:
    last = slice(-3 * compared.first.frequency, None)
    rows = rows_of([drawn.decomposition for drawn in compared.drawns], lambda d: d.adjusted_filled)
    times, (base, *rest) = compared.first.times[last], rows[:, last]
    sheet.space(10)
    sheet.note(f"The last three years of each method, over {compared.reference.label} in grey:")
    titles = [drawn.label for drawn in compared.others]
    panels = thumbnails(sheet, titles, TimeAxis.over(times), NumericAxis.over(base, *rest))
    for panel, drawn, row in zip(panels, compared.others, rest, strict=True):
        panel.line(times, base, Pen(MUTED, 2.2))
        panel.line(times, row, drawn.pen.solid(1.3))


def _without_shared_span(compared: ComparedMethods) -> Figure:
    every, sheet = [drawn.decomposition for drawn in compared.drawns], Sheet()
    sheet.legend(keys(compared.drawns))
    x, y = TimeAxis.over(*(d.times for d in every)), NumericAxis.over(*(d.adjusted for d in every))
    panel = sheet.panel(Plot(x, y, units=data_units(compared.subject)), 280)
    for drawn, d in zip(compared.drawns, every, strict=True):
        panel.line(d.times, d.adjusted, drawn.pen)
    return _overlaid(compared, sheet)


def _overlaid(compared: ComparedMethods, sheet: Sheet) -> Figure:
    return compared.figure(
        "adjusted-overlaid",
        "Adjusted series overlaid",
        "Where the lines part, the choice of method matters. Look first at the latest periods and "
        "at turning points.",
        "Lines of the adjusted series",
        sheet,
    )


def ratios(compared: ComparedMethods, gaps: Sequence[MethodDifference]) -> Figure:
    """Each adjusted series against the reference: the middle of plot (c)."""
    name, logs, sheet = compared.reference.label, compared.power == LOG, Sheet(compared.width)
    sheet.note(
        f"Percent above {name}" if logs else f"Above {name} ({data_units(compared.subject)})"
    )
    if outlier_marks.has_modelled(compared.first):
        sheet.note(f"Ticks mark the outliers (top) and level shifts (bottom) of {name}.")
    y = NumericAxis.over(0, *(gap.adjusted for gap in gaps), pad=0.1)
    titles = [drawn.label for drawn in compared.others]
    panels = multiples(sheet, titles, compared.time, y, len(compared.first))
    for panel, drawn, gap in zip(panels, compared.others, gaps, strict=True):
        panel.level_rules(0)
        panel.line(gap.times, gap.adjusted, drawn.pen.solid(1.0))
        outlier_marks.ticks(panel, compared.first)
    return compared.figure(
        "adjusted-ratio",
        f"Ratio to {name}" if logs else f"Difference from {name}",
        f"Each adjusted series against that of {name}, all on one scale. A pattern that repeats "
        "every year is seasonality that one method removes and the other leaves; a lone spike is "
        "a value that they treat differently.",
        f"Lines of each adjusted series against that of {name}",
        sheet,
    )


def spread_by_date(compared: ComparedMethods, found: Spread) -> Figure:
    sheet, times, changes = Sheet(compared.width), found.times, found.change_range
    sheet.legend([LegendEntry("One method shows a rise and another a fall", Pen(WARM), "point")])
    units = "percent" if found.percent.size is None else "percent of the mean absolute value"
    y = NumericAxis.over(0, found.level_range, pad=0.1)
    panel = sheet.panel(Plot(compared.time, y, "Levels", units), 130)
    panel.line(times, found.level_range, Pen(INK))
    if (widest := found.level_range[found.widest]) > 0:
        panel.labels([times[found.widest]], [widest], [str(found.start + found.widest)], size=10)
    title = f"Changes on the {compared.season} before"
    panel = sheet.panel(
        Plot(compared.time, NumericAxis.over(0, changes), title, "percentage points"), 130
    )
    panel.line(times, changes, Pen(INK))
    panel.points(times[found.disputed], changes[found.disputed], WARM, 4)
    return compared.figure(
        "spread",
        "Spread between the methods",
        f"The distance from the lowest method to the highest, in each {compared.season}. Where "
        "they dispute the direction of a change, it is too small to be relied on.",
        "Lines of the range of the adjusted levels and of their changes",
        sheet,
    )
