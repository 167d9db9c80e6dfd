"""Rows of cells, and work on whole columns of them.

A list of a million rows costs 200 MiB, and a tenth of a second each time it is walked. So a long
text is held in arrays, and the functions here answer for all its rows without making any of them.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count
from typing import NamedTuple, overload

import numpy as np

from sitegen.core.arrays import Ints
from sitegen.inputs.parsing.cells import CodedCells, Codes, Texts, coded

# Some rows' line numbers, and their cells.
Batch = tuple[Sequence[int], list[list[str]]]

_REMEMBERED = 2**16
_AT_ONCE = 256


class GridRow(NamedTuple):
    """One row of cells, with its line number in the file."""

    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.cells).split())


Rows = Sequence[GridRow]


@dataclass(frozen=True, eq=False)
class PackedRows(Sequence[GridRow]):
    """Rows that are made when they are asked for, anew each time.

    Row r has the cells `texts[codes[starts[r] : starts[r] + widths[r]]]`, except in the columns
    that were `replaced`. The first of the texts is empty.
    """

    texts: Texts
    codes: Codes
    starts: Codes
    widths: Codes
    lines: Codes
    replaced: Mapping[int, CodedCells] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    @overload
    def __getitem__(self, at: int) -> GridRow: ...
    @overload
    def __getitem__(self, at: slice | Ints) -> "PackedRows": ...
    def __getitem__(self, at: int | slice | Ints) -> "GridRow | PackedRows":
        if isinstance(at, slice | np.ndarray):
            own = self.starts[at], self.widths[at], self.lines[at]
            replaced = {c: cells[at] for c, cells in self.replaced.items()}
            return PackedRows(self.texts, self.codes, *own, replaced)
        return self._row(at, self.starts.item(at), self.widths.item(at), self.lines.item(at))

    def __iter__(self) -> Iterator[GridRow]:
        for top in range(0, len(self), _AT_ONCE):
            own = (x[top : top + _AT_ONCE].tolist() for x in (self.starts, self.widths, self.lines))
            yield from map(self._row, count(top), *own)

    def _row(self, at: int, start: int, width: int, line: int) -> GridRow:
        cells = self.texts.take(self.codes[start : start + width]).tolist()
        for c, own in self.replaced.items():
            cells += [""] * (c + 1 - len(cells))
            cells[c] = own[at]
        return GridRow(line, cells)

    def column(self, c: int) -> CodedCells:
        if c in self.replaced:
            return self.replaced[c]
        codes = self.codes.take(self.starts + c, mode="clip")
        codes[self.widths <= c] = 0
        return CodedCells(self.texts, codes)


def packed(batches: Iterable[Batch], trimmed: Callable[[list[str]], Iterable[str]]) -> PackedRows:
    """The rows that are not blank once their cells are trimmed."""
    texts, known = [""], defaultdict[str, int](count(1).__next__)
    none = np.empty(0, np.int32)
    codes, widths, lines = [none], [none], [none]
    for numbers, rows in batches:
        codes.append(np.fromiter(map(known.__getitem__, chain.from_iterable(rows)), np.int32))
        widths.append(np.fromiter(map(len, rows), np.int32))
        lines.append(np.fromiter(numbers, np.int32))
        # Keys and dates come again, but most values do not, and would fill the memory.
        if len(known) > _REMEMBERED:
            texts += trimmed(list(known))
            known.clear()
    texts += trimmed(list(known))
    arrays = map(np.concatenate, (codes, widths, lines))
    return _without_blanks(np.fromiter(texts, object), *arrays)


def _without_blanks(texts: Texts, codes: Codes, widths: Codes, lines: Codes) -> PackedRows:
    starts = np.cumsum(widths, dtype=np.int32) - widths
    kept = widths > 0
    kept[kept] = np.logical_or.reduceat(texts.astype(bool)[codes], starts[kept])
    return PackedRows(texts, codes, starts[kept], widths[kept], lines[kept])


def cells_at(rows: Rows, column: int) -> Sequence[str]:
    return rows.column(column) if isinstance(rows, PackedRows) else [row.at(column) for row in rows]


def lines_of(rows: Rows) -> Sequence[int]:
    return rows.lines.data if isinstance(rows, PackedRows) else [row.line for row in rows]


def widths_of(rows: Rows) -> set[int]:
    """The numbers of cells that the rows have."""
    if isinstance(rows, PackedRows):
        least = max(rows.replaced, default=-1) + 1
        return {max(width, least) for width in np.flatnonzero(np.bincount(rows.widths)).tolist()}
    return {len(row.cells) for row in rows}


def taken(rows: Rows, places: Ints) -> Rows:
    return rows[places] if isinstance(rows, PackedRows) else [rows[at] for at in places.tolist()]


def with_column(rows: Rows, column: int, cells: Sequence[str]) -> Rows:
    """The rows with other cells in one column. Rows that end before it are lengthened."""
    if isinstance(rows, PackedRows):
        return replace(rows, replaced={**rows.replaced, column: coded(cells)})
    return [
        GridRow(line, [*own[:column], *[""] * (column - len(own)), cell, *own[column + 1 :]])
        for (line, own), cell in zip(rows, cells, strict=True)
    ]
