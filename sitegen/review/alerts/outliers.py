"""The alerts that a new or a revised value is an outlier."""

from collections.abc import Iterator, Sequence

import numpy as np

from sitegen.core.events import KINDS, Event
from sitegen.core.period import Period
from sitegen.diagnostics.common.decimals import decimals_for
from sitegen.review.adjustment.preparation import PreparedSeries
from sitegen.review.alerts.baseline import Baseline
from sitegen.review.alerts.outlier_screen import OutlierScreen, Suspect, own_search, screen
from sitegen.review.summary import Alert

_LISTED = 3
_ROUNDING = 1e-9
_CHECK = "Check it against its source, and correct it or sign the series off."
_IF_FROZEN = (
    "Check it against its source. If it is right, state it in events or run sitegen freeze: "
    "the frozen model does not allow for it."
)

# What is said of each period.
Causes = dict[Period, str]


def outlier_alerts(
    prepared: PreparedSeries, baselines: Sequence[Baseline], events: Sequence[Event]
) -> Iterator[Alert]:
    """`baselines` has the earlier release before the freeze. `events` are the stated ones."""
    stated = {single.first for event in events for single in event.single()}
    screened = screen(prepared)
    revised: Causes = {}
    for baseline in baselines:
        # A revision since the freeze is old news once the adjustment allows for it.
        known = stated | _modelled(prepared) if len(baselines) > 1 else stated
        settled = known if baseline.is_freeze else set()
        found = _revised(prepared, screened, baseline)
        revised = {p: text for p, text in found.items() if p not in settled} | revised
    newest = _newest(prepared, screened, _first_new(prepared, baselines))
    if revised:
        unmet = prepared.frozen is not None and not _modelled(prepared).issuperset(revised)
        remedy = _IF_FROZEN if unmet else _CHECK
        yield Alert(kind="revised outlier", cause=_joined(revised), remedy=remedy)
    if newest := {
        period: text for period, text in newest.items() if period not in {*revised, *stated}
    }:
        yield Alert(kind="newest outlier", cause=_joined(newest), remedy=_CHECK)


def _first_new(prepared: PreparedSeries, baselines: Sequence[Baseline]) -> Period:
    """The last period always counts as new, so that building again cannot clear its alert."""
    last = (prepared.whole or prepared.series).end
    ends = (b.then.end for b in baselines if not b.is_freeze)
    return min([last, *(end + 1 for end in ends if end.frequency == last.frequency)])


def _modelled(prepared: PreparedSeries) -> set[Period]:
    model = prepared.worked_out[1]
    return {*prepared.closures, *(each.period for each in (model.outliers if model else ()))}


def _newest(prepared: PreparedSeries, screened: OutlierScreen | None, first: Period) -> Causes:
    """What the adjustment itself marks as an outlier counts too, so that the pages agree."""
    screens = filter(None, (own_search(prepared), screened))
    suspects = [suspect for each in screens for suspect in each.suspects]
    causes = {
        s.event.first: f"{s.event.first} is {_exact(s.value)}, {_distance(s)}"
        for s in suspects
        if s.event.first >= first
    }
    closed = (period for period in prepared.closures if period >= first)
    return causes | {p: f"{p} is 0, which is taken as a closure" for p in closed}


def _revised(
    prepared: PreparedSeries, screened: OutlierScreen | None, baseline: Baseline
) -> Causes:
    suspects = screened.made_by_revision(baseline.unrevised(screened.series)) if screened else []
    causes = {s.event.first: _revision(s, baseline) for s in suspects}
    for period in prepared.closures:
        if abs(old := baseline.value(period)) > 0:
            causes[period] = f"{_was(period, old, baseline)} and is now 0, taken as a closure"
    # A revision of the last periods can make a new value look odd; that is the other alert's.
    return {period: text for period, text in causes.items() if period <= baseline.then.end}


def _revision(suspect: Suspect, baseline: Baseline) -> str:
    period, kind = suspect.event.first, suspect.event.kind
    old = baseline.value(period)
    if kind == "AO" and np.isfinite(old):
        now = f"{_exact(suspect.value)}, {_distance(suspect)}"
        return f"{_was(period, old, baseline)} and is now {now}"
    return (
        f"the revisions since {baseline.name} leave an outlier in {period} ({KINDS[kind]}): "
        f"it is {_exact(suspect.value)}, {_distance(suspect)}"
    )


def _was(period: Period, old: float, baseline: Baseline) -> str:
    return f"{period} was {_exact(old)} {'at' if baseline.is_freeze else 'in'} {baseline.name}"


def _distance(suspect: Suspect) -> str:
    t_value = f"|t| = {abs(suspect.t_value):.1f}" if abs(suspect.t_value) < 1e3 else "|t| > 1,000"
    if not np.isfinite(expected := suspect.expected):
        return f"far from what the model expects ({t_value})"
    is_nil = abs(expected) < _ROUNDING * abs(suspect.value)
    places = 0 if is_nil else min(decimals_for(expected), 12)
    return f"where the model expects {expected:z,.{places}f} ({t_value})"


def _exact(value: float) -> str:
    return f"{value:z,.10g}"


def _joined(causes: Causes) -> str:
    latest = [causes[period] for period in sorted(causes, reverse=True)]
    more = len(latest) - _LISTED
    return "; ".join(latest[:_LISTED]) + f"; and {more} more" * (more > 0)
