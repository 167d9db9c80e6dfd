"""Periods that are not written in one cell: year and month apart, serial days, or none at all."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY, Period
from sitegen.inputs.formats.grid import GridRow
from sitegen.inputs.formats.rows import Rows, cells_at, with_column
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.cells import combined, distinct
from sitegen.inputs.parsing.dates import (
    is_date,
    is_other_period,
    is_timestamp,
    readings,
    roman_number,
    season_named,
    year_named,
)
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.numbers import is_missing, is_number
from sitegen.inputs.parsing.periods import ONLY_MONTHS
from sitegen.inputs.refusals import OtherFrequency
from sitegen.inputs.validation import shown

HEAD = 60
_COUNT = re.compile(r"(0?[1-9]|1[0-2])(?:\.0)?")
_DAY_ZERO = {1900: datetime.date(1899, 12, 30), 1904: datetime.date(1904, 1, 1)}


def sample(rows: Rows) -> list[GridRow]:
    """Runs of rows from all over a table. Single rows at a fixed step could all be Januaries."""
    if len(rows) <= 1500:
        return list(rows)
    return [row for at in range(0, len(rows), len(rows) // 24) for row in rows[at : at + HEAD]]


def season_names(cells: Sequence[str], heading: str = "") -> dict[str, str]:
    """The cells that name a month or a quarter, under one convention for all of them."""
    texts = distinct(cells)
    romans = {cell: number for cell in texts if (number := roman_number(cell))}
    if len(romans) > 4:
        return {cell: f"M{number:02d}" for cell, number in romans.items()}
    if named := {cell: name for cell in texts if (name := season_named(cell))}:
        return named
    counts = {cell: int(match[1]) for cell in texts if (match := _COUNT.fullmatch(cell))}
    mark = "Q" if says(headings.QUARTER, heading) else "M" if says(headings.MONTH, heading) else ""
    return {cell: f"{mark}{number}" for cell, number in counts.items()}


def join(years: Sequence[str], seasons: Sequence[str], heading: str = "") -> Sequence[str]:
    """Join years and seasons into periods.

    A year applies until the next one, and may stand among the seasons.
    """
    names = season_names(seasons, heading)

    @cache
    def step(year: str, given: str, season: str) -> tuple[str, str]:
        if given and not (given == season and season in names):
            year = year_named(given) or _year_within(given) or (year if given == season else given)
        if season in names:
            return year, f"{year} {names[season]}".strip()
        if season and year.isdigit() and is_other_period(season) and not year_named(season):
            return year, whole if is_other_period(whole := f"{year} {season}") else year
        return year, season or given

    # Where no year is carried down, the order of the rows does not matter.
    if distinct(years).isdisjoint({"", *distinct(seasons)}):
        return combined(lambda given, season: step("", given, season)[1], years, seasons)
    periods, year = [], ""
    for given, season in zip(years, seasons, strict=True):
        year, period = step(year, given, season)
        periods.append(period)
    return periods


def _year_within(cell: str) -> str | None:
    word, _, rest = cell.partition(" ")
    if (year := year_named(rest)) and says(headings.YEAR, word):
        return year
    years = {stamp.year for stamp in readings(cell).values()}
    return str(min(years)) if len(years) == 1 and min(years) > 100 else None


def heading_of(rows: Rows, column: int, role: re.Pattern[str]) -> str:
    return next((row.at(column) for row in rows[:HEAD] if says(role, row.at(column))), "")


def check_calendar_heading(rows: Rows, column: int) -> None:
    """Reject a column headed as fiscal years, whose quarters may not be the calendar's."""
    for row in rows[:HEAD]:
        if says(headings.FISCAL, row.at(column)) and sum(map(bool, row.cells)) > 1:
            raise InputError(
                f"line {row.line}: the years under {shown(row.at(column))} may be fiscal years; "
                'write calendar periods, or if they are such, head the column "year"'
            )


def year_and_season(rows: Rows) -> tuple[int, int] | None:
    """The columns of years and of months or quarters. They may be one and the same."""
    some = sample(rows)
    columns = [
        [row.at(c) for row in some] for c in range(min(HEAD, max(len(r.cells) for r in some)))
    ]
    years = [c for c, cells in enumerate(columns) if _holds_years(cells)]
    titled = [c for c in years if heading_of(rows, c, headings.YEAR)]
    years = titled or [c for c in years if heading_of(rows, c, headings.TIME)] or years
    # Months before quarters, where a table has both.
    for c, cells in sorted(enumerate(columns), key=lambda pair: -_variety(pair[1])):
        if not (names := season_names(cells)) or 3 * sum(x in names for x in cells) < len(cells):
            continue
        has_heading = bool(heading_of(rows, c, headings.CALENDAR))
        near = sorted((y for y in years if y != c), key=lambda y: (abs(y - c), y))
        if min(names.values())[0].isdigit():
            if near and (has_heading or (near[0] == c - 1 and _counts_seasons(cells, names))):
                return near[0], c
            if not c and any(map(year_named, cells[:HEAD])) and _counts_seasons(cells, names):
                return c, c
        elif has_heading or len(set(names.values())) >= 3:
            if any(map(_year_within, cells[:HEAD])) and not titled and (not near or near[0] > c):
                return c, c
            if near:
                return near[0], c
    return None


def _variety(cells: list[str]) -> int:
    return len(set(season_names(cells).values()))


def _holds_years(cells: list[str]) -> bool:
    if not (years := [int(year) for cell in cells if (year := year_named(cell))]):
        return False
    others = sum(is_number(cell) and not year_named(cell) for cell in cells)
    found = sorted(set(years))
    is_run = len(cells) > 1000 or 2 * len(found) > found[-1] - found[0]
    return len(years) > 4 * others and is_run and len(found) <= len(cells) // 2


def _counts_seasons(cells: list[str], names: dict[str, str]) -> bool:
    counts = [int(names[cell]) for cell in cells if cell in names]
    top = max(counts)
    steps = Counter((b - a) % top for a, b in pairwise(counts))
    return top in (4, 12) and max(steps[1], steps[top - 1]) >= max(top, 0.8 * len(counts))


def check_one_day(rows: Rows, year: int, season: int) -> None:
    """Reject daily or weekly data, where a third column gives several days in one month."""
    for c in (c for c in (min(year, season) - 1, max(year, season) + 1) if c >= 0):
        days: dict[tuple[str, str], str] = {}
        for row in sample(rows) if heading_of(rows, c, headings.DAY) else ():
            if days.setdefault((row.at(year), row.at(season)), row.at(c)) != row.at(c):
                raise OtherFrequency(
                    f"line {row.line}: a month has several days, as in daily or weekly data; "
                    f"{ONLY_MONTHS}, so give one value a period"
                )


def with_joined(rows: Rows, year: int, season: int) -> Rows:
    """The rows with the whole period in the season's column, and no year in the year's."""
    check_calendar_heading(rows, year)
    heading = heading_of(rows, season, headings.CALENDAR)
    years, seasons = cells_at(rows, year), cells_at(rows, season)
    periods = join(years, seasons, heading)
    blanks = set(filter(year_named, distinct(years)))
    if "" in distinct(seasons):
        triples = zip(periods, seasons, years, strict=True)
        periods = [p if own or given in blanks or is_date(p) else "" for p, own, given in triples]
    rows = with_column(rows, year, combined(lambda given: "" if given in blanks else given, years))
    return with_column(rows, season, periods)


def with_serial_days(rows: Rows, system: int, at_ends: bool) -> Rows | None:
    """A spreadsheet's day numbers as dates, if all start or end a month, or else share a day."""
    titled = (c for row in rows[:HEAD] for c, x in enumerate(row.cells) if says(headings.TIME, x))
    column = next(titled, 0)
    days = {}
    for cell in distinct(cells_at(rows, column)):
        if re.fullmatch(r"[0-9]{3,5}(\.0+)?", cell):
            day = _DAY_ZERO[system] + datetime.timedelta(float(cell))
            if at_ends and day.day != 1 and (day + datetime.timedelta(1)).day != 1:
                return None
            days[cell] = day
    is_clear = len(days) >= 4 if at_ends else _share_a_day(set(days.values()))
    return _swapped(rows, column, {x: str(day) for x, day in days.items()}) if is_clear else None


def _share_a_day(days: set[datetime.date]) -> bool:
    return len(days) >= MONTHLY and len({day.day for day in days}) == 1


def with_octobers(rows: Rows, column: int) -> Rows:
    """Restore October in year.month dates, where a spreadsheet writes 1995.10 as 1995.1."""
    cells = distinct(cells_at(rows, column))
    if not any(re.fullmatch(r"\d{4}[.,](09|11)", cell) for cell in cells):
        return rows
    return _swapped(rows, column, {c: f"{c}0" for c in cells if re.fullmatch(r"\d{4}[.,]1", c)})


def without_timestamps(rows: Rows, column: int) -> Rows:
    """Blank the time of a download that stands, with no value, above or below plain periods."""
    stamped = [row for row in (*rows[:HEAD], *rows[HEAD:][-HEAD:]) if is_timestamp(row.at(column))]
    if not 0 < len(stamped) < 4 or any(is_number(x) for row in stamped for x in row.cells):
        return rows
    blanked = _swapped(rows, column, {row.at(column): "" for row in stamped})
    return [row for row in blanked if any(row.cells)] or rows


def _swapped(rows: Rows, at: int, swaps: dict[str, str]) -> Rows:
    return [
        GridRow(row.line, [*row.cells[:at], swaps[row.at(at)], *row.cells[at + 1 :]])
        if row.at(at) in swaps
        else row
        for row in rows
    ]


def with_counted_periods(rows: Rows, start: str, below: int) -> Rows:
    """A new last column of periods, one a line, from the first line that holds only values."""
    width = max(len(row.cells) for row in rows)
    # The first of several columns may hold the names of the rows.
    cells = {row.line: row.cells[width > 1 :] for row in rows if row.line > below}
    valued = [n for n, own in cells.items() if all(is_number(x) or is_missing(x) for x in own)]
    numbered = [n for n in valued if any(map(is_number, cells[n]))] or [0]
    # Only a mark such as NA is a gap at the start, since x is also R's heading.
    gaps = [n for n in valued if any(cell not in ("", "x", "X") for cell in cells[n])]
    lines, first = range(min(gaps, default=0), numbered[-1] + 1), Period.parse(start)

    def period(line: int) -> str:
        return str(first + (line - lines.start)) if line in lines else ""

    return [GridRow(row.line, [*map(row.at, range(width)), period(row.line)]) for row in rows]
