"""Every date that one cell could mean. The choice among them is made for a whole column."""

import calendar
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

# The reading of a cell that has only one, whatever the column's convention.
PLAIN = "plain"
DECIMAL_YEAR = "decimal years"
_YEARS = range(1600, 2200)

# English, German, French, Spanish, Italian, Portuguese, Dutch and Scandinavian, without accents.
_MONTH_NAMES = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt marts",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro desember",
)

_CLOCK = re.compile(
    r"(?:t| )(\d\d?):(\d\d)(?::\d\d(?:[.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$"
)
_QUARTER = r"(?:(?:q|t|k|kw|qtr|quarter) ?0?([1-4])|([1-4])(?:st|nd|rd|th|\.)? ?(?:q|t|quart\w+))"
_YEAR_QUARTER = re.compile(rf"(\d{{4}}|\d\d)[-/.:_ ]*{_QUARTER}")
_QUARTER_YEAR = re.compile(rf"{_QUARTER}[-/.:_' ]*(\d{{4}}|\d\d)")
_YEAR_MONTH = re.compile(r"(\d{4})(?:[-/_ ]?m|[-/_ ]|年)(\d\d?)月?")
_MONTH_YEAR = re.compile(r"(\d\d?)[-/ ](\d{4})")
_THREE = re.compile(r"(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?")
_NAMED = re.compile(r"([-\d/.,'’_ ]*)([a-z]{3,10})([-\d/.,'’_ ]*)")
_NUMBER = re.compile(r"(\d+)(?:[.,](\d+))?")


class Stamp(NamedTuple):
    """A year below 100 lacks its century, and day 0 is none. A quarter has its first month."""

    year: int
    month: int
    day: int = 0
    is_quarter: bool = False


Readings = dict[str, Stamp]


def _month_starts() -> dict[str, int]:
    """Every start of a name, from three letters on, that fits one month alone."""
    months: dict[str, set[int]] = {}
    for month, names in enumerate(_MONTH_NAMES, 1):
        for name in names.split():
            for length in range(3, len(name) + 1):
                months.setdefault(name[:length], set()).add(month)
    return {start: min(found) for start, found in months.items() if len(found) == 1}


_MONTHS = _month_starts()


def fold(text: str) -> str:
    """Lower case, with no accents and one kind of space and dash."""
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", re.sub("[‐-―−]", "-", text))
        text = "".join(c for c in parts if not unicodedata.combining(c))
    return " ".join(text.lower().split())


def month_named(text: str) -> int | None:
    return _MONTHS.get(fold(text).rstrip("."))


def is_date(cell: str) -> bool:
    return bool(readings(cell))


def is_bare_number(cell: str) -> bool:
    """Such a cell, like 199501, may as well be a value as a date."""
    return _NUMBER.fullmatch(cell) is not None


def is_shifted_midnight(cell: str, stamp: Stamp) -> bool:
    """A month's last evening in UTC, which east of Greenwich is the start of the next month."""
    clock = _CLOCK.search(fold(cell)) if stamp.day >= 28 else None
    if clock is None or clock[4] not in ("z", "utc", "gmt", "+00", "+0000", "+00:00"):
        return False
    is_last = stamp.day == calendar.monthrange(stamp.year, stamp.month)[1]
    return is_last and int(clock[1]) > 12 and clock[2] in ("00", "30")


@lru_cache(maxsize=8192)
def readings(cell: str) -> Readings:
    """The dates that `cell` can mean, by the convention under which it means them."""
    if not 3 < len(cell) < 48:
        return {}
    text = _CLOCK.sub("", fold(cell).removeprefix("'")).rstrip(", ")
    found = _numeric(text) or _quarter(text) or _month(text) or _day(text) or _named(text)
    return {way: stamp for way, stamp in found.items() if _exists(stamp)}


def _exists(stamp: Stamp) -> bool:
    if not (stamp.year < 100 or stamp.year in _YEARS) or not 1 <= stamp.month <= 12:
        return False
    year = stamp.year + 2000 * (stamp.year < 100)
    return stamp.day <= 28 or stamp.day <= calendar.monthrange(year, stamp.month)[1]


def _quarter_stamp(year: str, quarter: str) -> Stamp:
    return Stamp(int(year), 3 * int(quarter) - 2, is_quarter=True)


def _quarter(text: str) -> Readings:
    if match := _YEAR_QUARTER.fullmatch(text):
        return {PLAIN: _quarter_stamp(match[1], match[2] or match[3])}
    if match := _QUARTER_YEAR.fullmatch(text):
        return {PLAIN: _quarter_stamp(match[3], match[1] or match[2])}
    return {}


def _month(text: str) -> Readings:
    if match := _YEAR_MONTH.fullmatch(text):
        return {PLAIN: Stamp(int(match[1]), int(match[2]))}
    if match := _MONTH_YEAR.fullmatch(text):
        return {PLAIN: Stamp(int(match[2]), int(match[1]))}
    return {}


def _day(text: str) -> Readings:
    if (match := _THREE.fullmatch(text)) is None:
        return {}
    first, month, last = int(match[1]), int(match[3]), int(match[4])
    if len(match[1]) == 4:
        return {PLAIN: Stamp(first, month, last)}
    found = {"ymd": Stamp(first, month, last)} if len(match[1]) == 2 else {}
    if len(match[4]) > 1:
        found |= {"dmy": Stamp(last, month, first), "mdy": Stamp(last, first, month)}
    return found


def _named(text: str) -> Readings:
    match = _NAMED.fullmatch(re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b| de(?= )", "", text))
    if match is None or (month := _MONTHS.get(match[2])) is None:
        return {}
    before, after = re.findall(r"\d+", match[1]), re.findall(r"\d+", match[3])
    match before + after:
        case [year] if len(year) in (2, 4):
            return {PLAIN: Stamp(int(year), month)}
        case [year, day] if len(year) == 4 and len(day) <= 2:
            return {PLAIN: Stamp(int(year), month, int(day))}
        case [day, year] if len(day) <= 2 and (len(year) == 4 or (len(year) == 2 and not before)):
            return {PLAIN: Stamp(int(year), month, int(day))}
        case [first, last] if len(first) <= 2 and len(last) == 2:
            day_first = Stamp(int(last), month, int(first))
            return {"dmy": day_first, "ymd": Stamp(int(first), month, int(last))}
    return {}


def _numeric(text: str) -> Readings:
    if (match := _NUMBER.fullmatch(text)) is None:
        return {}
    whole, part = match[1], match[2] or ""
    if len(whole) <= 2 and len(part) == 4 and int(part) in _YEARS and "." in text:
        return {"month.year": Stamp(int(part), int(whole))}
    if len(whole) < 4 or int(whole[:4]) not in _YEARS:
        return {}
    if len(whole) == 4:
        return _fraction(int(whole), part)
    if len(whole) in (6, 8) and not part:
        return {"compact": Stamp(int(whole[:4]), int(whole[4:6]), int(whole[6:] or 0))}
    return {}


def _fraction(year: int, digits: str) -> Readings:
    found = {}
    months = 12 * float(f"0.{digits}0")
    # Two decimals put a month's start within 0.04 of a month, or 0.08 if they were cut off.
    if abs(months - round(months)) < 0.09:
        found[DECIMAL_YEAR] = Stamp(year, round(months) + 1)
    if len(digits) in (1, 2):
        found["year.month"] = Stamp(year, int(digits))
    return found
