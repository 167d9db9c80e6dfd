"""The small record of a series from which the site-wide pages are made."""

from collections.abc import Iterator, Sequence
from typing import Literal

import numpy as np
from pydantic import BaseModel, ConfigDict

from sitegen.core.config.job_inputs import PUBLISHED
from sitegen.core.config.settings import Signoff
from sitegen.core.decomposition import Decomposition
from sitegen.core.period import frequency_name
from sitegen.core.scale import power_name
from sitegen.diagnostics.common.decimals import level_decimals
from sitegen.diagnostics.comparison.reproduction import Reproduction, reproduction
from sitegen.diagnostics.grading.grades import GradeName
from sitegen.diagnostics.headline import HeadlineFigure, MethodAgreement
from sitegen.diagnostics.latest_change import is_unadjusted
from sitegen.diagnostics.stability.revision_policies import PolicyReplay, PolicyScore
from sitegen.inputs import toml_text
from sitegen.methods.census import SeasonalFilter
from sitegen.methods.x11 import X11Tables
from sitegen.regarima.model import Model
from sitegen.review.adjustment.notices import warnings_of
from sitegen.review.adjustment.outcomes import Outcome, Review, Status
from sitegen.review.adjustment.preparation import PreparedSeries
from sitegen.review.fingerprint import fingerprint, former_fingerprints
from sitegen.review.signoffs import (
    JudgedSignoff,
    SignoffState,
    judged,
    standing,
    state_of,
    status_of,
)

RECENT_YEARS = 5
_DESCRIPTIONS = ("title", "units", "group", "source", "signoff")

Field = int | float | str | None
# In the order of attention.
AlertKind = Literal[
    "no result",
    "series vanished",
    "rejected",
    "rebased",
    "periods vanished",
    "revised outlier",
    "newest outlier",
    "no new period",
    "sign-off out of date",
]


class _Immutable(BaseModel):
    """The base of the records that results.json stores."""

    model_config = ConfigDict(frozen=True, ser_json_inf_nan="constants")


class MethodSummary(_Immutable):
    """One method's row of summary.csv. `fields` holds its further columns."""

    method: str
    title: str
    status: Status
    reason: str = ""
    slot: int = 0
    grade: GradeName | None = None
    fields: dict[str, Field] = {}


class LatestValue(_Immutable):
    """The headline figure. `change` is in percent, or else in the data's units.

    If `raw`, the series is not seasonal, and `adjusted` is its raw value. `gap` says which of the
    last two values is missing, and so estimated. `decimals` are those of a level.
    """

    period: str
    adjusted: float
    change: float
    percent: bool
    recent: tuple[float, ...]
    raw: bool = False
    gap: Literal["", "latest", "previous"] = ""
    methods_disagree: bool = False
    decimals: int | None = None


class ChangeSummary(_Immutable):
    """The changes since an earlier release, which gave it `grade`.

    `revision` is the largest of the level, and `relative` its size against the series' own.
    `usual` is the series' usual revision, in the same unit.
    """

    status: str
    reason: str = ""
    new_periods: int = 0
    revised_raw: int = 0
    sign_changes: int = 0
    percent: bool = True
    period: str = ""
    revision: float | None = None
    relative: float = 0.0
    cause: str = ""
    differences: tuple[str, ...] = ()
    grade: str = ""
    usual: float | None = None

    @property
    def times_usual(self) -> float:
        return abs(self.revision) / self.usual if self.revision and self.usual else 0.0


class Alert(_Immutable):
    """Something that happened to a series in this release: its cause, and what to do.

    One that `fails` stops a build with --fail-on-alert, unless a sign-off has `accepted` it.
    """

    kind: AlertKind
    cause: str
    remedy: str
    fails: bool = True
    accepted: bool = False

    @property
    def blocks(self) -> bool:
        return self.fails and not self.accepted


class Summary(_Immutable):
    """What the site-wide pages need to know of one series.

    `asked` has the stated settings as TOML. `signoff` is the decision, or "out of date", and
    `signoffs` has each reviewer's. `former_fingerprints` are other codes for the same numbers.
    """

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
    latest: LatestValue | None
    grade: GradeName | None = None
    first_reason: str = ""
    notices: tuple[str, ...] = ()
    methods: tuple[MethodSummary, ...]
    file: str = ""
    asked: tuple[str, ...] = ()
    fingerprint: str = ""
    former_fingerprints: tuple[str, ...] = ()
    signoff: str = ""
    signoffs: tuple[JudgedSignoff, ...] = ()
    since: ChangeSummary | None = None
    policies: tuple[PolicyScore, ...] = ()
    alerts: tuple[Alert, ...] = ()
    reproduction: Reproduction | None = None

    @property
    def signoff_state(self) -> SignoffState:
        """Whether the results are accepted or rejected; empty where there is no sign-off.

        A build adds the recorded sign-offs after the job, so that one refits nothing. Ask this
        where it is shown or acted on, and store nothing in a job that follows from it.
        """
        return state_of(self.signoff)

    @property
    def fingerprints(self) -> tuple[str, ...]:
        """All by which a sign-off may name these results."""
        return self.fingerprint, *self.former_fingerprints

    def signed(self, history: Sequence[Signoff]) -> "Summary":
        """This summary under these sign-offs, which come oldest first."""
        signoffs = standing(judged(history, self.fingerprints))
        return self.model_copy(update={"signoff": status_of(signoffs), "signoffs": signoffs})


def summarize(review: Review) -> Summary:
    primary = review.primary
    span = review.series if primary.decomposition is None else primary.decomposition
    grade = primary.assessment.grade if primary.assessment else None
    asked = {k: v for k, v in review.job_inputs.stated.items() if k not in _DESCRIPTIONS}
    replay = review.extra(PolicyReplay)
    return Summary(
        file=review.series.file,
        asked=tuple(map(" = ".join, toml_text.dotted(asked))),
        fingerprint=fingerprint(review),
        former_fingerprints=former_fingerprints(review),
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
        latest=None if primary.decomposition is None else _latest(review, primary.decomposition),
        grade=grade.name if grade else None,
        first_reason=grade.reasons[0].headline if grade and grade.reasons else "",
        notices=() if primary.decomposition is None else warnings_of(primary.decomposition),
        methods=tuple(map(_method, review.outcomes)),
        policies=tuple(each.score for each in replay.computed) if replay else (),
        reproduction=reproduction_of(review),
    ).signed(review.settings.signoffs)


def reproduction_of(review: Review) -> Reproduction | None:
    """How near the first method that has a result comes to the published adjustment."""
    made = {o.method: (o.title, o.decomposition) for o in review.outcomes if o.decomposition}
    published = made.pop(PUBLISHED, None)
    return reproduction(*next(iter(made.values())), published[1]) if published and made else None


def leads_with_adjusted(review: Review) -> bool:
    """False for a series that is not seasonal, whose headline is its raw figure."""
    found = review.primary.assessment
    return not (found and found.grade.name == "not seasonal")


def _latest(review: Review, d: Decomposition) -> LatestValue:
    seasonal = leads_with_adjusted(review)
    figure = HeadlineFigure.of(d, seasonal)
    methods = [each.decomposition for each in review.outcomes if each.decomposition is not None]
    before, last = np.isnan(d.original[-2:])
    return LatestValue(
        period=str(d.end),
        adjusted=figure.values[-1],
        change=figure.change if figure.percent is None else figure.percent,
        percent=figure.percent is not None,
        recent=tuple(float(f"{v:.6g}") for v in figure.values[-RECENT_YEARS * d.frequency :]),
        raw=not seasonal,
        gap="latest" if last else "previous" if before else "",
        methods_disagree=seasonal
        and not is_unadjusted(d)
        and MethodAgreement.of(methods).far_apart,
        decimals=level_decimals(d),
    )


def _method(outcome: Outcome) -> MethodSummary:
    found, fields = outcome.assessment, {}
    if outcome.decomposition is not None:
        fields = dict(quality_table(outcome.decomposition, outcome.prepared))
    if found is not None:
        fields["grade_reasons"] = "; ".join(each.headline for each in found.grade.reasons)
    return MethodSummary(
        method=outcome.method,
        title=outcome.title,
        status=outcome.status,
        reason=outcome.reason,
        slot=outcome.slot,
        grade=found.grade.name if found else None,
        fields=fields | (found.numbers if found else {}),
    )


def quality_table(d: Decomposition, prepared: PreparedSeries | None) -> Iterator[tuple[str, Field]]:
    """What an office lists beside an adjustment."""
    yield from (("start", str(d.start)), ("end", str(d.end)), ("mode", d.mode))
    yield "transform", power_name(d.power)
    if (model := d.extra(Model)) is not None:
        yield "arima", str(model.fit.spec.orders)
    if prepared is not None and (prepared.has_calendar or prepared.x11_calendar):
        terms = prepared.model.effects if prepared.has_calendar else {}
        own = prepared.x11_calendar.labels if prepared.x11_calendar else []
        yield "calendar", "; ".join(own + [t.label for t in terms if t.component == "calendar"])
    yield (
        "outliers",
        " ".join(f"{o.kind.lower()}{o.period}" for o in d.outliers if o.kind != "extreme"),
    )
    yield "extreme_values", sum(outlier.kind == "extreme" for outlier in d.outliers)
    if (tables := d.extra(X11Tables)) is not None:
        filters = tables.seasonal_filters
        yield "seasonal_filter", " ".join(filters if len(set(filters)) > 1 else filters[:1])
        yield "trend_filter", tables.trend_length
    elif (average := d.extra(SeasonalFilter)) is not None:
        yield "seasonal_filter", average.name
