"""Whether trading day, Easter and a constant belong in a model."""

import numpy as np

from sitegen.core.model_settings import ModelSettings
from sitegen.regarima.automatic.draft import Draft, attempt, with_constant, without
from sitegen.regarima.calendar import TradingDay, trading_day_terms
from sitegen.regarima.estimation import LOOSE, Fit
from sitegen.regarima.moving_holidays import Easter
from sitegen.regarima.terms import Constant, Term

SIGNIFICANT = 1.96

_TRADING_DAY, _EASTER, CONSTANT = "Trading day", "Easter", "Constant"
_NONE, _NOT_NEEDED = "none", "The model fits exactly without it."
_USUAL_WINDOWS, _ALL_WINDOWS = (1, 8, 15), range(1, 22)
_TIE = 1e-3

Options = dict[str, tuple[Term, ...]]


def choose_calendar(draft: Draft, settings: ModelSettings) -> Draft:
    if settings.trading_day == "auto":
        draft = _by_aicc(draft, _TRADING_DAY, _trading_days(settings, draft.fit.spec.power))
    if settings.easter == "auto":
        draft = _by_aicc(draft, _EASTER, _easters(settings, _USUAL_WINDOWS))
    return estimate_window(draft, settings)


def _trading_days(settings: ModelSettings, power: float) -> Options:
    _, *leap_year = terms = trading_day_terms(settings, power)
    return {"six coefficients": terms, "one coefficient": (TradingDay(single=True), *leap_year)}


def _easters(settings: ModelSettings, windows: range | tuple[int, ...]) -> Options:
    return {f"{n} day{'s' * (n > 1)}": (Easter(n, settings.easter_stock),) for n in windows}


def _others(draft: Draft, options: Options) -> tuple[Term, ...]:
    return without(draft.terms, *(term for terms in options.values() for term in terms))


def _fits(draft: Draft, options: Options) -> dict[str, Fit]:
    """Those options that the sample has room for, and says something about."""
    others = _others(draft, options)
    return {
        name: fit
        for name, terms in options.items()
        if (fit := attempt(draft.fit, others + terms))
        and (not terms or fit.identified[fit.places[terms[0]]].all())
    }


def _first_lowest(scores: dict[str, float]) -> str:
    """Windows can be one regressor in a short span; rounding must not choose between them."""
    lowest = min(scores.values())
    return next(name for name, score in scores.items() if score <= lowest + _TIE)


def _by_aicc(draft: Draft, name: str, options: Options) -> Draft:
    if draft.fit.sample.closed.any():
        reason = "It would be added to periods that are always zero, so it was not tested."
        return draft.decided(draft.fit, name, _NONE, reason)
    fits = _fits(draft, {_NONE: (), **options})
    if _NONE in fits and fits[_NONE].exact:
        return draft.decided(fits[_NONE], name, _NONE, _NOT_NEEDED)
    best = _first_lowest({option: fit.aicc for option, fit in fits.items()} or {_NONE: 0})
    reason = "AICC is " + ", ".join(f"{fit.aicc:.1f} with {key}" for key, fit in fits.items())
    if untried := [option for option in options if option not in fits]:
        reason += f"; the span is too short to test {' or '.join(untried)}"
    return draft.decided(fits.get(best, draft.fit), name, best, reason + ".")


def estimate_window(draft: Draft, settings: ModelSettings) -> Draft:
    """Under easter = "estimate": the likeliest window (Hillmer, Bell and Tiao 1983, §3.2)."""
    if settings.easter != "estimate":
        return draft
    options = _easters(settings, _ALL_WINDOWS)
    bare = draft.fit.refit(_others(draft, options), LOOSE)
    if bare.exact:
        return draft.decided(bare, _EASTER, _NONE, _NOT_NEEDED)
    if not (fits := _fits(draft, options)):
        return draft.decided(bare, _EASTER, _NONE, "The span is too short to estimate its effect.")
    best = _first_lowest({name: fit.deviance for name, fit in fits.items()})
    close = sum(fit.deviance < fits[best].deviance + SIGNIFICANT**2 for fit in fits.values())
    reason = (
        f"Of the windows from 1 to {_ALL_WINDOWS[-1]} days it has the highest likelihood; "
        f"{close - 1} of the others cannot be told from it at the 5% level."
    )
    return draft.decided(fits[best], _EASTER, best, reason)


def strength(fit: Fit, term: Term) -> float:
    """The largest |t| among a term's effects, Sunday's implied one included."""
    place = fit.places[term]
    rows = term.contrasts if isinstance(term, TradingDay) else np.eye(len(term.names))
    errors = np.sqrt(np.abs(np.sum(rows @ fit.covariance[place, place] * rows, axis=1)))
    return float(np.max(np.abs(rows @ fit.beta[place]) / np.where(errors > 0, errors, np.inf)))


def constant_is_open(draft: Draft, settings: ModelSettings) -> bool:
    """Without differences the constant is the level, whose t-value depends on the units."""
    return settings.constant == "auto" and draft.orders.d + draft.orders.seasonal_d > 0


def choose_constant(draft: Draft, settings: ModelSettings, limit: float) -> Draft:
    if not constant_is_open(draft, settings):
        return draft
    if (fit := attempt(draft.fit, with_constant(draft.terms, True))) is None:
        return draft.decided(draft.fit, CONSTANT, "no", "The span is too short to test it.")
    size = strength(fit, Constant())
    reason = f"With {draft.orders} its |t| is {size:.2f}, against a limit of {limit:g}."
    if size >= limit:
        return draft.decided(fit, CONSTANT, "yes", reason)
    bare = attempt(draft.fit, with_constant(draft.terms, False)) or draft.fit
    return draft.decided(bare, CONSTANT, "no", reason)


def drop_weak(draft: Draft, settings: ModelSettings, constant_limit: float) -> Draft:
    """Remove the chosen regressors that are no longer significant beside the outliers."""
    fit, terms = draft.fit, draft.terms
    chosen: list[tuple[str, str, float, tuple[Term, ...]]] = []
    if settings.trading_day == "auto":
        days = _trading_days(settings, fit.spec.power)
        chosen += [(_TRADING_DAY, _NONE, SIGNIFICANT, group) for group in days.values()]
    if settings.easter == "auto":
        easters = _easters(settings, _USUAL_WINDOWS)
        chosen += [(_EASTER, _NONE, SIGNIFICANT, group) for group in easters.values()]
    if constant_is_open(draft, settings):
        chosen.append((CONSTANT, "no", constant_limit, (Constant(),)))
    for name, value, limit, group in chosen:
        if group[0] not in terms:
            continue
        size = max(strength(fit, term) for term in group if term.names)
        if size < limit:
            reason = f"It was then dropped: |t| reached only {size:.2f}, under {limit:g}."
            draft, terms = draft.amended(fit, name, value, reason), without(terms, *group)
    return Draft(attempt(fit, terms) or fit, draft.search, draft.choices)
