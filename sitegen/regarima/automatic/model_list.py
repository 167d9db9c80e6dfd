"""Picks a model from a list, by the tests of X-11-ARIMA/88 that X-13's pickmdl applies."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.arrays import Array
from sitegen.core.config.model_settings import USUAL_MODELS, PickSettings
from sitegen.core.decomposition import Choice
from sitegen.core.errors import NotApplicable
from sitegen.core.scale import NONE, from_power
from sitegen.core.series import Series
from sitegen.regarima.automatic.candidate import MODEL, CandidateModel, attempt, doubt
from sitegen.regarima.automatic.final_checks import factors_of
from sitegen.regarima.automatic.regressor_tests import choose_calendar
from sitegen.regarima.estimation import LOOSE, Fit, estimate
from sitegen.regarima.model import forecast_noise, shocks_within
from sitegen.regarima.regressors.seasonal import has_fixed_seasonal
from sitegen.regarima.regressors.terms import Intervention
from sitegen.regarima.request import ModelRequest
from sitegen.regarima.sample import Sample

_YEARS = 3
_LJUNG_BOX_LAGS = {12: 24, 4: 12}
_TOO_LARGE = doubt(
    "a listed model is too large for the span", "The Census program may fit it all the same."
)


@dataclass(frozen=True, eq=False)
class _Trial:
    """A listed model's fit, its mean forecast error in percent, and the tests that it fails."""

    candidate: CandidateModel
    error: float
    faults: tuple[str, ...]

    def __str__(self) -> str:
        verdict = " and ".join(self.faults) or f"passes, with forecast errors of {self.error:.2f}%"
        return f"{self.candidate.orders} {verdict}"


def pick_model(request: ModelRequest, power: float) -> CandidateModel:
    """The first or the best listed model that passes; or else the fallback, without forecasts."""
    settings, trials = request.settings.pick, []
    for candidate in _candidates(request, power):
        trials.append(_tested(candidate, settings))
        if settings.method == "first" and not trials[-1].faults:
            break
    reason = "; ".join(map(str, trials)) + "."
    if passed := [trial for trial in trials if not trial.faults]:
        chosen = min(passed, key=lambda trial: trial.error).candidate
    else:
        chosen = _fallback(trials, settings)
    if settings.identify == "first" and chosen is not trials[0].candidate:
        chosen = _with_own_regressors(request, power, chosen.orders)
    choice = Choice(MODEL, str(chosen.orders), reason, notice=not passed)
    chosen = replace(chosen, choices=(*chosen.choices, choice), unextended=not passed)
    tried_all = (passed and settings.method == "first") or len(trials) == len(
        _listed(request, power)
    )
    return chosen if tried_all or not request.sample.as_x13 else chosen.noting([_TOO_LARGE])


def _with_own_regressors(request: ModelRequest, power: float, orders: Orders) -> CandidateModel:
    fit = estimate(request.sample, replace(request.spec(power), orders=orders), None, LOOSE)
    return choose_calendar(CandidateModel(fit, request.search), request.settings).searched()


def _listed(request: ModelRequest, power: float) -> list[Orders]:
    """The models to try. Beside seasonal regressors, the usual ones lose their seasonal part."""
    models = request.settings.pick.models
    if models == USUAL_MODELS and has_fixed_seasonal(request.spec(power).terms):
        return [replace(orders, seasonal_d=0, sma=()) for orders in models]
    return list(dict.fromkeys(models))


def _candidates(request: ModelRequest, power: float) -> Iterator[CandidateModel]:
    """The listed models that the span is long enough for."""
    settings, first = request.settings.pick, None
    for orders in _listed(request, power):
        if first is None or settings.identify == "all":
            with suppress(NotApplicable):
                first = _with_own_regressors(request, power, orders)
                yield first
        elif fit := attempt(first.fit, first.terms, orders):
            yield replace(first, fit=fit)


def _fallback(trials: list[_Trial], settings: PickSettings) -> CandidateModel:
    """Without a fallback, the first model still fills gaps and serves the other methods."""
    if not trials:
        raise NotApplicable("every model of pick.models is too large for the span; list others")
    named = (trial for trial in trials if trial.candidate.orders == settings.fallback)
    return next(named, trials[0]).candidate


def _tested(candidate: CandidateModel, settings: PickSettings) -> _Trial:
    fit, faults = candidate.fit, []
    error, lags = forecast_error(fit, settings.out_of_sample), _LJUNG_BOX_LAGS[fit.sample.frequency]
    if error is None or lags >= fit.count:
        return _Trial(candidate, np.inf, ("cannot be tested on so short a span",))
    if not error <= settings.forecast_limit:
        faults.append(f"has forecast errors of {error:.2f}%")
    if 100 * (p_value := candidate.ljung_box_over(lags)) <= settings.ljung_box_limit:
        faults.append(f"has a Ljung-Box p-value of {p_value:.3f}")
    if (
        candidate.orders.d
        and (total := factors_of(fit)[2].sum()) >= settings.overdifferencing_limit
    ):
        faults.append(f"is overdifferenced (its MA coefficients add up to {total:.2f})")
    return _Trial(candidate, error, tuple(faults))


def forecast_error(fit: Fit, out_of_sample: bool) -> float | None:
    """The mean absolute error, in percent, of forecasts for each of the last three years.

    None if the span is too short. Values that are not all positive are measured by their size.
    """
    year, response = fit.sample.frequency, fit.sample.response(fit.spec)
    origins = range(len(response) - _YEARS * year, len(response), year)
    if origins[0] <= 0:
        return None
    if out_of_sample:
        fit, response = _without_late_events(fit, origins[0])
    try:
        fits = [_up_to(fit, response, origin) if out_of_sample else fit for origin in origins]
        forecasts = [
            _forecast(own, fit.sample, response, k) for own, k in zip(fits, origins, strict=True)
        ]
    except NotApplicable:
        return None
    actual = from_power(response[origins[0] :], fit.spec.power)
    errors = np.abs(actual - from_power(np.concatenate(forecasts), fit.spec.power))
    scale = actual if actual.min() > 0 else np.abs(actual).mean() + 1 / len(actual)
    return float(100 * np.mean(errors / scale))


def _effects(fit: Fit, sample: Sample) -> Array:
    spec = fit.spec
    parts = (sample.columns(t, spec, fit.coefficients) @ fit.coefficients_of(t) for t in spec.terms)
    effects = sum(parts, np.zeros(len(sample)))
    effects[fit.sample.gaps] += fit.beta[len(fit.beta) - len(fit.sample.gaps) :]
    return effects


def _forecast(fit: Fit, sample: Sample, response: Array, origin: int) -> Array:
    effects, year = _effects(fit, sample), sample.frequency
    shocks_of = partial(shocks_within, later=len(fit.sample) - origin)
    forecasts = forecast_noise(fit, (response - effects)[:origin], year, shocks_of)
    return forecasts + effects[origin:][:year]


def _without_late_events(fit: Fit, origin: int) -> tuple[Fit, Array]:
    """The fit and the response without the outliers that no earlier span could estimate."""
    sample, spec = fit.sample, fit.spec
    response, terms = sample.response(spec).copy(), []
    for term in spec.terms:
        if isinstance(term, Intervention) and term.event.last - sample.start >= origin:
            response -= sample.columns(term, spec, fit.coefficients) @ fit.coefficients_of(term)
        else:
            terms.append(term)
    return replace(fit, spec=replace(spec, terms=tuple(terms))), response


def _up_to(fit: Fit, response: Array, origin: int) -> Fit:
    """The model estimated on the transformed values before the origin."""
    values = response.copy()
    values[fit.sample.gaps] = np.nan
    sample = Sample(Series("", "", fit.sample.start, values[:origin]), fit.sample.as_x13)
    terms = tuple(term for term in fit.spec.terms if term not in fit.spec.priors)
    return estimate(sample, replace(fit.spec, power=NONE, terms=terms), fit.coefficients, LOOSE)
