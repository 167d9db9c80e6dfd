"""Rows of cells, and work on whole columns of them.

A list of a million rows costs 200 MiB, and a tenth of a second each time it is walked. So a long
text is held in arrays, and the functions here answer for all its rows without making any of them.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, islice
from typing import NamedTuple, overload

import numpy as np

from sitegen.core.arrays import Ints
from sitegen.inputs.formats.cell_spans import CellSpans
from sitegen.inputs.parsing.cells import CodedCells, Codes, Texts, coded

# Some rows' line numbers, their numbers of cells, and those cells one after another.
Batch = tuple[Sequence[int], Codes, list[str] | CellSpans]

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


class _Coder:
    """Numbers the texts of a table, column by column.

    Keys and dates come again, and are kept once. Values seldom do, so in a column that has shown
    many different texts, no time is spent on looking them up.
    """

    def __init__(self, trimmed: Callable[[list[str]], list[str]]) -> None:
        self._trimmed = trimmed
        self._known: dict[int, defaultdict[str, int]] = {}
        self._texts, self._new, self._size = list[Texts](), [""], 0

    def codes(self, cells: list[str] | CellSpans, widths: Codes) -> Codes:
        width = int(widths[0])
        if 8 * width > len(widths) or (widths != width).any():
            return self._column(-1, cells)
        codes = np.empty(len(cells), np.int32)
        for c in range(width):
            codes[c::width] = self._column(c, cells[c::width])
        return codes

    def _column(self, c: int, cells: list[str] | CellSpans) -> Codes:
        known = self._known.setdefault(c, defaultdict())
        if len(known) > _REMEMBERED and c >= 0:
            return self._all_new(cells)
        if isinstance(cells, list):
            return self._looked_up(known, cells)
        texts, places = cells.without_repeats()
        return self._looked_up(known, texts)[places]

    def _all_new(self, cells: list[str] | CellSpans) -> Codes:
        first = self._size + len(self._new)
        if isinstance(cells, list):
            self._add(cells)
        elif (bare := cells.bare_texts()) is None:
            self._add(cells.texts())
        else:
            self._store()
            self._texts.append(bare)
            self._size += len(bare)
        return np.arange(first, first + len(cells), dtype=np.int32)

    def _looked_up(self, known: defaultdict[str, int], cells: list[str]) -> Codes:
        first = self._size + len(self._new)
        if len(known) > _REMEMBERED:
            known.clear()
        before, known.default_factory = len(known), count(first).__next__
        if cells and cells[0] == cells[-1] and cells.count(cells[0]) == len(cells):
            codes = np.full(len(cells), known[cells[0]], np.int32)
        else:
            codes = np.fromiter(map(known.__getitem__, cells), np.int32, len(cells))
        self._add([*islice(reversed(known), len(known) - before)][::-1])
        return codes

    def _add(self, cells: list[str]) -> None:
        self._new += cells
        if len(self._new) > _AT_ONCE:
            self._store()

    def _store(self) -> None:
        # NumPy's strings take a quarter of the memory of Python's.
        self._texts.append(np.array(self._trimmed(self._new), dtype=np.dtypes.StringDType()))
        self._size, self._new = self._size + len(self._new), []

    def texts(self) -> Texts:
        self._store()
        return np.concatenate(self._texts)


def packed(batches: Iterable[Batch], trimmed: Callable[[list[str]], list[str]]) -> PackedRows:
    """The rows that are not blank once their cells are trimmed."""
    coder, none = _Coder(trimmed), np.empty(0, np.int32)
    codes, widths, lines = [none], [none], [none]
    for numbers, own, cells in batches:
        widths.append(own)
        codes.append(coder.codes(cells, own))
        is_run = numbers[-1] - numbers[0] < len(numbers)
        lines.append(np.asarray(np.arange(len(own)) + numbers[0] if is_run else numbers, np.int32))
    return _without_blanks(coder.texts(), *map(np.concatenate, (codes, widths, lines)))


def _without_blanks(texts: Texts, codes: Codes, widths: Codes, lines: Codes) -> PackedRows:
    starts = np.cumsum(widths, dtype=np.int32) - widths
    kept = widths > 0
    is_filled = texts != ""
    if kept.all() and is_filled.take(codes.take(starts)).all():
        return PackedRows(texts, codes, starts, widths, lines)
    kept[kept] = np.logical_or.reduceat(is_filled[codes], starts[kept])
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
    """The rows at these places, which must rise."""
    if len(places) and places[-1] - places[0] < len(places):
        return rows[int(places[0]) : int(places[-1]) + 1]
    return rows[places] if isinstance(rows, PackedRows) else [rows[at] for at in places.tolist()]


def with_column(rows: Rows, column: int, cells: Sequence[str]) -> Rows:
    """The rows with other cells in one column. Rows that end before it are lengthened."""
    if isinstance(rows, PackedRows):
        return replace(rows, replaced={**rows.replaced, column: coded(cells)})
    return [
        GridRow(line, [*own[:column], *[""] * (column - len(own)), cell, *own[column + 1 :]])
        for (line, own), cell in zip(rows, cells, strict=True)
    ]
