"""First estimates against the latest."""

from sitegen.diagnostics.stability.revisions import RevisionHistory
from sitegen.figures.common.book_context import BookContext, data_units
from sitegen.figures.common.figure import Figure
from sitegen.figures.drawing.axes import NumericAxis, TimeAxis
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import INK, Pen, contrast


def revisions(context: BookContext, history: RevisionHistory) -> Figure:
    times, first, sheet = history.times, contrast(context.pen, 1.4).dotted(), Sheet(context.width)
    x, reversed_ = TimeAxis.over(times), history.concurrent_change * history.latest_change < 0
    keys = [
        LegendEntry("Latest estimate", context.pen),
        LegendEntry("First (concurrent) estimate", first),
    ]
    sheet.legend(
        [*keys, *[LegendEntry("Direction reversed", Pen(INK), "ring")] * bool(reversed_.any())]
    )
    percent = "percent" if history.percent.size is None else "percent of the mean absolute value"
    levels = history.concurrent, history.latest, history.level_revisions
    changes = history.concurrent_change, history.latest_change, history.change_revisions
    for title, units, revised_units, (concurrent, latest, revised) in (
        ("Adjusted series", data_units(context.subject), percent, levels),
        (f"Change on the {context.season} before", percent, "percentage points", changes),
    ):
        upper = sheet.panel(Plot(x, NumericAxis.over(concurrent, latest), title, units), 150, False)
        upper.line(times, concurrent, first)
        upper.line(times, latest, context.pen)
        y = NumericAxis.over(-0.1, 0.1, revised)
        lower = sheet.panel(Plot(x, y, units=f"Latest less first, {revised_units}"), 66)
        lower.level_rules(0)
        lower.stems(times, revised, context.pen.thick(2 if sheet.narrow else 4))
    upper.level_rules(0)
    upper.points(times[reversed_], history.concurrent_change[reversed_], INK, 7, hollow=True)
    return context.figure(
        "revision-history",
        "First estimates against the latest",
        f"A first estimate is what would have been published when its {context.season} was the "
        "newest. The last revisions are not complete, since few data have arrived after them.",
        "Lines of the concurrent and latest adjusted values and changes, with their revisions",
        sheet,
    )
