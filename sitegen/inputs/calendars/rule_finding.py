"""Find the rules behind a holiday's dates, since a long-term mean follows from the rule.

The dates themselves never change: what the rules miss is kept as single dates and skipped years.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from sitegen.core.config.calendars import DayOff, ListedDays
from sitegen.core.config.day_rules import (
    EASTER_OFFSETS,
    DayRule,
    EasterDay,
    FixedDay,
    NthWeekday,
    easter_sunday,
)

_FEWEST = 3
_EXPLAINED = 0.9
# A rule may miss two years. A day in lieu, for a holiday on a Sunday, can stay away for twelve.
_RULE_GAP, _LIST_GAP = 3, 12


def described(name: str, dates: set[date], years: range) -> list[DayOff | ListedDays]:
    """One holiday as rules, if they explain nearly all its dates, or else as lists of dates."""
    found: list[DayOff | ListedDays] = []
    left = set(dates)
    for rule, count in Counter(rule for day in sorted(dates) for rule in _rules(day)).most_common():
        if count < _FEWEST or len(left) < _FEWEST:
            break
        for run in _runs((day for day in left if rule.in_year(day.year) == day), _RULE_GAP):
            if len(run) >= max(_FEWEST, 0.8 * (run[-1].year - run[0].year + 1)):
                found.append(_ruled(name, rule, run, years))
                left -= set(run)
    if len(left) > (1 - _EXPLAINED) * len(dates) or len(found) > len(dates) / _FEWEST / 2 + 1:
        return list(_listed(name, dates))
    return [*found, *(DayOff(day=str(day), name=name) for day in sorted(left))]


def _rules(day: date) -> Iterator[DayRule]:
    yield FixedDay(day.month, day.day)
    for orthodox in (False, True):
        if (offset := (day - easter_sunday(day.year, orthodox)).days) in EASTER_OFFSETS:
            yield EasterDay(offset, orthodox)
    if (place := (day.day - 1) // 7) < 4:
        yield NthWeekday(day.month, place, day.weekday())
    if (day + timedelta(7)).month != day.month:
        yield NthWeekday(day.month, 4, day.weekday())


def _runs(dates: Iterable[date], gap: int) -> list[list[date]]:
    runs: list[list[date]] = []
    for day in sorted(dates):
        if not runs or day.year - runs[-1][-1].year > gap:
            runs.append([])
        runs[-1].append(day)
    return runs


def _ruled(name: str, rule: DayRule, run: list[date], years: range) -> DayOff:
    first, last = run[0].year, run[-1].year
    skipped = set(range(first, last)) - {day.year for day in run}
    limits = {"from": first if first > years[0] else None, "to": last if last < years[-1] else None}
    return DayOff.model_validate(
        {"day": str(rule), "name": name, "skipped": tuple(sorted(skipped)), **limits}
    )


def _listed(name: str, dates: set[date]) -> Iterator[DayOff | ListedDays]:
    for run in _runs(dates, _LIST_GAP):
        if len({day.year for day in run}) < _FEWEST:
            yield from (DayOff(day=str(day), name=name) for day in run)
        else:
            yield ListedDays(name=name, dates=" ".join(map(str, run)))
