"""Derive the names of a table's columns from the rows above it."""

import re
from collections.abc import Sequence

from sitegen.inputs.formats.grid import GridRow
from sitegen.inputs.ids import is_generic
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.dates import is_bare_number, is_date, is_timestamp
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.metadata import is_note
from sitegen.inputs.parsing.numbers import is_number

NONE = GridRow(0, [])


def _label(row: GridRow, first_value: int) -> str:
    return " ".join(filter(None, row.cells[:first_value]))


def is_metadata(row: GridRow, first_value: int) -> bool:
    label = _label(row, first_value)
    roles = (headings.METADATA, headings.OTHER_DATE, headings.CODE)
    return sum(map(bool, row.cells[:first_value])) == 1 and any(says(r, label) for r in roles)


def labelled(
    above: Sequence[GridRow], role: re.Pattern[str], values: Sequence[int]
) -> GridRow | None:
    """The row of metadata with this role, such as the one that begins "Series ID"."""
    rows = (row for row in reversed(above) if says(role, _label(row, values[0])))
    return next((row for row in rows if all(row.at(c) for c in values)), None)


def stated_beside(titles: Sequence[GridRow], role: re.Pattern[str]) -> str:
    """The value in a title such as "Series Id: X", be it one cell or two."""
    for row in reversed(titles):
        cells = [cell for cell in row.cells if cell]
        label, value = cells if len(cells) == 2 else row.text.partition(":")[::2]
        if says(role, label) and value.strip():
            return value.strip()
    return ""


def main_row(above: list[GridRow], date: int, values: list[int]) -> GridRow:
    """The row that names the columns, among titles and units. It is NONE if there is none."""
    full = [row for row in above if all(row.at(c) for c in values)]
    for role in (headings.TIME, headings.YEAR, headings.TITLE):
        if titled := [row for row in full if says(role, row.at(date))]:
            return titled[-1]
    worded = [row for row in full if not any(_is_written_date(row.at(c)) for c in values)]
    plain = [row for row in worded if not is_metadata(row, values[0])]
    near = _last_run(plain, above)
    if with_label := [row for row in near if row.at(date)]:
        # Above rows of metadata, a row without a label holds the names.
        is_metadata_block = len(plain) < len(full) and not plain[0].at(date)
        return plain[0] if is_metadata_block else with_label[-1]
    return (near or worded or [NONE])[0]


def _is_written_date(cell: str) -> bool:
    return (is_date(cell) and not is_bare_number(cell)) or is_timestamp(cell)


def _last_run(rows: list[GridRow], above: list[GridRow]) -> list[GridRow]:
    """The final group of `rows` that no title or blank line interrupts."""
    lines = {row.line for row in above if any(row.cells[1:])}
    first = rows[-1].line if rows else 0
    while first - 1 in lines:
        first -= 1
    return [row for row in rows if row.line >= first] if len(rows) > 1 and first > 1 else rows


def column_names(above: list[GridRow], main: GridRow, values: list[int], stated: bool) -> list[str]:
    """Name each column of values.

    Its code is used if there is one. Otherwise its heading is joined to the headings of its groups,
    and to any others needed to make the names distinct.
    """
    if stated:
        return _joined(_spread(above, values))
    if (codes := labelled(above, headings.CODE, values)) and _distinct(
        _joined([_at(codes, values)])
    ):
        return _joined([_at(codes, values)])
    main = _without_notes(above, main, values)
    rows = [
        row
        for row in above
        if row is main or (any(_at(row, values)) and not is_metadata(row, values[0]))
    ]
    spread = _spread(rows, values)
    chosen = [i for i, row in enumerate(rows) if row is main or _is_group(row, main, values)]
    names = _joined([spread[i] for i in chosen]) or [""] * len(values)
    if len(values) == 1 and is_generic(names[0]):
        return [stated_beside(above, headings.CODE) or names[0]]
    extra = [*spread, *(_at(row, values) for row in above if row not in rows)]
    for i, cells in enumerate(extra):
        if not _distinct(names) and len(set(zip(names, cells, strict=True))) > len(set(names)):
            chosen = sorted({*chosen, i})
            names = _joined([extra[i] for i in chosen])
    return names


def _without_notes(above: list[GridRow], main: GridRow, values: list[int]) -> GridRow:
    """The row of names that a row of long notes explains, where `main` is such a row."""

    def has_notes(row: GridRow) -> bool:
        return 2 * sum(map(is_note, _at(row, values))) >= len(values)

    if not has_notes(main):
        return main
    rows = (row for row in above if all(_at(row, values)) and _distinct(_at(row, values)))
    return next((r for r in rows if not (has_notes(r) or is_metadata(r, values[0]))), main)


def _at(row: GridRow, values: list[int]) -> list[str]:
    return [row.at(c) for c in values]


def _distinct(names: list[str]) -> bool:
    return len(set(names)) == len(names)


def _is_group(row: GridRow, main: GridRow, values: list[int]) -> bool:
    """Whether a row holds headings that span several columns."""
    cells = _at(row, values)
    if main is NONE:
        return sum(map(bool, cells)) > 1 or (len(values) > 1 and not any(map(is_number, cells)))
    return 0 < main.line - row.line <= 3 and 1 < sum(map(bool, cells)) < len(cells)


def _spread(rows: list[GridRow], values: list[int]) -> list[list[str]]:
    """Copy each heading into the blanks to its right that have a heading below and none above."""
    spread = []
    for level, row in enumerate(rows):
        cells, last = [], ""
        for c in range(values[0], values[-1] + 1):
            starts = any(upper.at(c) for upper in rows[:level] if not all(_at(upper, values[:2])))
            last = row.at(c) or ("" if starts else last)
            has_lower = any(lower.at(c) for lower in rows[level + 1 :])
            cells.append(row.at(c) or (last if has_lower else ""))
        spread.append([cells[c - values[0]] for c in values])
    return spread


def _joined(rows: list[list[str]]) -> list[str]:
    parts = (dict.fromkeys(filter(None, cells)) for cells in zip(*rows, strict=True))
    return [" ".join(", ".join(part).split()) for part in parts]
