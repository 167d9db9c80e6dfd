"""The output folder. Only files that sitegen wrote are ever replaced or removed.

A build stages its files in the working folder, and leaves the site alone until `finish` moves them
in. What a build that was cut short had staged is still there for the next.
"""

import os
import shutil
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from sitegen.core.errors import SitegenError, UsageError
from sitegen.core.system.long_paths import LONGEST_ON_WINDOWS, extended, without_prefix
from sitegen.core.system.stray_files import is_stray
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.publish.storage.held_files import retried
from sitegen.publish.storage.manifest import (
    BASELINE,
    JOURNAL,
    MANIFEST,
    MOVE,
    WORK,
    Manifest,
    NotASite,
    file_sha256,
    is_site_path,
    manifest_parts,
    read_manifest,
    sha256,
)
from sitegen.publish.storage.move import finish_interrupted, move_in, staged_name


class OutputFolder:
    """The folder that a build writes to, with the record of which files are sitegen's own.

    `outputs` has the hashes of the site being built, and `notes` what its user should be told.
    """

    def __init__(self, path: Path, source: Path) -> None:
        """Checks that the folder may be used, and writes nothing."""
        self.path, self._shown = extended(path.resolve()), path
        _refuse_overlap(path, source)
        if path.exists() and not path.is_dir():
            raise UsageError(f"{path} is a file; give -o a folder")
        if (self.path / WORK).is_symlink():
            raise UsageError(f"{path / WORK} is a link; remove it")
        self.outputs: dict[str, str] = {}
        self.notes: list[str] = []
        self._staged: set[str] = set()
        self._has_baseline = False
        self._inside: dict[str, bool] = {}
        self._survey()

    def _survey(self) -> None:
        # The move is looked for twice, since another build may begin or end one meanwhile.
        moving = (self.path / MOVE).exists()
        journal, manifest = _read_journal(self._shown), _read_manifest(self._shown)
        if manifest is None and not (journal or moving or (self.path / MOVE).exists()):
            _refuse_foreign(self._shown)
        self.published = manifest or Manifest(outputs={})
        self.unfinished = (self.path / JOURNAL).exists()
        self._owned = set(filter(is_site_path, self.published.outputs)) | journal
        self._owned |= {MANIFEST} if manifest else set()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Lock the folder against other builds. The lock ends with the process, even in a crash.

        A move that was cut short is finished first.
        """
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
                if finish_interrupted(self.path):
                    self.notes.append(
                        f"the last build into {self._shown} was cut short, and was finished first"
                    )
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
        """Stage all of the files, or none if something else stands in the place of one."""
        hashes = {name: sha256(content) for name, content in files.items()}
        stale = [name for name in files if not self.holds(name, hashes[name])]
        self._require_free(stale)
        for name in stale:
            self._write_working(staged_name(name), files[name])
            self._staged.add(name)
        self.outputs |= hashes
        return hashes

    def write_from(self, name: str, path: Path) -> dict[str, str]:
        """As `write`, for a file too big for memory. It is moved, so make it in `scratch()`."""
        if not self.holds(name, digest := file_sha256(path)):
            self._require_free([name])
            self._stage_from(name, path)
        self.outputs[name] = digest
        return {name: digest}

    def write_baseline(self, path: Path) -> None:
        """Stage the results that this site is compared with. Without it, the move drops them."""
        self._stage_from(BASELINE, path)
        self._has_baseline = True

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """An empty folder on the site's disk, which is removed afterwards."""
        place = self.path / WORK / "tmp"
        shutil.rmtree(place, ignore_errors=True)
        self._working(f"{WORK}/tmp/file").parent.mkdir(parents=True, exist_ok=True)
        try:
            yield place
        finally:
            shutil.rmtree(place, ignore_errors=True)

    def read(self, name: str) -> bytes:
        """A file of the site being built, written or kept. `outputs` has their names."""
        if name not in self.outputs:
            raise FileNotFoundError(name)
        return (self.path / (staged_name(name) if name in self._staged else name)).read_bytes()

    def holds(self, name: str, digest: str) -> bool:
        """Whether this file of ours is there unchanged: in the site, or else staged."""
        if name in self._owned and self._has(name, digest):
            self._staged.discard(name)
            return True
        if self._has(staged_name(name), digest) and self._is_free(name):
            self._staged.add(name)
            return True
        return False

    def keep(self, hashes: Mapping[str, str]) -> bool:
        """Carry these files over, if every one is as its hash says."""
        if intact := all(self.holds(name, digest) for name, digest in hashes.items()):
            self.outputs |= hashes
        return intact

    def put_aside(self, name: str, content: bytes) -> None:
        """Write a working file, which is not part of the site."""
        self._write_working(f"{WORK}/{name}", content)

    def listed_in(self, manifest: Manifest) -> Manifest:
        """The manifest, with the files of the site being built. Any parts of it are staged."""
        parts: list[str] = []
        for name, content in manifest_parts(self.outputs):
            parts += self.write({name: content})
        outputs = dict(sorted(self.outputs.items()))
        return manifest.model_copy(update={"parts": tuple(parts), "outputs": outputs})

    def finish(self, manifest: Manifest) -> Manifest:
        """Move the staged files in, remove what is no longer part of the site, and list it all."""
        manifest, staged = self.listed_in(manifest), self._staged & self.outputs.keys()
        self._require_free([*staged, MANIFEST])
        self._write_working(staged_name(MANIFEST), manifest.packed(), sync=True)
        gone = set(filter(self._is_inside, self._owned - self.outputs.keys() - {MANIFEST}))
        (staged if self._has_baseline else gone).add(BASELINE)
        move_in(self.path, staged, gone)
        self._staged.clear()
        if sys.platform == "win32":
            self._note_long_paths()
        return manifest

    def site_bytes(self) -> int:
        """The size of the finished site: what is published, without the working folder."""
        return sum((self.path / name).stat().st_size for name in (*self.outputs, MANIFEST))

    def _note_long_paths(self) -> None:
        name = max(self.outputs, key=len, default="")
        if (excess := len(without_prefix(self.path / name)) - LONGEST_ON_WINDOWS) > 0:
            self.notes.append(
                f"the path of {name} is {excess} characters too long for many Windows programs to "
                "open or copy; give -o a shorter path, or the series a shorter id"
            )

    def _has(self, name: str, digest: str) -> bool:
        try:
            return self._is_inside(name) and file_sha256(self.path / name) == digest
        except OSError:
            return False

    def _is_free(self, name: str) -> bool:
        path = self.path / name
        taken = path.is_dir() if name in self._owned else os.path.lexists(path)
        return not taken and self._is_inside(name)

    def _require_free(self, names: Collection[str]) -> None:
        for name in names:
            if not self._is_free(name):
                raise SitegenError(
                    f"{name} in the output folder is a file or link that sitegen did not write; "
                    "move it away, and build again"
                )

    def _is_inside(self, name: str) -> bool:
        """False where a link would lead a write, or a removal, somewhere else."""
        parent = name.rpartition("/")[0]
        if parent not in self._inside:
            self._inside[parent] = (self.path / parent).resolve() == self.path / parent
        return self._inside[parent]

    def _working(self, name: str) -> Path:
        if not self._is_inside(name):
            raise SitegenError(f"{self._shown / WORK} holds a link; remove that folder")
        return self.path / name

    def _write_working(self, name: str, content: bytes, sync: bool = False) -> None:
        with atomic_write(self._working(name), self.path / WORK / "partial", sync) as stream:
            stream.write(content)

    def _stage_from(self, name: str, path: Path) -> None:
        target = self._working(staged_name(name))
        target.parent.mkdir(parents=True, exist_ok=True)
        retried(lambda: path.replace(target))
        self._staged.add(name)


def _refuse_overlap(out: Path, source: Path) -> None:
    first, second = out.resolve(), source.resolve()
    if first.is_relative_to(second) or second.is_relative_to(first):
        raise UsageError(
            f"the output folder {out} overlaps the source {source}; give -o a folder beside it"
        )


def _refuse_foreign(out: Path) -> None:
    names = sorted(item.name for item in out.iterdir()) if out.exists() else []
    if others := [name for name in names if not is_stray(name) and name != "CNAME"]:
        raise UsageError(
            f"the output folder {out} holds {others[0]}, and has no manifest that shows it to be "
            "a site of sitegen's; give -o a new or empty folder"
        )


def _read_manifest(out: Path) -> Manifest | None:
    try:
        return read_manifest(lambda name: (out / name).read_bytes(), out)
    except (OSError, NotASite):
        return None


def _read_journal(out: Path) -> set[str]:
    """The files of a build by version 0.1.0 that was cut short. A whole line ends in a tab."""
    try:
        lines = (out / JOURNAL).read_text(encoding="utf-8", errors="replace").split("\n")
    except OSError:
        return set()
    return set(filter(is_site_path, (line[:-1] for line in lines if line.endswith("\t"))))
