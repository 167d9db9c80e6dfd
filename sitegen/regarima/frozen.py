"""Converts between a model and its frozen record."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sitegen.core.config.frozen import FROZEN_FILE, FrozenModel
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.decomposition import Choice
from sitegen.core.period import Period
from sitegen.core.scale import LOG, NONE
from sitegen.core.series import Series
from sitegen.regarima.estimation import Fit, estimate
from sitegen.regarima.model import Model
from sitegen.regarima.model_fitting import finish
from sitegen.regarima.outliers import find_outliers, found_in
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
            "trading_day": next((_form(t) for t in terms if isinstance(t, TradingDay)), False),
            "easter": next((t.days for t in terms if isinstance(t, Easter)), False),
            "outliers": tuple(term.event for term in found_in(fit)),
            "critical_value": model.search.critical if model.search.lowered else None,
            "coefficients": tuple(fit.coefficients.tolist()),
            "effects": {**effects, **frozen_means(terms)},
        }
    )


def _form(days: TradingDay) -> bool | str:
    words = ["stock"] * (days.stock_day is not None) + ["one-coefficient"] * days.single
    return "-".join(words) or True


def frozen_power(record: FrozenModel) -> float | None:
    return ModelSettings(
        transform="auto" if record.transform is None else record.transform
    ).stated_power


def why_frozen(until: Period) -> str:
    return f"Chosen on the data to {until}, and kept in {FROZEN_FILE}."


def model_from_record(
    series: Series,
    settings: ModelSettings,
    power: float,
    record: FrozenModel,
    until: Period,
    keep_estimates: bool,
) -> Model:
    """Fit the model that a frozen record describes.

    The record decides what the settings leave open. Only later periods are searched.
    """
    asked = {key: getattr(record, key) for key in _CHOSEN}
    chosen = {k: v for k, v in asked.items() if getattr(settings, k) in ("auto", "estimate")}
    request = request_for(series, settings.model_copy(update=chosen), record.effects)
    request.require_usable(power)
    if record.critical_value is not None and settings.critical_value == "auto":
        lowered = replace(request.search, critical=record.critical_value, lowered=True)
        request = replace(request, search=lowered)
    spec = request.spec(power)
    spec = replace(spec, terms=(*spec.terms, *_outliers(request, record)))
    choices = [Choice(_CHOSEN[k], _shown(k, v), why_frozen(until)) for k, v in chosen.items()]
    applies = (spec.orders, power) == (record.arima, frozen_power(record))
    applies &= len(record.coefficients) == spec.orders.size
    if keep_estimates and applies:
        fit = estimate(request.sample, _holding(spec, record))
        choices.append(Choice("Estimates", "held", f"They are those of the data to {until}."))
        return finish(request, fit, choices, replace(request.search, kinds=()))
    if keep_estimates:
        reason = "The frozen ones belong to another model or transform; run sitegen freeze."
        choices.append(Choice("Estimates", "made again", reason, notice=True))
    fit = _estimated(request, spec, record) if applies else estimate(request.sample, spec)
    tested = request.search.tested
    later = range(max(tested.start, until - fit.sample.start + 1), tested.stop)
    search = replace(request.search, tested=later, kinds=request.search.kinds if later else ())
    return finish(request, find_outliers(fit, search), choices, search)


def _shown(key: str, value: object) -> str:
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


def _fixed(spec: ModelSpec, record: FrozenModel) -> ModelSpec:
    stated = spec.fixed or (None,) * spec.orders.size
    pairs = zip(stated, record.coefficients, strict=True)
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
