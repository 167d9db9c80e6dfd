"""Tables whose periods run down a column: one column per series, or a long table with keys.

A row or column is skipped only if it cannot hold an observation. Any other that cannot be read is
an error.
"""

import re
from dataclasses import dataclass, replace
from operator import itemgetter

from sitegen.core.errors import InputError
from sitegen.inputs.file_settings import FileSettings, how_to_state
from sitegen.inputs.formats.grid import SPACES, Grid, GridRow
from sitegen.inputs.ids import is_generic
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.dates import is_date, is_other_period, is_period
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.numbers import CellColumn, is_missing, is_number
from sitegen.inputs.parsing.periods import WRITE_PERIODS
from sitegen.inputs.refusals import NoTable
from sitegen.inputs.tables import column_names
from sitegen.inputs.tables.column_roles import ColumnRoles, assign, counts_rows, holds_numbers
from sitegen.inputs.tables.key_columns import described, groups, title_of
from sitegen.inputs.tables.raw_table import RawSeries, RawTable, some
from sitegen.inputs.tables.split_periods import HEAD, sample, with_octobers
from sitegen.inputs.validation import shown


@dataclass(frozen=True)
class _Block:
    """The rows of observations under one set of headings.

    `sections` has the last subtitle above each row.
    """

    above: list[GridRow]
    body: list[GridRow]
    sections: list[str]


def read_down(grid: Grid, dated: list[int], stated: FileSettings) -> list[RawTable]:
    dated = _agreeing(grid.rows, dated)
    date = dated[0]
    rows = with_octobers(grid.rows, date)
    periods = {cell for cell in {row.at(date) for row in rows} if is_period(cell)}
    first, last = _extent(rows, dated, periods, len(stated.header_lines))
    observed = sample([row for row in rows[first : last + 1] if row.at(date) in periods])
    width = max(len(row.cells) for row in observed)
    numeric = [
        c for c in range(width) if c not in dated and holds_numbers([r.at(c) for r in observed])
    ]
    if not numeric:
        raise NoTable(
            f"line {observed[0].line}: found {shown(observed[0].cells[:6])}, and no column of "
            "numbers; put one beside the periods"
        )
    for row in rows[last + 1 :]:
        if row.at(date) not in periods and not _is_total(row, date):
            _check_no_value(row, date, numeric, how_to_state("last_row", rows[last].line))
    blocks = _blocks(rows[:first], rows[first : last + 1], date, periods, numeric)
    return [_table(block, dated, numeric, grid.separator, stated) for block in blocks]


def _agreeing(rows: list[GridRow], dated: list[int]) -> list[int]:
    """The date columns whose heading says that they are the period; all of them if none does."""
    top = next((at for at, row in enumerate(rows) if all(is_date(row.at(c)) for c in dated)), 0)
    above = rows[max(top - HEAD, 0) : top]
    titled = [c for c in dated if any(says(headings.TIME, row.at(c)) for row in above)]
    return titled or dated


def _extent(rows: list[GridRow], dated: list[int], periods: set[str], skip: int) -> tuple[int, int]:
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
    if any(is_number(row.at(c)) for c in numeric) and not row.cells[0].startswith("# "):
        raise InputError(
            f"line {row.line}: {shown(row.at(date))} is not a month or a quarter; "
            f"{WRITE_PERIODS}, or {remedy}"
        )


def _blocks(
    above: list[GridRow], rows: list[GridRow], date: int, periods: set[str], numeric: list[int]
) -> list[_Block]:
    """Split the rows into blocks, starting a new one wherever different headings appear."""
    blocks, between = [_Block(above, [], [])], list[GridRow]()
    section = _subtitle(above, numeric)
    for row in rows:
        cell = row.at(date)
        is_heading = cell in periods and cell.isalpha() and not any(map(is_number, row.cells))
        if cell not in periods or is_heading:
            between += [] if row.cells[0].startswith("# ") else [row]
            continue
        if between:
            known = [old.cells for old in blocks[-1].above[-HEAD:]]
            fresh = [r for r in between if r.cells not in known]
            worded = [r for r in fresh if not any(is_number(r.at(c)) for c in numeric)]
            if any(not is_missing(r.at(c)) for r in worded for c in numeric):
                blocks.append(_Block(between, [], []))
            else:
                for stray in fresh:
                    if not _is_total(stray, date):
                        _check_no_value(stray, date, numeric, "remove the row")
            section, between = _subtitle(between, numeric) or section, []
        blocks[-1].body.append(row)
        blocks[-1].sections.append(section)
    return [block for block in blocks if block.body]


def _subtitle(rows: list[GridRow], numeric: list[int]) -> str:
    return next((row.text for row in reversed(rows) if sum(map(bool, row.cells)) == 1), "")


def _table(
    block: _Block, dated: list[int], numeric: list[int], separator: str, stated: FileSettings
) -> RawTable:
    body, date = block.body, dated[0]
    lines = [row.line for row in body]
    cells = _transposed(body, max(*dated, *numeric) + 1)
    counted = [c for c in numeric if not (c == 0 and counts_rows(cells[0]))] or numeric
    above = _aligned(block.above, counted, len(cells), separator)
    main = _main_row(above, date, counted, stated)
    _check_widths(main, body, separator, len(dated) + len(numeric) == len(cells))
    known = (
        main if main is not column_names.NONE or stated.header_row == 0 else (above or [main])[-1]
    )
    columns = [CellColumn(" ".join(known.at(c).split()), own, lines) for c, own in enumerate(cells)]
    numeric = [c for c in numeric if any(cells[c])] or numeric
    roles = assign(columns, dated, numeric, CellColumn("", block.sections, lines), above, stated)
    names = _names(above, main, roles.values, lines[0], stated)
    named = [replace(columns[c], name=name) for c, name in zip(roles.values, names, strict=True)]
    raw_series = _raw_series(named, columns[date], roles, above)
    titles = [row.text for row in above if _is_title(row, roles.values)]
    if len(set(block.sections)) == 1 and block.sections[0] not in (*titles, ""):
        titles.append(block.sections[0])
    return RawTable(
        columns[date], raw_series, titles, _remarks(roles), [columns[c] for c in dated[1:]]
    )


def _transposed(body: list[GridRow], least: int) -> list[list[str]]:
    width = max(least, *{len(row.cells) for row in body})
    rows = [c if len(c) == width else c + [""] * (width - len(c)) for _, c in body]
    return [list(map(itemgetter(c), rows)) for c in range(width)]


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
    values: list[CellColumn], dates: CellColumn, roles: ColumnRoles, above: list[GridRow]
) -> list[RawSeries]:
    found = groups(roles.keys, len(dates.cells))
    titled = column_names.labelled(above, headings.TITLE, roles.values)
    is_coded = column_names.labelled(above, headings.CODE, roles.values) is not None
    titled = titled or next(
        (r for r in above if is_coded and r.at(roles.values[0]) and not r.at(0)), None
    )
    raw_series = []
    for key, rows in found.items():
        periods = dates.cells if len(found) == 1 else [dates.cells[row] for row in rows]
        labels = described([*roles.keys, *roles.texts], rows[0])
        units = [column.take(rows) for column in roles.units]
        for c, column in zip(roles.values, values, strict=True):
            own = column if len(found) == 1 else column.take(rows)
            title = title_of(roles.keys, roles.texts, rows[0]) if len(values) == 1 else ""
            if key and (len(found) > 1 or is_generic(column.name)):
                name = f"{key}, {column.name}" if len(values) > 1 else key
                own = replace(own, name=name, kind="series")
            elif is_coded and titled:
                title = " ".join(titled.at(c).split())
            headed = [column.name, *(row.at(c) for row in above[-HEAD:])]
            raw_series.append(RawSeries(own, periods, [*labels, *headed], title, units))
    return raw_series


def _remarks(roles: ColumnRoles) -> list[str]:
    remarks = []
    if varied := [key.name or "subtitles" for key in roles.keys if len(set(key.cells)) > 1]:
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


def _check_widths(main: GridRow, body: list[GridRow], separator: str, is_plain: bool) -> None:
    """Reject rows with too many or too few cells, whose values would land in the wrong series."""
    width = len(main.cells)
    widths = {len(row.cells) for row in body}
    for row in body if width and (len(widths) > 1 or separator == SPACES) else ():
        is_short = len(row.cells) < width and separator == SPACES
        extra = row.cells[width:]
        is_split = any(map(is_number, extra)) or (separator == "," and (is_plain or not any(extra)))
        if is_short or (extra and is_split):
            raise InputError(
                f"line {row.line}: found {len(row.cells)} cells under {width} headings; give "
                "each row one cell a heading, and put quotes around a cell that holds a separator"
            )
