"""Converts between a model and its frozen record."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.config.frozen import FROZEN_FILE, FrozenModel
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.config.revision_policies import SearchedPeriods
from sitegen.core.config.settings import Settings
from sitegen.core.decomposition import Choice
from sitegen.core.events import Event
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE
from sitegen.core.series import Series
from sitegen.regarima.estimation import Fit, estimate
from sitegen.regarima.model import Model
from sitegen.regarima.model_fitting import finish, fit_model, without_forecasts
from sitegen.regarima.outliers import OutlierSearch, find_outliers, found_in, readmit
from sitegen.regarima.regressors.calendar import TradingDay
from sitegen.regarima.regressors.moving_holidays import Easter
from sitegen.regarima.regressors.terms import Constant, Intervention
from sitegen.regarima.regressors.user import frozen_means
from sitegen.regarima.request import ModelRequest, request_for
from sitegen.regarima.sample import ModelSpec

_CHOSEN = {
    "arima": "Model",
    "constant": "Constant",
    "trading_day": "Trading day",
    "easter": "Easter",
}
_OPEN = ("auto", "estimate", "pick")
_CALENDAR = ("trading_day", "easter")
# A smaller gain in log-likelihood is the optimizer's own noise.
_NO_GAIN = 1e-6


def record_of(power: float | None, model: Model | None) -> FrozenModel:
    transform = None if power is None else {LOG: "log", NONE: "none"}.get(power, power)
    if model is None:
        return FrozenModel.model_validate({"transform": transform})
    fit, terms = model.fit, model.fit.spec.terms
    effects = {t.label: tuple(fit.coefficients_of(t).tolist()) for t in terms if t.names}
    return FrozenModel.model_validate(
        {
            "transform": transform,
            "arima": fit.spec.orders,
            "constant": Constant() in terms,
            "trading_day": next((t.form for t in terms if isinstance(t, TradingDay)), False),
            "easter": next((t.days for t in terms if isinstance(t, Easter) and t.days), False),
            "rejected": _rejected(fit.spec),
            "outliers": tuple(term.event for term in found_in(fit)),
            "critical_value": model.search.critical if model.search.lowered else None,
            "unextended": model.unextended or None,
            "coefficients": tuple(fit.coefficients.tolist()),
            "effects": {**effects, **frozen_means(terms)},
        }
    )


def _rejected(spec: ModelSpec) -> tuple[str, ...]:
    kept = {term.label for term in spec.terms}
    tested = dict.fromkeys(term.label for test in spec.tests for term in test.terms)
    return tuple(label for label in tested if label not in kept)


def _failed(spec: ModelSpec, record: FrozenModel) -> tuple[str, ...]:
    """The labels of the rejected terms. A record made under "auto" says only that it has none."""
    labels = list(record.rejected)
    for test in spec.tests:
        own = [term.label for term in test.terms]
        if test.effect in _CALENDAR and not getattr(record, test.effect):
            labels += own * record.effects.keys().isdisjoint(own)
    return tuple(labels)


def frozen_power(record: FrozenModel) -> float | None:
    return ModelSettings(
        transform="auto" if record.transform is None else record.transform
    ).stated_power


def why_frozen(until: Period) -> str:
    return f"Chosen on the data to {until}, and kept in {FROZEN_FILE}."


def model_from_record(
    series: Series,
    settings: Settings,
    power: float,
    record: FrozenModel,
    until: Period,
    carried: Sequence[Event] = (),
) -> Model:
    """Fit the model that a frozen record describes, as far as the revision policy keeps it.

    The record decides what the settings leave open. `carried` are the outliers that the earlier
    release found.
    """
    afresh = settings.policy.arima == "chosen"
    asked = {key: getattr(record, key) for key in (_CALENDAR if afresh else _CHOSEN)}
    chosen = {k: v for k, v in asked.items() if getattr(settings, k) in _OPEN}
    if settings.follows_automdl and record.constant and settings.constant is False and not afresh:
        chosen["constant"] = True  # It stands for a cancelled difference.
    if "trading_day_form" in settings.aicc_tests and settings.trading_day and record.trading_day:
        chosen["trading_day"] = record.trading_day
    request = request_for(series, settings.model_copy(update=chosen), record.effects)
    request = replace(request.testing_again(carried), rejected=_failed(request.spec(power), record))
    request.require_usable(power)
    choices = [Choice(_CHOSEN[k], _shown(k, v), why_frozen(until)) for k, v in chosen.items()]
    if left_out := "; ".join(_rejected(request.spec(power))):
        choices.append(Choice("Left out by AICC", left_out, why_frozen(until)))
    if afresh:
        model = fit_model(request, power)
        return replace(model, choices=(*choices, *model.choices))
    model = _refreshed(request, settings, power, record, until, carried, choices)
    failed = record.unextended and settings.arima == "pick"
    return without_forecasts(model, settings) if failed else model


def _refreshed(
    request: ModelRequest,
    settings: Settings,
    power: float,
    record: FrozenModel,
    until: Period,
    carried: Sequence[Event],
    choices: list[Choice],
) -> Model:
    """The record's own orders, with the estimates and outliers that the policy frees."""
    if record.critical_value is not None and settings.may_lower_critical_value:
        usual = not isinstance(settings.critical_value, float | int)
        lowered = request.search.lower(record.critical_value if usual else None)
        request = replace(request, search=lowered)
    spec, where = request.spec(power), settings.policy.search
    if settings.holds_estimates and not _applies(record, spec.orders, power):
        where = "new periods"
    kept, search = _reopened(request, where, record, until, carried)
    spec = replace(spec, terms=(*spec.terms, *kept))
    choices += _held_or_not(spec, settings, record, until)
    fit = find_outliers(_fitted(request, settings, spec, record), search)
    if where == "everywhere":
        return finish(replace(request, search=search), fit, choices)
    return finish(request, readmit(fit, search, carried), choices, search)


def _applies(record: FrozenModel, orders: Orders, power: float) -> bool:
    """Whether the record's estimates belong to this model."""
    same = (orders, power) == (record.arima, frozen_power(record))
    return same and len(record.coefficients) == orders.size


def _held_or_not(
    spec: ModelSpec, settings: Settings, record: FrozenModel, until: Period
) -> Iterator[Choice]:
    if settings.policy.arima == "estimated":
        return
    if _applies(record, spec.orders, spec.power):
        part = "AR" if settings.policy.arima == "AR held" else "ARMA"
        held = "held" if settings.holds_estimates else f"{part} coefficients held"
        yield Choice("Estimates", held, f"They are those of the data to {until}.")
    else:
        reason = "The frozen ones belong to another model or transform; run sitegen freeze."
        yield Choice("Estimates", "made again", reason, notice=True)


def _fitted(request: ModelRequest, settings: Settings, spec: ModelSpec, record: FrozenModel) -> Fit:
    if not _applies(record, spec.orders, spec.power):
        return estimate(request.sample, spec)
    if settings.holds_estimates:
        return estimate(request.sample, _holding(spec, record))
    if settings.policy.arima == "held":
        return estimate(request.sample, _fixed(spec, record))
    if settings.policy.arima == "AR held":
        spec = _fixed(spec, record, len(spec.orders.ar) + len(spec.orders.sar))
    return _estimated(request, spec, record)


def _reopened(
    request: ModelRequest,
    where: SearchedPeriods,
    record: FrozenModel,
    until: Period,
    carried: Sequence[Event],
) -> tuple[list[Intervention], OutlierSearch]:
    """The frozen outliers that stand, and the search that the policy leaves."""
    sample, search = request.sample, request.search
    frozen = {term: term.event.first - sample.start for term in _outliers(request, record)}
    if not search.kinds or where == "nowhere":
        return list(frozen), replace(search, kinds=())
    # From `opened` on no outlier stands untested, and from `first` on every period is searched.
    opened = first = until - sample.start + 1
    if where == "everywhere":
        opened = first = 0
    elif where == "last year":
        opened, first = opened - sample.frequency, min(first, len(sample) - sample.frequency)
    kept = {t: k for t, k in frozen.items() if k < opened or where == "new periods"}
    tested = range(max(search.tested.start, first), search.tested.stop)
    had = {*frozen.values(), *(event.first - sample.start for event in carried)}
    passed = range(max(opened, 0), min(tested.start, tested.stop))
    again = tuple(sorted({*search.again, *had.intersection(passed)} - {*kept.values()}))
    kinds = search.kinds if tested or again else ()
    return list(kept), replace(search, kinds=kinds, tested=tested, again=again)


def _shown(key: str, value: object) -> str:
    if key == "trading_day" and isinstance(value, tuple):
        return " / ".join(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value} day{'s' * (value != 1)}" if key == "easter" else str(value)


def _outliers(request: ModelRequest, record: FrozenModel) -> Iterator[Intervention]:
    """The frozen outliers within the span, unless the settings now state them, or want none."""
    sample = request.sample
    stated = {term.event for term in request.terms if isinstance(term, Intervention)}
    for event in record.outliers if request.settings.outliers else ():
        if event not in stated and sample.start <= event.first <= sample.end:
            yield from (Intervention(single, found=True) for single in event.single())


def _fixed(spec: ModelSpec, record: FrozenModel, count: int | None = None) -> ModelSpec:
    """The spec with the record's ARMA coefficients fixed, or the first `count` of them."""
    stated = spec.fixed or (None,) * spec.orders.size
    pairs = zip_longest(stated, record.coefficients[:count])
    return replace(spec, fixed=tuple(kept if own is None else own for own, kept in pairs))


def _holding(spec: ModelSpec, record: FrozenModel) -> ModelSpec:
    """The spec with the record's estimates held. A term it lacks, such as a new event, is not."""
    known = ((term, record.effects.get(term.label, ())) for term in spec.terms)
    held = tuple(pair for pair in known if pair[1] and len(pair[1]) == len(pair[0].names))
    return replace(_fixed(spec, record), held=held)


def _estimated(request: ModelRequest, spec: ModelSpec, record: FrozenModel) -> Fit:
    """Re-estimate, but keep the frozen coefficients while they are still the best.

    This keeps the optimizer's noise from causing revisions.
    """
    fit = estimate(request.sample, spec, np.array(record.coefficients))
    kept = estimate(request.sample, _fixed(spec, record))
    if fit.log_likelihood - kept.log_likelihood > _NO_GAIN:
        return fit
    return replace(kept, spec=spec, converged=fit.converged)
