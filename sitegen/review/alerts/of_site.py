"""The alerts that depend on other series or on sign-offs. Finding them refits nothing."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

from sitegen.core.config.job_inputs import ConfiguredSeries
from sitegen.core.config.settings import Signoff
from sitegen.core.period import Period, season_word
from sitegen.core.series import Series
from sitegen.review.fingerprint import vanished_fingerprint
from sitegen.review.many_summaries import Outline
from sitegen.review.signoffs import judged, standing, state_of, status_of
from sitegen.review.summary import Alert, AlertKind, Summary

_ORDER = get_args(AlertKind)
VANISHED = Alert(
    kind="series vanished",
    cause="the earlier release had this series, and today's data do not",
    remedy="Look for a missing file, or a column that was dropped or renamed. If it is meant to "
    "go, accept that with sitegen signoff.",
)


class SiteAlert(Alert):
    """An alert with the id and title of its series."""

    id: str
    title: str


@dataclass(frozen=True)
class VanishedSeries:
    """A series that only the earlier release has. `signoff` is the decision on its going."""

    title: str
    fingerprint: str
    signoff: str

    @classmethod
    def of(cls, then: Summary, history: Sequence[Signoff]) -> "VanishedSeries":
        fingerprint = vanished_fingerprint(then.end, then.fingerprint)
        signoffs = standing(judged(history, [fingerprint]))
        return cls(then.title, fingerprint, status_of([each for each in signoffs if each.current]))

    @property
    def alert(self) -> Alert:
        return VANISHED.model_copy(update={"accepted": state_of(self.signoff) == "accepted"})


def urgency(alert: Alert) -> tuple[bool, bool, int]:
    """Open alerts that fail come first, and accepted ones last."""
    return alert.accepted, not alert.fails, _ORDER.index(alert.kind)


def no_result(reason: str) -> Alert:
    remedy = "Correct the data or the settings, and build again."
    return Alert(kind="no result", cause=reason, remedy=remedy)


def with_site_alerts(summary: Summary, left_behind: Mapping[str, Alert]) -> Summary:
    """The summary with all its alerts, in order, and marked if its sign-off accepts them."""
    alerts, state = list(summary.alerts), state_of(summary.signoff)
    if summary.status != "ok" and not any(alert.kind == "no result" for alert in alerts):
        alerts.append(no_result(summary.reason))
    if summary.id in left_behind:
        alerts.append(left_behind[summary.id])
    if state == "rejected":
        remedy = "Settle what the reviewer objects to, and record a new sign-off."
        cause = f'the decision of its sign-off is "{summary.signoff}"'
        alerts.append(Alert(kind="rejected", cause=cause, remedy=remedy))
    if state == "out of date":
        cause = "its results have changed since they were signed off"
        remedy = "Review it, and sign it off again."
        alerts.append(Alert(kind="sign-off out of date", cause=cause, remedy=remedy, fails=False))
    if state == "accepted":
        alerts = [alert.model_copy(update={"accepted": True}) for alert in alerts]
    ordered = tuple(sorted(alerts, key=urgency))
    return summary if ordered == summary.alerts else summary.model_copy(update={"alerts": ordered})


def has_full_books(books: str, summary: Summary, is_left_behind: bool) -> bool:
    """Whether every method gets a book. `summary` must carry its sign-offs.

    An accepted alert still counts, since the books are what its reviewer saw.
    """
    if books != "attention":
        return books == "full"
    return is_left_behind or summary.grade != "good" or bool(with_site_alerts(summary, {}).alerts)


def site_alerts(
    summaries: Iterable[Summary | Outline], removed: Mapping[str, VanishedSeries]
) -> list[SiteAlert]:
    """Every alert, the most urgent first."""
    found = [
        SiteAlert(id=s.id, title=s.title, **dict(alert)) for s in summaries for alert in s.alerts
    ]
    found += (
        SiteAlert(id=id_, title=gone.title, **dict(gone.alert)) for id_, gone in removed.items()
    )
    return sorted(found, key=lambda each: (urgency(each), each.id))


def left_behind(
    entries: Iterable[ConfiguredSeries], earlier_ends: Mapping[str, Period] | None
) -> dict[str, Alert]:
    """The series that got no new period while the rest of their file did.

    Without an earlier release, those that have got fewer than the rest since the same freeze.
    """
    files: dict[object, list[tuple[Series, Period]]] = defaultdict(list)
    for entry in entries:
        series, record = entry.series, entry.job_inputs.frozen
        if earlier_ends is not None:
            then, freeze = earlier_ends.get(series.id), None
        else:
            then = freeze = record.until if record else None
        if then is not None and then.frequency == series.frequency:
            files[series.file, series.frequency, freeze].append((series, then))
    return {
        id_: alert
        for group in files.values()
        for id_, alert in _behind(group, since_freeze=earlier_ends is None)
    }


def _behind(
    group: Sequence[tuple[Series, Period]], since_freeze: bool
) -> Iterator[tuple[str, Alert]]:
    gains = sorted(series.end - then for series, then in group)
    # For a series below it, at least half of the others gained this much.
    usual, latest = gains[(len(gains) + 1) // 2 - (len(gains) == 1)], max(s.end for s, _ in group)
    for series, then in group:
        gain = series.end - then
        discontinued = latest - series.end > series.frequency
        if 0 <= gain < usual and (since_freeze or not gain) and not discontinued:
            word = season_word(series.frequency)
            cause = (
                f"it still ends in {series.end}, while the rest of {series.file} got a new {word}"
            )
            remedy = "Check whether its latest value is late, or was left out."
            yield series.id, Alert(kind="no new period", cause=cause, remedy=remedy, fails=False)
