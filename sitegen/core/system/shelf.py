"""Keep many small records on disk, so that memory does not grow with the number of series."""

import os
import weakref
from tempfile import SpooledTemporaryFile
from typing import NamedTuple

_IN_MEMORY = 2**19


class Place(NamedTuple):
    """Where a record lies on a Shelf."""

    offset: int
    size: int


class Shelf:
    """Records in a temporary file, which goes with this object. The first few stay in memory."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def put(self, record: bytes) -> Place:
        return Place(self._file.seek(0, os.SEEK_END), self._file.write(record))

    def get(self, place: Place) -> bytes:
        self._file.seek(place.offset)
        return self._file.read(place.size)
