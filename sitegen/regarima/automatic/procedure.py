"""The steps of automatic model choice, from the airline model to the final one."""

from dataclasses import replace

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.config.model_settings import AutomaticSettings, ModelSettings
from sitegen.core.decomposition import MAY_DIFFER
from sitegen.regarima.automatic.arma_orders import identify_orders
from sitegen.regarima.automatic.candidate import (
    MODEL,
    CandidateModel,
    afresh,
    attempt,
    counts,
    doubt,
    first_candidate,
    with_constant,
)
from sitegen.regarima.automatic.differencing import Differencing, identify_differencing
from sitegen.regarima.automatic.doubts import at_the_edge, doubts, stalling
from sitegen.regarima.automatic.final_checks import final_checks
from sitegen.regarima.automatic.linearized import linearized, rough_fit
from sitegen.regarima.automatic.model_list import pick_model
from sitegen.regarima.automatic.regressor_tests import (
    CONSTANT,
    SIGNIFICANT,
    choose_calendar,
    choose_constant,
    constant_is_open,
    drop_weak,
    estimate_window,
)
from sitegen.regarima.estimation import LOOSE, Fit, estimate
from sitegen.regarima.outliers import found_in, without_found
from sitegen.regarima.regressors.seasonal import has_fixed_seasonal
from sitegen.regarima.request import ModelRequest

# Ljung-Box p-values: clearly white, acceptable, and the least at the first and second attempts.
_WHITE, _ACCEPTABLE, _FIRST_LEAST, _SECOND_LEAST = 0.25, 0.05, 0.025, 0.01
_NEARLY = 1 / (1 - 0.0125)
_HIGHER = 1e-3  # Less is the same peak.
_CRITICAL = "Outliers' critical value"
_LAST_RESORT = doubt(
    "outliers of the last resort",
    "The Census program starts their search from the residuals of another fit.",
)


def choose_model(request: ModelRequest, power: float) -> CandidateModel:
    """The final fit, the search that found its outliers, and the reason for each choice."""
    request.require_usable(power)
    wider = request.with_missing_ends()
    chosen = _chosen(wider, power)
    return chosen if wider is request else _on_own_sample(chosen, request)


def _on_own_sample(chosen: CandidateModel, request: ModelRequest) -> CandidateModel:
    """The same model without the missing ends. At the same coefficients it has the same effects."""
    wide, tested = chosen.fit, request.search.tested
    fit = estimate(request.sample, replace(wide.spec, fixed=tuple(wide.coefficients.tolist())))
    fit = replace(fit, spec=wide.spec, converged=wide.converged)
    return replace(chosen, fit=fit, search=replace(chosen.search, tested=tested))


def _chosen(request: ModelRequest, power: float) -> CandidateModel:
    settings = request.settings
    if settings.arima == "pick":
        candidate = pick_model(request, power)
    else:
        candidate = choose_calendar(first_candidate(request, power), settings)
        stated = isinstance(settings.arima, Orders)
        candidate = candidate.searched() if stated else _automatic(candidate, settings)
    candidate = estimate_window(candidate, settings)
    if request.sample.as_x13:  # Its search ends where it first stops.
        return candidate.noting(doubts(candidate, settings))
    return replace(candidate, fit=_from_both_starts(candidate.fit.refit(candidate.terms), settings))


def _from_both_starts(fit: Fit, settings: ModelSettings) -> Fit:
    """The likelihood may have several peaks, and `initial` may lie on a higher one."""
    initial = settings.initial
    if fit.spec.orders != settings.arima or not initial or len(initial) != fit.spec.orders.size:
        return fit
    other = estimate(fit.sample, fit.spec, np.array(initial))
    return other if other.log_likelihood > fit.log_likelihood + _HIGHER else fit


def _airline(candidate: CandidateModel, settings: ModelSettings) -> CandidateModel:
    """The first model, with its constant and its outliers."""
    is_open, tested = constant_is_open(candidate, settings), bool(candidate.choices)
    if candidate.fit.sample.as_x13 and is_open and not tested:
        # X-13's first estimate of all is the one with a constant.
        fit = afresh(candidate.fit, with_constant(candidate.terms, True))
        candidate = replace(candidate, fit=fit or candidate.fit)
    elif tested and (candidate.has_constant or not is_open):
        candidate = candidate.again()
    searched = choose_constant(candidate, settings, SIGNIFICANT).searched()
    kept = drop_weak(searched, settings, SIGNIFICANT)
    return kept.again() if kept.fit is searched.fit else kept


def _automatic(candidate: CandidateModel, settings: ModelSettings) -> CandidateModel:
    airline = _airline(candidate, settings)
    if airline.fit.exact:
        return airline.decided(airline.fit, MODEL, str(airline.orders), "It fits exactly.")
    if settings.automatic.accept_airline and airline.ljung_box > _ACCEPTABLE:
        reason = f"It was accepted, with a Ljung-Box p-value of {airline.ljung_box:.3f}."
        return airline.decided(airline.fit, MODEL, str(airline.orders), reason)
    rival = _identified(airline, settings, first=True)
    allowed = settings.automatic.allows(airline.orders) or settings.automatic.as_x13
    candidate = _better(airline, rival, first=True) if allowed else rival
    is_airline, last = candidate.fit is airline.fit, rival
    if is_airline and rival.fit is not airline.fit:
        candidate = candidate.again()
    if (airline if is_airline else candidate).ljung_box < _FIRST_LEAST:
        candidate = last = _second_attempt(candidate, settings, is_airline=is_airline)
    candidate = final_checks(candidate, settings, last)
    return candidate.noting(choice for choice in rival.choices if choice.name == MAY_DIFFER)


def _identified(
    candidate: CandidateModel, settings: ModelSettings, *, first: bool
) -> CandidateModel:
    """The model identified on the series without the candidate's regression effects."""
    automatic = settings.automatic
    sample = linearized(candidate.fit, settings)
    found = identify_differencing(sample, automatic, not has_fixed_seasonal(candidate.terms))
    named = found and identify_orders(sample, found.regular, found.seasonal, automatic)
    if found and named:
        orders, reason, best = named
        candidate = candidate.noting(stalling(best) if sample.as_x13 else ())
        wanted, constant = _constant_for(candidate, found, settings)
        terms = with_constant(without_found(candidate.terms) if first else candidate.terms, wanted)
        source = "Unit roots" if automatic.differences == "auto" else "The settings"
        reason = (
            f"{source} called for {found.regular} regular and {found.seasonal} seasonal "
            f"differences. {reason}"
        )
        if first and (orders, wanted) == (candidate.orders, candidate.has_constant):
            return candidate.amended(candidate.fit, MODEL, str(orders), reason)
        # X-13 goes on from the estimates that it made without the regressors.
        bare = rough_fit(sample, orders, tolerance=LOOSE) if sample.as_x13 else None
        if fit := attempt(candidate.fit, terms, orders, bare.coefficients if bare else None):
            candidate = candidate.amended(fit, MODEL, str(orders), reason)
            candidate = candidate.noting(at_the_edge(bare) if bare else ())
            if constant:
                candidate = candidate.decided(fit, CONSTANT, "yes" if wanted else "no", constant)
            return choose_calendar(candidate, settings).searched()
    reason = f"The span is too short to identify another model, so {candidate.orders} stays."
    return candidate.amended(candidate.fit, MODEL, str(candidate.orders), reason)


def _constant_for(
    candidate: CandidateModel, found: Differencing, settings: ModelSettings
) -> tuple[bool, str]:
    automatic = settings.automatic
    if settings.constant != "auto":
        return settings.constant, ""
    if not found.regular + found.seasonal and not automatic.as_x13:
        return True, "A model without differences needs one for the series' level."
    if automatic.start_with_constant or automatic.differences != "auto":
        return candidate.has_constant, ""
    reason = f"The differenced series' mean has |t| = {found.mean:.2f}, against {found.limit:g}."
    return found.mean >= found.limit, reason


def _better(held: CandidateModel, rival: CandidateModel, *, first: bool) -> CandidateModel:
    """The rival, unless the model in hand does as well with no more outliers."""
    same = (held.orders, held.has_constant) == (rival.orders, rival.has_constant)
    if same or len(found_in(held.fit)) > len(found_in(rival.fit)):
        return rival
    if not (why := _reason_to_keep(held, rival, first)):
        return rival
    earlier_reason = next(choice.reason for choice in rival.choices if choice.name == MODEL)
    reason = f"{earlier_reason} But {held.orders} was kept: {why}."
    return held.decided(held.fit, MODEL, str(held.orders), reason)


def _reason_to_keep(held: CandidateModel, rival: CandidateModel, first: bool) -> str:
    """Why `held` should be kept over `rival`; empty if there is no reason."""
    own, other = held.ljung_box, rival.ljung_box
    ratio = (held.fit.variance / rival.fit.variance) ** 0.5
    if other > _ACCEPTABLE:
        as_good = own > _WHITE and ratio < (_NEARLY if own > other else 1)
    else:
        as_good = own > _ACCEPTABLE and (first or ratio < _NEARLY)
    if as_good:
        return (
            f"its Ljung-Box p-value is {own:.3f} against {other:.3f}, and its residuals are "
            f"{ratio:.3f} times as large"
        )
    p, d, q, sp, sd, sq = counts(rival.orders)
    if ((p, d, sp, sd, sq) == (1, 0, 0, 1, 1) and q <= 1 and rival.fit.coefficients[0] >= 0.82) or (
        (p, d, q, sp, sd) == (0, 1, 1, 1, 0) and rival.fit.coefficients[0] >= 0.65
    ):
        return (
            f"an autoregressive coefficient of {rival.fit.coefficients[0]:.2f} is near a difference"
        )
    return ""


def _second_attempt(
    candidate: CandidateModel, settings: ModelSettings, *, is_airline: bool
) -> CandidateModel:
    """Retry a model whose residuals are autocorrelated.

    Missed outliers may be the cause; if not, a long model is the last resort.
    """
    search = candidate.search
    if not search.kinds:
        return _last_resort(candidate, settings.automatic)
    if settings.may_lower_critical_value and search.can_be_lowered:
        reason = (
            f"It was lowered from {search.written_limits}, since the residuals of "
            f"{candidate.orders} were autocorrelated (Ljung-Box p = {candidate.ljung_box:.3f})."
        )
        lower = search.lower()
        candidate = candidate.decided(candidate.fit, _CRITICAL, lower.written_limits, reason)
        candidate = replace(candidate, search=lower)
    if is_airline or not found_in(candidate.fit):
        candidate = candidate.searched()
    else:
        again = candidate.amended(
            candidate.fit, MODEL, "", "Its residuals failed, so the search was redone."
        )
        candidate = _better(candidate, _identified(again, settings, first=False), first=False)
    if candidate.ljung_box >= _SECOND_LEAST:
        return candidate
    choices = tuple(choice for choice in candidate.choices if choice.name != _CRITICAL)
    unlowered = CandidateModel(candidate.fit, search, choices)
    return _last_resort(unlowered, settings.automatic, otherwise=candidate)


def _last_resort(
    candidate: CandidateModel, settings: AutomaticSettings, otherwise: CandidateModel | None = None
) -> CandidateModel:
    _, d, _, sp, sd, sq = counts(candidate.orders)
    sp = 0 if sd else sp
    if has_fixed_seasonal(candidate.terms) and not settings.as_x13:
        sq = 0
    elif settings.max_orders[1] and (settings.mixed or not sp):
        sq = 1
    for p in (3, 2, 1, 0):
        orders = Orders.of(p, d, int(settings.mixed), sp, sd, sq)
        if (fit := _without_outliers(candidate, orders)) and fit.converged:
            reason = (
                f"The residuals of {candidate.orders} were autocorrelated (Ljung-Box p = "
                f"{candidate.ljung_box:.3f}), so {orders} was taken as a last resort."
            )
            doubted = (_LAST_RESORT,) * (fit.sample.as_x13 and bool(candidate.search.kinds))
            return candidate.amended(fit, MODEL, str(orders), reason).noting(doubted).searched()
    return otherwise or candidate


def _without_outliers(candidate: CandidateModel, orders: Orders) -> Fit | None:
    """X-13 fits the orders beside the outliers, and starts its search from those coefficients."""
    terms = without_found(candidate.terms)
    if not candidate.fit.sample.as_x13:
        return attempt(candidate.fit, terms, orders)
    fit = attempt(candidate.fit, candidate.terms, orders)
    return fit and attempt(fit, terms)
