"""Readers' comments on periods. A build lays them over the finished chart, and refits nothing."""

from collections.abc import Sequence
from itertools import groupby

from sitegen.core.period import Period
from sitegen.figures.common.figure import Figure
from sitegen.inputs.config.signoffs import PeriodComment
from sitegen.review.summary import Summary


def panels(chart: Figure) -> list[dict[str, float]]:
    """Where each panel lies in the picture, and the times at its two ends."""
    return [
        {"left": p.left, "width": p.width, "top": p.top, "bottom": p.bottom}
        | {"low": p.x.low, "high": p.x.high}
        for p in chart.sheet.panels
    ]


def view(summary: Summary, comments: Sequence[PeriodComment]) -> list[dict[str, object]]:
    """A record for each period with comments. Its `place` is None if the series now lacks it."""
    in_order = sorted(comments, key=lambda each: (each.period.time, each.period.frequency))
    return [
        {
            "period": str(period),
            "time": period.time,
            "place": _place(period, summary),
            "remarks": [{"text": c.text, "name": c.name, "date": str(c.date)} for c in own],
        }
        for period, own in groupby(in_order, key=lambda each: each.period)
    ]


def _place(period: Period, summary: Summary) -> int | None:
    start, end = Period.parse(summary.start), Period.parse(summary.end)
    within = period.frequency == start.frequency and start <= period <= end
    return period - start if within else None
