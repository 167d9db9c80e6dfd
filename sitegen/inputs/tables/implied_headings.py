"""Write out the headings of tables that omit them, or that repeat them for each year."""

import math
import re
from itertools import pairwise, takewhile

from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY, QUARTERLY
from sitegen.inputs.file_settings import how_to_state
from sitegen.inputs.formats.rows import GridRow, Rows
from sitegen.inputs.parsing.dates import is_date, is_period, season_named, unflagged, year_named
from sitegen.inputs.parsing.numbers import is_missing, is_number
from sitegen.inputs.refusals import OtherFrequency
from sitegen.inputs.tables.split_periods import HEAD
from sitegen.inputs.validation import shown

_MOST_KEYS = 5
_LIKE_SIZE = 2
_PLAIN = re.compile(r"[0-9]+([.,][0-9]+)?")


def with_season_headings(rows: Rows, is_stated: bool) -> tuple[list[GridRow], int] | None:
    """Head rows of keys, a year and its values. Gives the rows, and the place of the headings.

    Four values may be four annual series, so they need a last year that is not over, or `layout`.
    """
    for column in reversed(range(_MOST_KEYS + 1)):
        at = next((n for n, row in enumerate(rows[:HEAD]) if _is_year_row(row, column)), None)
        if at is None or any(sum(map(bool, row.cells[column + 1 :])) > 3 for row in rows[:at]):
            continue
        body = [row for row in rows[at:] if _is_year_row(row, column)]
        count = _season_count(body, column)
        if count in (MONTHLY, QUARTERLY) and _is_yearly(body, column):
            if count == QUARTERLY and not is_stated and not _ends_within_a_year(body, column):
                raise _quarters_or_years(body[0])
            _check_short_rows(body, column, count)
            seasons = [f"{'M' if count == MONTHLY else 'Q'}{n + 1}" for n in range(count)]
            width = max(len(row.cells) for row in body)
            names = [*["code", *[""] * column][:column], "Year", *seasons]
            heading = GridRow(rows[at].line, names + ["Annual"] * (width - len(names)))
            padded = [GridRow(n, cells + [""] * (width - len(cells))) for n, cells in rows[at:]]
            return [*rows[:at], heading, *padded], at
    return None


def _is_year_row(row: GridRow, column: int) -> bool:
    return bool(year_named(row.at(column))) and any(map(is_number, row.cells[column + 1 :]))


def _season_count(body: list[GridRow], column: int) -> int:
    """How many columns of values follow the year, without a last one of sums or means."""
    count = max(c for row in body for c, cell in enumerate(row.cells) if cell) - column
    if count != MONTHLY + 1:
        return count
    years = [row.cells[column + 1 : column + 1 + count] for row in body]
    whole = [cells for cells in years if sum(map(is_number, cells)) == count]
    return count - (bool(whole) and all(map(_ends_in_total, whole)))


def _ends_in_total(cells: list[str]) -> bool:
    try:
        *months, last = (float(cell.replace(",", ".")) for cell in cells)
    except ValueError:
        return False
    return any(math.isclose(sum(months) / n, last, rel_tol=0.005) for n in (1, MONTHLY))


def _is_yearly(body: list[GridRow], column: int) -> bool:
    """Whether each key has one row a year, and no key is itself a month or a quarter."""
    years: dict[tuple[str, ...], list[int]] = {}
    key: tuple[str, ...] = ()
    for row in body:
        key = tuple(row.cells[:column]) if any(row.cells[:column]) else key
        years.setdefault(key, []).append(int(year_named(row.at(column)) or 0))
    for cells in map(set, zip(*years, strict=False)):
        numbers = sorted(int(cell) for cell in cells if cell.isdecimal() and len(cell) < 3)
        if numbers in ([*range(1, MONTHLY + 1)], [*range(1, QUARTERLY + 1)]):
            return False
        if all(season_named(cell) or is_date(cell) for cell in cells):
            return False
    steps = [abs(b - a) for own in years.values() for a, b in pairwise(own)]
    return 0 not in steps and 2 * steps.count(1) > len(steps)


def _ends_within_a_year(body: list[GridRow], column: int) -> bool:
    """Whether rows hold four values of like size, except the last year's, which lack the latest."""
    last = max(row.at(column) for row in body)
    for row in body:
        cells = [row.at(column + 1 + n) for n in range(QUARTERLY)]
        own = [*takewhile(_PLAIN.fullmatch, cells)]
        is_cut = len(own) < QUARTERLY and all(map(is_missing, cells[len(own) :]))
        if not own or not (is_cut if row.at(column) == last else len(own) == QUARTERLY):
            return False
        sizes = [float(cell.replace(",", ".")) for cell in own]
        if max(sizes) > _LIKE_SIZE * min(sizes):
            return False
    return True


def _quarters_or_years(row: GridRow) -> OtherFrequency:
    return OtherFrequency(
        f"line {row.line}: found a year and four values with no headings, which may be quarters "
        "or four annual series; if they are quarters, head them Q1 to Q4, or "
        + how_to_state("layout", "grid")
    )


def _check_short_rows(body: list[GridRow], column: int, count: int) -> None:
    """Only a series' last year may be short, as any other may lack its first months."""
    last = {tuple(row.cells[:column]): row for row in sorted(body, key=lambda r: r.at(column))}
    for row in body:
        found = len(row.cells) - column - 1
        if found < count and last[tuple(row.cells[:column])] is not row:
            raise InputError(
                f"line {row.line}: found {found} values for {row.at(column)}, and no headings to "
                f"say which they are; give the row {count} cells, with NA for each gap"
            )


def without_corner_years(rows: Rows, date: int) -> Rows:
    """Make headings that are repeated under each year's number the same throughout.

    The years must already be joined to the months. Columns that move are put back in line.
    """
    top = takewhile(lambda row: not _is_observed(row, date), rows[:HEAD])
    if not any(_is_corner(row, date) for row in top):
        return rows
    corners = [at for at, row in enumerate(rows) if _is_corner(row, date)]
    if any(b == a + 1 for a, b in pairwise(corners)):
        return rows
    runs: list[list[list[GridRow]]] = []
    for start, end in pairwise([*corners, len(rows)]):
        if not runs or not _names(rows[start], date) & _names(runs[-1][-1][0], date):
            runs.append([])
        runs[-1].append(list(rows[start:end]))
    # A year with headings of its own may be a renamed series, which must not be cut in two.
    lined_up = (_lined_up(run, date) if run[1:] else run[0] for run in runs)
    return [*rows[: corners[0]], *(row for run in lined_up for row in run)]


def _is_corner(row: GridRow, date: int) -> bool:
    if not year_named(row.at(date)):
        return False
    words = [cell for cell in row.cells[date + 1 :] if not is_missing(cell)]
    return 2 * sum(is_number(cell) or is_period(cell) for cell in words) < len(words)


def _is_observed(row: GridRow, date: int) -> bool:
    is_dated = is_date(row.at(date)) and not year_named(row.at(date))
    return is_dated and any(map(is_number, row.cells[date + 1 :]))


def _is_heading(row: GridRow, date: int) -> bool:
    return not is_period(row.at(date)) and not any(map(is_number, row.cells[date + 1 :]))


def _names(row: GridRow, date: int) -> set[str]:
    return {unflagged(cell) for cell in row.cells[date + 1 :] if cell}


def _lined_up(years: list[list[GridRow]], date: int) -> list[GridRow]:
    """The rows of several years, each with every column that any of them has."""
    columns: dict[tuple[str, int], int] = {}
    moved = [_moved(year, date, columns) for year in years]
    heads = [[*takewhile(lambda row: _is_heading(row, date), year[1:])] for year in moved]
    width = date + 1 + len(columns)
    names = _merged([year[0] for year in moved], date, width)
    names[date] = "Year"
    under = [
        _merged([head[level] for head in heads if head[level:]], date, width)
        for level in range(len(heads[0]))
    ]
    rows: list[GridRow] = []
    for year, head in zip(moved, heads, strict=True):
        rows += map(GridRow, (row.line for row in (year[0], *head)), (names, *under))
        rows += year[1 + min(len(head), len(under)) :]
    return rows


def _moved(year: list[GridRow], date: int, columns: dict[tuple[str, int], int]) -> list[GridRow]:
    """A year's rows with each cell in its heading's column. New headings are added to `columns`."""
    places, seen = [], dict[str, int]()
    for c in range(date + 1, max(len(row.cells) for row in year)):
        name = unflagged(year[0].at(c))
        seen[name] = seen.get(name, 0) + 1
        places.append(columns.setdefault((name, seen[name]), len(columns)))
    if places == [*range(len(places))]:
        return year
    rows = []
    for row in year:
        cells = dict(zip(places, row.cells[date + 1 :], strict=False))
        stub = map(row.at, range(date + 1))
        rows.append(GridRow(row.line, [*stub, *(cells.get(c, "") for c in range(len(columns)))]))
    return rows


def _merged(rows: list[GridRow], date: int, width: int) -> list[str]:
    """One row of headings from each year's. A unit that changes is refused."""
    cells = [next((row.at(c) for row in rows if row.at(c)), "") for c in range(width)]
    for row in rows:
        for c in range(date + 1, width):
            if row.at(c) and unflagged(row.at(c)) != unflagged(cells[c]):
                raise InputError(
                    f"line {row.line}: {shown(row.at(c))} follows {shown(cells[c])} in an earlier "
                    "year's headings; give the series one unit, or give each part a file of its own"
                )
    return cells
