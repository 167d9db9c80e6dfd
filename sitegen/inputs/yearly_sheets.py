"""Join a workbook's sheets, or a zip's files, that each hold one year of the same series.

Only pieces too short to adjust are joined. Longer ones may be meant apart, as under two base years.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from sitegen.core.period import FEWEST_YEARS, QUARTERLY, Period
from sitegen.core.series import Series
from sitegen.inputs import limits
from sitegen.inputs.formats.grid import Grid, GridRow
from sitegen.inputs.ids import slug
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.dates import PLAIN, fold, is_date, readings, roman_number, season_named
from sitegen.inputs.parsing.numbers import is_number
from sitegen.inputs.tables.raw_table import some
from sitegen.inputs.tables.split_periods import heading_of, season_names
from sitegen.inputs.tables.to_series import ParsedSeries, ParsedTable

# A table's zip member, sheet and subtitle.
Places = tuple[str, str, str]

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_EDITION = re.compile(
    r"\b(?:[pr]|prov\w*|prelim\w*|revised|final|definiti\w+|vorl\w*|endg\w*|ytd|current|cy|fy|year"
    r"|jahr|annee|ano|anno)\b|年度?|년"
    r"|^(?:sheet|tab|table|tabelle|feuille?|hoja|foglio|blad|planilha|ark) ?\d*$"
)
_FOOTNOTE = re.compile(r" ?(?:[(\[]\d(?:, ?\d)*[)\]]|[*¹²³†]+|(?<= )\d\))(?=$|,)")
_SCALE = re.compile(
    r"thousand|tausend|millier|\bmi[lo]l?i?[oa]\w*|billion|\b1[ ,.']?000\b|\d{4} ?= ?100"
)


def with_year(grid: Grid, place: str) -> Grid | None:
    """A year's sheet made readable alone, where its months lack their year or it has only one."""
    years = set(_YEAR.findall(place))
    if len(years) != 1 or len(grid.rows) > 5000:
        return None
    year = min(years)
    rows = [GridRow(row.line, [_dated(cell, year) for cell in row.cells]) for row in grid.rows]
    if heading := heading_of(rows, 0, headings.MONTH) or heading_of(rows, 0, headings.QUARTER):
        counts = season_names([row.at(0) for row in rows], heading)
        periods = {cell: f"{year} {name}" for cell, name in counts.items()}
        rows = [GridRow(line, [periods.get(own[0], own[0]), *own[1:]]) for line, own in rows]
    rows = _with_second_period(rows, year)
    return replace(grid, rows=rows) if rows != list(grid.rows) else None


def _with_second_period(rows: list[GridRow], year: str) -> list[GridRow]:
    """One period does not show which way a table runs, so the next gets an empty column."""
    for at, row in enumerate(rows):
        dated = [c for c, cell in enumerate(row.cells) if is_date(cell) and year in cell]
        if len(dated) == 1 and dated[0] and (stamp := readings(row.cells[dated[0]]).get(PLAIN)):
            below = (lower.at(dated[0]) for lower in rows[at + 1 :])
            if stamp.month == 1 and not any(is_date(x) and not is_number(x) for x in below):
                rows = _with_empty(rows, row, dated[0] + 1, f"{year}-{'Q' * stamp.is_quarter}2")
            break
    return rows


def _dated(cell: str, year: str) -> str:
    name = None if roman_number(cell) else season_named(cell)
    return f"{year} {name}" if name else cell


def _with_empty(rows: list[GridRow], head: GridRow, column: int, heading: str) -> list[GridRow]:
    return [
        GridRow(
            row.line,
            [*map(row.at, range(column)), heading if row is head else "", *row.cells[column:]],
        )
        for row in rows
    ]


def year_groups(tables: Sequence[tuple[Places, ParsedTable]]) -> list[list[int]]:
    """The tables, by their places in the list, in groups that are one table's years."""
    groups: dict[object, list[int]] = {}
    counts = Counter[tuple[str, str]]()
    for at, (places, table) in enumerate(tables):
        counts[places[:2]] += 1
        is_short = all(len(s) < FEWEST_YEARS * s.frequency for s in _series(table))
        rest = [_words(_without_year(place, table, short=True)) for place in places[:2]]
        scale = frozenset(_SCALE.findall(fold(" ".join(table.titles))))
        groups.setdefault((*rest, counts[places[:2]], scale) if is_short else at, []).append(at)
    found: list[list[int]] = []
    for group in groups.values():
        is_one = len(group) > 1 and _are_years([tables[at][1] for at in group])
        found += [group] if is_one else [[at] for at in group]
    return sorted(found)


def _series(table: ParsedTable) -> list[Series]:
    return [one.series for one in table.found]


def _words(place: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", _EDITION.sub("", fold(place).replace("_", " "))))


def _without_year(text: str, table: ParsedTable, short: bool = False) -> str:
    """The text less the years of the table's own data, in four digits or, if `short`, in two."""
    if not re.search(r"\d\d", text):
        return text
    years = {str(year) for s in _series(table)[:50] for year in (s.start.year, s.end.year)}
    years |= {year[2:] for year in years if short}
    rest = re.sub(rf"\(?(?<!\d)(?:{'|'.join(years)})(?!\d| ?=)\)?", "", text)
    return text if rest == text else " ".join(rest.replace(" ,", ",").split()).strip(" ,:_-")


def _pieces(tables: Sequence[ParsedTable]) -> list[list[ParsedSeries]]:
    """Each series' pieces, the latest first."""
    pieces: dict[tuple[str, int], list[ParsedSeries]] = {}
    for table in sorted(tables, key=_end, reverse=True):
        uses = Counter[str]()
        for one in table.found:
            name = _without_year(one.series.name, table)
            uses[key := slug(_FOOTNOTE.sub("", name))] += 1
            series = replace(one.series, name=name, title=_without_year(one.series.title, table))
            pieces.setdefault((key, uses[key]), []).append(replace(one, series=series))
    return list(pieces.values())


def _end(table: ParsedTable) -> float:
    return max(float(series.times[-1]) for series in _series(table))


def _are_years(tables: Sequence[ParsedTable]) -> bool:
    """Whether the tables end at different times, share series, and agree where they overlap."""
    pieces = _pieces(tables)
    is_shared = any(len(own) > 1 for own in pieces) and len(set(map(_end, tables))) == len(tables)
    return is_shared and all(_whole(own) is not None for own in pieces)


def _whole(pieces: list[ParsedSeries]) -> Series | None:
    parts = [one.series for one in pieces]
    if any(part.frequency == QUARTERLY for part in parts):
        parts = [_as_quarter(part) if len(part) == 1 else part for part in parts]
    start = min(part.start.ordinal for part in parts)
    length = max(part.end.ordinal for part in parts) + 1 - start
    if len({part.frequency for part in parts}) > 1 or length > limits.PERIODS:
        return None
    values = np.full(length, np.nan)
    for part in parts:
        own, seen = values[part.start.ordinal - start :][: len(part)], ~np.isnan(part.values)
        if ((own != part.values) & seen & ~np.isnan(own)).any():
            return None
        own[seen] = part.values[seen]
    return replace(parts[0], start=Period(0, 1, parts[0].frequency) + start, values=values)


def _as_quarter(part: Series) -> Series:
    """A lone date was read as a month, for want of a second."""
    quarter = Period(0, 1, QUARTERLY) + part.start.ordinal * QUARTERLY // part.frequency
    return replace(part, start=quarter)


def join_years(tables: Sequence[tuple[Places, ParsedTable]]) -> tuple[Places, ParsedTable]:
    """One group of `year_groups` as one table, under its places without their years."""
    parsed = [table for _, table in tables]
    (member, sheet, subtitle), latest = max(tables, key=lambda pair: _end(pair[1]))
    pieces = _pieces(parsed)
    found = [replace(own[0], series=whole) for own in pieces if (whole := _whole(own)) is not None]
    remarks = [*dict.fromkeys(text for table in parsed for text in table.remarks)]
    remarks += _remarks([sheet or member for (member, sheet, _), _ in tables], pieces)
    member, sheet = (_without_year(place, latest, short=True) for place in (member, sheet))
    places = member, sheet if _words(sheet) else "", _without_year(subtitle, latest)
    return places, replace(latest, found=found, remarks=remarks, faults=[])


def _remarks(names: list[str], pieces: list[list[ParsedSeries]]) -> Iterator[str]:
    yield f"{some(names)} hold the years of one table, and were joined"
    if partial := [own[0].series.name for own in pieces if len(own) < len(names)]:
        yield f"warning: some years lack {some(partial)}; a series needs one name in all of them"
