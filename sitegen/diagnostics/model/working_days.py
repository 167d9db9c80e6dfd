"""What a calendar does in a model: the effect of a working day, and the fit with and without it."""

from dataclasses import dataclass, replace
from functools import lru_cache

from sitegen.core.config.calendars import Calendar
from sitegen.core.config.day_groups import rest_day, working_week
from sitegen.core.errors import NotApplicable
from sitegen.diagnostics.model.coefficients import Coefficient, combined
from sitegen.regarima.estimation import Fit, estimate
from sitegen.regarima.regressors.calendar import GroupedDays, TradingDay
from sitegen.regarima.regressors.terms import Term


@dataclass(frozen=True)
class CalendarFit:
    """One model's fit. `deviation` is the standard deviation of its innovations."""

    aicc: float
    deviation: float
    parameters: int


@dataclass(frozen=True)
class CalendarFits:
    """The model with its days counted by the calendar, without holidays, and not at all.

    A fit is None where the series is too short for it, or is fitted exactly.
    """

    term: GroupedDays
    with_holidays: CalendarFit | None
    without_holidays: CalendarFit | None
    without_days: CalendarFit | None


def calendar_term(fit: Fit) -> GroupedDays | None:
    return next((t for t in fit.spec.terms if isinstance(t, GroupedDays) and t.calendar), None)


def working_day_effect(fit: Fit) -> Coefficient | None:
    """The effect of an average working day in place of a holiday."""
    if (term := calendar_term(fit)) is None or term.calendar is None:
        return None
    days, weekend = term.contrasts, term.calendar.weekend
    weights = days[list(working_week(weekend))].mean(axis=0) - days[rest_day(weekend)]
    return combined(fit, term, ("One more working day",), weights[None, :])[0]


@lru_cache(maxsize=2)  # The books of a series share its model.
def calendar_fits(fit: Fit, calendar: Calendar) -> CalendarFits:
    """All else stays: orders, outliers and other regressors. An unused calendar is tried as td2."""
    term = calendar_term(fit) or GroupedDays.of("td2", calendar)
    others = tuple(each for each in fit.spec.terms if not isinstance(each, TradingDay))
    choices = (term,), (replace(term, calendar=None),), ()
    return CalendarFits(term, *(_fitted(fit, (*days, *others)) for days in choices))


def _fitted(fit: Fit, terms: tuple[Term, ...]) -> CalendarFit | None:
    try:
        if fit.spec.held or set(terms) != set(fit.spec.terms):
            fit = estimate(fit.sample, replace(fit.spec, terms=terms, held=()), fit.coefficients)
    except NotApplicable:
        return None
    return None if fit.exact else CalendarFit(fit.aicc, fit.variance**0.5, fit.parameters)
