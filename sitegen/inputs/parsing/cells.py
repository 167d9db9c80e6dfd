"""Long columns of cells, in which work is done once for each distinct text."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count, pairwise
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from sitegen.core.arrays import Ints

Codes = NDArray[np.int32]
Texts = np.ndarray[tuple[int, ...], np.dtype[Any]]

_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class CodedCells(Sequence[str]):
    """The cells `texts[codes]`. A text may be listed twice, or be that of no cell."""

    texts: Texts
    codes: Codes

    def __len__(self) -> int:
        return len(self.codes)

    @overload
    def __getitem__(self, at: int) -> str: ...
    @overload
    def __getitem__(self, at: slice | Ints) -> "CodedCells": ...
    def __getitem__(self, at: int | slice | Ints) -> "str | CodedCells":
        if isinstance(at, slice | np.ndarray):
            return CodedCells(self.texts, self.codes[at])
        cell: str = self.texts[self.codes[at]]
        return cell

    def __iter__(self) -> Iterator[str]:
        # The first run is short, since a search often ends within it.
        ends = pairwise((0, *range(8, len(self), _AT_ONCE), len(self)))
        runs = (self.codes[start:end] for start, end in ends)
        return chain.from_iterable(self.texts.take(run).tolist() for run in runs)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    @property
    def repeats(self) -> bool:
        """Whether it is quicker to go through the texts than through the cells."""
        return 16 * len(self.codes) > len(self.texts)

    @cached_property
    def used(self) -> Ints:
        """The places of the texts that some cell has."""
        is_used = np.zeros(len(self.texts), bool)
        is_used[self.codes] = True
        return np.flatnonzero(is_used)


def distinct(cells: Sequence[str]) -> set[str]:
    if isinstance(cells, CodedCells):
        used = cells.used if cells.repeats else [*set(cells.codes.tolist())]
        return set(cells.texts[used].tolist())
    return set(cells)


def identity(cells: Sequence[str]) -> Hashable:
    """A key that only equal columns share, while both are in use."""
    return (id(cells.texts), cells.codes.tobytes()) if isinstance(cells, CodedCells) else (*cells,)


def mapped(convert: Callable[[str], int], cells: Sequence[str]) -> Codes:
    """A number for each cell."""
    if isinstance(cells, CodedCells) and cells.repeats:
        numbers, used = np.zeros(len(cells.texts), np.int32), cells.used
        numbers[used] = mapped(convert, cells.texts[used].tolist())
        return numbers.take(cells.codes)
    return np.fromiter(map(convert, cells), np.int32, len(cells))


def coded(cells: Sequence[str]) -> CodedCells:
    """The cells with each text listed once, so that equal cells have equal codes."""
    known = defaultdict[str, int](count().__next__)
    codes = mapped(known.__getitem__, cells)
    return CodedCells(np.fromiter(known, object), codes)


def combined(convert: Callable[..., str], *columns: Sequence[str]) -> Sequence[str]:
    """A text for each row of some columns, made once for all rows that are alike."""
    own = [*map(coded, columns)]
    shape = [len(cells.texts) for cells in own]
    if math.prod(shape) >= len(columns[0]):
        return [*map(convert, *columns)]
    numbers = np.ravel_multi_index([cells.codes for cells in own], shape)
    used = np.bincount(numbers).nonzero()[0]
    texts = np.full(used[-1] + 1, "", object)
    rows = (cells.texts[at] for cells, at in zip(own, np.unravel_index(used, shape), strict=True))
    texts[used] = [*map(convert, *rows)]
    return CodedCells(texts, numbers.astype(np.int32))


def counted(cells: Sequence[str]) -> dict[str, int]:
    """How often each text occurs."""
    own = coded(cells)
    return dict(zip(own.texts.tolist(), np.bincount(own.codes).tolist(), strict=True))
