"""A series' title and units, from the lines, rows and columns of metadata around its values."""

import math
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from sitegen.core.arrays import Ints
from sitegen.inputs.formats.rows import GridRow
from sitegen.inputs.ids import is_generic
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.cells import distinct
from sitegen.inputs.parsing.dates import fold, is_period
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.metadata import (
    SERIES_TITLE,
    Fact,
    is_note,
    is_units,
    may_describe,
    split_units,
    units_of,
)
from sitegen.inputs.parsing.numbers import CellColumn, is_missing, is_number
from sitegen.inputs.tables.raw_table import RawSeries

# Lines that say who made a table, when or how, and not what it holds.
_PUBLISHER = re.compile(
    r"\b(bureau|office|institut\w*|ministry|department|agency|bundesamt|statistics|statistik"
    r"|eurostat|bank of|central bank|bundesbank|copyright)\b|©|https?:|www\."
)
_ABOUT_THE_TABLE = re.compile(
    r"(data )?(sources?|quelle|fuente|notes?|extracted|downloaded|generated|created|exported"
    r"|(last )?updated?|released?|stand)\b.*|(table|tabelle)\W*[\d.-]+\w?"
    r"|((not )?seasonally adjusted|unadjusted|original( data values?)?|monthly|quarterly|data|\W)+"
)
_LABELS = (
    *(headings.METADATA, headings.OTHER_DATE, headings.CODE, headings.TIME, headings.ATTRIBUTE),
    SERIES_TITLE,
)
_MOST_LINES = 30


@dataclass(frozen=True)
class Description:
    """What a part of a file says of a series. `subject` is from lines that have no label."""

    title: str = ""
    units: str = ""
    subject: str = ""


def described_down(
    found: list[RawSeries],
    groups: Collection[Ints],
    values: dict[int, str],
    beside: list[CellColumn],
    above: list[GridRow],
    main: GridRow,
) -> list[RawSeries]:
    """Describe the series of a table, which has one for each group of rows and column of values."""
    # Below a row that speaks of every column, a blank is not covered by its neighbour.
    top = next((r.line for r in above if len(values) > 1 and all(map(r.at, values))), math.inf)
    lines = [row for row in above if row.line <= top or not any(map(row.at, values))]
    shared = of_lines([row for row in lines if row is not main or says(SERIES_TITLE, row.at(0))])
    columns = [of_column(above, c, min(values), name) for c, name in values.items()]
    beside = [column for column in beside if may_describe(column.name)]
    described = []
    for raw, (rows, column) in zip(found, product(groups, columns), strict=True):
        own = (
            of_rows([x.take(rows) for x in beside], raw.values)
            if len(values) == 1
            else Description()
        )
        if len(groups) == 1:
            own = Description(own.title or column.title, own.units, column.subject)
        own = replace(own, units=own.units or column.units)
        described.append(with_description(raw, own, shared, len(found) == 1))
    return described


def with_description(
    raw: RawSeries, own: Description, shared: Description, alone: bool
) -> RawSeries:
    """The series with a title and units. A `shared` title is for a series that is `alone`."""
    name = raw.values.name
    title = own.title or raw.title or (shared.title if alone else "")
    # Among several keys, a column of titles may give only a part of the name.
    title = "" if title in name else title
    if not title and (is_generic(name) or _is_code(name)):
        title = own.subject or (shared.subject if alone else "")
    units = own.units or split_units(name)[1] or shared.units
    return replace(raw, title=" ".join(title.split()).strip(" ;"), units=" ".join(units.split()))


def _is_code(name: str) -> bool:
    return " " not in name and name.isascii() and (name.isupper() or bool(re.search(r"\d", name)))


def of_lines(rows: Sequence[GridRow]) -> Description:
    """What the lines above a table say of all of it."""
    facts, lines = list[Fact](), list[str]()
    for row in rows[-_MOST_LINES:]:
        cells = [cell for cell in row.cells if cell]
        label, _, value = (part.strip() for part in cells[0].lstrip("# ").partition(":"))
        if len(cells) == 2 or (len(set(cells[1:])) == 1 and len(set(row.cells[1:])) == 1):
            facts.append((cells[0], cells[1]))
        elif len(cells) == 1 and len(label) < 30 and _is_label(label, cells[0]):
            facts.append((label, value))
        elif len(cells) == 1:
            lines.append(" ".join(cells[0].lstrip("# ").split()))
    parts = [split_units(line) for line in lines]
    units = units_of(facts) or next((units for _, units in reversed(parts) if units), "")
    subjects = [text for text, _ in parts if _is_subject(text)]
    return Description(_title(facts), units, ", ".join(dict.fromkeys(subjects[-2:])))


def _is_label(label: str, line: str) -> bool:
    return ":" in line and any(says(role, label) for role in _LABELS)


def _is_subject(text: str) -> bool:
    folded = fold(text)
    is_about = _PUBLISHER.search(folded) or _ABOUT_THE_TABLE.fullmatch(folded[:200])
    is_worded = any(map(str.isalpha, text)) and not is_period(text) and not is_missing(text)
    return is_worded and not is_about and not is_note(text) and not is_generic(text)


def _title(facts: Sequence[Fact]) -> str:
    titles = (text for label, text in facts if says(SERIES_TITLE, label) and not is_note(text))
    return next(filter(None, titles), "")


def of_column(above: Sequence[GridRow], column: int, first_value: int, name: str) -> Description:
    """What the rows above a table say of one of its columns."""
    cells = ((" ".join(filter(None, r.cells[:first_value])), r.at(column)) for r in above)
    facts = [(label, text) for label, text in cells if text]
    free = [text for label, text in facts if not label or says(headings.TIME, label)]
    free = [text for text in free if text != name]
    units = units_of(facts) or next((split_units(text)[1] for text in free if is_units(text)), "")
    units = units or split_units(name)[1]
    worded = (x for x in free if _is_subject(x) and not (is_units(x) or _is_code(x)))
    kinds = [x for label, x in facts if fold(label) == "series type" and fold(x) != "original"]
    subject = next(worded, "").strip(" ;")
    return Description(_title(facts), units, ", ".join([subject, *kinds]) if subject else "")


def of_rows(columns: Sequence[CellColumn], values: CellColumn) -> Description:
    """What the cells beside a series' values say of it, where they all say the same."""
    facts = [fact for column in columns for fact in _facts(column, values)]
    return Description(_title(facts), units_of(facts))


def _facts(column: CellColumn, values: CellColumn) -> Iterator[Fact]:
    texts = distinct(column.cells) - {""}
    if len(texts) > 1 and len(column.cells) == len(values.cells):
        pairs = zip(column.cells, values.cells, strict=True)
        texts = {text for text, value in pairs if text and is_number(value)}
    if len(texts) == 1:
        labels, cells = column.name.split(","), (text := texts.pop()).split(",")
        is_joined = len(labels) == len(cells) > 1
        yield from zip(labels, cells, strict=True) if is_joined else [(column.name, text)]
