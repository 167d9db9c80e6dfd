"""The columns that tell a table's series apart, and the names that they give."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import numpy as np

from sitegen.core.arrays import Ints
from sitegen.inputs.characters import composed
from sitegen.inputs.parsing import headings
from sitegen.inputs.parsing.adjusted_labels import adjustment_label
from sitegen.inputs.parsing.cells import CodedCells, coded, distinct
from sitegen.inputs.parsing.headings import says
from sitegen.inputs.parsing.metadata import SERIES_TITLE, is_note, may_describe
from sitegen.inputs.parsing.numbers import CellColumn
from sitegen.inputs.tables.raw_table import filled

_SHORT = 60
_CODE = re.compile(r"[A-Z0-9_.-]+")


def clashes(periods: Sequence[str], keys: Sequence[CellColumn]) -> int:
    """How many rows repeat the period and the keys of another."""
    return len(periods) - combinations(periods, *(key.cells for key in keys))


def combinations(*columns: Sequence[str]) -> int:
    """How many different rows the columns make."""
    return int(np.count_nonzero(np.diff(np.sort(_numbered(columns)), prepend=-1)))


def _numbered(columns: Sequence[Sequence[str]]) -> Ints:
    """A number for each row, which only equal rows share. Tuples would take far more memory."""
    numbers, size = np.zeros(len(columns[0]), np.int64), 1
    for cells in columns:
        own = coded(cells)
        if size * len(own.texts) >= 2**63:
            numbers, size = np.unique(numbers, return_inverse=True)[1], len(cells)
        numbers *= len(own.texts)
        numbers += own.codes
        size *= len(own.texts)
    return numbers


def unmerged(column: CellColumn) -> CellColumn:
    """Fill a label that is written once into the blank cells below it."""
    cells = column.cells
    if not cells[0] or all(distinct(cells)) or any(a and a == b for a, b in pairwise(cells)):
        return column
    return replace(column, cells=filled(cells))


def choose_keys(
    periods: Sequence[str], sure: list[CellColumn], spare: list[CellColumn]
) -> list[CellColumn]:
    """Choose the columns that identify a series.

    A code column is used if there is one; otherwise the `sure` columns, and any `spare` ones
    needed.
    """
    codes = [c for c in (*sure, *spare) if says(headings.CODE, c.name) and all(c.cells)]
    for code in codes:
        # A constant code may be that of the whole table.
        is_own = len(distinct(code.cells)) > 1 or all(len(distinct(key.cells)) == 1 for key in sure)
        if is_own and not clashes(periods, [code]):
            return [code]
    keys, left = list(sure), clashes(periods, sure)
    for column in spare:
        if left and (fewer := clashes(periods, [*keys, column])) < left:
            twins = [c for c in spare if _are_twins(c, column)]
            keys, left = (
                [*keys, max(twins, key=lambda c: (not _holds_notes(c), _letters(c)))],
                fewer,
            )
    return keys


def _are_twins(one: CellColumn, other: CellColumn) -> bool:
    return (
        len(distinct(one.cells))
        == len(distinct(other.cells))
        == combinations(one.cells, other.cells)
    )


def _holds_notes(column: CellColumn) -> bool:
    texts = distinct(column.cells) - {""}
    return 2 * sum(map(is_note, texts)) >= max(len(texts), 1)


def _letters(column: CellColumn) -> int:
    return sum(sum(map(str.isalpha, cell)) for cell in distinct(column.cells))


def groups(keys: Sequence[CellColumn], count: int) -> dict[str, Ints]:
    """Each series' name, and its rows."""
    if not keys:
        return {"": np.arange(count)}
    numbers = _numbered([_composed(key.cells) for key in keys])
    order = np.argsort(numbers, kind="stable")
    found = np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)
    found.sort(key=lambda rows: rows[0])
    firsts = [replace(key, cells=[key.cells[rows[0]] for rows in found]) for key in keys]
    return dict(zip(_without_notes(_names(firsts), firsts), found, strict=True))


def _composed(cells: Sequence[str]) -> Sequence[str]:
    """The cells with one spelling of each accent, since no one can see the difference."""
    own = coded(cells)
    return CodedCells(np.fromiter(map(composed, own.texts), object), own.codes)


def _without_notes(names: list[str], keys: list[CellColumn]) -> list[str]:
    """Other names where these hold long notes, if the other keys tell the series apart."""
    plain = [key for key in keys if not _holds_notes(key)]
    if len(plain) == len(keys) or not any(map(is_note, names)):
        return names
    notes = (zip(_joined([key], ""), names, strict=True) for key in keys if key not in plain)
    if not any(is_note(note) and note in name for pairs in notes for note, name in pairs):
        return names
    others = _names(plain) if plain else [""] * len(names)
    return others if len(set(others)) == len(others) else names


def _names(keys: list[CellColumn]) -> list[str]:
    """Name the series by all their keys if that is short, so a wider download keeps the names."""
    codes = [key for key in keys if all(map(_CODE.fullmatch, key.cells))]
    varied = [key for key in keys if len(distinct(key.cells)) > 1]
    for chosen in (keys, codes):
        names = _joined(chosen, "." if chosen == codes else ", ")
        if names and len(set(names)) == len(names) and max(map(len, names)) <= _SHORT:
            return names
    single: list[CellColumn] = []
    for key in sorted(varied, key=_letters, reverse=True):
        single += [] if any(_are_twins(key, other) for other in single) else [key]
    names = _joined([key for key in keys if key in single] or keys[-1:], ", ")
    if len(set(names)) == len(names):
        return names
    return [" | ".join(key) for key in zip(*(key.cells for key in keys), strict=True)]


def _joined(keys: list[CellColumn], mark: str) -> list[str]:
    rows = zip(*(key.cells for key in keys), strict=True)
    return [" ".join(mark.join(filter(None, cells)).split()) for cells in rows]


def described(columns: Sequence[CellColumn], row: int) -> list[str]:
    """The labels that a row's other cells give its series, splitting keys joined in one cell."""
    return [label for column in columns for label in _labels(column.name, column.cells[row])]


@lru_cache(maxsize=4096)
def _labels(heading: str, cell: str) -> tuple[str, ...]:
    names, cells = heading.split(","), cell.split(",")
    is_joined = len(names) == len(cells) > 1
    return (
        (*map(adjustment_label, names, cells),) if is_joined else (adjustment_label(heading, cell),)
    )


def _is_about_units(heading: str) -> bool:
    return says(headings.UNITS, heading) or (
        may_describe(heading) and not says(SERIES_TITLE, heading)
    )


def title_of(keys: Sequence[CellColumn], texts: Sequence[CellColumn], row: int) -> str:
    """A readable title for a series that is named by a code."""
    if len(keys) != 1 or not says(headings.CODE, keys[0].name):
        return ""
    texts = [column for column in texts if not _is_about_units(column.name)]
    words = (
        c.cells[row] for c in texts if c is not keys[0] and not says(headings.METADATA, c.name)
    )
    wordy = (w for w in words if re.search("[a-z]{3}", w) and not says(headings.UNITS, w))
    wordy = (w for w in wordy if not is_note(w))
    return ", ".join(list(dict.fromkeys(wordy))[:3])
