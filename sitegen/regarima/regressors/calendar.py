"""Trading-day and month-length regressors, defined as X-13ARIMA-SEATS defines them."""

from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.config.model_settings import ModelSettings
from sitegen.core.period import MONTHLY, Period
from sitegen.core.scale import NONE
from sitegen.regarima.regressors.terms import Term

DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_THURSDAY = 3  # Day 0, the first of January 1970.
# One coefficient: weekdays against weekends, and the stock that such a flow builds up.
_FLOW_PATTERN = np.array([1, 1, 1, 1, 1, -2.5, -2.5])
_STOCK_PATTERN = np.array([-0.6, -0.2, 0.2, 0.6, 1, 0, -1])


def month_starts(months: Ints) -> Ints:
    """The day numbers of the first days of these months, which count from year 0."""
    return (months - 1970 * MONTHLY).astype("datetime64[M]").astype("datetime64[D]").astype(int)


def boundaries(start: Period, length: int) -> Ints:
    """The day number on which each period starts, and that of the next one."""
    return month_starts((start.ordinal + np.arange(length + 1)) * (MONTHLY // start.frequency))


class CalendarTerm(Term):
    """A term whose effect belongs to the calendar component."""

    component = "calendar"


@dataclass(frozen=True)
class TradingDay(CalendarTerm):
    """The day-of-week regressors.

    Day counts against Sundays; for a stock, the weekday on which `stock_day` falls.
    """

    single: bool = False
    stock_day: int | None = None

    @property
    def label(self) -> str:
        return "Trading day" if self.stock_day is None else "Stock trading day"

    @property
    def names(self) -> tuple[str, ...]:
        return ("Weekday",) if self.single else DAYS[:6]

    @property
    def contrasts(self) -> Array:
        """The effect of each of the seven days, for a unit of each coefficient."""
        if self.single:
            return (_FLOW_PATTERN if self.stock_day is None else _STOCK_PATTERN)[:, None]
        return np.vstack([np.eye(6), -np.ones(6)])

    def columns(self, start: Period, length: int) -> Array:
        edges = boundaries(start, length)
        if self.stock_day is None:
            passed = (edges[:, None] + _THURSDAY + 6 - np.arange(7)) // 7
            return np.asarray(np.diff(passed, axis=0) @ self.contrasts)
        next_months = (start.ordinal + 1 + np.arange(length)) * (MONTHLY // start.frequency)
        days = np.minimum(month_starts(next_months - 1) + self.stock_day, edges[1:]) - 1
        return np.asarray(self.contrasts[(days + _THURSDAY) % 7])


def _lengths(start: Period, length: int) -> tuple[Array, Array]:
    """Each period's days, and the mean of its month or quarter over four years."""
    cycle = np.diff(boundaries(Period(2001, start.season, start.frequency), 4 * start.frequency))
    usual = np.resize(cycle.reshape(4, -1).mean(axis=0), length)
    return np.diff(boundaries(start, length)).astype(np.float64), usual


@dataclass(frozen=True)
class LeapYear(CalendarTerm):
    """The leap-year regressor: each period's days less their mean over four years."""

    label = "Leap year"

    def columns(self, start: Period, length: int) -> Array:
        days, usual = _lengths(start, length)
        return (days - usual)[:, None]


@dataclass(frozen=True)
class LeapYearFactors(CalendarTerm):
    """Known leap-year factors, which scale February by its days. Nothing is estimated."""

    label = "Leap year, in proportion"
    names = ()

    def columns(self, start: Period, length: int) -> Array:
        return np.empty((length, 0))

    def factors(self, start: Period, length: int) -> Array:
        days, usual = _lengths(start, length)
        return days / usual


@dataclass(frozen=True)
class MonthLength(CalendarTerm):
    """The length-of-period regressor: each period's days less those of an average period."""

    label = "Length of period"

    def columns(self, start: Period, length: int) -> Array:
        return (_lengths(start, length)[0] - 365.25 / start.frequency)[:, None]


def trading_day_terms(settings: ModelSettings, power: float) -> tuple[Term, ...]:
    """The terms that the `trading_day` setting stands for when it is on."""
    form = settings.trading_day if isinstance(settings.trading_day, str) else ""
    stock = form.startswith("stock")
    days = TradingDay(form.endswith("one-coefficient"), settings.stock_day if stock else None)
    if stock or settings.month_length != "auto":
        return (days,)
    return days, LeapYear() if power == NONE else LeapYearFactors()


def month_length_terms(settings: ModelSettings) -> tuple[Term, ...]:
    terms: dict[str, tuple[Term, ...]] = {"leap-year": (LeapYear(),), "length": (MonthLength(),)}
    return terms.get(settings.month_length, ())
