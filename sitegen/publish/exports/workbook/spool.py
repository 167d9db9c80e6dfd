"""Turn columns into rows through a file, since a workbook in flat memory is written by rows."""

import os
from collections.abc import Iterator, Sequence
from typing import BinaryIO, NamedTuple

import numpy as np

from sitegen.core.arrays import Array

# The rows that are in memory together: 8 MB for the widest sheet.
_BAND = 64
_BYTES = np.dtype(np.float64).itemsize


class SpooledColumn(NamedTuple):
    """Where a column lies in the file, and the rows from `first` to before `stop` that it fills."""

    offset: int = 0
    first: int = 0
    stop: int = 0


class Spool:
    """Columns of numbers, kept in an open temporary file."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file

    def add(self, first: int, values: Array) -> SpooledColumn:
        offset = self._file.seek(0, os.SEEK_END)
        self._file.write(values.tobytes())
        return SpooledColumn(offset, first, first + len(values))

    def rows(self, columns: Sequence[SpooledColumn], wanted: range) -> Iterator[Array]:
        """Each of these rows, with NaN where a column does not reach it."""
        for top in wanted[::_BAND]:
            band = np.full((min(_BAND, wanted.stop - top), len(columns)), np.nan)
            for place, column in enumerate(columns):
                first, stop = max(top, column.first), min(top + len(band), column.stop)
                if first < stop:
                    self._file.seek(column.offset + _BYTES * (first - column.first))
                    data = self._file.read(_BYTES * (stop - first))
                    band[first - top : stop - top, place] = np.frombuffer(data)
            yield from band
