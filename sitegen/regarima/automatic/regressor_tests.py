"""Whether trading day, Easter and a constant belong in a model."""

import numpy as np

from sitegen.core.arima_orders import Orders
from sitegen.core.config.model_settings import ModelSettings
from sitegen.regarima.automatic.candidate import (
    CandidateModel,
    afresh,
    attempt,
    stated_start,
    with_constant,
    without,
)
from sitegen.regarima.estimation import LOOSE, Fit
from sitegen.regarima.regressors.calendar import TradingDay, groupings, trading_day_terms
from sitegen.regarima.regressors.moving_holidays import Easter
from sitegen.regarima.regressors.stated import AiccTest
from sitegen.regarima.regressors.terms import Constant, Term

SIGNIFICANT = 1.96

_TRADING_DAY, _EASTER, CONSTANT = "Trading day", "Easter", "Constant"
_NONE, _NOT_NEEDED = "none", "The model fits exactly without it."
USUAL_WINDOWS, _ALL_WINDOWS = (1, 8, 15), range(1, 22)
_TIE = 1e-3

Options = dict[str, tuple[Term, ...]]


def choose_calendar(candidate: CandidateModel, settings: ModelSettings) -> CandidateModel:
    if settings.trading_day == "auto":
        days = _trading_days(settings, candidate.fit.spec.power)
        candidate = _by_aicc(candidate, _TRADING_DAY, days, settings, "trading_day")
    candidate = _test_stated(candidate, settings, "trading_day", "month_length")
    if settings.easter == "auto":
        easters = _easters(settings, USUAL_WINDOWS)
        candidate = _by_aicc(candidate, _EASTER, easters, settings, "easter")
    candidate = _test_stated(candidate, settings, "easter", "holidays", "regressors")
    return estimate_window(candidate, settings)


def _open_tests(candidate: CandidateModel, *effects: str) -> list[AiccTest]:
    return [t for t in candidate.fit.spec.tests if t.effect in effects and not t.settled]


def _test_stated(
    candidate: CandidateModel, settings: ModelSettings, *effects: str
) -> CandidateModel:
    for test in _open_tests(candidate, *effects):
        candidate = _by_aicc(candidate, test.name, dict(test.options), settings, test.effect)
    return candidate


def _trading_days(settings: ModelSettings, power: float) -> Options:
    _, *leap_year = terms = trading_day_terms(settings, power)
    if calendar := settings.resolved_calendar:
        return {name: (days, *leap_year) for name, days in groupings(calendar).items()}
    return {"six coefficients": terms, "one coefficient": (TradingDay(single=True), *leap_year)}


def _easters(settings: ModelSettings, windows: range | tuple[int, ...]) -> Options:
    return {f"{n} day{'s' * (n > 1)}": (Easter(n, settings.easter_stock),) for n in windows}


def _others(candidate: CandidateModel, options: Options) -> tuple[Term, ...]:
    return without(candidate.terms, *(term for terms in options.values() for term in terms))


def _fits(candidate: CandidateModel, options: Options, settings: ModelSettings) -> dict[str, Fit]:
    """A fit for each option that the sample is long enough for, and can identify."""
    others, fits = _others(candidate, options), {}
    for name, terms in options.items():
        fit = _tried(candidate.fit, others + terms, settings)
        if fit and (not terms or fit.determines(terms[0]).all()):
            fits[name] = fit
    return fits


def _tried(fit: Fit, terms: tuple[Term, ...], settings: ModelSettings) -> Fit | None:
    """X-13 starts each such fit anew, from zeros unless the orders are stated."""
    if not fit.sample.as_x13:
        return attempt(fit, terms)
    is_stated = isinstance(settings.arima, Orders)
    return afresh(fit, terms, stated_start(settings) if is_stated else 0 * fit.coefficients)


def _first_lowest(scores: dict[str, float]) -> str:
    """The first option whose score ties with the lowest.

    In a short span two Easter windows can be one regressor, and rounding must not choose.
    """
    lowest = min(scores.values())
    return next(name for name, score in scores.items() if score <= lowest + _TIE)


def _preferred(fits: dict[str, Fit], margin: float) -> str:
    """X-13's rule: each larger option must beat the best so far by the margin, and that none."""
    if not margin or not (options := [name for name in fits if name != _NONE]):
        return _first_lowest({option: fit.aicc for option, fit in fits.items()} or {_NONE: 0})
    best, *others = sorted(options, key=lambda name: fits[name].parameters)
    for name in others:
        best = name if fits[name].aicc + margin < fits[best].aicc else best
    return _NONE if _NONE in fits and fits[best].aicc + margin >= fits[_NONE].aicc else best


def _by_aicc(
    candidate: CandidateModel, name: str, options: Options, settings: ModelSettings, effect: str
) -> CandidateModel:
    if candidate.fit.sample.always_zero.any():
        reason = "It would be added to periods that are always zero, so it was not tested."
        bare = attempt(candidate.fit, _others(candidate, options)) or candidate.fit
        return candidate.decided(bare, name, _NONE, reason)
    margin = settings.margin_of(effect)
    fits = _fits(candidate, {_NONE: (), **options}, settings)
    if _NONE in fits and fits[_NONE].exact:
        return candidate.decided(fits[_NONE], name, _NONE, _NOT_NEEDED)
    best = _preferred(fits, margin)
    reason = "AICC is " + ", ".join(f"{fit.aicc:.1f} with {key}" for key, fit in fits.items())
    reason += f"; the margin is {margin:g}" * bool(margin)
    if untried := [option for option in options if option not in fits]:
        reason += f"; the span is too short to test {' or '.join(untried)}"
    return candidate.decided(fits.get(best, candidate.fit), name, best, reason + ".")


def estimate_window(candidate: CandidateModel, settings: ModelSettings) -> CandidateModel:
    """Under easter = "estimate": the likeliest window (Hillmer, Bell and Tiao 1983, §3.2)."""
    if settings.easter != "estimate":
        return candidate
    options = _easters(settings, _ALL_WINDOWS)
    bare = candidate.fit.refit(_others(candidate, options), LOOSE)
    if bare.exact:
        return candidate.decided(bare, _EASTER, _NONE, _NOT_NEEDED)
    if not (fits := _fits(candidate, options, settings)):
        return candidate.decided(
            bare, _EASTER, _NONE, "The span is too short to estimate its effect."
        )
    best = _first_lowest({name: fit.deviance for name, fit in fits.items()})
    close = sum(fit.deviance < fits[best].deviance + SIGNIFICANT**2 for fit in fits.values())
    reason = (
        f"Of the windows from 1 to {_ALL_WINDOWS[-1]} days it has the highest likelihood; "
        f"{close - 1} of the others cannot be told from it at the 5% level."
    )
    return candidate.decided(fits[best], _EASTER, best, reason)


def strength(fit: Fit, term: Term) -> float:
    """The largest |t| among a term's effects, Sunday's implied one included."""
    place = fit.places[term]
    rows = term.contrasts if isinstance(term, TradingDay) else np.eye(len(term.names))
    errors = np.sqrt(np.abs(np.sum(rows @ fit.covariance[place, place] * rows, axis=1)))
    return float(np.max(np.abs(rows @ fit.beta[place]) / np.where(errors > 0, errors, np.inf)))


def constant_is_open(candidate: CandidateModel, settings: ModelSettings) -> bool:
    """Whether the constant is to be tested.

    Without differences the constant is the level, whose t-value depends on the units. X-13 tests
    it all the same.
    """
    differenced = candidate.orders.d + candidate.orders.seasonal_d > 0
    return settings.constant == "auto" and (differenced or settings.automatic.as_x13)


def choose_constant(
    candidate: CandidateModel, settings: ModelSettings, limit: float
) -> CandidateModel:
    if not constant_is_open(candidate, settings):
        return candidate
    return constant_if_strong(candidate, limit)


def constant_if_strong(candidate: CandidateModel, limit: float) -> CandidateModel:
    if (fit := attempt(candidate.fit, with_constant(candidate.terms, True))) is None:
        return candidate.decided(candidate.fit, CONSTANT, "no", "The span is too short to test it.")
    size = strength(fit, Constant())
    reason = f"With {candidate.orders} its |t| is {size:.2f}, against a limit of {limit:g}."
    if size >= limit:
        return candidate.decided(fit, CONSTANT, "yes", reason).again()
    last = fit if fit.sample.as_x13 else candidate.fit
    bare = attempt(last, with_constant(candidate.terms, False)) or candidate.fit
    return candidate.decided(bare, CONSTANT, "no", reason)


def drop_weak(
    candidate: CandidateModel, settings: ModelSettings, constant_limit: float
) -> CandidateModel:
    """Remove the chosen regressors that are no longer significant beside the outliers."""
    fit, terms = candidate.fit, candidate.terms
    chosen: list[tuple[str, str, float, tuple[Term, ...]]] = []
    if settings.trading_day == "auto":
        days = _trading_days(settings, fit.spec.power)
        chosen += [(_TRADING_DAY, _NONE, SIGNIFICANT, group) for group in days.values()]
    if settings.easter == "auto":
        easters = _easters(settings, USUAL_WINDOWS)
        chosen += [(_EASTER, _NONE, SIGNIFICANT, group) for group in easters.values()]
    for test in _open_tests(candidate, "trading_day", "easter"):
        free = (
            g
            for _, g in test.options
            if not any(fit.is_fixed(term).any() for term in g if term in terms)
        )
        chosen += [(test.name, _NONE, SIGNIFICANT, group) for group in free]
    if constant_is_open(candidate, settings):
        chosen.append((CONSTANT, "no", constant_limit, (Constant(),)))
    for name, value, limit, group in chosen:
        if group[0] not in terms:
            continue
        size = max(strength(fit, term) for term in group if term.names)
        if size < limit:
            reason = f"It was then dropped: |t| reached only {size:.2f}, under {limit:g}."
            candidate, terms = candidate.amended(fit, name, value, reason), without(terms, *group)
    return CandidateModel(attempt(fit, terms) or fit, candidate.search, candidate.choices)
