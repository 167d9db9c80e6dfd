"""Figures that compare a series with its earlier release."""

from collections.abc import Iterator

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import Period
from sitegen.diagnostics.comparison.release_changes import CAUSES, RevisedValues, period_changes
from sitegen.figures.common.book_context import data_units
from sitegen.figures.common.figure import Figure, Subject
from sitegen.figures.drawing.axes import NumericAxis, TimeAxis
from sitegen.figures.drawing.sheet import LegendEntry, Plot, Sheet
from sitegen.figures.drawing.style import ACCENT, INK, WARM, Pen, pen
from sitegen.review.releases.release_changes import ReleaseChanges

_OLD, _NEW = Pen(WARM, 1.4, (5.0, 2.5)), Pen(ACCENT, 1.6)
_OLD_STEMS = Pen(WARM, 4)
_RECENT_YEARS = 4


def old_and_new(found: ReleaseChanges, subject: Subject) -> Figure:
    today, old = found.today, found.earlier.adjusted
    recent = found.end.time - _RECENT_YEARS
    shown = [(old, old.values, _OLD), (today, today.adjusted, _NEW)]
    x = TimeAxis.over(*(each.times[each.times > recent] for each, _, _ in shown))
    flipped = found.changes.changed_sign & (found.times > recent)
    sheet = Sheet()
    keys = [LegendEntry("Earlier release", _OLD), LegendEntry("This release", _NEW)]
    sheet.legend([*keys, *[LegendEntry("Change of sign", Pen(INK), "ring")] * bool(flipped.any())])
    for title in ("Adjusted series", "Change on the period before"):
        is_level = title == "Adjusted series"
        curves = [
            (each.times, values if is_level else period_changes(values, found.percent), ink)
            for each, values, ink in shown
        ]
        curves = [(t[t > recent], v[t > recent], ink) for t, v, ink in curves]
        units = "%" if found.percent and not is_level else data_units(subject)
        y = NumericAxis.over(*(values for _, values, _ in curves), *[0] * (not is_level))
        panel = sheet.panel(Plot(x, y, title, units), 190)
        for times, values, ink in reversed(curves):
            panel.line(times, values, ink)
    panel.level_rules([0])
    panel.points(found.times[flipped], found.changes.new[flipped], INK, 8, hollow=True)
    return Figure(
        "old-and-new",
        "The earlier release and this one",
        "The last four years of the earlier release, and what has come since. Where the lines "
        "part, a published figure has been revised.",
        f"Lines of the adjusted series and its changes in both releases: {subject.title}.",
        sheet,
    )


def by_cause(found: ReleaseChanges, subject: Subject, of_levels: bool) -> Figure:
    """The whole revision, and below it each cause that had a part in it, on one scale."""
    revised, scale = (found.levels, found.scale) if of_levels else (found.changes, 1.0)
    what = "levels" if of_levels else "changes"
    percent = "% of the earlier value" if of_levels else "percentage points"
    rows = [(title, values * scale, ink) for title, values, ink in _rows(revised)]
    sheet, y = Sheet(), NumericAxis.over(0, *(values for _, values, _ in rows))
    for place, (title, values, ink) in enumerate(rows):
        units = percent if found.percent else data_units(subject)
        panel = sheet.panel(
            Plot(TimeAxis.over(found.times), y, title, units), 110 if place else 150
        )
        panel.level_rules([0])
        known = np.isfinite(values)
        panel.stems(found.times[known], values[known], ink)
    caption = "The panels below the first add up to it. A cause that played no part is left out."
    return Figure(
        f"revised-{what}",
        f"Revisions of the {what}",
        caption if len(rows) > 1 else "This release less the earlier one, period by period.",
        f"Stems of the revisions of the adjusted {what}, whole and by cause: {subject.title}.",
        sheet,
    )


def _rows(revised: RevisedValues) -> Iterator[tuple[str, Array, Pen]]:
    yield "Whole revision", revised.revision, Pen(INK, 1.4)
    if revised.parts is not None:
        for slot, (title, values) in enumerate(zip(CAUSES.values(), revised.parts, strict=True)):
            if np.nan_to_num(values).any():
                yield title, values, pen(slot).solid()


def released(
    times: Array, distances: Array, horizon: Period, percent: bool, subject: Subject
) -> Figure:
    recent, sheet = times > horizon.time - _RECENT_YEARS, Sheet()
    times, distances = times[recent], distances[recent]
    y = NumericAxis.over(distances, -0.1 * percent, 0.1 * percent)
    units = "%" if percent else data_units(subject)
    panel = sheet.panel(Plot(TimeAxis.over(times), y, "Released less estimated", units), 150)
    panel.level_rules([0])
    panel.stems(times, distances, _OLD_STEMS)
    return Figure(
        "released-distance",
        "The released figures against today's estimates",
        f"Each stem is a revision that is not published. From {horizon} on there is none, and the "
        "last stem before it makes the step.",
        f"Stems of the released figures less today's estimates: {subject.title}.",
        sheet,
    )
