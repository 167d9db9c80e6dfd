"""Keep many small records on disk, so that memory does not grow with the number of series."""

import os
import sys
import threading
import weakref
from contextlib import suppress
from tempfile import SpooledTemporaryFile, gettempdir
from typing import IO, NamedTuple

_IN_MEMORY = 2**19


class Place(NamedTuple):
    """Where a record lies on a Shelf."""

    offset: int
    size: int


class Shelf:
    """Records in a temporary file, which goes with this object. The first few stay in memory.

    A build's Report keeps one, so a user's threads and forked processes may all read it at once.
    """

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115
        self._lock, self._is_on_disk = threading.Lock(), False
        weakref.finalize(self, _close, self._file)

    def put(self, record: bytes) -> Place:
        with self._lock:
            try:
                place = Place(self._file.seek(0, os.SEEK_END), self._file.write(record))
                self._file.flush()
            except OSError as error:  # The user would look at the site's disk.
                error.filename = error.filename or gettempdir()
                raise
            self._is_on_disk = place.offset + place.size > _IN_MEMORY
            return place

    def get(self, place: Place) -> bytes:
        if sys.platform != "win32" and self._is_on_disk:  # Forks share the file's position.
            return os.pread(self._file.fileno(), place.size, place.offset)
        with self._lock:
            self._file.seek(place.offset)
            return self._file.read(place.size)


def _close(file: IO[bytes]) -> None:
    with suppress(OSError):  # A full disk, which `put` has reported.
        file.close()
