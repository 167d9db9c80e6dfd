"""Rows of cells to a column of periods and columns of values.

Rows and columns are set aside only where they can hold no observation. Any other is refused.
"""

import re
from collections import Counter
from dataclasses import dataclass

from sitegen.core.errors import InputError
from sitegen.inputs import headings
from sitegen.inputs.cells import SPACES, Grid, Row
from sitegen.inputs.dates import is_bare_number, is_date, month_named
from sitegen.inputs.headings import says
from sitegen.inputs.ids import is_generic
from sitegen.inputs.numbers import Column, is_missing, is_number
from sitegen.inputs.periods import ONLY_MONTHS, WRITE_PERIODS
from sitegen.inputs.validation import shown

RESHAPE = "give it one row a period, with a column of periods and a column for each series"
_HEAD = 50
_YEAR = re.compile(r"(1[6-9]|2[01])\d\d")


@dataclass(frozen=True)
class Layout:
    """All the columns of `dates` must give the same periods."""

    dates: list[Column]
    values: list[Column]
    remarks: list[str]


def lay_out(grid: Grid) -> Layout:
    rows = _join_year_and_season(grid.rows)
    dated = _date_columns(rows)
    if not dated:
        raise _no_periods(rows)
    above, body, below = _sections(rows, dated)
    others = [c for c in range(max(len(row.cells) for row in body)) if c not in dated]
    numeric = [c for c in others if _holds_numbers(body, c)]
    header = _header(above, dated[0], [c for c in numeric if not _counts_rows(body, c)] or numeric)
    _check_margins([row for row in above if row.line > header.line > 0], below, dated[0], numeric)
    _check_widths(header, body, grid.separator)
    kept = [c for c in numeric if len(numeric) == 1 or not _is_bookkeeping(header, body, c)]
    _check_columns(header, body, kept, [c for c in others if c not in numeric])
    lines = [row.line for row in body]

    def column(index: int) -> Column:
        return Column(" ".join(header.at(index).split()), [row.at(index) for row in body], lines)

    unused = [name for c, name in enumerate(header.cells) if name and c not in (*dated, *kept)]
    remarks = [f"column {shown(name)} holds no series, and was left out" for name in unused]
    return Layout([*map(column, dated)], [*map(column, kept)], remarks)


def _join_year_and_season(rows: list[Row]) -> list[Row]:
    """Where a year and a month or quarter have a column each, put the period in the second."""
    for top, header in enumerate(rows[: min(_HEAD, len(rows) - 1)]):
        years = [c for c, name in enumerate(header.cells) if says(headings.YEAR, name)]
        for role, mark in ((headings.MONTH, ""), (headings.QUARTER, "Q")):
            seasons = [c for c, name in enumerate(header.cells) if says(role, name)]
            if years and seasons and not is_date(rows[top + 1].at(seasons[0])):
                joined = [_joined(row, years[0], seasons[0], mark) for row in rows[top + 1 :]]
                return rows[: top + 1] + joined
    return rows


def _joined(row: Row, year: int, season: int, mark: str) -> Row:
    cells = list(row.cells)
    if text := row.at(season):
        cells[season] = f"{row.at(year)} {mark if text.isdigit() else ''}{text}".strip()
    return Row(row.line, cells)


def _date_columns(rows: list[Row]) -> list[int]:
    """Numbers such as 199501 count as dates only in the first column or under a heading."""
    sample = rows[:: len(rows) // 2000 + 1]
    cells = [(c, cell) for row in sample for c, cell in enumerate(row.cells) if cell]
    counts = Counter(c for c, cell in cells if not is_bare_number(cell) and is_date(cell))
    if 4 * max(counts.values(), default=0) < len(sample):
        titled = {
            c
            for row in rows[:_HEAD]
            for c, cell in enumerate(row.cells)
            if says(headings.TIME, cell)
        } or {0}
        dates = [(c, cell) for c, cell in cells if c in titled and is_date(cell)]
        if not all(_YEAR.fullmatch(cell) for _, cell in dates):
            counts |= Counter(c for c, _ in dates)
    most = max(counts.values(), default=0)
    columns = sorted(c for c, count in counts.items() if 2 * count > most)
    if most == 1 and len(columns) > 2:
        return []
    # One date on every row is the time of the download.
    varied = [c for c in columns if len({x for at, x in cells if at == c and is_date(x)}) > 1]
    return varied or columns


def _no_periods(rows: list[Row]) -> InputError:
    for row in rows[:_HEAD]:
        seasons = sum(bool(month_named(c) or re.fullmatch("[QqM]0?[1-4]", c)) for c in row.cells)
        if seasons >= 4 or sum(is_date(c) and not is_bare_number(c) for c in row.cells) > 2:
            return InputError(
                f"line {row.line}: the periods run across the columns, which this version "
                f"cannot read; {RESHAPE}"
            )
    row = rows[len(rows) // 2]
    found = f"line {row.line}: found {shown(row.cells[:4])}"
    if _YEAR.fullmatch(row.at(0)):
        if row.at(2) and (month_named(row.at(1)) or re.fullmatch(r"[MQ]?[01]?\d", row.at(1))):
            advice = "head them year and month, or year and quarter"
            return InputError(f"{found}; if the first two columns give the period, {advice}")
        return InputError(f"{found}, a year with no month, as in annual data; {ONLY_MONTHS}")
    return InputError(f"{found}, and no column of periods beside one of values; {WRITE_PERIODS}")


def _sections(rows: list[Row], dated: list[int]) -> tuple[list[Row], list[Row], list[Row]]:
    """The rows above the observations, the observations, and the rows below them."""
    is_dated = [is_date(row.at(dated[0])) for row in rows]
    observed = [
        index
        for index, row in enumerate(rows)
        if is_dated[index]
        and any(c not in dated and not is_missing(cell) for c, cell in enumerate(row.cells))
    ]
    if not observed:
        raise InputError("there are periods and no values; put a column of numbers beside them")
    first, last = observed[0], observed[-1]
    while first > 0 and is_dated[first - 1]:
        first -= 1
    body = [row for row in rows[first : last + 1] if not row.cells[0].startswith("# ")]
    for row in body:
        if not is_date(row.at(dated[0])):
            raise _not_a_period(row, dated[0])
    return rows[:first], body, rows[last + 1 :]


def _not_a_period(row: Row, column: int) -> InputError:
    return InputError(
        f"line {row.line}: {shown(row.at(column))} is not a month or a quarter; "
        f"{WRITE_PERIODS}, or remove the row"
    )


def _holds_numbers(body: list[Row], column: int) -> bool:
    """Cells like "12 kg" count, so that they are refused and not passed over as remarks."""
    filled = [cell for row in body if not is_missing(cell := row.at(column))]
    if any(map(is_number, filled)):
        return True
    filled = [cell for cell in filled if not is_date(cell)]
    return 2 * sum(bool(re.match(r"\W*\d[\d\W]*\D*$", cell)) for cell in filled) > len(filled)


def _counts_rows(body: list[Row], column: int) -> bool:
    return column == 0 and any(
        all(row.at(column) == str(count) for count, row in enumerate(body, start))
        for start in (0, 1)
    )


def _is_bookkeeping(header: Row, body: list[Row], column: int) -> bool:
    name = header.at(column)
    is_count = says(headings.ROW_NUMBER, name) and _counts_rows(body, column)
    return is_count or says(headings.CALENDAR, name)


def _header(above: list[Row], date: int, numeric: list[int]) -> Row:
    """The row that names the series, among titles and units. It is empty if there is none."""
    full = [row for row in above if all(row.at(c) for c in numeric)]
    for role in (headings.TIME, headings.TITLE):
        if titled := [row for row in full if says(role, row.at(date))]:
            return titled[-1]
    labelled = [row for row in full if row.at(date) and not says(headings.UNITS, row.at(date))]
    header = (labelled[-1:] or full[:1] or [Row(0, [])])[0]
    is_doubtful = len(full) > 1 or len(numeric) == 1 or re.search(r"\d", header.at(date))
    if is_doubtful and any(is_number(header.at(c)) for c in numeric):
        raise _not_a_period(header, date)
    for row in above:
        if re.match(r"\d", row.at(date)) and any(is_number(row.at(c)) for c in numeric):
            raise _not_a_period(row, date)
    return header


def _check_margins(above: list[Row], below: list[Row], date: int, numeric: list[int]) -> None:
    """A row with a value, just outside the observations, is one whose period was mistyped."""
    for row in above + [row for row in below if not says(headings.TOTAL, row.at(date))]:
        if any(is_number(row.at(c)) for c in numeric) and not row.cells[0].startswith("# "):
            raise _not_a_period(row, date)


def _check_widths(header: Row, body: list[Row], separator: str) -> None:
    """A cell too many or too few would move values into another series' column."""
    width = len(header.cells)
    widths = {len(row.cells) for row in body}
    for row in body if width and (len(widths) > 1 or separator == SPACES) else ():
        is_short = len(row.cells) < width and separator == SPACES
        if is_short or (len(row.cells) > width and (separator == "," or any(row.cells[width:]))):
            raise InputError(
                f"line {row.line}: found {len(row.cells)} cells under {width} headings; give "
                "each row one cell a heading, and put quotes around a cell that holds a separator"
            )


def _check_columns(header: Row, body: list[Row], kept: list[int], texts: list[int]) -> None:
    first = body[0]
    if not kept:
        raise InputError(
            f"line {first.line}: found {shown(first.cells[:6])}, and no column of numbers; "
            "put one beside the periods"
        )
    if len(kept) > 1 and not all(header.at(c) for c in kept):
        raise InputError(
            f"line {first.line}: found {len(kept)} columns of numbers, and no line above that "
            "names them all; add headings, and put quotes around a number that holds a comma"
        )
    for c in texts:
        if says(headings.SERIES_KEY, header.at(c)):
            keys = {row.at(c) for row in body}
            if len(keys) > 1 or (len(kept) > 1 and any(is_generic(header.at(k)) for k in kept)):
                raise InputError(
                    f"line {header.line}: column {shown(header.at(c))} names the series, as in a "
                    f"long table, which this version cannot read; {RESHAPE}"
                )
