"""What a build remembers of each series, so that the next need not make it again.

A note is JSON behind its own hash. One that is damaged counts as none, and nothing in it is run.
"""

import zlib
from contextlib import suppress

from pydantic import BaseModel

from sitegen.publish.storage.manifest import WORK, sha256
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.review.summary import Summary

_FOLDER = "cache"


class CacheEntry(BaseModel):
    """`files` follow from the `numbers` key alone, and `pages` from the `dressing` key too."""

    numbers: str
    dressing: str = ""
    summary: Summary | None = None
    files: dict[str, str]
    pages: dict[str, str] = {}


def recall(folder: OutputFolder, name: str) -> tuple[CacheEntry, bytes] | None:
    """The note, and the compressed draft of the pages."""
    with suppress(OSError, ValueError):
        digest, rest = (folder.path / WORK / _FOLDER / name).read_bytes().split(b"\n", 1)
        if digest == sha256(rest).encode():
            note, draft = rest.split(b"\n", 1)
            return CacheEntry.model_validate_json(note), draft
    return None


def remember(folder: OutputFolder, name: str, note: CacheEntry, draft: bytes = b"") -> None:
    rest = note.model_dump_json().encode() + b"\n" + draft
    folder.put_aside(f"{_FOLDER}/{name}", sha256(rest).encode() + b"\n" + rest)


def forget_all_but(folder: OutputFolder, names: set[str]) -> None:
    """The drafts of a series that has left the site hold its data, and must leave too."""
    place = folder.path / WORK / _FOLDER
    for path in place.iterdir() if place.is_dir() and not place.is_symlink() else ():
        if path.name not in names and not path.is_dir():
            path.unlink()


def compressed(draft: bytes) -> bytes:
    return zlib.compress(draft, 3)


def expanded(draft: bytes) -> bytes:
    return zlib.decompress(draft)
