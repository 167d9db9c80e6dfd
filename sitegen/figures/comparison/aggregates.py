"""An aggregate's direct adjustment against its indirect one."""

import numpy as np

from sitegen.core.period import season_word
from sitegen.diagnostics.comparison.aggregates import RECENT_YEARS
from sitegen.figures.common.figure import Figure, Subject
from sitegen.figures.drawing.axes import NumericAxis, TimeAxis
from sitegen.figures.drawing.panel import ABOVE, BELOW, BESIDE
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import INK, MUTED, Pen, tint
from sitegen.review.studies.aggregates import DirectVersusIndirect


def discrepancy(compared: DirectVersusIndirect, pens: tuple[Pen, Pen], subject: Subject) -> Figure:
    """The figure of the indirect adjustment's distance from the direct one.

    `pens` are those of the direct and the indirect adjustment.
    """
    sheet, times, gaps = Sheet(), compared.times, compared.discrepancy
    base = "percent" if compared.percent.size is None else "percent of the mean absolute value"
    y = NumericAxis.over(0, gaps, pad=0.15)
    panel = sheet.panel(Plot(TimeAxis.over(times), y, "Indirect above direct", base), 170)
    panel.level_rules(0)
    panel.line(times, gaps, Pen(INK, 0.9))
    if gaps[widest := int(np.abs(gaps).argmax())]:
        panel.keep_clear(times, gaps)
        spots = (*BESIDE, *(ABOVE if gaps[widest] > 0 else BELOW)[:3])
        panel.labels(
            [times[widest]], [gaps[widest]], [str(compared.start + widest)], spots, size=10
        )
    _recent_changes(sheet, compared, pens, base)
    return Figure(
        "discrepancy",
        "The discrepancy through time",
        "The upper line is how far the adjusted parts miss the adjusted total. A pattern that "
        "repeats every year is seasonality that only one of the two removes; a lone spike is an "
        "outlier that they treat differently.",
        f"Lines of the indirect adjustment against the direct, and of their latest changes: "
        f"{subject.title}, {compared.start} to {compared.end}.",
        sheet,
    )


def _recent_changes(
    sheet: Sheet, compared: DirectVersusIndirect, pens: tuple[Pen, Pen], units: str
) -> None:
    last = slice(-RECENT_YEARS * compared.frequency, None)
    times, changes = compared.times[last], compared.changes[:, last]
    disputed, half = times[compared.disputed[last]], 0.5 / compared.frequency
    shade = Pen(tint(MUTED, 0.4))
    key = LegendEntry("One rises and the other falls", shade, "area")
    sheet.space(8)
    sheet.legend(
        [
            LegendEntry("Direct", pens[0]),
            LegendEntry("Indirect", pens[1]),
            *[key] * bool(len(disputed)),
        ]
    )
    title = f"Change on the {season_word(compared.frequency)} before"
    panel = sheet.panel(Plot(TimeAxis.over(times), NumericAxis.over(0, changes), title, units), 170)
    panel.shade(disputed - half, disputed + half, shade.colour)
    panel.level_rules(0)
    for row, pen in zip(changes, pens, strict=True):
        panel.line(times, row, pen)
