"""Displays across series: Bruce and Jurke's figure 1, and Hillmer, Bell and Tiao's 5.1 to 5.4."""

from collections.abc import Mapping, Sequence

import numpy as np

from sitegen.core.arrays import Array
from sitegen.diagnostics.common.boxplots import box_of
from sitegen.diagnostics.diagnostic import StatisticInfo
from sitegen.figures.common.figure import Figure
from sitegen.figures.drawing.axes import CategoryAxis, MarkedAxis, NumericAxis, Ticks
from sitegen.figures.drawing.sheet import Plot, Sheet
from sitegen.figures.drawing.style import INK, Pen, pen, tint
from sitegen.review.across_series import UsedMethod, doublings, geometric_mean

_FEWEST_FOR_A_BOX = 5
_EDGES = np.linspace(-3, 3, 25)
_MIDDLES = (_EDGES[1:] + _EDGES[:-1]) / 2
_RATIOS = MarkedAxis(-3, 3, Ticks((-2, -1, 0, 1, 2), ("¼", "½", "1", "2", "4")))


def statistic_boxes(
    key: str,
    about: StatisticInfo,
    groups: Mapping[str, Mapping[str, Array]],
    used: Sequence[UsedMethod],
) -> Figure:
    sheet = Sheet()
    x = CategoryAxis.of([each.title for each in used], [each.method for each in used])
    for name, by_method in groups.items():
        count = max(map(len, by_method.values()))
        plot = Plot(x, NumericAxis.over(*by_method.values(), pad=0.1), name, f"{count} series")
        panel = sheet.panel(plot, 120 if len(groups) > 1 else 220)
        for place, each in enumerate(used):
            values, colour = by_method.get(each.method, np.empty(0)), pen(each.slot).colour
            if len(values) >= _FEWEST_FOR_A_BOX:
                panel.boxes([place], [box_of(values)], colour)
            elif len(values):
                panel.points(np.full(len(values), place), values, colour, 5)
    caption = f"{about.meaning} Fewer than {_FEWEST_FOR_A_BOX} series are shown as points."
    alt = f"{about.label} of each series, by method and group."
    return Figure(key.replace("_", "-"), about.label, caption, alt, sheet)


def ratio_histograms(
    what: str,
    baseline: UsedMethod,
    by_year: Sequence[Mapping[str, Array]],
    used: Sequence[UsedMethod],
) -> Figure:
    """`what` is "levels" or "changes", and `by_year` holds the ratios after one year, and so on."""
    sheet = Sheet(left=36)
    shown = [each for each in used if each.method in by_year[0]]
    for each in shown:
        ratios = [year.get(each.method, np.empty(0)) for year in by_year]
        counts = [doublings(values, _EDGES) for values in ratios]
        top = max(values.max() for values in counts)
        y = MarkedAxis(0, 1.08 * top, Ticks((top,), (f"{top:.0f}",)))
        plots = [Plot(_RATIOS, y, each.title, f"year {k}") for k in range(1, len(ratios) + 1)]
        panels = sheet.row(plots, 44, x_labels=each is shown[-1])
        for panel, values, heights in zip(panels, ratios, counts, strict=True):
            filled = heights > 0
            panel.bars(_MIDDLES[filled], heights[filled], tint(pen(each.slot).colour, 0.6), 0.23)
            panel.upright_rules(0)
            if len(values):
                panel.upright_rules(np.log2(geometric_mean(values)), Pen(INK, 1.5))
    sheet.note(f"Across: the ratio to {baseline.title}, log scale. Up: the number of series.")
    title = f"Revisions of {what}, against {baseline.title}"
    caption = (
        f"Each method's revision over {baseline.title}'s, series by series. The dark line is the "
        "geometric mean: left of 1, the method is revised less."
    )
    anchor = f"revisions-{what}-{baseline.method}"
    return Figure(anchor, title, caption, f"Histograms of ratios. {title}.", sheet)
