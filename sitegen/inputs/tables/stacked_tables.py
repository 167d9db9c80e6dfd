"""Tell apart tables that stand below one another, by their titles or by their base years."""

import re
from collections.abc import Sequence
from dataclasses import replace

from sitegen.inputs.formats.grid import GridRow
from sitegen.inputs.ids import is_generic
from sitegen.inputs.parsing.base_years import base_named, is_base_only
from sitegen.inputs.parsing.numbers import CellColumn
from sitegen.inputs.tables.key_columns import clashes
from sitegen.inputs.tables.raw_table import RawTable, filled

Titles = tuple[str, ...]
_ASIDE = re.compile(
    r"[(\[].*[)\]]$|\*|(units?|einheit|source|quelle|notes?|in|per ?cent)\b"
    r"|(thousand|million|billion)s?\b",
    re.IGNORECASE,
)


def is_aside(title: str) -> bool:
    """Whether a line gives units, a base or a note, rather than a name."""
    return bool(_ASIDE.match(title)) or is_base_only(title)


def subject(titles: Titles) -> str:
    return next((title for title in reversed(titles) if title and not is_aside(title)), "")


def section_column(
    titles: Sequence[Titles], periods: Sequence[str], keys: list[CellColumn], lines: Sequence[int]
) -> CellColumn:
    """The titles that best tell the rows' tables apart, as a column.

    Each row's `titles` end with the corner of its headings. The title just above that is preferred.
    """
    tables = set(titles)
    shared = set.intersection(*map(set, tables))
    own = {table: tuple(x for x in table if x and x not in shared) for table in tables}
    choices = [
        {table: "".join(table[-2:-1]) for table in tables},
        {table: subject(own[table]) for table in tables},
        *({table: ", ".join(own[table][-n:]) for table in tables} for n in (1, 2, 3)),
    ]
    columns = (CellColumn("", [names[table] for table in titles], lines) for names in choices)
    return min(columns, key=lambda column: clashes(periods, [*keys, column]))


def last_base(texts: Sequence[str]) -> str:
    return next(filter(base_named, reversed(texts)), "")


def with_bases(keys: list[CellColumn], columns: Sequence[CellColumn]) -> list[CellColumn]:
    """Add a column of bases to the keys where a series would otherwise run across two of them."""
    for column in columns:
        if not base_named(column.cells[0]):
            continue
        bases = {cell: base_named(cell) for cell in set(column.cells)}
        years = filled([bases[cell] for cell in column.cells])
        if clashes(years, keys) < clashes([""] * len(years), keys):
            texts: dict[str, str] = {}
            cells = [texts.setdefault(*pair) for pair in zip(years, column.cells, strict=True)]
            keys = [*keys, replace(column, cells=cells)]
    return keys


def rebased_headings(earlier: list[GridRow], rows: list[GridRow]) -> list[GridRow] | None:
    """The earlier headings with a new base, if `rows` give only that and name no series."""
    cells = [cell for row in rows for cell in row.cells[1:] if cell]
    old = [row for row in earlier[1:] if any(map(base_named, row.cells[1:]))]
    known = {re.sub(r"\d", "", cell) for row in old for cell in row.cells}
    if not any(map(base_named, cells)) or not all(
        is_base_only(cell) or re.sub(r"\d", "", cell) in known for cell in cells
    ):
        return None
    *titles, new = rows
    if old:
        return [*titles, *(GridRow(r.line, new.cells) if r is old[-1] else r for r in earlier)]
    return earlier


def named_by_base(tables: list[RawTable], bases: list[str], inherits: list[bool]) -> list[RawTable]:
    """Add its base to the name of a series that an earlier table holds under another base."""
    if len({base_named(base) for base in bases}) < 2:
        return tables
    named, seen, subtitles = [], set[str](), []
    for table, base, is_heir in zip(tables, bases, inherits, strict=True):
        is_alike = table.titles[-1:] in subtitles
        raw_series = []
        for raw in table.raw_series:
            name = raw.values.name
            if base and not base_named(name) and (is_alike or not is_generic(name)):
                full = f"{name} {base}".strip()
                is_renamed = (is_alike or is_heir) and name in seen
                values = replace(raw.values, name=full if is_renamed else name)
                raw = replace(raw, values=values, title=raw.title or full)
            raw_series.append(raw)
        seen |= {raw.values.name for raw in table.raw_series}
        subtitles.append(table.titles[-1:])
        named.append(replace(table, raw_series=raw_series))
    return named
