"""The output folder. Only files that sitegen wrote are ever replaced or removed.

The manifest lists the files of a finished build. A journal lists those of a build under way,
each before it is written, so that a build that was cut short still knows its own.
"""

import hashlib
import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

from filelock import FileLock, Timeout

from sitegen.core.errors import SitegenError, UsageError
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.publish.storage.manifest import (
    JOURNAL,
    MANIFEST,
    WORK,
    Manifest,
    NotASite,
    is_site_path,
    parse_manifest,
    sha256,
)


class OutputFolder:
    """The folder that a build writes to, with the record of which files are sitegen's own."""

    def __init__(self, path: Path, source: Path) -> None:
        """Checks that the folder may be used, and writes nothing."""
        self.path, self._shown = path.resolve(), path
        _refuse_overlap(path, source)
        if path.exists() and not path.is_dir():
            raise UsageError(f"{path} is a file; give -o a folder")
        if (self.path / WORK).is_symlink():
            raise UsageError(f"{path / WORK} is a link; remove it")
        self.outputs: dict[str, str] = {}
        self._inside: dict[str, bool] = {}
        self._survey()

    def _survey(self) -> None:
        journal, manifest = _read_journal(self._shown), _read_manifest(self._shown)
        if manifest is None and not journal and not _read_journal(self._shown):
            _refuse_foreign(self._shown)
        self.published = manifest or Manifest(outputs={})
        self.unfinished = (self.path / JOURNAL).exists()
        self._owned = set(filter(is_site_path, self.published.outputs)) | journal
        self._owned |= {MANIFEST} if manifest else set()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Lock the folder against other builds. The lock ends with the process, even in a crash."""
        made = [p for p in (self.path / WORK, self.path, *self.path.parents) if not p.exists()]
        (self.path / WORK).mkdir(parents=True, exist_ok=True)
        try:
            held = FileLock(self.path / WORK / "lock").acquire(timeout=0)
        except Timeout:
            raise UsageError(
                f"another build is writing to {self._shown}; wait for it, or give -o another folder"
            ) from None
        try:
            with held:
                self._survey()  # Another build may have ended since the first survey.
                yield
        except UsageError:
            self._unmake(made)
            raise

    def _unmake(self, made: list[Path]) -> None:
        """After a usage error, remove the folders that were made only for the lock."""
        with suppress(OSError):
            if made:
                (self.path / WORK / "lock").unlink(missing_ok=True)
            for folder in made:
                folder.rmdir()

    def write(self, files: Mapping[str, bytes]) -> dict[str, str]:
        """Write all of the files, or none if something else stands in the place of one."""
        hashes = {name: sha256(content) for name, content in files.items()}
        stale = [name for name in files if not self.holds(name, hashes[name])]
        self._claim(stale)
        for name in stale:
            self._replace(name, files[name])
        self.outputs |= hashes
        return hashes

    def write_from(self, name: str, path: Path) -> dict[str, str]:
        """As `write`, for a file too big for memory. It is moved, so make it in `scratch()`."""
        with path.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        if not self.holds(name, digest):
            self._claim([name])
            (self.path / name).parent.mkdir(parents=True, exist_ok=True)
            path.replace(self.path / name)
        self.outputs[name] = digest
        return {name: digest}

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """An empty folder on the site's disk, which is removed afterwards."""
        place = self.path / WORK / "tmp"
        shutil.rmtree(place, ignore_errors=True)
        place.mkdir(parents=True)
        try:
            yield place
        finally:
            shutil.rmtree(place, ignore_errors=True)

    def read(self, name: str) -> bytes:
        """A file of the site being built, written or kept. `outputs` has their names."""
        if name not in self.outputs:
            raise FileNotFoundError(name)
        return (self.path / name).read_bytes()

    def holds(self, name: str, digest: str) -> bool:
        """Whether this file of ours is there, unchanged."""
        try:
            path = self.path / name
            return (
                name in self._owned
                and self._is_inside(name)
                and sha256(path.read_bytes()) == digest
            )
        except OSError:
            return False

    def keep(self, hashes: Mapping[str, str]) -> bool:
        """Carry these files over, if every one is as its hash says."""
        if intact := all(self.holds(name, digest) for name, digest in hashes.items()):
            self.outputs |= hashes
        return intact

    def put_aside(self, name: str, content: bytes) -> None:
        """Write a working file, which is not part of the site."""
        if not self._is_inside(f"{WORK}/{name}"):
            raise SitegenError(f"{self._shown / WORK} holds a link; remove that folder")
        self._replace(f"{WORK}/{name}", content)

    def finish(self, manifest: Manifest) -> Manifest:
        """Remove what is no longer part of the site, and write the manifest."""
        self._claim([MANIFEST])
        for name in sorted(self._owned - set(self.outputs) - {MANIFEST}):
            self._remove(name)
        manifest = manifest.model_copy(update={"outputs": dict(sorted(self.outputs.items()))})
        self._replace(MANIFEST, manifest.packed(), sync=True)
        self._remove(JOURNAL)
        return manifest

    def _claim(self, names: Collection[str]) -> None:
        new = [name for name in names if name not in self._owned]
        for name in names:
            taken = name not in self._owned and os.path.lexists(self.path / name)
            if taken or not self._is_inside(name):
                raise SitegenError(
                    f"{name} in the output folder is a file or link that sitegen did not write; "
                    "move it away, and build again"
                )
        if names:
            (self.path / WORK).mkdir(parents=True, exist_ok=True)
            flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND | getattr(os, "O_NOFOLLOW", 0)
            with os.fdopen(os.open(self.path / JOURNAL, flags, 0o666), "wb") as journal:
                # A line without its closing tab was cut short, and names nothing.
                journal.write("".join(f"\n{name}\t" for name in new).encode())
            self._owned.update(new)

    def _is_inside(self, name: str) -> bool:
        """False where a link would lead a write, or a removal, somewhere else."""
        parent = name.rpartition("/")[0]
        if parent not in self._inside:
            self._inside[parent] = (self.path / parent).resolve() == self.path / parent
        return self._inside[parent]

    def _replace(self, name: str, content: bytes, sync: bool = False) -> None:
        with atomic_write(self.path / name, self.path / WORK / "partial", sync) as stream:
            stream.write(content)

    def _remove(self, name: str) -> None:
        target = self.path / name
        if not self._is_inside(name) or target.is_dir():
            return
        target.unlink(missing_ok=True)
        with suppress(OSError):  # The first folder that still holds something ends the loop.
            for parent in PurePosixPath(name).parents[:-1]:
                (self.path / parent).rmdir()


def _refuse_overlap(out: Path, source: Path) -> None:
    first, second = out.resolve(), source.resolve()
    if first.is_relative_to(second) or second.is_relative_to(first):
        raise UsageError(
            f"the output folder {out} overlaps the source {source}; give -o a folder beside it"
        )


def _refuse_foreign(out: Path) -> None:
    names = sorted(item.name for item in out.iterdir()) if out.exists() else []
    if others := [name for name in names if not name.startswith(".") and name != "CNAME"]:
        raise UsageError(
            f"the output folder {out} holds {others[0]}, and has no manifest that shows it to be "
            "a site of sitegen's; give -o a new or empty folder"
        )


def _read_manifest(out: Path) -> Manifest | None:
    try:
        return parse_manifest((out / MANIFEST).read_bytes(), out)
    except (OSError, NotASite):
        return None


def _read_journal(out: Path) -> set[str]:
    try:
        lines = (out / JOURNAL).read_text(encoding="utf-8", errors="replace").split("\n")
    except OSError:
        return set()
    return set(filter(is_site_path, (line[:-1] for line in lines if line.endswith("\t"))))
