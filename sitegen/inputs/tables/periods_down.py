"""Tables whose periods run down a column: one column per series, or a long table with keys.

A row or column is skipped only if it cannot hold an observation. Any other that cannot be read is
an error.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sitegen.core.arrays import Ints
from sitegen.core.errors import InputError
from sitegen.inputs.file_settings import FileSettings, how_to_state
from sitegen.inputs.formats.grid import SPACES, Grid, GridRow
from sitegen.inputs.formats.rows import Rows, cells_at, lines_of, taken, widths_of, with_column
from sitegen.inputs.ids import is_generic
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.base_years import base_named, is_base_only
from sitegen.inputs.parsing.cells import coded, distinct, mapped
from sitegen.inputs.parsing.dates import is_date, is_other_period, is_period, year_named
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.numbers import CellColumn, is_missing, is_number
from sitegen.inputs.parsing.periods import WRITE_PERIODS
from sitegen.inputs.refusals import NoTable
from sitegen.inputs.tables import column_names, stacked_tables
from sitegen.inputs.tables.column_roles import (
    ColumnRoles,
    assign,
    counts_rows,
    holds_numbers,
    left_side_columns,
    side_columns,
)
from sitegen.inputs.tables.counters import holds_weights, numbers_rows, without_weights
from sitegen.inputs.tables.descriptions import described_down
from sitegen.inputs.tables.id_column import advice_on_ids, codes_of, with_codes
from sitegen.inputs.tables.implied_headings import without_corner_years
from sitegen.inputs.tables.key_columns import described, groups, title_of
from sitegen.inputs.tables.raw_table import RawSeries, RawTable, find_columns, some
from sitegen.inputs.tables.split_periods import HEAD, sample, with_octobers, without_timestamps
from sitegen.inputs.validation import shown


@dataclass(frozen=True)
class _Block:
    """The rows of observations under one set of headings.

    `sections` has the last subtitle above each row. A block `inherits` its headings if it gives
    only a new `base`.
    """

    above: list[GridRow]
    body: Rows
    sections: list[str]
    base: str
    inherits: bool = False


def read_down(grid: Grid, dated: list[int], stated: FileSettings) -> list[RawTable]:
    dated = _agreeing(grid.rows, dated)
    date = dated[0]
    rows = with_octobers(grid.rows, date)
    if not stated.header_lines:
        rows = without_corner_years(without_timestamps(rows, date), date)
    labels = distinct(cells_at(rows, date))
    periods = set(filter(is_period, labels))
    first, last = _extent(rows, dated, periods, len(stated.header_lines))
    table = rows[first : last + 1]
    observed = sample(taken(table, _among(table, date, periods)))
    width = max(len(row.cells) for row in observed)
    numeric = [
        c for c in range(width) if c not in dated and holds_numbers([r.at(c) for r in observed])
    ]
    if not numeric:
        raise NoTable(
            f"line {observed[0].line}: found {shown(observed[0].cells[:6])}, and no column of "
            "numbers; put one beside the periods"
        )
    if stated.header_row is None and stated.columns is None and len(numeric) > 1:
        others = [*rows[:first], *taken(table, _among(table, date, labels - periods))]
        if side := side_columns(others, observed, date, numeric, grid.separator):
            return _without_columns(replace(grid, rows=rows), side, dated, stated)
    for row in rows[last + 1 :]:
        if row.at(date) not in periods and not _is_total(row, date):
            _check_no_value(row, date, numeric, how_to_state("last_row", rows[last].line))
    blocks = _blocks(list(rows[:first]), table, date, periods, numeric)
    tables = [_table(block, dated, numeric, grid.separator, stated) for block in blocks]
    return stacked_tables.named_by_base(
        tables, [block.base for block in blocks], [block.inherits for block in blocks]
    )


def _without_columns(
    grid: Grid, side: list[int], dated: list[int], stated: FileSettings
) -> list[RawTable]:
    rows = [GridRow(n, [x for c, x in enumerate(row) if c not in side]) for n, row in grid.rows]
    dated = [c - sum(other < c for other in side) for c in dated]
    tables = read_down(replace(grid, rows=[row for row in rows if any(row.cells)]), dated, stated)
    tables[0].remarks.extend(map(_left_out, side))
    return tables


def _left_out(column: int) -> str:
    return (
        f"column {column + 1} has numbers and no heading, and was left out; to read it, give it one"
    )


def _agreeing(rows: Rows, dated: list[int]) -> list[int]:
    """The date columns whose heading says that they are the period; all of them if none does."""
    top = next((at for at, row in enumerate(rows) if all(is_date(row.at(c)) for c in dated)), 0)
    above = rows[max(top - HEAD, 0) : top]
    titled = [c for c in dated if any(says(headings.TIME, row.at(c)) for row in above)]
    return titled or dated


def _extent(rows: Rows, dated: list[int], periods: set[str], skip: int) -> tuple[int, int]:
    """The first and the last row of observations."""

    def is_observed(at: int) -> bool:
        row = rows[at]
        cells = (cell for c, cell in enumerate(row.cells) if c not in dated)
        is_dated = row.at(dated[0]) in periods and any(map(str.isdigit, row.at(dated[0])))
        return is_dated and any(not is_missing(x) and re.search(r"\d", x) for x in cells)

    first = next(filter(is_observed, range(skip, len(rows))), None)
    if first is None:
        raise NoTable("there are periods and no values; put a column of numbers beside them")
    last = next(filter(is_observed, reversed(range(len(rows)))))
    while last + 1 < len(rows) and is_date(rows[last + 1].at(dated[0])):
        last += 1
    while first > skip and is_date(rows[first - 1].at(dated[0])):
        first -= 1
    return first, last


def _is_total(row: GridRow, date: int) -> bool:
    label = row.at(date) or next(filter(None, row.cells))
    return says(headings.TOTAL, label)


def _check_no_value(row: GridRow, date: int, numeric: list[int], remedy: str) -> None:
    """Reject a row with a value and no period, since its period was probably mistyped."""
    is_aside = row.cells[0].startswith("# ") or holds_weights(row, numeric)
    if any(is_number(row.at(c)) for c in numeric) and not is_aside:
        raise InputError(
            f"line {row.line}: {shown(row.at(date))} is not a month or a quarter; "
            f"{WRITE_PERIODS}, or {remedy}"
        )


def _among(rows: Rows, column: int, wanted: set[str]) -> Ints:
    """The places of the rows that have one of these cells in the column."""
    return np.flatnonzero(mapped(wanted.__contains__, cells_at(rows, column)))


def _runs(rows: Rows, date: int, periods: set[str]) -> list[Ints]:
    """The places of the rows of observations, in runs that other rows interrupt."""
    places = _among(rows, date, periods)
    if words := set(filter(str.isalpha, periods)):
        worded = _among(rows, date, words).tolist()
        headed = [at for at in worded if not any(map(is_number, rows[at].cells))]
        places = places[~np.isin(places, headed)]
    return np.split(places, np.flatnonzero(np.diff(places) > 1) + 1)


def _blocks(
    above: list[GridRow], rows: Rows, date: int, periods: set[str], numeric: list[int]
) -> list[_Block]:
    """Split the rows into blocks, starting a new one wherever different headings appear."""
    blocks = [(above, list[Ints](), list[str]())]
    section, end = _subtitle(above, numeric), 0
    for run in _runs(rows, date, periods):
        between = [row for row in rows[end : run[0]] if not row.cells[0].startswith("# ")]
        if _are_new_headings(between, blocks[-1][0], date, numeric):
            blocks.append((between, [], []))
        section, end = _subtitle(between, numeric) or section, run[-1] + 1
        blocks[-1][1].append(run)
        blocks[-1][2].extend([section] * len(run))
    found: list[_Block] = []
    for top, runs, own in (block for block in blocks if block[1]):
        inherited = stacked_tables.rebased_headings(found[-1].above, top) if found else None
        base = stacked_tables.last_base([cell for row in top[-HEAD:] for cell in row.cells])
        body = taken(rows, np.concatenate(runs))
        found.append(_Block(inherited or top, body, own, base, bool(inherited)))
    return found


def _are_new_headings(between: Rows, above: Rows, date: int, numeric: list[int]) -> bool:
    """Whether rows amid the observations head another table. If not, they may hold no value."""
    known = [old.cells for old in above[-HEAD:]]
    fresh = [r for r in between if r.cells not in known]
    worded = [r for r in fresh if not any(is_number(r.at(c)) for c in numeric)]
    if any(not is_missing(r.at(c)) for r in worded for c in numeric):
        return True
    for stray in fresh:
        if not _is_total(stray, date):
            _check_no_value(stray, date, numeric, "remove the row")
    return False


def _subtitle(rows: Rows, numeric: list[int]) -> str:
    return next((row.text for row in reversed(rows) if sum(map(bool, row.cells)) == 1), "")


def _table(
    block: _Block, dated: list[int], numeric: list[int], separator: str, stated: FileSettings
) -> RawTable:
    body, date = block.body, dated[0]
    lines = lines_of(body)
    cells = _transposed(body, max(*dated, *numeric) + 1)
    counted = [c for c in numeric if not (c == 0 and counts_rows(cells[0]))] or numeric
    headed = {c for row in block.above[-HEAD:] for c in counted if row.at(c)}
    counted = [c for c in counted if c in headed or not numbers_rows(cells[c])] or counted
    above = without_weights(block.above, counted, stated.header_lines)
    above = _aligned(above, counted, len(cells), separator)
    main = _main_row(above, date, counted, stated)
    _check_widths(main, body, separator, len(dated) + len(numeric) == len(cells))
    known = (
        main if main is not column_names.NONE or stated.header_row == 0 else (above or [main])[-1]
    )
    columns = [CellColumn(" ".join(known.at(c).split()), own, lines) for c, own in enumerate(cells)]
    numeric = [c for c in numeric if any(cells[c])] or numeric
    roles = assign(columns, dated, numeric, CellColumn("", block.sections, lines), above, stated)
    if stated.keys is None and stated.layout != "columns":
        roles = _with_bases(roles, block, lines)
    if side := left_side_columns(above, roles.values, date, stated):
        for c in side:
            body = with_column(body, c, [""] * len(body))
        numeric = [c for c in numeric if c not in side]
        table = _table(replace(block, body=body), dated, numeric, separator, stated)
        return replace(table, remarks=[*table.remarks, *map(_left_out, side)])
    names = _names(above, main, roles.values, lines[0], stated)
    named = [replace(columns[c], name=name) for c, name in zip(roles.values, names, strict=True)]
    found = groups(roles.keys, len(body))
    raw_series = _raw_series(named, columns[date], roles, found, above)
    beside = {c: x for c, x in enumerate(columns) if c not in (*dated, *roles.values)}
    values = dict(zip(roles.values, names, strict=True))
    raw_series = described_down(raw_series, found.values(), values, [*beside.values()], above, main)
    remarks = _remarks(roles)
    if chosen := find_columns("id_column", stated.id_column, above, len(columns)):
        raw_series = with_codes(raw_series, codes_of(columns[chosen[0]], found.values()), names)
    else:
        remarks += advice_on_ids(beside, found)
    titles = [row.text for row in above if _is_title(row, roles.values)]
    if len(set(block.sections)) == 1 and block.sections[0] not in (*titles, ""):
        titles.append(block.sections[0])
    remarks += _numbers_as_names(names, main, stated)
    return RawTable(columns[date], raw_series, titles, remarks, [columns[c] for c in dated[1:]])


def _with_bases(roles: ColumnRoles, block: _Block, lines: Sequence[int]) -> ColumnRoles:
    columns = list(roles.texts)
    if len(set(block.sections)) > 1:
        first = block.sections[0] if base_named(block.sections[0]) else block.base
        cells = [first if x == block.sections[0] else x for x in block.sections]
        columns.append(CellColumn("", cells, lines))
    return replace(roles, keys=stacked_tables.with_bases(roles.keys, columns))


def _transposed(body: Rows, least: int) -> list[Sequence[str]]:
    return [cells_at(body, c) for c in range(max(least, *widths_of(body)))]


def _is_title(row: GridRow, values: list[int]) -> bool:
    """Whether a row describes the whole table rather than single columns."""
    headed = sum(bool(row.at(c)) for c in values)
    return len(values) == 1 or (headed < 2 and sum(map(bool, row.cells)) <= 2)


def _names(
    above: list[GridRow], main: GridRow, values: list[int], line: int, stated: FileSettings
) -> list[str]:
    is_stated = stated.header_row is not None
    names = column_names.column_names(above, main, values, is_stated) or [""] * len(values)
    if len(values) == 1 or all(names):
        return names
    if not is_stated:
        raise InputError(
            f"line {line}: found {len(values)} columns of numbers, and no line above that "
            "names them all; add headings, and put quotes around a number that holds a comma, "
            f"or {how_to_state('header_row', 0)}"
        )
    return [name or f"column {c + 1}" for name, c in zip(names, values, strict=True)]


def _raw_series(
    values: list[CellColumn],
    dates: CellColumn,
    roles: ColumnRoles,
    found: dict[str, Ints],
    above: Rows,
) -> list[RawSeries]:
    raw_series, dates = [], replace(dates, cells=coded(dates.cells))
    for key, rows in found.items():
        periods = dates.take(rows).cells
        labels = described([*roles.keys, *roles.texts], rows[0])
        units = [column.take(rows) for column in roles.units]
        for c, column in zip(roles.values, values, strict=True):
            own = column.take(rows)
            title = title_of(roles.keys, roles.texts, rows[0]) if len(values) == 1 else ""
            if key and (len(found) > 1 or is_generic(column.name)):
                name = f"{key}, {column.name}" if len(values) > 1 else key
                own = replace(own, name=name, kind="series")
                if not is_generic(column.name) and (is_base_only(name) or year_named(name)):
                    title = f"{column.name}, {name}"
            headed = [column.name, *(row.at(c) for row in above[-HEAD:])]
            raw_series.append(RawSeries(own, periods, [*labels, *headed], title, units))
    return raw_series


def _numbers_as_names(names: list[str], main: GridRow, stated: FileSettings) -> list[str]:
    """A warning where the names may be weights under a label that is not known."""
    is_figures = all(map(is_number, names)) and any(re.match(r"[1-9]\d*[.,]\d+$", x) for x in names)
    if not is_figures or stated.header_row is not None:
        return []
    advice = f"if another line holds the names, {how_to_state('header_row', 1)}"
    return [f"warning: the numbers {some(names)} on line {main.line} were taken as names; {advice}"]


def _remarks(roles: ColumnRoles) -> list[str]:
    remarks = []
    if varied := [key.name or "subtitles" for key in roles.keys if len(distinct(key.cells)) > 1]:
        remarks.append(f"this is a long table, whose series are told apart by {some(varied)}")
    if roles.unused:
        verb = (
            "column {} holds no series, and was"
            if len(roles.unused) == 1
            else "columns {} hold no series, and were"
        )
        remarks.append(f"{verb.format(some(roles.unused))} left out")
    return remarks


def _aligned(above: list[GridRow], values: list[int], width: int, separator: str) -> list[GridRow]:
    """Shift the headings right where, as in R's output, the row names have no heading."""
    if above and separator == SPACES:
        row = above[-1]
        lacking = width - len(row.cells)
        if (
            lacking in (1, values[0])
            and lacking > 0
            and not (lacking <= values[0] == 1 and says(headings.TIME, row.at(0)))
        ):
            return [*above[:-1], GridRow(row.line, [""] * lacking + row.cells)]
    return above


def _main_row(above: list[GridRow], date: int, values: list[int], stated: FileSettings) -> GridRow:
    if stated.header_row is not None:
        return above[len(stated.header_lines) - 1] if stated.header_lines else column_names.NONE
    main = column_names.main_row(above, date, values)
    for row in above:
        label = row.at(date)
        is_mistyped = re.match(r"\d|.{3,9}\W\d{4}$", label) and not is_other_period(label)
        is_lone = row is main and len(values) == 1 and row.at(values[0]) != "0"
        is_lower = row.line > main.line > 0 and row is above[-1]
        is_known = column_names.is_metadata(row, values[0]) or says(headings.TIME, label)
        if is_mistyped or ((is_lone or is_lower) and not is_known):
            _check_no_value(
                row,
                date,
                values,
                f"if it holds the headings, {how_to_state('header_row', row.line)}",
            )
    return main


def _check_widths(main: GridRow, body: Rows, separator: str, is_plain: bool) -> None:
    """Reject rows with too many or too few cells, whose values would land in the wrong series."""
    width = len(main.cells)
    widths = widths_of(body)
    is_ragged = len(widths) > 1 and max(widths) > width
    for row in body if width and (is_ragged or (separator == SPACES and widths != {width})) else ():
        is_short = len(row.cells) < width and separator == SPACES
        extra = row.cells[width:]
        is_split = any(map(is_number, extra)) or (separator == "," and (is_plain or not any(extra)))
        if is_short or (extra and is_split):
            raise InputError(
                f"line {row.line}: found {len(row.cells)} cells under {width} headings; give "
                "each row one cell a heading, and put quotes around a cell that holds a separator"
            )
