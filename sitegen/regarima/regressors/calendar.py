"""Trading-day and month-length regressors, as X-13ARIMA-SEATS and JDemetra+ define them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import TypeVar

import numpy as np

from sitegen.core.arrays import Array, Ints, frozen
from sitegen.core.config.calendars import Calendar
from sitegen.core.config.day_groups import (
    DAYS,
    GROUPINGS,
    USUAL_WEEKEND,
    Days,
    Grouping,
    days_in_words,
    days_text,
    groups_of,
)
from sitegen.core.config.model_settings import ModelSettings, TradingDayForm
from sitegen.core.period import MONTHLY, Period
from sitegen.core.scale import LOG, NONE
from sitegen.regarima.regressors.terms import Term
from sitegen.regarima.regressors.working_days import day_counts

Key = TypeVar("Key", bound=Hashable)

_BLOCK = 240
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


def cut_from_longer(
    columns: Callable[[Key, Period, int], Array],
) -> Callable[[Key, Period, int], Array]:
    """Share among refits the columns that are the same in any span that holds their periods."""
    kept: Callable[[Key, Period, int], Array] = lru_cache(maxsize=64)(
        lambda key, start, length: frozen(columns(key, start, length))
    )

    def cut(key: Key, start: Period, length: int) -> Array:
        skipped = start.ordinal % _BLOCK
        longer = -(-(skipped + length) // _BLOCK) * _BLOCK
        return kept(key, start + -skipped, longer)[skipped : skipped + length]

    return cut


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

    @property
    def form(self) -> bool | TradingDayForm:
        """The value of `trading_day` that states this term."""
        if self.stock_day is None:
            return "one-coefficient" if self.single else True
        return "stock-one-coefficient" if self.single else "stock"

    @cut_from_longer
    def columns(self, start: Period, length: int) -> Array:
        edges = boundaries(start, length)
        if self.stock_day is None:
            passed = (edges[:, None] + _THURSDAY + 6 - np.arange(7)) // 7
            return np.asarray(np.diff(passed, axis=0) @ self.contrasts)
        next_months = (start.ordinal + 1 + np.arange(length)) * (MONTHLY // start.frequency)
        days = np.minimum(month_starts(next_months - 1) + self.stock_day, edges[1:]) - 1
        return np.asarray(self.contrasts[(days + _THURSDAY) % 7])


@dataclass(frozen=True)
class GroupedDays(TradingDay):
    """Each group of days against the days in no group, in proportion to their numbers.

    Under a `calendar`, holidays count as the rest day.
    """

    groups: tuple[Days, ...] = ()
    calendar: Calendar | None = None

    @classmethod
    def of(cls, grouping: Grouping | tuple[str, ...], calendar: Calendar | None) -> "GroupedDays":
        groups = groups_of(grouping, calendar.weekend if calendar else USUAL_WEEKEND)
        return cls(len(groups) == 1, None, groups, calendar)

    @property
    def form(self) -> Grouping | tuple[str, ...]:
        named = (name for name in GROUPINGS if self.of(name, self.calendar) == self)
        return next(named, tuple(map(days_text, self.groups)))

    @property
    def label(self) -> str:
        grouping = form if isinstance(form := self.form, str) else " / ".join(form)
        return f"Trading day, {grouping}" + (
            f", calendar {self.calendar.name}" if self.calendar else ""
        )

    @property
    def names(self) -> tuple[str, ...]:
        return _group_names(self.groups)

    @property
    def contrasts(self) -> Array:
        members = np.array([[day in group for group in self.groups] for day in range(7)], float)
        reference = 1 - members.sum(axis=1)
        return np.asarray(members - np.outer(reference / reference.sum(), members.sum(axis=0)))

    def columns(self, start: Period, length: int) -> Array:
        if self.calendar is None:
            return super().columns(start, length)
        # What the mean cancels must be zero, so that it is seen to have no information.
        return np.round(day_counts(self.calendar, start, length).corrected @ self.contrasts, 12)


@cache
def _group_names(groups: tuple[Days, ...]) -> tuple[str, ...]:
    return tuple(map(days_in_words, groups))


def _lengths(start: Period, length: int) -> tuple[Array, Array]:
    """Each period's days, and the mean of its month or quarter over four years."""
    both = _days_and_means(start.frequency, start, length)
    return both[:, 0], both[:, 1]


@cut_from_longer
def _days_and_means(frequency: int, start: Period, length: int) -> Array:
    cycle = np.diff(boundaries(Period(2001, start.season, frequency), 4 * frequency))
    usual = np.resize(cycle.reshape(4, -1).mean(axis=0), length)
    return np.column_stack([np.diff(boundaries(start, length)), usual])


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
    days = _stated_days(settings)
    if days.stock_day is not None or settings.month_length not in ("auto", "proportional"):
        return (days,)
    # Output that follows the working days seldom grows in full proportion to them.
    by_calendar = settings.resolved_calendar is not None and settings.month_length == "auto"
    # Under other powers X-13 estimates the leap year, unless it is testing for trading days.
    as_x13 = settings.power_effects == "kept" and settings.trading_day != "auto"
    estimated = power == NONE or by_calendar or (power != LOG and as_x13)
    return days, LeapYear() if estimated else LeapYearFactors()


def _stated_days(settings: ModelSettings) -> TradingDay:
    form, calendar = settings.trading_day, settings.resolved_calendar
    if form == "stock" or form == "stock-one-coefficient":
        return TradingDay(form != "stock", settings.stock_day)
    if form == "auto" or isinstance(form, bool):
        return grouped_days("td7", calendar)
    return grouped_days("td2" if form == "one-coefficient" else form, calendar)


def grouped_days(grouping: Grouping | tuple[str, ...], calendar: Calendar | None) -> TradingDay:
    """Without a calendar, "td2" and "td7" are X-13's own regressors."""
    if calendar is None and grouping in ("td2", "td7"):
        return TradingDay(single=grouping == "td2")
    return GroupedDays.of(grouping, calendar)


def groupings(calendar: Calendar) -> dict[str, TradingDay]:
    """The groupings that "auto" tries. Under a weekend of one day, two are the same."""
    terms = dict.fromkeys(GroupedDays.of(name, calendar) for name in GROUPINGS)
    return {str(term.form): term for term in terms}


def month_length_terms(settings: ModelSettings) -> tuple[Term, ...]:
    terms: dict[str, tuple[Term, ...]] = {"leap-year": (LeapYear(),), "length": (MonthLength(),)}
    return terms.get(settings.month_length, ())
