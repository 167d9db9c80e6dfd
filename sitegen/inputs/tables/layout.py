"""Detect a grid's layout: where its periods are, and which way they run."""

from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np

from sitegen.core.errors import InputError
from sitegen.inputs.file_settings import FileSettings, how_to_state
from sitegen.inputs.formats.grid import Grid, GridRow
from sitegen.inputs.formats.rows import Rows, lines_of, taken, widths_of
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.dates import (
    is_bare_number,
    is_date,
    is_other_period,
    is_period,
    is_split_year,
    is_timestamp,
    year_named,
)
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.numbers import is_number
from sitegen.inputs.parsing.periods import ONLY_MONTHS, WRITE_PERIODS
from sitegen.inputs.refusals import NoTable, OtherFrequency
from sitegen.inputs.tables import split_periods
from sitegen.inputs.tables.heading_rows import period_axis, season_axis, year_axis
from sitegen.inputs.tables.implied_headings import with_season_headings
from sitegen.inputs.tables.periods_across import read_across, read_grid
from sitegen.inputs.tables.periods_down import read_down
from sitegen.inputs.tables.raw_table import RawTable, find_columns
from sitegen.inputs.tables.split_periods import HEAD, heading_of, sample, season_names
from sitegen.inputs.validation import shown


def lay_out(grid: Grid, stated: FileSettings) -> list[RawTable]:
    grid = replace(grid, rows=_within(grid.rows, stated))
    if stated.start or stated.period_column is not None:
        return _as_stated(grid, stated)
    dated = _date_columns(grid.rows)
    if stated.layout not in ("columns", "long"):
        if table := _crosstab(grid, dated, stated):
            return [table]
        if stated.layout == "grid" and (table := _headless_grid(grid, stated)):
            return [table]
        if stated.layout:
            raise NoTable(
                f'layout = "{stated.layout}", and no row of periods was found; '
                f"{WRITE_PERIODS}, or set header_row"
            )
    pair = split_periods.year_and_season(grid.rows)
    if pair and (not dated or pair[1] in dated or _spread(grid.rows, dated) < 2):
        split_periods.check_one_day(grid.rows, *pair)
        joined = replace(grid, rows=split_periods.with_joined(grid.rows, *pair))
        return read_down(joined, [pair[1]], stated)
    if _spread(grid.rows, dated, written=True) < 2 and (tables := _by_day_numbers(grid, stated)):
        return tables
    if not dated and not stated.layout and (table := _headless_grid(grid, stated)):
        return [table]
    if not dated:
        raise _no_periods(grid.rows)
    return [table for block in _side_by_side(grid, dated) for table in read_down(*block, stated)]


def _by_day_numbers(grid: Grid, stated: FileSettings) -> list[RawTable]:
    """Read day numbers in the workbook's date system. Pasted ones may fit only the usual system."""
    systems = (1904, 1900) if grid.is_1904 else (1900,)
    for at_ends, system in product((True, False), systems):
        if rows := split_periods.with_serial_days(grid.rows, system, at_ends):
            tables = read_down(replace(grid, rows=rows), _date_columns(rows), stated)
            remark = f"the periods were read as a spreadsheet's day numbers, counted from {system}"
            if grid.separator and split_periods.with_serial_days(grid.rows, 1904, at_ends):
                remark += "; if it counted from 1904, they are 49 months early, so export dates"
            tables[0].remarks.append(remark)
            return tables
    return []


def _within(rows: Rows, stated: FileSettings) -> Rows:
    """The rows from the stated `header_row` to the stated `last_row`."""
    lines = stated.header_lines
    if lines or stated.last_row:
        top, end = max(lines, default=0), stated.last_row or rows[-1].line
        own = np.asarray(lines_of(rows))
        rows = taken(rows, np.flatnonzero(np.isin(own, lines) | ((top < own) & (own <= end))))
    if len(rows) <= len(lines) or tuple(row.line for row in rows[: len(lines)]) != lines:
        raise InputError(
            "header_row or last_row names a line that is blank or leaves no table; count lines "
            "from 1, as an editor or a spreadsheet does"
        )
    return rows


def _as_stated(grid: Grid, stated: FileSettings) -> list[RawTable]:
    rows = grid.rows
    if stated.start:
        rows = split_periods.with_counted_periods(
            rows, stated.start, max(stated.header_lines, default=0)
        )
        return read_down(replace(grid, rows=rows), [len(rows[0].cells) - 1], stated)
    width = max(widths_of(rows))
    header = [row for row in rows[:HEAD] if not any(map(is_number, row.cells))] or rows[:1]
    columns = find_columns("period_column", stated.period_column, header, width)
    if len(columns) not in (1, 2):
        raise InputError("period_column: name one column, or two that hold the year and the month")
    rows = split_periods.with_joined(rows, *columns) if columns[1:] else rows
    return read_down(replace(grid, rows=rows), columns[-1:], stated)


def _spread(rows: Rows, dated: list[int], written: bool = False) -> int:
    """The most periods that one of the columns holds."""
    cells = ({row.at(c) for row in sample(rows)} for c in dated)
    counts = (
        sum(is_date(x) and not year_named(x) and not (written and is_bare_number(x)) for x in own)
        for own in cells
    )
    return max(counts, default=0)


def _crosstab(grid: Grid, dated: list[int], stated: FileSettings) -> RawTable | None:
    rows = grid.rows
    down = 0 if stated.layout else _spread(rows, dated)
    for at, row in enumerate(rows[: min(HEAD, len(rows) - 1)]):
        has_room = max(len(row.cells), len(rows[at + 1].cells)) > down
        axis = period_axis(rows, at) if has_room and stated.layout != "grid" else None
        if axis and len(set(axis.places.values())) > down:
            # In a row of observations, several dates have values beside them.
            is_observation = down and any(map(is_number, row.cells)) and axis.first in dated
            if not is_observation or all(map(is_bare_number, axis.places.values())):
                return read_across(grid, at, stated)
        stub = _stub(rows, at, bool(stated.layout)) if down < 3 else None
        if stub is not None and stated.layout != "across":
            return read_grid(grid, at, stub, stated)
    return None


def _headless_grid(grid: Grid, stated: FileSettings) -> RawTable | None:
    if (found := with_season_headings(grid.rows, bool(stated.layout))) is None:
        return None
    rows, at = found
    table = read_grid(replace(grid, rows=rows), at, rows[at].cells.index("Year"), stated)
    is_quarterly = "Q4" in rows[at].cells
    count, seasons = ("four", "quarters") if is_quarterly else ("twelve", "January to December")
    guess = f"there are no headings; the {count} values after each year were read as {seasons}"
    return table if stated.layout else replace(table, remarks=[guess])


def _stub(rows: Rows, at: int, is_stated: bool) -> int | None:
    """If this row heads a grid, the column that holds the rest of each period."""
    below = rows[at + 1 : at + HEAD]
    axis = season_axis(rows[at])
    if axis and len(set(axis.places.values())) >= (2 if is_stated else 4):
        after = range(max(axis.places) + 1, len(rows[at].cells))
        titled = [c for c in after if says(headings.YEAR, rows[at].at(c)) and not axis.first]
        stubs = {c: [row.at(c) for row in below] for c in titled or range(max(axis.first, 1))}
        if is_stated or not any(
            heading_of([rows[at]], c, headings.MONTH) for c in range(1, axis.first)
        ):
            return next((c for c, cells in stubs.items() if any(map(year_named, cells))), None)
    elif axis := year_axis(rows[at]):
        for c in range(axis.first):
            names = season_names([row.at(c) for row in below]).values()
            is_titled = is_stated or says(headings.CALENDAR, rows[at].at(c))
            if len(set(names)) >= 4 and (is_titled or not min(names).isdigit()):
                return c
    return None


def _date_columns(rows: Rows) -> list[int]:
    """The columns that hold dates.

    Numbers such as 199501 count as dates only in the first column or under a time heading.
    """
    some = sample(rows)
    cells = Counter((c, cell) for row in some for c, cell in enumerate(row.cells[:400]) if cell)
    head = rows[:HEAD]
    titled = {c for row in head for c, x in enumerate(row.cells[:400]) if says(headings.TIME, x)}
    dates: dict[int, Counter[str]] = {}
    for (c, cell), count in cells.items():
        if (not is_bare_number(cell) or c in (titled or {0})) and is_date(cell):
            dates.setdefault(c, Counter())[cell] = count
    dates = {
        c: found
        for c, found in dates.items()
        if not all(map(year_named, found))
        and not _is_other_date(head, c)
        and _fills(some, c, found)
    }
    if max((found.total() for found in dates.values()), default=0) == 1 and len(dates) > 2:
        return []
    # One date on every row is the time of the download.
    varied = [c for c, found in dates.items() if len(found) > 1]
    most = max((dates[c].total() for c in varied), default=0)
    return sorted([c for c in varied if dates[c].total() > min(most / 2, 5)] or dates)


def _fills(rows: Rows, column: int, dates: Counter[str]) -> bool:
    """Whether the dates are more than a few numbers that happen to look like dates."""
    cells = (row.at(column) for row in rows)
    others = sum(x not in dates and is_number(x) and not is_other_period(x) for x in cells)
    return dates.total() > others


def _is_other_date(head: Rows, column: int) -> bool:
    """Whether the heading just above the dates calls them those of a release or an update."""
    heading = ""
    for row in head:
        if is_date(row.at(column)) or is_other_period(row.at(column)):
            break
        is_metadata = column == 0 and any(map(_is_stamp, row.cells[1:]))
        is_title = sum(map(bool, row.cells)) < 2
        heading = "" if is_metadata or is_title else row.at(column)
    return says(headings.OTHER_DATE, heading)


def _is_stamp(cell: str) -> bool:
    """Whether a cell may be the time of an update, which a spreadsheet can turn into a number."""
    return is_date(cell) or is_timestamp(cell) or is_number(cell)


def _side_by_side(grid: Grid, dated: list[int]) -> list[tuple[Grid, list[int]]]:
    """Split side-by-side tables: a column of dates with values on both sides begins one."""
    some = [row for row in sample(grid.rows) if any(is_date(row.at(c)) for c in dated)]
    width = max(len(row.cells) for row in some)
    numeric = [
        c
        for c in range(width if dated[1:] else 0)
        if c not in dated and any(is_number(row.at(c)) for row in some)
    ]
    starts = [0] + [
        c
        for before, c, after in zip(dated, dated[1:], [*dated[2:], width], strict=False)
        if any(before < n < c for n in numeric) and any(c < n < after for n in numeric)
    ]
    is_long = sum(bool(heading_of(grid.rows, c, headings.VALUE)) for c in numeric) == 1
    if len(starts) == 1 or is_long:
        return [(grid, dated)]
    blocks = []
    for start, end in zip(starts, [*starts[1:], width], strict=True):
        rows = [GridRow(row.line, cells) for row in grid.rows if any(cells := row.cells[start:end])]
        blocks.append((replace(grid, rows=rows), [c - start for c in dated if start <= c < end]))
    return blocks


def _lone_headings(rows: Rows) -> GridRow | None:
    """The row of headings of a table that has nothing else but titles, units and notes."""
    if len(rows) > HEAD:
        return None
    widest = max(rows, key=lambda row: sum(map(bool, row.cells)))
    cells = (x for row in rows for x in row.cells if row is not widest or not is_period(x))
    is_table = len(rows) == 1 or 0 < sum(sum(map(bool, row.cells)) > 1 for row in rows) < 9
    return widest if is_table and not any(map(is_number, cells)) else None


def _no_periods(rows: Rows) -> InputError:
    if heading := _lone_headings(rows):
        return NoTable(
            f"line {heading.line}: found only headings, {shown(heading.cells[:4])}, with no rows "
            "of values and no column of periods; export the data again, with some periods chosen"
        )
    row = rows[len(rows) // 2]
    found = f"line {row.line}: found {shown(row.cells[:4])}"
    if any(map(is_split_year, row.cells[:3])):
        return InputError(f"{found}, as in fiscal years; write calendar periods, like 1979-Q3")
    is_annual = any(map(is_other_period, row.cells)) and any(
        sum(is_other_period(r.at(c)) for r in rows[:HEAD]) > 1 for c in range(len(row.cells[:HEAD]))
    )
    is_half = bool(heading_of(rows, 1, headings.OTHER_SEASON))
    if year_named(row.at(0)) and row.at(2) and not is_half and season_names([row.at(1)]):
        return NoTable(
            f"{found}; if the first two columns give the period, set period_column = [1, 2]"
        )
    has_years = any(map(year_axis, rows[:HEAD]))
    if any(map(is_number, row.cells)) and (has_years or is_annual or is_other_period(row.at(0))):
        return OtherFrequency(f"{found}, with no month, as in annual or weekly data; {ONLY_MONTHS}")
    return NoTable(
        f"{found}, and no column of periods beside one of values; {WRITE_PERIODS}, or set "
        f"period_column or separator; if there are only values, {how_to_state('start', '1979-08')}"
    )
