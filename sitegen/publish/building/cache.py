"""The build cache, which lets a build skip the series that have not changed.

An entry is JSON preceded by its own hash. A damaged one is ignored, and nothing in it is run.
"""

import zlib
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel

from sitegen.core.system.long_paths import extended
from sitegen.inputs.readings import Readings
from sitegen.publish.storage.held_files import retried
from sitegen.publish.storage.manifest import WORK, program, sha256
from sitegen.publish.storage.output_folder import OutputFolder

_FOLDER = "cache"
# The entry of what the data files hold. No series can have this id.
READINGS = "data.read"


class CacheEntry(BaseModel):
    """The cached record of a series' build: its keys and its files' hashes.

    `files` depend only on the key `numbers` (Job.numbers). `pages` also depend on the key
    `dressing` (Job.pages_key).
    """

    numbers: str
    dressing: str = ""
    full_books: bool = False
    files: dict[str, str]
    pages: dict[str, str] = {}


def recall(folder: OutputFolder, name: str) -> tuple[CacheEntry, bytes] | None:
    """The cache entry and the bytes that were kept with it; None if missing or damaged."""
    return _recall(folder.path, name)


def _recall(site: Path, name: str) -> tuple[CacheEntry, bytes] | None:
    with suppress(OSError, ValueError):
        digest, rest = (site / WORK / _FOLDER / name).read_bytes().split(b"\n", 1)
        if digest == sha256(rest).encode():
            cached, attached = rest.split(b"\n", 1)
            return CacheEntry.model_validate_json(cached), attached
    return None


def remember(folder: OutputFolder, name: str, cached: CacheEntry, *attached: bytes) -> None:
    rest = cached.model_dump_json().encode() + b"\n" + b"\n".join(attached)
    folder.put_aside(f"{_FOLDER}/{name}", sha256(rest).encode() + b"\n" + rest)


def recall_readings(out: Path) -> Readings:
    cached, packed = _recall(extended(out), READINGS) or (None, b"")
    return Readings(packed if cached and cached.numbers == program() else b"")


def remember_readings(folder: OutputFolder, readings: Readings) -> None:
    remember(folder, READINGS, CacheEntry(numbers=program(), files={}), readings.packed())


def forget_all_but(folder: OutputFolder, names: set[str]) -> None:
    """Delete the other cache entries, which hold the data of series that have left the site."""
    place = folder.path / WORK / _FOLDER
    for path in place.iterdir() if place.is_dir() and not place.is_symlink() else ():
        if path.name not in names and not path.is_dir():
            retried(path.unlink)


def compressed(draft: bytes) -> bytes:
    return zlib.compress(draft, 3)


def expanded(draft: bytes) -> bytes:
    return zlib.decompress(draft)
