"""The rules that give a holiday its date in each year, and how users write them."""

import re
from calendar import monthrange
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from difflib import get_close_matches
from functools import cache
from typing import Literal

from dateutil.easter import EASTER_ORTHODOX, EASTER_WESTERN, easter

from sitegen.core.config.day_groups import SHORT_DAYS

DAY_HELP = (
    'a day such as "01-02" (month first), "easter-2", "orthodox-easter+1", "11-4th-thu", '
    '"05-last-mon" or "2022-09-19"'
)
# The days from Easter that stay within its year.
EASTER_OFFSETS = range(-80, 201)

_PLACES = ("1st", "2nd", "3rd", "4th", "last")
_FIXED = re.compile(r"(?:([0-9]{4})-)?([0-9]{2})-([0-9]{2})")
_EASTER = re.compile(r"(orthodox-)?easter([+-][0-9]{1,3})?")
_WEEKDAY = re.compile(
    rf"(0[1-9]|1[0-2])-({'|'.join(_PLACES)})-({'|'.join(SHORT_DAYS)})([+-][0-9])?"
)
_FEASTS = {
    "good-friday": "easter-2",
    "easter-monday": "easter+1",
    "ascension": "easter+39",
    "whit-monday": "easter+50",
    "corpus-christi": "easter+60",
    "christmas": "12-25",
    "new-year": "01-01",
}


@dataclass(frozen=True)
class FixedDay:
    """The same day of a month: in every year, or in one `year` only."""

    month: int
    day: int
    year: int | None = None

    def in_year(self, year: int) -> date | None:
        exists = self.year in (None, year) and self.day <= monthrange(year, self.month)[1]
        return date(year, self.month, self.day) if exists else None

    def __str__(self) -> str:
        return f"{f'{self.year:04d}-' if self.year else ''}{self.month:02d}-{self.day:02d}"


@dataclass(frozen=True)
class EasterDay:
    """A day that is counted from Easter Sunday."""

    offset: int
    orthodox: bool = False

    def in_year(self, year: int) -> date:
        return easter_sunday(year, self.orthodox) + timedelta(self.offset)

    def __str__(self) -> str:
        return f"{'orthodox-' * self.orthodox}easter{_signed(self.offset)}"


@dataclass(frozen=True)
class NthWeekday:
    """A weekday of a month, or a day counted from it. `place` is 0 for the first, 4 the last."""

    month: int
    place: int
    weekday: int
    offset: int = 0

    def in_year(self, year: int) -> date:
        opening, length = monthrange(year, self.month)
        days = range(1 + (self.weekday - opening) % 7, length + 1, 7)
        return date(year, self.month, days[min(self.place, len(days) - 1)]) + timedelta(self.offset)

    def __str__(self) -> str:
        day = f"{self.month:02d}-{_PLACES[self.place]}-{SHORT_DAYS[self.weekday]}"
        return day + _signed(self.offset)


DayRule = FixedDay | EasterDay | NthWeekday


def _signed(offset: int) -> str:
    return f"{offset:+d}" if offset else ""


@cache
def easter_sunday(year: int, orthodox: bool) -> date:
    method: Literal[2, 3] = EASTER_ORTHODOX if orthodox else EASTER_WESTERN
    return easter(year, method)


@cache
def parse_rule(text: str) -> DayRule:
    """Raises ValueError, with the nearest day that can be read if there is one."""
    word = text.lower().replace(" ", "")
    with suppress(ValueError):
        return _parsed(word)
    raise ValueError(
        "there is no such day" + "".join(f'; did you mean "{w}"?' for w in _near(word))
    )


def _parsed(word: str) -> DayRule:
    if match := _FIXED.fullmatch(word):
        day = date(int(match[1] or 2000), int(match[2]), int(match[3]))
        return FixedDay(day.month, day.day, day.year if match[1] else None)
    if (match := _EASTER.fullmatch(word)) and int(match[2] or 0) in EASTER_OFFSETS:
        return EasterDay(int(match[2] or 0), bool(match[1]))
    if match := _WEEKDAY.fullmatch(word):
        place, weekday = _PLACES.index(match[2]), SHORT_DAYS.index(match[3])
        return NthWeekday(int(match[1]), place, weekday, int(match[4] or 0))
    raise ValueError(word)


def _near(word: str) -> list[str]:
    if match := re.fullmatch(r"([0-9]{4}[-/.])?([0-9]{1,2})[-/.]([0-9]{1,2})\.?", word):
        year, first, second = (match[1] or "")[:4], int(match[2]), int(match[3])
        month, day = (second, first) if first > 12 else (first, second)
        if not 1 <= month <= 12:
            return []
        last = monthrange(int(year or 2000), month)[1]
        return [str(FixedDay(month, max(min(day, last), 1), int(year) if year else None))]
    offset = re.search(r"[+-][0-9]{1,2}$|$", word)
    assert offset is not None
    known = {name: name + offset[0] for name in ("easter", "orthodox-easter")} | _FEASTS
    for month in range(1, 13):
        rules = (NthWeekday(month, place, day) for place in range(5) for day in range(7))
        known |= {str(rule): str(rule) for rule in rules}
    return [known[name] for name in get_close_matches(word[: offset.start()], known, 1)]
