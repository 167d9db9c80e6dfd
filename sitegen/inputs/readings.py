"""What an earlier build read in each data file. Finding a layout takes longer than a rebuild."""

import base64
import datetime
import hashlib
import io
import json
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import numpy as np

from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.core.system.shelf import Place, Shelf
from sitegen.inputs.data_files import FileContents, examine
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.formats.decoding import read_bytes

_KEY_BYTES = 64
# Libraries that have a say in what a file holds, and that a site's manifest does not name.
_READERS = ("chardet", "pyarrow", "python-dateutil", "xlrd")


class Readings:
    """The contents of data files, by the hash of their bytes, names and settings.

    `earlier` is what `packed` gave in a build by the same program.
    """

    def __init__(self, earlier: bytes = b"") -> None:
        self._shelf = Shelf()
        self._earlier = {line[:_KEY_BYTES]: self._shelf.put(line) for line in io.BytesIO(earlier)}
        self._used: list[Place] = []

    def examine(self, path: Path, stated: FileSettings) -> FileContents:
        data = read_bytes(path)
        # How far ahead a date may lie depends on the year.
        facts = path.name, stated.model_dump(exclude_defaults=True), datetime.date.today().year
        digest = hashlib.sha256(ascii((facts, _reader_versions())).encode())
        digest.update(data)
        if (place := self._earlier.get(key := digest.hexdigest().encode())) is not None:
            self._used.append(place)
            return _unpacked(self._shelf.get(place)[_KEY_BYTES:])
        contents = examine(path, stated, data)
        self._used.append(self._shelf.put(key + _packed(contents)))
        return contents

    def packed(self) -> bytes:
        """Those that have been asked for."""
        return b"".join(map(self._shelf.get, self._used))


@cache
def _reader_versions() -> tuple[str, ...]:
    def installed(name: str) -> str:
        try:
            return version(name)
        except PackageNotFoundError:
            return ""

    return tuple(map(installed, _READERS))


def _packed(contents: FileContents) -> bytes:
    series = [
        vars(each)
        | {"start": (each.start.year, each.start.season, each.frequency)}
        | {"values": base64.b64encode(each.values.astype("<f8").tobytes()).decode()}
        for each in contents.series
    ]
    return json.dumps(vars(contents) | {"series": series}).encode() + b"\n"


def _unpacked(line: bytes) -> FileContents:
    fields = json.loads(line)
    for each in fields["series"]:
        each["start"] = Period(*each["start"])
        each["values"] = np.frombuffer(base64.b64decode(each["values"]), "<f8")
    return FileContents(**fields | {"series": [Series(**each) for each in fields["series"]]})
