"""The jumps in the seasonal pattern, by date."""

import numpy as np

from sitegen.diagnostics.stability.seasonal_break import SeasonalBreak
from sitegen.figures.common.book_context import BookContext
from sitegen.figures.common.figure import Figure
from sitegen.figures.drawing.axes import NumericAxis
from sitegen.figures.drawing.panel import ABOVE, BESIDE
from sitegen.figures.drawing.sheet import Plot, Sheet
from sitegen.figures.drawing.style import DOTTED, INK


def break_ratios(context: BookContext, found: SeasonalBreak, limits: tuple[float, float]) -> Figure:
    """`limits` are those for an uncertain and for a poor grade."""
    times = found.start.time + np.arange(len(found.ratios)) / found.start.frequency
    sheet, y = Sheet(context.width), NumericAxis.over(0, limits, found.ratios, pad=0.1)
    panel = sheet.panel(
        Plot(context.time, y, units="squared jump, as a multiple of the usual"), 170
    )
    if found.first_judged > found.start:
        panel.shade(context.time.low, found.first_judged.time)
    panel.level_rules(limits, DOTTED)
    panel.line(times, found.ratios, context.pen)
    panel.keep_clear(times, np.nan_to_num(found.ratios))
    names = ["poor above", "uncertain above"][: len(set(limits))]
    panel.labels(context.time.low, limits[::-1][: len(names)], names, [("left", 2, -4)], size=10)
    for jump in filter(None, (found.recent, found.earlier)):
        at = [jump.peak.time], [jump.ratio]
        panel.points(*at, INK, 6)
        panel.labels(*at, [f"near {jump.period}"], (*ABOVE[:6], *BESIDE), INK, 10)
    return context.figure(
        "break-ratios",
        "Jumps in the seasonal pattern",
        "At each date, the pattern of the three years after is set against that of the three "
        "before. A pattern that drifts steadily stays near 1, and a sudden change makes a peak."
        + " The shaded years are history, and lower no grade."
        * (found.first_judged > found.start),
        "A line of the jump in the seasonal pattern by date",
        sheet,
    )
