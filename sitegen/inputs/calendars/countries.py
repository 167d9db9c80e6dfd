"""A country's or a region's public holidays, as the `holidays` package gives them today."""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from difflib import get_close_matches
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

from sitegen.core.config.calendars import DayOff, FormerWeekend, HolidaySet, ListedDays
from sitegen.core.config.day_groups import SHORT_DAYS
from sitegen.core.errors import InputError
from sitegen.inputs.calendars.rule_finding import described
from sitegen.inputs.validation import shown

if TYPE_CHECKING:
    from holidays import HolidayBase

_YEARS = range(1900, 2076)
# No law is known this far ahead, so a yearly feast that stops later has run out of its table.
_FAR_AHEAD = 2030
# The package's table of Hindu feasts, outside which it leaves them out without a word.
_HINDU_YEARS = (2001, 2035)
_REMARKS = re.compile(r" \((estimated|substituted from [^)]*)\)|, estimated(?=\))")


@cache
def country_holidays(code: str) -> HolidaySet:
    """For a code such as "FR" or "CH-ZH". Raises InputError for one that the package lacks."""
    known, years = _populated(code)
    by_name: dict[str, set[date]] = defaultdict(set)
    for day in (day for day in known if day.year in years):
        for name in known.get_list(day):
            by_name[_REMARKS.sub("", name)].add(day)
    found = [each for name in sorted(by_name) for each in described(name, by_name[name], years)]
    listed = [each for each in found if isinstance(each, ListedDays)]
    covered = _covered(listed, years)
    if worked := sorted(day for day in known.weekend_workdays if day.year in years):
        dates = " ".join(map(str, worked))
        listed.append(ListedDays(name="Worked in lieu", dates=dates, worked=True))
    return HolidaySet(
        name=code,
        days=tuple(each for each in found if isinstance(each, DayOff)),
        listed=tuple(listed),
        weekend=_weekend(known, years[-1], 12),
        former_weekends=tuple(_former_weekends(known, years)),
        years=covered,
    )


def _populated(code: str) -> tuple["HolidayBase", range]:
    """The package's holidays, and the years of which it does not warn."""
    import holidays

    country, dash, region = code.partition("-")
    if country not in _countries():
        raise UnknownPlace(code)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        if dash:
            _require_region(country, region, holidays.country_holidays(country))
        known = holidays.country_holidays(country, region or None, language="en_US")
        years = []
        for year in range(max(known.start_year, _YEARS[0]), min(known.end_year, _YEARS[-1]) + 1):
            caught.clear()
            known.get(date(year, 1, 1))  # Asking for a day fills its year.
            years += [year] * all(each.category is not UserWarning for each in caught)
    if not years:
        raise InputError(f"the holidays package has no year of {code}; list its days with add")
    known.expand = False
    return known, range(years[0], years[-1] + 1)


class UnknownPlace(InputError):
    """A name that is no country of the package."""

    def advice(self, own: Sequence[str]) -> str:
        name = str(self)
        spellings = {k.lower(): code for code, names in _countries().items() for k in names}
        spellings = {k: names[1] for k, code in spellings.items() if (names := _countries()[code])}
        country, dash, region = name.replace("_", "-").partition("-")
        near = _nearest(name, {each.lower(): each for each in own} | spellings, 0.75)
        near = near or [code + dash + region.upper() for code in _nearest(country, spellings, 0.5)]
        ask = f"did you mean {' or '.join(near)}? Write" if near else "write"
        return (
            f"there is no calendar {shown(name)}; {ask} a country's code such as FR, a region such "
            "as CH-ZH, or the name of a [calendars.*] table"
        )


@cache
def _countries() -> dict[str, tuple[str, ...]]:
    """By each of its codes, a country's name and then its codes, the usual one first."""
    from holidays.registry import COUNTRIES

    return {code: names for names in COUNTRIES.values() for code in names[1:]}


def _nearest(word: str, spellings: Mapping[str, str], cutoff: float) -> list[str]:
    if word.lower() in spellings:
        return [spellings[word.lower()]]
    close = get_close_matches(word.lower(), spellings, 3, cutoff)
    return list(dict.fromkeys(spellings[each] for each in close))


def _require_region(country: str, region: str, known: "HolidayBase") -> None:
    if region in known.subdivisions:
        return
    spellings = {**known.subdivisions_aliases, **{code: code for code in known.subdivisions}}
    near = _nearest(region, {k.lower(): f"{country}-{v}" for k, v in spellings.items()}, 0.5)
    advice = f"did you mean {' or '.join(near)}? " * bool(near)
    listed = ", ".join(known.subdivisions) or f"none, so write {country}"
    raise InputError(f"{country} has no region {shown(region)}; {advice}Its regions are {listed}")


def _covered(listed: list[ListedDays], years: range) -> tuple[int, int]:
    """The years within which no feast's table has run out."""
    low, high = years[0], years[-1]
    for held in ({day.year for day in each.days} for each in listed):
        first, last = min(held), max(held)
        if last >= _FAR_AHEAD and len(held) == last - first + 1 and len(held) > 10:
            high = min(high, last)
            low = max(low, first) if (first, last) == _HINDU_YEARS else low
    return low, high


def _weekend(known: "HolidayBase", year: int, month: int) -> tuple[str, ...]:
    week = (date(year, month, day) for day in range(12, 19))
    days = sorted(day.weekday() for day in week if known.is_weekend(day))
    return tuple(SHORT_DAYS[day] for day in days) or ("sun",)


def _former_weekends(known: "HolidayBase", years: range) -> Iterator[FormerWeekend]:
    """A month has the weekend of its middle."""
    for (year, old), (_, new) in pairwise((year, _weekend(known, year, 1)) for year in years):
        if old != new:
            months = (date(year + k // 12, k % 12 + 1, 1) for k in range(1, 13))
            until = next(day for day in months if _weekend(known, day.year, day.month) != old)
            yield FormerWeekend(until=until, weekend=old)
