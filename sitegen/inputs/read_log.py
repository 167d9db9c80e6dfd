"""Record which files were read, with the hash of the exact bytes that were used."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_seen: ContextVar[dict[Path, str] | None] = ContextVar("seen", default=None)


@contextmanager
def recording() -> Iterator[dict[Path, str]]:
    seen: dict[Path, str] = {}
    token = _seen.set(seen)
    try:
        yield seen
    finally:
        _seen.reset(token)


def noted(path: Path, data: bytes) -> bytes:
    if (seen := _seen.get()) is not None:
        seen[path] = hashlib.sha256(data).hexdigest()
    return data


def forget(path: Path) -> None:
    (_seen.get() or {}).pop(path, None)


def by_name(seen: dict[Path, str], folder: Path) -> dict[str, str]:
    """Each hash under its file's path within the folder."""

    def name(path: Path) -> str:
        if path.is_relative_to(folder) and ".." not in path.relative_to(folder).parts:
            return path.relative_to(folder).as_posix()
        return path.resolve().relative_to(folder.resolve()).as_posix()

    return dict(sorted((name(path), digest) for path, digest in seen.items()))
