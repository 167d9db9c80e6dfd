"""Decide which columns hold values, which name the series, and which do neither."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.formats.grid import SPACES, GridRow
from sitegen.inputs.formats.rows import Rows
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.cells import counted, distinct
from sitegen.inputs.parsing.dates import DateReading, is_bare_number, is_date, readings
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.numbers import CellColumn, is_missing, is_number
from sitegen.inputs.tables.counters import counts_years, numbers_rows
from sitegen.inputs.tables.key_columns import choose_keys, clashes, combinations, unmerged
from sitegen.inputs.tables.raw_table import find_columns

_WITH_UNIT = re.compile(r"\W{0,3}\d[\d.,' ]*\D{0,4}")
_THOUSANDS = re.compile(r"-?\d{1,3},\d{3}(\.\d*)?")


@dataclass(frozen=True)
class ColumnRoles:
    """The role of each column of a table, apart from its periods.

    `texts` describe the series, and `unused` are the headings of what was left out.

    `units` give the unit or the scale of each row, where that is not the same throughout.
    """

    values: list[int]
    keys: list[CellColumn]
    texts: list[CellColumn]
    unused: list[str]
    units: list[CellColumn]


def holds_numbers(cells: Sequence[str]) -> bool:
    """Whether a column is mostly numbers.

    Cells like "12 kg" count, so that they are rejected rather than skipped as remarks.
    """
    counts = counted(cells)
    filled = [cell for cell in counts if not is_missing(cell)]
    numbers = [x for x in filled if is_number(x) or (_WITH_UNIT.fullmatch(x) and not is_date(x))]
    is_most = 2 * sum(counts[x] for x in numbers) >= sum(counts[x] for x in filled)
    return bool(numbers) and (is_most or 2 * len(numbers) >= len(filled) > 4)


def counts_rows(cells: Sequence[str]) -> bool:
    return any(all(cell == str(n) for n, cell in enumerate(cells, start)) for start in (0, 1))


def assign(
    columns: list[CellColumn],
    dated: list[int],
    numeric: list[int],
    sections: CellColumn,
    above: list[GridRow],
    stated: FileSettings,
) -> ColumnRoles:
    periods = columns[dated[0]].cells
    stated_keys = find_columns("keys", stated.keys, above, len(columns))
    values = sorted(find_columns("columns", stated.columns, above, len(columns)))
    # A series that starts late may have had no value among the rows that were sampled.
    late = [
        c for c, x in enumerate(columns) if c not in (*dated, *numeric) and holds_numbers(x.cells)
    ]
    codes = find_columns("id_column", stated.id_column, above, len(columns))
    numeric = [c for c in sorted(numeric + late) if c not in codes]
    if codes and (not numeric or codes[0] >= len(columns)):
        raise InputError("id_column: this column holds the values, or nothing; name one of codes")
    numeric = [c for c in numeric if c not in stated_keys]
    measured = _value_columns(columns, numeric, periods)
    others = [c for c in range(len(columns)) if c not in (*dated, *(values or ()), *measured)]
    values = [c for c in values if c < len(columns)] or measured
    if stated.keys is not None or stated.layout == "columns":
        keys = [unmerged(columns[c]) for c in stated_keys]
    else:
        labels = {c: columns[c] for c in others if _may_be_key(columns[c], periods)}
        keys = _keys(labels, values[0], periods, sections, stated.layout == "long")
    if stated.columns is None and len(values) > 1:
        keys, values = _without_numbered(columns, values, keys, periods, stated.keys is None)
    texts = [columns[c] for c in others if c not in numeric and not _is_aside(columns[c].name)]
    used = {key.name for key in keys} | {columns[c].name for c in (*dated, *values)}
    is_long = any(len(distinct(key.cells)) > 1 for key in keys) or stated.columns is not None
    unused = [
        column.name
        for c, column in enumerate(columns)
        if column.name
        and column.name not in used
        and stated.columns is None
        and not says(headings.CALENDAR, column.name)
        and (c in numeric or not is_long)
    ]
    units = [columns[c] for c in others if _is_changing_unit(columns[c], c in numeric)]
    return ColumnRoles(values, keys, texts, unused, units if stated.keys is None else [])


def _is_changing_unit(column: CellColumn, is_numeric: bool) -> bool:
    is_unit = not is_numeric and says(headings.UNITS, column.name)
    return (is_unit or says(headings.SCALE, column.name)) and len(distinct(column.cells)) > 1


def _is_aside(heading: str) -> bool:
    return any(
        says(r, heading) for r in (headings.ATTRIBUTE, headings.OTHER_DATE, headings.CALENDAR)
    )


def _value_columns(
    columns: list[CellColumn], numeric: list[int], periods: Sequence[str]
) -> list[int]:
    """The numeric columns that hold data, not row numbers, date parts, codes or scales."""
    has_value = any(says(headings.VALUE, columns[c].name) for c in numeric)
    is_repeated = _is_repeated(periods)

    def is_label(c: int) -> bool:
        name, cells = columns[c].name, columns[c].cells
        if says(headings.VALUE, name):
            return False
        if says(headings.CALENDAR, name) or (
            says(headings.ROW_NUMBER, name) and c == 0 and counts_rows(cells)
        ):
            return True
        if _restates(columns[c], periods) or numbers_rows(cells, name, c == 0):
            return True
        is_coded = says(headings.NUMBERED, name) or says(headings.ATTRIBUTE, name)
        is_coded = is_coded or says(headings.TIME, name) or says(headings.SERIES_KEY, name)
        is_few = len(distinct(cells)) <= max(len(cells) // 10, 2)
        return is_coded and (is_few or is_repeated or (has_value and says(headings.NUMBERED, name)))

    return [c for c in numeric if not is_label(c)] or numeric[-1:]


def _restates(column: CellColumn, periods: Sequence[str]) -> bool:
    """Whether numbers only repeat their row's period, as 201903, 2019.21, 2019 or 3."""
    if counts_years(column, periods):
        return True
    if len(periods) <= MONTHLY or not is_bare_number(column.cells[-1]):
        return False
    # Without such a heading, 1 to 12 over and over may be a series.
    is_titled = headings.CALENDAR_WORD.search(column.name)
    cells, forms = column.cells, set(range(4 if is_titled else 2))
    for cell, period in zip(cells, periods, strict=True):
        if not (stamps := readings(period).values()):
            continue
        if not is_bare_number(cell):
            return False
        number = float(cell.replace(",", "."))
        forms &= {n for stamp in stamps for n, fits in enumerate(_forms(number, stamp)) if fits}
        if not forms:
            return False
    return len(distinct(cells)) > 1


def _forms(number: float, stamp: DateReading) -> tuple[bool, bool, bool, bool]:
    season = (stamp.month + 2) // 3 if stamp.is_quarter else stamp.month
    compact = 100 * stamp.year + season
    months = 12 * (number - stamp.year) - (stamp.month - 1)
    return (
        compact in (number, number // 100) or number == 10 * stamp.year + season,
        -0.1 < months < (3.1 if stamp.is_quarter else 1.1),
        number == stamp.year,
        number == season,
    )


def _is_repeated(periods: Sequence[str]) -> bool:
    """Whether periods recur often enough to mean a long table rather than a typing error."""
    extra = len(periods) - len(distinct(periods))
    return extra >= 6 or (extra >= 2 and 3 * extra >= len(periods))


def _may_be_key(column: CellColumn, periods: Sequence[str]) -> bool:
    texts = distinct(column.cells)
    if _is_aside(column.name) or not any(texts) or _restates(column, periods):
        return False
    if len(texts) == 1 or says(headings.SERIES_KEY, column.name):
        return True
    # A second way of writing the period, or a number for each row.
    pairs = combinations(periods, column.cells)
    once = len(distinct(periods))
    return len(texts) < len(periods) and (pairs > once or once == len(periods))


def _keys(
    labels: dict[int, CellColumn],
    first_value: int,
    periods: Sequence[str],
    sections: CellColumn,
    is_long: bool,
) -> list[CellColumn]:
    named = {
        c
        for c, x in labels.items()
        if says(headings.SERIES_KEY, x.name) or says(headings.CODE, x.name)
    }
    is_repeated = is_long or _is_repeated(periods)
    if is_repeated:
        labels = {c: unmerged(x) if c < first_value or c in named else x for c, x in labels.items()}
    full = {c: column for c, column in labels.items() if all(distinct(column.cells))}
    sure = [
        column
        for c, column in full.items()
        if (
            c in named
            and (is_repeated or len(distinct(column.cells)) < len(periods) or len(periods) < 4)
        )
        or (c < first_value and (is_repeated or _is_in_runs(column)))
    ]
    if all(says(headings.UNITS, key.name) and len(distinct(key.cells)) == 1 for key in sure):
        sure = []
    spare = [
        x for x in (sections, *labels.values()) if is_repeated and not any(x is s for s in sure)
    ]
    return choose_keys(periods, sure, spare)


def _is_in_runs(column: CellColumn) -> bool:
    """Whether each label fills one run of rows, as when series follow one another in time."""
    runs = [len(list(run)) for _, run in groupby(column.cells)]
    return len(runs) == len(distinct(column.cells)) and min(runs) > 1


def _without_numbered(
    columns: list[CellColumn],
    values: list[int],
    keys: list[CellColumn],
    periods: Sequence[str],
    may_add: bool,
) -> tuple[list[CellColumn], list[int]]:
    """The keys and value columns, after removing numeric columns that hold no series.

    Numbers can be keys, such as a shop's number, or constant for each series, such as a weight.
    """
    has_value = any(says(headings.VALUE, columns[c].name) for c in values)
    rest = [c for c in values if not says(headings.VALUE, columns[c].name)]
    if may_add and _is_repeated(periods):
        most = max(counted(periods).values())
        few = [
            c
            for c in (rest if has_value else rest[:-1])
            if len(distinct(columns[c].cells)) <= 2 * most
        ]
        few = [c for c in few if 2 * len(distinct(columns[c].cells)) <= len(periods)]
        if few and clashes(periods, keys):
            keys = choose_keys(periods, keys, [columns[c] for c in few])
    values = [c for c in values if not any(columns[c] is key for key in keys)]
    if not keys or len(periods) < 4:
        return keys, values
    count = combinations(*(key.cells for key in keys))
    fixed = [
        c
        for c in rest
        if (has_value or count > 1)
        and len(periods) - clashes(columns[c].cells, keys) == count < len(periods) / 2
    ]
    return keys, [c for c in values if c not in fixed] or values


def side_columns(
    above: Rows, body: Rows, date: int, numeric: list[int], separator: str
) -> list[int]:
    """Columns of numbers with no heading, such as a user's growth rates beside a download.

    There are none if values may have slipped into them. `above` has every row that may hold
    headings, and `body` a sample of the observations.
    """
    headed = [c for c in numeric if any(_is_word(row.at(c)) for row in above)]
    bare = [c for c in numeric if headed and c > headed[0] and c not in headed]
    if not bare or any(row.at(c) for row in above if row.line < body[0].line for c in bare):
        return []
    is_covered = any(len(row.cells) > bare[-1] for row in above)
    # Headings that are one short may lack the periods' heading, as R writes them.
    is_in_line = is_covered or any(says(headings.TIME, row.at(date)) for row in above)
    is_long = len({row.at(date) for row in body}) < len(body)

    def is_side(c: int) -> bool:
        filled = [row for row in body if row.at(c)]
        is_split = separator in (",", SPACES) and _may_be_split(filled, headed[0], c, is_covered)
        if is_split or (not is_covered and len(filled) < 3):
            return False
        is_partial = separator != SPACES and any(r.at(headed[0]) and not r.at(c) for r in body)
        return is_partial or (c > headed[-1] and is_in_line and not is_long)

    return bare if all(map(is_side, bare)) else []


def left_side_columns(above: Rows, values: list[int], date: int, stated: FileSettings) -> list[int]:
    """Columns of values to the left of the periods, blank in a row that heads all the others.

    They are looked for late, since unheaded numbers there may also be keys or count the rows.
    """
    if stated.header_row is not None or stated.columns is not None:
        return []
    # A title in the corner heads no column.
    rows = [row for row in above if any(map(row.at, range(date, max(values) + 1)))]
    bare = [c for c in values if c < date and not any(row.at(c) for row in rows)]
    rest = [c for c in values if c not in bare]
    return bare if rest and any(all(_is_word(row.at(c)) for c in rest) for row in rows) else []


def _is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_number(cell)


def _may_be_split(rows: Rows, first: int, column: int, is_covered: bool) -> bool:
    """Whether in each row a number such as 1,234.5 or 12,5 may have lacked its quotes."""
    fits = _THOUSANDS.fullmatch if is_covered else is_number
    pairs = ([*map(",".join, pairwise(row.cells[first : column + 1]))] for row in rows)
    return all(is_number(own[-1]) or any(map(fits, own)) for own in pairs)
