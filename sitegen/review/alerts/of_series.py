"""The alerts that a series' own job can find."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sitegen.core.errors import SitegenError
from sitegen.core.period import season_word
from sitegen.core.scale import NONE, power_name
from sitegen.regarima.frozen import frozen_power
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.adjustment.preparation import PreparedSeries, prepare
from sitegen.review.alerts.baseline import Baseline, runs_of
from sitegen.review.alerts.of_site import no_result
from sitegen.review.alerts.outliers import outlier_alerts
from sitegen.review.releases.release import Release
from sitegen.review.summary import Alert


def series_alerts(
    review: Review, earlier: Release | None = None, fit_model: bool = True
) -> tuple[Alert, ...]:
    """Without `fit_model`, a series whose methods needed no model is not tested for outliers."""
    baselines = list(_baselines(review, earlier))
    alerts = [*_no_result(review), *_rebased(review, baselines), *_vanished(baselines[:1])]
    prepared = _prepared(review)
    if prepared is not None and (fit_model or prepared.worked_out[1] is not None):
        alerts += outlier_alerts(prepared, baselines, review.settings.events)
    return tuple(alerts)


def _baselines(review: Review, earlier: Release | None) -> Iterator[Baseline]:
    today, record = review.series, review.job_inputs.frozen
    if earlier is not None:
        yield Baseline(earlier.original, today, is_freeze=False)
    if record is not None and review.settings.frozen != "off":
        then = replace(today, start=record.start, values=record.values)
        yield Baseline(then, today, is_freeze=True)


def _prepared(review: Review) -> PreparedSeries | None:
    if review.primary.decomposition is None:
        return None
    own = (outcome.prepared for outcome in (review.primary, *review.outcomes))
    try:
        return next(filter(None, own), None) or prepare(review.series, review.settings)
    except SitegenError:
        return None


def _no_result(review: Review) -> Iterator[Alert]:
    if review.primary.decomposition is not None:
        return
    series, settings, record = review.series, review.settings, review.job_inputs.frozen
    follows = record is not None and settings.frozen != "off" and settings.stated_power is None
    power = frozen_power(record.model) if record and follows else None
    # The method's own reason advises a setting, and does not know that the freeze chose this one.
    if power is None or power == NONE or "needs positive values" not in review.primary.reason:
        yield no_result(review.primary.reason)
        return
    places = np.flatnonzero(series.values <= 0).tolist()
    cause = (
        f"the freeze chose the transform ({power_name(power)}), which needs positive values, and "
        f"the data are zero or negative in {runs_of([series.start + k for k in places])}"
    )
    remedy = "Correct the data. If they are right, run sitegen freeze to choose again."
    yield Alert(kind="no result", cause=cause, remedy=remedy)


def _rebased(review: Review, baselines: Sequence[Baseline]) -> Iterator[Alert]:
    """Only a freeze carries old units into today's figures, so only then does the alert fail."""
    for baseline in reversed(baselines):
        if (found := baseline.restatement) is None:
            continue
        size = f"{found.factor:,.4g} times"
        if found.offset:
            size = f"{abs(found.offset):,.4g} {'above' if found.offset > 0 else 'below'}"
        cause = f"its base or units changed: the values are about {size} those of {baseline.name}"
        remedy = "Check the units, and tell readers of the new base."
        if baseline.is_freeze:
            held = " The frozen estimates belong to the old data." * review.settings.holds_estimates
            remedy = f"Check the units. If they are meant, run sitegen freeze.{held}"
        yield Alert(kind="rebased", cause=cause, remedy=remedy, fails=baseline.is_freeze)
        return


def _vanished(baselines: Sequence[Baseline]) -> Iterator[Alert]:
    for baseline in baselines:
        if lost := baseline.vanished:
            count = f"{len(lost)} {season_word(baseline.then.frequency)}{'s' * (len(lost) > 1)}"
            cause = f"the data lack {count} that {baseline.name} had: {runs_of(lost)}"
            remedy = "Check that the file is the latest and is whole, or sign the series off."
            yield Alert(kind="periods vanished", cause=cause, remedy=remedy)
