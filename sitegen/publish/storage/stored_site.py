"""Read a stored site or archive. It is outside input, so it is never run or trusted."""

import hashlib
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from sitegen.core.errors import SitegenError, UsageError
from sitegen.core.system.long_paths import extended
from sitegen.core.system.stray_files import is_stray
from sitegen.inputs import limits
from sitegen.publish.storage.manifest import (
    JOURNAL,
    MOVE,
    NotASite,
    is_plain_path,
    read_manifest,
    sha256,
)

_UNREADABLE = (
    *(OSError, EOFError, RuntimeError, ValueError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
)
_WANTED = "name a folder that sitegen built, or its archive"


class BadFile(SitegenError):
    """A listed file is missing, changed or out of bounds."""

    def __init__(self, name: str, fault: str) -> None:
        super().__init__(f"{name} {fault}")
        self.name, self.fault = name, fault


class StoredSite:
    """A built site, in a folder or a zip, whose files are checked against its manifest."""

    def __init__(self, path: Path, archive: zipfile.ZipFile | None) -> None:
        self.path, self._archive = path, archive
        try:
            self.manifest = read_manifest(self.read_unchecked, path)
        except BadFile as error:
            raise NotASite(f"{path}: {error}") from None
        packed = self.manifest.archive
        self.listed = {**self.manifest.outputs, **(packed.files if packed else {})}

    @property
    def unfinished(self) -> bool:
        if self._archive is not None:
            return JOURNAL in self._archive.NameToInfo or MOVE in self._archive.NameToInfo
        return (self.path / JOURNAL).exists() or (self.path / MOVE).exists()

    def names(self) -> list[str]:
        """Every file that is there, but for a folder's stray ones. A zip may repeat a name."""
        if self._archive is not None:
            return [name for name in self._archive.namelist() if not name.endswith("/")]
        root = extended(self.path)
        tops = [top for top in root.iterdir() if not is_stray(top.name)]
        paths = (*tops, *(p for top in tops if not top.is_symlink() for p in top.rglob("*")))
        files = (path for path in paths if not (path.is_dir() or is_stray(path.name)))
        return sorted(path.relative_to(root).as_posix() for path in files)

    def read(self, name: str) -> bytes:
        """A listed file, if it is as it was written."""
        if name not in self.listed:
            raise BadFile(name, "is not in the manifest")
        if sha256(data := self.read_unchecked(name)) != self.listed[name]:
            raise BadFile(name, "has changed")
        return data

    def check(self, name: str) -> None:
        digest = hashlib.sha256()
        with self._opened(name) as stream:
            while chunk := stream.read(2**20):
                digest.update(chunk)
        if digest.hexdigest() != self.listed[name]:
            raise BadFile(name, "has changed")

    def read_unchecked(self, name: str) -> bytes:
        with self._opened(name) as stream:
            return stream.read(limits.FILE_BYTES)

    @contextmanager
    def _opened(self, name: str) -> Iterator[IO[bytes]]:
        if not is_plain_path(name):
            raise BadFile(name, "leads out of the folder, and was not read")
        try:
            with self._open(name) as stream:
                yield stream
        except (KeyError, FileNotFoundError):
            raise BadFile(name, "is missing") from None
        except _UNREADABLE as error:
            raise BadFile(name, f"cannot be read ({getattr(error, 'strerror', error)})") from None

    def _open(self, name: str) -> IO[bytes]:
        if self._archive is not None:
            _require_size(name, self._archive.getinfo(name).file_size)
            return self._archive.open(name)
        path = extended(self.path.resolve()) / name
        if path.resolve() != path:
            raise BadFile(name, "is behind a link, and was not read")
        _require_size(name, path.stat().st_size)
        if not path.is_file():
            raise BadFile(name, "is no longer a file")
        return path.open("rb")


def _require_size(name: str, size: int) -> None:
    if size > limits.FILE_BYTES:
        raise BadFile(name, f"has over {limits.FILE_BYTES // 2**20} MiB, and was not read")


@contextmanager
def open_stored(path: Path) -> Iterator[StoredSite]:
    """Raises UsageError where there is nothing, and NotASite where it is no site of ours."""
    if not path.exists():
        raise UsageError(f"{path} does not exist; {_WANTED}")
    if path.is_dir():
        yield StoredSite(path, None)
        return
    try:
        archive = zipfile.ZipFile(path)
    except _UNREADABLE:
        raise NotASite(f"{path} is no zip file, or was cut short; {_WANTED}") from None
    with archive:
        yield StoredSite(path, archive)
