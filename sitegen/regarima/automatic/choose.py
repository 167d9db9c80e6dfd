"""The order of the steps, from the airline model to the final one."""

from dataclasses import replace

from sitegen.core.decomposition import Choice
from sitegen.core.model_settings import ModelSettings
from sitegen.core.orders import Orders
from sitegen.regarima.automatic.arma_orders import identify_orders
from sitegen.regarima.automatic.checks import final_checks
from sitegen.regarima.automatic.differencing import Differencing, identify_differencing
from sitegen.regarima.automatic.draft import MODEL, Draft, attempt, counts, first_fit, with_constant
from sitegen.regarima.automatic.linearized import linearized
from sitegen.regarima.automatic.regressors import (
    CONSTANT,
    SIGNIFICANT,
    choose_calendar,
    choose_constant,
    drop_weak,
    estimate_window,
)
from sitegen.regarima.estimation import Fit
from sitegen.regarima.outliers import Search, found_in, without_found
from sitegen.regarima.request import Request

# Ljung-Box p-values: clearly white, acceptable, and the least at the first and second attempts.
_WHITE, _ACCEPTABLE, _FIRST_LEAST, _SECOND_LEAST = 0.25, 0.05, 0.025, 0.01
_NEARLY = 1 / (1 - 0.0125)
_LOWERING, _LOWEST_CRITICAL = 1 - 0.14286, 2.8
_CRITICAL = "Outliers' critical value"


def choose_model(request: Request, power: float) -> tuple[Fit, Search, list[Choice]]:
    """The final fit, the search that found its outliers, and the reason for each choice."""
    settings = request.settings
    draft = choose_calendar(Draft(first_fit(request, power), request.search), settings)
    draft = draft.searched() if isinstance(settings.arima, Orders) else _automatic(draft, settings)
    draft = estimate_window(draft, settings)
    return draft.fit.refit(draft.terms), draft.search, list(draft.choices)


def _automatic(draft: Draft, settings: ModelSettings) -> Draft:
    airline = choose_constant(draft, settings, SIGNIFICANT).searched()
    airline = drop_weak(airline, settings, SIGNIFICANT)
    if airline.fit.exact:
        return airline.decided(airline.fit, MODEL, str(airline.orders), "It fits exactly.")
    rival = _identified(airline, settings, afresh=True)
    draft = _better(airline, rival, first=True)
    if draft.ljung_box < _FIRST_LEAST:
        draft = _second_attempt(draft, settings, is_airline=draft.fit is airline.fit)
    return final_checks(draft, settings)


def _identified(draft: Draft, settings: ModelSettings, *, afresh: bool) -> Draft:
    """The model that the series suggests once the draft's regression effects are taken out."""
    sample = linearized(draft.fit)
    found = identify_differencing(sample)
    named = found and identify_orders(sample, found.regular, found.seasonal)
    if found and named:
        orders, reason = named
        wanted, constant = _constant_for(found, settings)
        terms = with_constant(without_found(draft.terms) if afresh else draft.terms, wanted)
        reason = (
            f"Unit roots called for {found.regular} regular and {found.seasonal} seasonal "
            f"differences. {reason}"
        )
        if afresh and (orders, wanted) == (draft.orders, draft.has_constant):
            return draft.amended(draft.fit, MODEL, str(orders), reason)
        if fit := attempt(draft.fit, terms, orders):
            draft = draft.amended(fit, MODEL, str(orders), reason)
            if constant:
                draft = draft.decided(fit, CONSTANT, "yes" if wanted else "no", constant)
            return choose_calendar(draft, settings).searched()
    reason = f"The span is too short to identify another model, so {draft.orders} stays."
    return draft.amended(draft.fit, MODEL, str(draft.orders), reason)


def _constant_for(found: Differencing, settings: ModelSettings) -> tuple[bool, str]:
    if settings.constant != "auto":
        return settings.constant, ""
    if not found.regular + found.seasonal:
        return True, "A model without differences needs one for the series' level."
    reason = f"The differenced series' mean has |t| = {found.mean:.2f}, against {found.limit:g}."
    return found.mean >= found.limit, reason


def _better(held: Draft, rival: Draft, *, first: bool) -> Draft:
    """The rival, unless the model in hand does as well with no more outliers."""
    same = (held.orders, held.has_constant) == (rival.orders, rival.has_constant)
    if same or len(found_in(held.fit)) > len(found_in(rival.fit)):
        return rival
    if not (why := _objection(held, rival, first)):
        return rival
    story = next(choice.reason for choice in rival.choices if choice.name == MODEL)
    reason = f"{story} But {held.orders} was kept: {why}."
    return held.decided(held.fit, MODEL, str(held.orders), reason)


def _objection(held: Draft, rival: Draft, first: bool) -> str:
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


def _second_attempt(draft: Draft, settings: ModelSettings, *, is_airline: bool) -> Draft:
    """Residuals that are not white may hide outliers; if not, a long model is the last resort."""
    search = draft.search
    if not search.kinds:
        return _last_resort(draft)
    if settings.critical_value == "auto" and search.critical > _LOWEST_CRITICAL:
        lower = max(_LOWEST_CRITICAL, search.critical * _LOWERING)
        reason = (
            f"It was lowered from {search.critical:.2f}, since the residuals of {draft.orders} "
            f"were autocorrelated (Ljung-Box p = {draft.ljung_box:.3f})."
        )
        draft = draft.decided(draft.fit, _CRITICAL, f"{lower:.2f}", reason)
        draft = replace(draft, search=replace(search, critical=lower, lowered=True))
    if is_airline or not found_in(draft.fit):
        draft = draft.searched()
    else:
        again = draft.amended(
            draft.fit, MODEL, "", "Its residuals failed, so the search was redone."
        )
        draft = _better(draft, _identified(again, settings, afresh=False), first=False)
    if draft.ljung_box >= _SECOND_LEAST:
        return draft
    choices = tuple(choice for choice in draft.choices if choice.name != _CRITICAL)
    return _last_resort(Draft(draft.fit, search, choices), otherwise=draft)


def _last_resort(draft: Draft, otherwise: Draft | None = None) -> Draft:
    _, d, _, sp, sd, _ = counts(draft.orders)
    for p in (3, 2, 1, 0):
        orders = Orders.of(p, d, 1, 0 if sd else sp, sd, 1)
        if (fit := attempt(draft.fit, without_found(draft.terms), orders)) and fit.converged:
            reason = (
                f"The residuals of {draft.orders} were autocorrelated (Ljung-Box p = "
                f"{draft.ljung_box:.3f}), so {orders} was taken as a last resort."
            )
            return draft.amended(fit, MODEL, str(orders), reason).searched()
    return otherwise or draft
