"""The record of a review's automatic choices, from which its numbers can be made again."""

from sitegen.core.config.frozen import FrozenMethod, FrozenModel, FrozenSeries, data_text
from sitegen.core.decomposition import Decomposition
from sitegen.core.overlap import cut
from sitegen.core.scale import neutral
from sitegen.core.version import __version__
from sitegen.methods.canonical import Canonical
from sitegen.methods.census import SeasonalFilter
from sitegen.methods.structural import Structural
from sitegen.methods.x11 import X11Tables
from sitegen.regarima.frozen import record_of
from sitegen.review.adjustment.adjusters import FrozenFactorsAdjuster, MethodAdjuster
from sitegen.review.adjustment.outcomes import Review
from sitegen.review.adjustment.preparation import PreparedSeries


def frozen_of(review: Review) -> FrozenSeries | None:
    """None where no method gave a result."""
    results = [o.decomposition for o in review.outcomes if o.decomposition is not None]
    if not results:
        return None
    if isinstance(review.primary.adjuster, FrozenFactorsAdjuster):
        return review.job_inputs.frozen
    direct = {
        o.method: o.adjuster for o in review.outcomes if isinstance(o.adjuster, MethodAdjuster)
    }
    own = next(
        (c.prepared for name, c in direct.items() if not review.job_inputs.variant(name)), None
    )
    own = own or next((adjuster.prepared for adjuster in direct.values()), None)
    first, last = min(d.start for d in results), max(d.end for d in results)
    return FrozenSeries(
        start=first,
        until=last,
        version=_version(review),
        data=data_text(first, cut(review.series.values, review.series.start, first, last)),
        model=_model(own) if own else FrozenModel(),
        methods={
            name: _method(each.result, None if each.prepared is own else _model(each.prepared))
            for name, each in direct.items()
        },
    )


def _version(review: Review) -> str:
    """The version as which the numbers were computed: a held record's own, or else this one."""
    record = review.job_inputs.frozen
    return record.version if record and review.settings.holds_estimates else __version__


def _model(prepared: PreparedSeries) -> FrozenModel:
    found = prepared.x11_calendar
    record = record_of(*prepared.worked_out)
    return record.model_copy(update={"x11_regression": found.record}) if found else record


def _method(d: Decomposition, model: FrozenModel | None) -> FrozenMethod:
    kept: dict[str, object] = {"mode": d.mode, "power": d.power, "model": model}
    kept["seasonal_ahead"] = tuple(d.seasonal_ahead.tolist())
    if (d.calendar_ahead != neutral(d.mode)).any():
        kept["calendar_ahead"] = tuple(d.calendar_ahead.tolist())
    if (tables := d.extra(X11Tables)) is not None:
        kept |= {"seasonal_filter": tables.selected_filter, "trend_filters": tables.trend_lengths}
    if (average := d.extra(SeasonalFilter)) is not None:
        kept["seasonal_filter"] = average.name
    if (canonical := d.extra(Canonical)) is not None and canonical.substituted:
        arima = canonical.arima
        kept |= {"arima": arima.orders, "coefficients": tuple(arima.coefficients.tolist())}
    if (structural := d.extra(Structural)) is not None:
        found = structural.parameters
        kept["variances"] = tuple(found.variances.tolist())
        for name in ("outlier_prior", "shift_prior", "event_variance", "ramp_prior"):
            kept[name] = float(getattr(found, name))
    return FrozenMethod.model_validate(kept)
