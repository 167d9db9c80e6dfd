"""The days of each period by kind, under a calendar, as JDemetra+ counts them.

A holiday moves from its weekday to the rest day. Its long-term mean moves back, so that the usual
number of holidays in a month stays in the seasonal.
"""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, lru_cache

import numpy as np
from dateutil.easter import EASTER_JULIAN, easter

from sitegen.core.arrays import Array
from sitegen.core.config.calendars import Calendar, HolidaySet, weekend_days
from sitegen.core.config.day_groups import Days, rest_day, working_week
from sitegen.core.config.day_rules import DayRule, EasterDay, FixedDay
from sitegen.core.errors import NotApplicable
from sitegen.core.period import MONTHLY, Period

_LUNAR_MONTH = 29.53059
_CYCLE = range(2001, 2029)  # Dates and weekdays repeat after 28 years.
_JULIAN_CYCLE, _JULIAN_LAG = range(1900, 1900 + 532), 13
_MEAN_LENGTHS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
# Years are counted in blocks, so that the many spans of one series share the work.
_BLOCK = 25


@dataclass(frozen=True, eq=False)
class DayCounts:
    """A row for each period, and a column for each day from Monday.

    `actual` has holidays moved to the rest day, `usual` is its long-term mean for the season, and
    `corrected` is what the regressors are made from.
    """

    actual: Array
    usual: Array
    corrected: Array


def day_counts(calendar: Calendar, start: Period, length: int) -> DayCounts:
    first, last = start.year, (start + (length - 1)).year
    if lacking := calendar.lacking(first, last):
        raise NotApplicable(f"calendar: {lacking}")
    blocks, months = range(first // _BLOCK, last // _BLOCK + 1), MONTHLY // start.frequency
    table = np.concatenate([_block(calendar, block) for block in blocks], axis=1)
    skipped = start.ordinal * months - blocks[0] * _BLOCK * MONTHLY
    own = table[:, skipped : skipped + length * months]
    return DayCounts(*own.reshape(3, length, months, 7).sum(axis=2))


def working_days(calendar: Calendar, start: Period, length: int) -> tuple[Array, Array]:
    """Each period's working days, and the long-term mean for its season."""
    counts, week = day_counts(calendar, start, length), list(working_week(calendar.weekend))
    return counts.actual[:, week].sum(axis=1), counts.usual[:, week].sum(axis=1)


@lru_cache(maxsize=64)
def _block(calendar: Calendar, block: int) -> Array:
    years, weekend = range(block * _BLOCK, (block + 1) * _BLOCK), calendar.weekend
    tables = [part.share * _counts(part, years, weekend) for part in calendar.parts]
    return np.asarray(np.sum(tables, axis=0))


def _counts(part: HolidaySet, years: range, weekend: Days) -> Array:
    """The three tables of DayCounts for each month, in the terms of a week with this weekend."""
    months = np.arange(f"{years.start}-01", f"{years.stop}-02", dtype="datetime64[M]")
    edges = months.astype("datetime64[D]")
    plain = np.diff((edges.astype(int)[:, None] + 9 - np.arange(7)) // 7, axis=0)
    moves, means = _moves(part, years), _mean_moves(part, years)
    even = np.tile(_MEAN_LENGTHS, len(years))[:, None] / 7 * np.ones(7)
    tables = np.zeros((3, len(plain), 7))
    weekends = [(date.max, part.weekend), *((w.until, w.weekend) for w in part.former_weekends)]
    for until, then in sorted(weekends, reverse=True):
        roles = _roles(weekend_days(then), weekend)
        moved, mean = (_moved(each, roles, weekend) for each in (moves, means))
        actual, rows = plain @ roles + moved, edges[:-1] < np.datetime64(until)
        found = actual, even @ roles + mean, actual - mean * part.mean_correction
        tables[:, rows] = np.array(found)[:, rows]
    return tables


def _roles(then: Days, now: Days) -> Array:
    """As which day each weekday counts, where the weekend differs from the one that groups them."""
    roles, work = np.zeros((7, 7)), working_week(now)
    for day in range(7):
        turned = (day + rest_day(now) - rest_day(then)) % 7
        if (day in then) != (turned in now):
            turned = rest_day(now) if day in then else work[-1]
        roles[day, turned] = 1
    return roles


def _moved(days: Array, roles: Array, weekend: Days) -> Array:
    """The change in the counts: days off go to the rest day, days worked to the last workday."""
    off, worked = days.reshape(2, -1, 7) @ roles
    change = -off - worked
    change[:, rest_day(weekend)] += off.sum(axis=1)
    change[:, working_week(weekend)[-1]] += worked.sum(axis=1)
    return np.asarray(change)


def _moves(part: HolidaySet, years: range) -> Array:
    """The days off, then the weekend days worked, by year, month and weekday."""
    table = np.zeros((2, len(years), MONTHLY, 7))
    for each in part.holidays(years):
        place = each.day.year - years.start, each.day.month - 1, each.day.weekday()
        table[int(each.weight < 0), *place] += abs(each.weight)
    return table


def _mean_moves(part: HolidaySet, years: range) -> Array:
    """The long-term mean of `_moves`, for the holidays that are in force in each year."""
    table = np.zeros((2, len(years), MONTHLY, 7))
    weights: dict[DayRule, Array] = {}
    for off in part.days:  # A rule that is stated twice counts once.
        own = weights.setdefault(off.rule, np.zeros(len(years)))
        places = [year - years.start for year, _ in off.in_force(years)]
        own[places] = np.maximum(own[places], off.weight)
    for rule, weight in weights.items():
        table[0] += weight[:, None, None] * _chances(rule)
    for worked, span, mean in _listed_means(part):
        table[int(worked), [year in span for year in years]] += mean
    return table


@lru_cache(maxsize=16)
def _listed_means(part: HolidaySet) -> list[tuple[bool, range, Array]]:
    """Each listed holiday's mean over its own years, without the days that are off anyway."""
    if not part.listed:
        return []
    known = range(min(min(each.days) for each in part.listed).year, part.years[1] + 1)
    ruled = part.model_copy(update={"listed": ()}).holidays(known)
    taken, means = {each.day: each.weight for each in ruled}, []
    for each in part.listed:
        days, mean = each.days, np.zeros((MONTHLY, 7))
        span = range(min(days).year, max(days).year + 1)
        for day in days:
            mean[day.month - 1, day.weekday()] += (1 - taken.get(day, 0)) / len(span)
            taken[day] = 1
        means.append((each.worked, span, mean))
    return means


@cache
def _chances(rule: DayRule) -> Array:
    """The chance that the day falls in each month on each weekday. A single date has none."""
    table = np.zeros((MONTHLY, 7))
    if isinstance(rule, EasterDay):
        for sunday, chance in _easters(rule.orthodox):
            table[(sunday + timedelta(rule.offset)).month - 1, (rule.offset - 1) % 7] += chance
    elif not (isinstance(rule, FixedDay) and rule.year):
        days = list(filter(None, map(rule.in_year, _CYCLE)))
        for day in days:
            table[day.month - 1, day.weekday()] += 1 / len(days)
    return table


@cache
def _easters(orthodox: bool) -> list[tuple[date, float]]:
    """The dates that Easter can have in a common year, with their chances.

    The western one is the Sunday after a full moon that is spread evenly over the lunar month
    from 21 March, and never later than 18 April.
    """
    if orthodox:
        julian = (easter(year, EASTER_JULIAN).replace(year=2001) for year in _JULIAN_CYCLE)
        return [(day + timedelta(_JULIAN_LAG), 1 / len(_JULIAN_CYCLE)) for day in julian]
    moons = np.append(np.ones(28), _LUNAR_MONTH - 28) / _LUNAR_MONTH
    chances = np.convolve(moons, np.ones(7) / 7).tolist()
    return [(date(2001, 3, 22) + timedelta(k), chance) for k, chance in enumerate(chances)]
