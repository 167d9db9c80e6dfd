"""The small record of a series from which the site-wide pages are made."""

import numpy as np
from pydantic import BaseModel, ConfigDict

from sitegen.core.decomposition import Decomposition
from sitegen.core.period import frequency_name
from sitegen.review.outcomes import Outcome, Review, Status

RECENT_YEARS = 5


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True)


class MethodSummary(_Frozen):
    """`fields` holds the method's further columns of summary.csv."""

    method: str
    title: str
    status: Status
    reason: str = ""
    fields: dict[str, float | str | None] = {}


class Latest(_Frozen):
    """The primary's last adjusted value. `change` is in percent, or else in the data's units."""

    period: str
    adjusted: float
    change: float
    percent: bool
    recent: tuple[float, ...]


class Summary(_Frozen):
    id: str
    title: str
    units: str
    group: str
    frequency: str
    start: str
    end: str
    primary: str
    status: Status
    reason: str
    latest: Latest | None
    methods: tuple[MethodSummary, ...]


def summarize(review: Review) -> Summary:
    primary = review.primary
    span = review.series if primary.decomposition is None else primary.decomposition
    return Summary(
        id=review.series.id,
        title=review.title,
        units=review.settings.units,
        group=review.settings.group,
        frequency=frequency_name(span.frequency),
        start=str(span.start),
        end=str(span.end),
        primary=primary.method,
        status=primary.status,
        reason=primary.reason,
        latest=None if primary.decomposition is None else _latest(primary.decomposition),
        methods=tuple(map(_method, review.outcomes)),
    )


def _latest(decomposition: Decomposition) -> Latest:
    adjusted = decomposition.adjusted_filled
    before, last = adjusted[-2:]
    percent = bool(np.all(adjusted > 0))
    return Latest(
        period=str(decomposition.end),
        adjusted=last,
        change=100 * (last / before - 1) if percent else last - before,
        percent=percent,
        recent=tuple(
            float(f"{v:.6g}") for v in adjusted[-RECENT_YEARS * decomposition.frequency :]
        ),
    )


def _method(outcome: Outcome) -> MethodSummary:
    fields: dict[str, float | str | None] = {}
    if (result := outcome.decomposition) is not None:
        fields = {"start": str(result.start), "end": str(result.end), "mode": result.mode}
    return MethodSummary(
        method=outcome.method,
        title=outcome.title,
        status=outcome.status,
        reason=outcome.reason,
        fields=fields,
    )
