"""Parse headings that join a prefix to a period, such as INDX041994, X1994.04 or valJan1994."""

import re
from collections.abc import Sequence
from itertools import pairwise

from sitegen.inputs.parsing.dates import season_named

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_PREFIX = r"(?P<prefix>[^\W\d].*?)[_. -]?(?<!\d)"
_SEASON = r"(?P<season>[mq]?\d\d?|[^\W\d_]{3,9})"
_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_PREFIX}{_YEAR}[_./-]?{_SEASON}",
        rf"{_PREFIX}{_YEAR}[_./-]?(?P<season>\d\d)[_./-]?[0-3]\d",
        rf"{_PREFIX}(?P<season>q?\d\d?)[_./-]?{_YEAR}",
    )
]
_WITH_YEAR = re.compile(rf"([^\W\d].*?)[_. -]?(?<!\d){_YEAR}")
_FEWEST = 4
_SHORT_YEAR = r"(?P<year>\d\d)"
_SHORT_FORMS = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_PREFIX}{_SHORT_YEAR}[_./-]?{_SEASON}",
        rf"{_PREFIX}(?P<season>q?\d\d?)[_./-]?{_SHORT_YEAR}",
        rf"(?P<prefix>[^\W\d].*?)[_. -]?(?P<season>[^\W\d_]{{3}})[_./-]?{_SHORT_YEAR}",
    )
]
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def prefixed_periods(cells: Sequence[str]) -> dict[int, tuple[str, str]]:
    """The prefix and the period of each such heading, by its column.

    Codes can look the same, so the periods must follow one another.
    """
    short = {c: cell for c, cell in enumerate(cells) if cell[:1].isalpha() and len(cell) < 80}
    if len(short) < _FEWEST:
        return {}
    parts = {c: found for c, cell in short.items() if (found := _parts(cell))}
    if not _is_run({(year, season) for _, year, season in parts.values()}):
        return _with_short_years(short)
    periods = {c: (prefix, f"{year}-{season}") for c, (prefix, year, season) in parts.items()}
    prefixes = {prefix for prefix, _ in periods.values()}
    years = {c: _WITH_YEAR.fullmatch(cell) for c, cell in short.items()}
    return {c: (m[1], m["year"]) for c, m in years.items() if m and m[1] in prefixes} | periods


def _with_short_years(cells: dict[int, str]) -> dict[int, tuple[str, str]]:
    """Read INDX0494 or INDX9404, where just one order gives more than a year without a break."""
    found = [periods for form in _SHORT_FORMS if (periods := _short_run(cells, form))]
    return found[0] if len(found) == 1 else {}


def _short_run(cells: dict[int, str], form: re.Pattern[str]) -> dict[int, tuple[str, str]]:
    periods, runs = {}, dict[str, list[tuple[int, str]]]()
    for c, cell in cells.items():
        if (match := form.fullmatch(cell)) and (season := _season(match["season"])):
            name = _MONTHS[int(season) - 1] if season.isdigit() else season
            periods[c] = match["prefix"], f"{name}-{match['year']}"
            runs.setdefault(match["prefix"], []).append((int(match["year"]), season))
    # Among the years V1901 to V2024, those that look like months would make a run.
    rest = (cell.rstrip("0123456789_. -") for c, cell in cells.items() if c not in periods)
    return periods if all(map(_is_unbroken, runs.values())) and not runs.keys() & rest else {}


def _is_unbroken(periods: list[tuple[int, str]]) -> bool:
    frequency = 12 if periods[0][1].isdigit() else 4
    ordinals = [year * frequency + int(season.removeprefix("Q")) for year, season in periods]
    steps = {(b - a) % (100 * frequency) for a, b in pairwise(ordinals)}
    return len(ordinals) > frequency and steps in ({1}, {100 * frequency - 1})


def _parts(cell: str) -> tuple[str, str, str] | None:
    """A heading's prefix, its year, and its season as 04 or Q2."""
    for form in _FORMS:
        if (match := form.fullmatch(cell)) and (season := _season(match["season"])):
            return match["prefix"], match["year"], season
    if match := _WITH_YEAR.fullmatch(cell):
        for at in range(max(len(match[1]) - 9, 1), len(match[1]) - 2):
            if season := _season(match[1][at:]):
                return match[1][:at].rstrip("_. -"), match["year"], season
    return None


def _season(text: str) -> str:
    return (season_named(f"M{text}" if text.isdecimal() else text) or "").removeprefix("M")


def _is_run(periods: set[tuple[str, str]]) -> bool:
    months = {(int(year), int(season)) for year, season in periods if season.isdigit()}
    numbered = months or {(int(year), int(season[1:])) for year, season in periods}
    frequency = 12 if any(season > 4 for _, season in numbered) else 4
    ordinals = sorted(year * frequency + season for year, season in numbered)
    steps = [b - a for a, b in pairwise(ordinals)]
    return len(ordinals) >= _FEWEST and max(steps.count(1), steps.count(3)) >= 0.8 * len(steps)
