"""Several methods' adjustments of one series, set against the first.

The letters are those of the plots in Bruce and Jurke (1992), Appendix B.
"""

from collections.abc import Sequence

from sitegen.core.scale import LOG
from sitegen.diagnostics.alignment import rows_of
from sitegen.diagnostics.differences import Difference, differences
from sitegen.diagnostics.spread import Spread, spread
from sitegen.figures import compared_seasonals as seasonals
from sitegen.figures import compared_trends as trends
from sitegen.figures import outlier_marks
from sitegen.figures.axes import Numeric, Time
from sitegen.figures.figure import Drawn, Figure, Section, Subject
from sitegen.figures.lineup import (
    RANGE_KEY,
    Lineup,
    draw_lines,
    draw_range,
    keys,
    multiples,
    thumbnails,
)
from sitegen.figures.overview import spans
from sitegen.figures.sheet import Key, Plot, Sheet
from sitegen.figures.study import data_units
from sitegen.figures.style import INK, MUTED, WARM, Pen

_MOST_OVERLAID = 3


def comparison(drawns: Sequence[Drawn], subject: Subject) -> list[Section]:
    """Methods that share less than a year with the first are left out, unless all do."""
    reference, *others = drawns
    power, found = differences(reference.decomposition, [d.decomposition for d in others])
    gaps = [gap for gap in found if gap is not None]
    if not gaps:
        overlay = _apart(Lineup(tuple(drawns), subject, power))
        return [Section("adjusted-series", "Adjusted series", (overlay,))]
    shared = (drawn for drawn, gap in zip(others, found, strict=True) if gap is not None)
    lineup = Lineup((reference, *shared), subject, power)
    apart = spread([drawn.decomposition for drawn in lineup.drawns])
    contents: dict[tuple[str, str], list[Figure | None]] = {
        ("adjusted-series", "Adjusted series"): [
            _overlay(lineup),
            _ratios(lineup, gaps),
            None if apart is None else _spread(lineup, apart),
        ],
        ("outlier-treatments", "Trends and outliers"): [
            trends.overlaid(lineup),
            trends.close_up(lineup),
            trends.gaps(lineup),
            trends.outliers_found(lineup),
            trends.probabilities(lineup),
        ],
        ("seasonals", "Seasonals"): [
            seasonals.month_plot(lineup),
            seasonals.differences(lineup, gaps),
            seasonals.ssi(lineup),
            seasonals.periodograms(lineup),
        ],
    }
    return [Section(*name, tuple(filter(None, figures))) for name, figures in contents.items()]


def _overlay(lineup: Lineup) -> Figure:
    """The top of (c). Many methods are shown as their range, and then one at a time."""
    d, few, sheet = lineup.first, len(lineup.drawns) <= _MOST_OVERLAID, Sheet()
    rows = rows_of([drawn.decomposition for drawn in lineup.drawns], lambda d: d.adjusted_filled)
    lined = lineup.drawns if few else lineup.drawns[:1]
    sheet.legend([*keys(lined), *[RANGE_KEY] * (not few), Key("Original", Pen(MUTED), "point")])
    for title, part, height in spans(d)[: 2 if few else 1]:
        x, y = Time.over(d.times[part]), Numeric.over(rows[:, part], d.original[part])
        panel = sheet.panel(Plot(x, y, title, data_units(lineup.subject)), max(height, 240))
        panel.points(d.times[part], d.original[part], MUTED, 2.5)
        if not few:
            draw_range(panel, d.times, rows)
        draw_lines(panel, d.times[part], rows[:, part], lined, 1.4 if part.start else 1.0)
    if not few:
        _recent(sheet, lineup)
    return _overlaid(lineup, sheet)


def _recent(sheet: Sheet, lineup: Lineup) -> None:
    last = slice(-3 * lineup.first.frequency, None)
    rows = rows_of([drawn.decomposition for drawn in lineup.drawns], lambda d: d.adjusted_filled)
    times, (base, *rest) = lineup.first.times[last], rows[:, last]
    sheet.space(10)
    sheet.note(f"The last three years of each method, over {lineup.reference.label} in grey:")
    titles = [drawn.label for drawn in lineup.others]
    panels = thumbnails(sheet, titles, Time.over(times), Numeric.over(base, *rest))
    for panel, drawn, row in zip(panels, lineup.others, rest, strict=True):
        panel.line(times, base, Pen(MUTED, 2.2))
        panel.line(times, row, drawn.pen.solid(1.3))


def _apart(lineup: Lineup) -> Figure:
    every, sheet = [drawn.decomposition for drawn in lineup.drawns], Sheet()
    sheet.legend(keys(lineup.drawns))
    x, y = Time.over(*(d.times for d in every)), Numeric.over(*(d.adjusted for d in every))
    panel = sheet.panel(Plot(x, y, units=data_units(lineup.subject)), 280)
    for drawn, d in zip(lineup.drawns, every, strict=True):
        panel.line(d.times, d.adjusted, drawn.pen)
    return _overlaid(lineup, sheet)


def _overlaid(lineup: Lineup, sheet: Sheet) -> Figure:
    return lineup.figure(
        "adjusted-overlaid",
        "Adjusted series overlaid",
        "Where the lines part, the choice of method matters. Look first at the latest periods and "
        "at turning points.",
        "Lines of the adjusted series",
        sheet,
    )


def _ratios(lineup: Lineup, gaps: Sequence[Difference]) -> Figure:
    """The middle of (c)."""
    name, logs, sheet = lineup.reference.label, lineup.power == LOG, Sheet()
    sheet.note(f"Percent above {name}" if logs else f"Above {name} ({data_units(lineup.subject)})")
    if outlier_marks.has_modelled(lineup.first):
        sheet.note(f"Ticks mark the outliers (top) and level shifts (bottom) of {name}.")
    y = Numeric.over(0, *(gap.adjusted for gap in gaps), pad=0.1)
    titles = [drawn.label for drawn in lineup.others]
    panels = multiples(sheet, titles, lineup.time, y, len(lineup.first))
    for panel, drawn, gap in zip(panels, lineup.others, gaps, strict=True):
        panel.level_rules(0)
        panel.line(gap.times, gap.adjusted, drawn.pen.solid(1.0))
        outlier_marks.ticks(panel, lineup.first)
    return lineup.figure(
        "adjusted-ratio",
        f"Ratio to {name}" if logs else f"Difference from {name}",
        f"Each adjusted series against that of {name}, all on one scale. A pattern that repeats "
        "every year is seasonality that one method removes and the other leaves; a lone spike is "
        "a value that they treat differently.",
        f"Lines of each adjusted series against that of {name}",
        sheet,
    )


def _spread(lineup: Lineup, found: Spread) -> Figure:
    sheet, times, changes = Sheet(), found.times, found.change_range
    sheet.legend([Key("One method shows a rise and another a fall", Pen(WARM), "point")])
    units = "percent" if found.percent.size is None else "percent of the mean absolute value"
    y = Numeric.over(0, found.level_range, pad=0.1)
    panel = sheet.panel(Plot(lineup.time, y, "Levels", units), 130)
    panel.line(times, found.level_range, Pen(INK))
    if (widest := found.level_range[found.widest]) > 0:
        panel.labels([times[found.widest]], [widest], [str(found.start + found.widest)], size=10)
    title = f"Changes on the {lineup.season} before"
    panel = sheet.panel(
        Plot(lineup.time, Numeric.over(0, changes), title, "percentage points"), 130
    )
    panel.line(times, changes, Pen(INK))
    panel.points(times[found.disputed], changes[found.disputed], WARM, 4)
    return lineup.figure(
        "spread",
        "Spread between the methods",
        f"The distance from the lowest method to the highest, in each {lineup.season}. Where they "
        "dispute the direction of a change, it is too small to be relied on.",
        "Lines of the range of the adjusted levels and of their changes",
        sheet,
    )
