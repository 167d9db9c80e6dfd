"""Parse a cell into every date that it could mean.

The choice among these readings is made later, for a whole column.
"""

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

# Finnish, Polish, Czech, Romanian, Turkish and Hungarian: whole names, as their starts clash.
_WHOLE_NAMES = (
    "tammikuu styczen leden ianuarie ocak",
    "helmikuu luty unor februarie subat",
    "maaliskuu marzec brezen martie marcius",
    "huhtikuu kwiecien duben aprilie nisan aprilis",
    "toukokuu kveten mayis mayıs majus",
    "kesakuu czerwiec cerven iunie haziran junius",
    "heinakuu lipiec cervenec iulie temmuz julius",
    "elokuu sierpien srpen agustos augusztus",
    "syyskuu wrzesien zari septembrie eylul setiembre szeptember",
    "lokakuu pazdziernik rijen octombrie ekim",
    "marraskuu listopad noiembrie kasim kasım",
    "joulukuu grudzien prosinec decembrie aralik aralık",
)
# Russian and Greek, as `fold` leaves them.
_OTHER_SCRIPTS = (
    "январь февраль март апрель маи июнь июль август сентябрь октябрь ноябрь декабрь",
    "ιανουαριος φεβρουαριος μαρτιος απριλιος μαιος ιουνιος ιουλιος αυγουστος σεπτεμβριος "
    "οκτωβριος νοεμβριος δεκεμβριος",
)

_CLOCK = re.compile(
    r"(?:t| |(?<=[a-z]{3}\d{4}):)(\d\d?):(\d\d)(?::\d\d(?:[.,]\d+)?)? ?([ap]m)?"
    r" ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$"
)
_TIMESTAMP = re.compile(r"(?:(?:19|20)\d\d|\d[./]\d\d\b).*(?<!\d)[012]?\d:[0-5]\d")
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_QUARTER_WORD = r"(?:q|t|k|kw|kv|qtr|qu|trim|quart[a-z]+|trimestre|k[vw]arta+l|四半期|분기)\.?"
_QUARTER = re.compile(
    rf"{_QUARTER_WORD}[ -]?0?([1-4]|i{{1,3}}|iv)"
    rf"|第?([1-4]|i{{1,3}}|iv)(?:st|nd|rd|th|er|e|eme|o|°|\.|\.o|:a|:e)?[ -]?{_QUARTER_WORD}"
    r"|(i{1,3}|iv)\.?"
)
_MONTH_CODE = re.compile(r"(?:m|mm|monat|month|mes) ?(\d\d?)|(\d\d?) ?(?:月|월)")
_MONTH_SPAN = re.compile(r"([a-z]+\.?|\d\d?月?) ?(?:-|to|~|〜) ?([a-z]+\.?|\d\d?[月.])期?")
_YEAR_FIRST = re.compile(r"(\d{4}|\d\d(?=[-/ ]?[qt]))(?:年|년)?[-/.:,_ ]*(.+)")
_YEAR_LAST = re.compile(r"(.+?)(?: de| of)?[-/.:,_' ]*(\d{4}|\d\d)")
_YEAR_MONTH = re.compile(r"(\d{4})(?:[-/_: ]|\. )(\d\d?)")
# A mark of a provisional or revised period, or the period's code in brackets.
_FLAG = re.compile(
    r"(?: ?[(\[][a-z0-9 .]{1,12}[)\]])+$| ?[*¹²³†]+$"
    r"|(?<=\d) ?[pr]$| [pr]$| [a-z1-9]\)$"
    r"| ?[pr]\d?/$| /[pr]\d?$|(?<=\d{4}) e$"
)
_WHOLE_YEAR = (
    r"annual|annuel|anual|year|yr|jahr|annee|ano|anno|jaar|totale?|totaal|sum|summe|average|avg"
    r"|ave|mean|media|moyenne|insgesamt|gesamt|jahres[a-z]+|ytd|cy|fy|年|年度|年平均"
)
_LONGER = rf"(?:(?:{_WHOLE_YEAR})\.? ?){{1,2}}|m13|q0?5|(?:[sh]|half|hj|b) ?0?[1-3]|a0?1?|jj00"
_ANY_YEAR = r"(?:1[6-9]|2[01])\d\d"
_LONGER_PERIOD = re.compile(
    rf"{_ANY_YEAR}(?:13|000000|[-/]{_ANY_YEAR}|[-/_: ]*(?:{_LONGER}))?"
    rf"|(?:{_LONGER})(?:[-/_: ]*{_ANY_YEAR})?"
)
_DAILY = re.compile(rf"{_ANY_YEAR}[- ]?[wu]\d\d?|{_ANY_YEAR}m\d\dd\d\d")
_YEAR = re.compile(rf"({_ANY_YEAR})(?:[.,]0|\.|年|년)?")
_SPLIT_YEAR = re.compile(rf"({_ANY_YEAR})[-/](?:\d\d)?(\d\d)\b|(?:q[1-4] )?fy ?\d\d")
_MONTH_YEAR = re.compile(r"(\d\d?)[-/ ](\d{4})")
_THREE = re.compile(r"(\d{4}|\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?")
_NAMED = re.compile(r"([-\d/.,'’_ ]*)([a-zа-яα-ω]{3,11})([-\d/.,'’_ ]*)")
_NUMBER = re.compile(r"(\d+)(?:[.,](\d+))?")


class DateReading(NamedTuple):
    """One possible meaning of a date cell.

    A year below 100 lacks its century, and day 0 means no day. A quarter has its first month.
    """

    year: int
    month: int
    day: int = 0
    is_quarter: bool = False


Readings = dict[str, DateReading]


def _month_starts() -> dict[str, int]:
    """Map each unambiguous prefix of a month's name, from three letters on, to the month."""
    months: dict[str, set[int]] = {}
    for month, names in enumerate(_MONTH_NAMES, 1):
        for name in (*names.split(), *(year.split()[month - 1] for year in _OTHER_SCRIPTS)):
            for length in range(3, len(name) + 1):
                months.setdefault(name[:length], set()).add(month)
    return {start: min(found) for start, found in months.items() if len(found) == 1}


_MONTHS = _month_starts() | {
    name: month for month, names in enumerate(_WHOLE_NAMES, 1) for name in names.split()
}


def fold(text: str) -> str:
    """Lower case, with no accents and one kind of space and dash."""
    if not text.isascii():
        parts = unicodedata.normalize("NFKD", re.sub("[‐-―−]", "-", text))
        text = unicodedata.normalize(
            "NFC", "".join(c for c in parts if not unicodedata.combining(c))
        )
    return " ".join(text.lower().split())


def unflagged(cell: str) -> str:
    return _FLAG.sub("", fold(cell.rstrip("¹²³")).removeprefix("'"))


@lru_cache(maxsize=4096)
def season_named(cell: str) -> str | None:
    """A month or a quarter that has no year, as M01 or Q1."""
    text = unflagged(cell) if len(cell) < 30 else ""
    if month := _month_number(text):
        return f"M{month:02d}"
    if match := _QUARTER.fullmatch(text):
        number = match[1] or match[2] or match[3]
        return f"Q{number if number.isdigit() else _ROMAN.index(number) + 1}"
    if match := _MONTH_SPAN.fullmatch(text):
        first = _month_number(f"{match[1]}月" if match[1].isdigit() else match[1])
        if (
            first
            and first % 3 == 1
            and _month_number(re.sub(r"(?<=\d)\.", "月", match[2])) == first + 2
        ):
            return f"Q{first // 3 + 1}"
    return None


def _month_number(text: str) -> int | None:
    if match := _MONTH_CODE.fullmatch(text):
        return month if 1 <= (month := int(match[1] or match[2])) <= 12 else None
    return _MONTHS.get(text.rstrip("."))


def roman_number(cell: str) -> int | None:
    text = cell.lower().rstrip(".")
    return _ROMAN.index(text) + 1 if text in _ROMAN else None


@lru_cache(maxsize=4096)
def year_named(cell: str) -> str | None:
    match = _YEAR.fullmatch(unflagged(cell)) if 4 <= len(cell) < 20 else None
    return match[1] if match else None


@lru_cache(maxsize=4096)
def is_other_period(cell: str) -> bool:
    """Whether a cell is a year, a half-year, a week, or a total over a year."""
    text = unflagged(cell) if len(cell) < 48 else ""
    return bool(_LONGER_PERIOD.fullmatch(text) or _DAILY.fullmatch(text))


def is_split_year(cell: str) -> bool:
    """Whether a cell is a fiscal or a crop year, such as 2019/20 or FY2020."""
    match = _SPLIT_YEAR.match(fold(cell[:30]))
    return match is not None and (not match[1] or (int(match[1]) + 1) % 100 == int(match[2]))


def is_period(cell: str) -> bool:
    return bool(readings(cell)) or is_other_period(cell)


def is_date(cell: str) -> bool:
    return bool(readings(cell))


def is_timestamp(cell: str) -> bool:
    """Whether a cell has a year and a time of day, however they are written."""
    return ":" in cell and len(cell) < 60 and _TIMESTAMP.search(cell) is not None


def is_bare_number(cell: str) -> bool:
    """Whether a cell is just a number, like 199501, and so may be a value or a date."""
    return _NUMBER.fullmatch(cell) is not None


def is_shifted_midnight(cell: str, stamp: DateReading) -> bool:
    """Whether a UTC time on a month's last evening may be the next month in local time."""
    clock = _CLOCK.search(fold(cell)) if stamp.day >= 28 else None
    if clock is None or clock[4] not in ("z", "utc", "gmt", "+00", "+0000", "+00:00"):
        return False
    is_last = stamp.day == calendar.monthrange(stamp.year, stamp.month)[1]
    return is_last and int(clock[1]) > 12 and clock[2] in ("00", "30")


@lru_cache(maxsize=2**15)
def readings(cell: str) -> Readings:
    """The dates that `cell` can mean, by the convention under which it means them."""
    if not 3 < len(cell) < 48:
        return {}
    text = _CLOCK.sub("", unflagged(cell)).rstrip(", ")
    found = _numeric(text) or _month(text) or _day(text) or _with_season(text) or _named(text)
    return {way: stamp for way, stamp in found.items() if _exists(stamp)}


def _exists(stamp: DateReading) -> bool:
    if not (stamp.year < 100 or stamp.year in _YEARS) or not 1 <= stamp.month <= 12:
        return False
    year = stamp.year + 2000 * (stamp.year < 100)
    return stamp.day <= 28 or stamp.day <= calendar.monthrange(year, stamp.month)[1]


def _with_season(text: str) -> Readings:
    for pattern, year, season in ((_YEAR_FIRST, 1, 2), (_YEAR_LAST, 2, 1)):
        if (match := pattern.fullmatch(text)) and (name := season_named(match[season])):
            number, is_quarter = int(name[1:]), name[0] == "Q"
            # With a short year, T100 or M110 is more likely a code.
            if len(match[year]) == 4 or (is_quarter and re.search(r"q|\dt|t\d\W", text)):
                month = 3 * number - 2 if is_quarter else number
                return {PLAIN: DateReading(int(match[year]), month, 0, is_quarter)}
    return {}


def _month(text: str) -> Readings:
    if match := _YEAR_MONTH.fullmatch(text):
        return {PLAIN: DateReading(int(match[1]), int(match[2]))}
    if match := _MONTH_YEAR.fullmatch(text):
        return {PLAIN: DateReading(int(match[2]), int(match[1]))}
    return {}


def _day(text: str) -> Readings:
    text = re.sub("[年月]", "-", text[:-1]) if text.endswith("日") else text
    if (match := _THREE.fullmatch(text)) is None:
        return {}
    first, month, last = int(match[1]), int(match[3]), int(match[4])
    if len(match[1]) == 4:
        return {PLAIN: DateReading(first, month, last)}
    found = {"ymd": DateReading(first, month, last)} if len(match[1]) == 2 else {}
    if len(match[4]) > 1:
        found |= {"dmy": DateReading(last, month, first), "mdy": DateReading(last, first, month)}
    return found


def _named(text: str) -> Readings:
    match = _NAMED.fullmatch(re.sub(r"(?<=\d)(?:st|nd|rd|th|er)\b| de(?= )", "", text))
    if match is None or (month := _MONTHS.get(match[2])) is None:
        return {}
    before, after = re.findall(r"\d+", match[1]), re.findall(r"\d+", match[3])
    match before + after:
        case [year] if len(year) in (2, 4):
            return {PLAIN: DateReading(int(year), month)}
        case [year, day] if len(year) == 4 and len(day) <= 2:
            return {PLAIN: DateReading(int(year), month, int(day))}
        case [day, year] if len(day) <= 2 and (len(year) == 4 or (len(year) == 2 and not before)):
            return {PLAIN: DateReading(int(year), month, int(day))}
        case [first, last] if len(first) <= 2 and len(last) == 2:
            day_first = DateReading(int(last), month, int(first))
            return {"dmy": day_first, "ymd": DateReading(int(first), month, int(last))}
    return {}


def _numeric(text: str) -> Readings:
    if (match := _NUMBER.fullmatch(text)) is None:
        return {}
    whole, part = match[1], match[2] or ""
    if len(whole) <= 2 and len(part) == 4 and int(part) in _YEARS and "." in text:
        return {"month.year": DateReading(int(part), int(whole))}
    if len(whole) < 4 or int(whole[:4]) not in _YEARS:
        return {}
    if len(whole) == 4:
        return _fraction(int(whole), part)
    if len(whole) == 5 and not part and whole[4] in "1234":
        return {"compact": DateReading(int(whole[:4]), 3 * int(whole[4]) - 2, is_quarter=True)}
    if len(whole) in (6, 8) and not part:
        return {"compact": DateReading(int(whole[:4]), int(whole[4:6]), int(whole[6:] or 0))}
    return {}


def _fraction(year: int, digits: str) -> Readings:
    found = {}
    months = 12 * float(f"0.{digits}0")
    # Two decimals put a month's start within 0.04 of a month, or 0.08 if they were cut off.
    if abs(months - round(months)) < 0.09:
        found[DECIMAL_YEAR] = DateReading(year, round(months) + 1)
    if len(digits) in (1, 2):
        found["year.month"] = DateReading(year, int(digits))
    return found
