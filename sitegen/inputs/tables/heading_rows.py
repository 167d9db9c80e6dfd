"""Detect heading rows whose cells are periods, seasons or years."""

import re
from dataclasses import dataclass
from itertools import pairwise

from sitegen.inputs.formats.grid import GridRow
from sitegen.inputs.formats.rows import Rows
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.dates import (
    is_bare_number,
    is_date,
    is_other_period,
    is_period,
    season_named,
    year_named,
)
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.numbers import is_missing, is_number
from sitegen.inputs.parsing.prefixed_periods import prefixed_periods
from sitegen.inputs.tables.raw_table import filled
from sitegen.inputs.tables.split_periods import HEAD, join, season_names

_AFTER_WORDS = re.compile(r"(.*\D)[ _](\d{4}[-_]?[MQKT]?\d\d?\*?)")
_TWELVE = [str(month) for month in range(1, 13)]


@dataclass(frozen=True)
class HeadingRow:
    """A row of headings that gives each column's period, or part of it, and what it measures."""

    row: GridRow
    places: dict[int, str]
    measures: dict[int, str]

    @property
    def first(self) -> int:
        return min(self.places)

    def stub(self, row: GridRow) -> list[str]:
        """The row's cells on either side of the periods' columns."""
        after = range(max(self.places) + 1, len(self.row.cells))
        return [*map(row.at, range(self.first)), *(row.at(c) for c in after if self._names(c))]

    def _names(self, column: int) -> bool:
        """Whether a column may hold labels. It needs a heading if there are labels on the left."""
        heading = self.row.at(column)
        return bool(heading or not self.first) and not is_other_period(heading)


def period_axis(rows: Rows, at: int, is_repeat: bool = False) -> HeadingRow | None:
    """The periods in this row, which may take their years from a row just above.

    Headings that are a repeat may hold January alone, beside the year in their corner.
    """
    row = rows[at]
    cells, measures = row.cells, {}
    if sum(map(is_date, cells[-HEAD:])) < 2:
        worded = {c: m for c, cell in enumerate(cells) if (m := _AFTER_WORDS.fullmatch(cell))}
        measures = {c: match[1].strip() for c, match in worded.items()}
        cells = [worded[c][2] if c in worded else cell for c, cell in enumerate(cells)]
        if sum(map(is_date, cells)) < 2 and (prefixed := prefixed_periods(row.cells)):
            cells = [prefixed[c][1] if c in prefixed else x for c, x in enumerate(row.cells)]
            measures = {c: prefix for c, (prefix, _) in prefixed.items()}
            measures = measures if len(set(measures.values())) > 1 else {}
    fewest = 1 if is_repeat and year_named(cells[0]) else 2
    cells = _with_corner_year(cells, rows[at + 1 : at + 2], fewest)
    if len(names := season_names(cells)) >= 2 and not any(map(year_named, cells[:1])):
        is_named = not min(names.values()).isdigit()
        for upper in rows[max(at - 2, 0) : at] if is_named or len(names) in (4, 12) else ():
            years = [upper.at(c) if year_named(upper.at(c)) else "" for c in range(len(cells))]
            if any(years[1:]) and not any(is_number(x) and not year_named(x) for x in upper.cells):
                cells = list(join(years, cells))
    places = {c: cell for c, cell in enumerate(cells) if is_period(cell)}
    dates = [cell for cell in places.values() if is_date(cell) and not is_other_period(cell)]
    if len(set(dates)) < fewest or (
        says(headings.OTHER_DATE, row.at(0)) and "date" not in row.at(0)
    ):
        return None
    if all(map(is_bare_number, dates)):
        numbers = [float(x.replace(",", ".")) for x in cells[min(places) :] if is_bare_number(x)]
        is_sorted = numbers in (sorted(set(numbers)), sorted(set(numbers), reverse=True))
        if len(dates) < 4 or len(numbers) > len(places) or not is_sorted:
            return None
    elif sum(is_number(x) and not is_period(x) for x in cells[min(places) :]):
        return None
    first = min(c for c, cell in places.items() if cell[:1].isdigit() or is_date(cell))
    places = {c: cell for c, cell in places.items() if c >= first}
    return _with_measures(HeadingRow(row, places, measures), rows, at)


def _with_corner_year(cells: list[str], below: Rows, fewest: int) -> list[str]:
    """Join the year in the corner to the months beside it, unless the rows are years too."""
    if not (year := year_named(cells[0])) or any(map(is_number, cells[1:])):
        return cells
    kinds = [name[0] for name in season_names(cells).values()]
    if max(map(kinds.count, "MQ")) < fewest or any(year_named(row.at(0)) for row in below):
        return cells
    periods = join([year] * len(cells), cells)
    return [
        "",
        *(period if cell else "" for period, cell in zip(periods[1:], cells[1:], strict=True)),
    ]


def _with_measures(axis: HeadingRow, rows: Rows, at: int) -> HeadingRow:
    """Where a period has several columns, the rows of text next to the axis tell them apart."""
    if axis.measures:
        return axis
    span = range(axis.first, max(len(row.cells) for row in rows[at : at + 2]))
    places = axis.places
    beside = [row for row in rows[max(at - 3, 0) : at + 2] if _is_wording(row, span)]
    if beside and beside[-1].line > axis.row.line:
        lower = beside[-1]
        spread = filled([places.get(c, axis.row.at(c)) for c in span])
        places = places | {
            c: period
            for c, period in zip(span, spread, strict=True)
            if lower.at(c) and is_period(period)
        }
    dates = [period for period in places.values() if not is_other_period(period)]
    if len(set(dates)) == len(dates):
        return axis
    texts = [filled([row.at(c) for c in span]) for row in beside if row is not axis.row]
    varied = [cells for cells in texts if len(set(cells)) > 1]
    measures = {c: ", ".join(cells[c - span.start] for cells in varied) for c in places}
    return HeadingRow(axis.row, places, measures)


def _is_wording(row: GridRow, span: range) -> bool:
    cells = [cell for c in span if not is_missing(cell := row.at(c))]
    return len(cells) > 1 and not any(is_number(cell) or is_date(cell) for cell in cells)


def season_axis(row: GridRow) -> HeadingRow | None:
    """The months or quarters that head a grid's columns."""
    names = season_names(row.cells)
    numbered = season_names([cell for cell in row.cells if cell not in names])
    if [*map(numbered.get, filter(numbered.__contains__, row.cells))] == _TWELVE:
        # Numbered months beside named quarters.
        row = GridRow(row.line, [f"M{numbered[x]}" if x in numbered else x for x in row.cells])
        names = season_names(row.cells)
    places = {c: names[cell] for c, cell in enumerate(row.cells) if cell in names}
    found = list(places.values())
    if found and found[0].isdigit():
        others = any(is_number(cell) and cell not in names for cell in row.cells)
        if others or found not in ([str(n + 1) for n in range(count)] for count in (4, 12)):
            return None
        places = {c: f"{'Q' if len(found) == 4 else 'M'}{n}" for c, n in places.items()}
    elif not found or any(map(is_number, row.cells[min(places) :])):
        return None
    return HeadingRow(row, places, {})


def year_axis(row: GridRow) -> HeadingRow | None:
    """The years that head a grid's columns, when its rows are months."""
    places = {c: year for c, cell in enumerate(row.cells) if (year := year_named(cell))}
    steps = {int(b) - int(a) for a, b in pairwise(places.values())}
    is_plain = not any(is_number(cell) and not year_named(cell) for cell in row.cells)
    is_headings = is_plain and steps & {1, -1} and 0 not in places
    if not is_headings or any(map(season_named, row.cells[: min(places)])):
        return None
    return HeadingRow(row, places, {})
