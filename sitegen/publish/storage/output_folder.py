"""The output folder. Only files that sitegen wrote are ever replaced or removed.

A build stages its files in the working folder, and leaves the site alone until `finish` moves them
in. What a build that was cut short had staged is still there for the next.
"""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import chain
from pathlib import Path

from filelock import FileLock, Timeout

from sitegen.core.errors import SitegenError, UsageError
from sitegen.core.system.long_paths import LONGEST_ON_WINDOWS, extended, native, without_prefix
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.publish.storage.file_hashes import FileHashes, group_of, grouped
from sitegen.publish.storage.held_files import retried
from sitegen.publish.storage.links import LinkFinder
from sitegen.publish.storage.manifest import (
    BASELINE,
    JOURNAL,
    MANIFEST,
    MOVE,
    WORK,
    Manifest,
    are_site_paths,
    file_sha256,
    is_site_path,
    manifest_parts,
    sha256,
)
from sitegen.publish.storage.move import finish_interrupted, has_staged, move_in, staged_name
from sitegen.publish.storage.stamps import Stamps, has_hash
from sitegen.publish.storage.survey import (
    journal_in,
    manifest_in,
    refuse_foreign,
    refuse_overlap,
    state_of,
)


class OutputFolder:
    """The folder that a build writes to, with the record of which files are sitegen's own.

    `listed` has the hashes of the site that is there, `outputs` those of the site being built, and
    `notes` what its user should be told.
    """

    def __init__(self, path: Path, source: Path) -> None:
        """Checks that the folder may be used, and writes nothing."""
        self.path, self._shown = extended(path.resolve()), path
        refuse_overlap(path, source)
        if path.exists() and not path.is_dir():
            raise UsageError(f"{path} is a file; give -o a folder")
        if (self.path / WORK).is_symlink():
            raise UsageError(f"{path / WORK} is a link; remove it")
        self.outputs, self._staged = FileHashes(), FileHashes()
        self.notes: list[str] = []
        self._stamps = Stamps(self.path)
        # The bytes of each group of the site's files, or None if one is not as its hash says.
        self._sizes: dict[str, int | None] = {}
        self._surveyed: object = ()
        self._has_baseline = False
        self._links = LinkFinder(self.path)
        self._survey()

    def _survey(self) -> None:
        # The move is looked for twice, since another build may begin or end one meanwhile.
        moving = (self.path / MOVE).exists()
        self._journal = journal_in(self._shown)
        if (state := state_of(self.path / MANIFEST)) is None or state != self._surveyed:
            self._manifest, self._surveyed = manifest_in(self._shown), state
        if self._manifest is None and not (self._journal or moving or (self.path / MOVE).exists()):
            refuse_foreign(self._shown)
        self.published = self._manifest or Manifest(outputs={})
        self.listed = FileHashes.of(self.published.outputs)
        self._has_leftovers = has_staged(self.path)
        self.unfinished = (self.path / JOURNAL).exists()

    def _owns(self, name: str) -> bool:
        if name == MANIFEST and self._manifest:
            return True
        return name in self._journal or (name in self.listed and is_site_path(name))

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
                self._stamps.begin(len(self.listed.groups()))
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
        stale = list(self._lacking(hashes))
        self._require_free(stale)
        for name in stale:
            self._stage(name, files[name])
        self._staged.update({name: hashes[name] for name in stale})
        self.outputs.update(hashes)
        return hashes

    def write_from(self, name: str, path: Path) -> dict[str, str]:
        """As `write`, for a file too big for memory. It is moved, so make it in `scratch()`."""
        if not self.keep(hashes := {name: file_sha256(path)}):
            self._require_free([name])
            self._stage_from(name, path)
            self._staged.update(hashes)
            self.outputs.update(hashes)
        return hashes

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

    def keep(self, hashes: Mapping[str, str]) -> bool:
        """Carry these files over, if every one is as its hash says."""
        if self._is_listed_group(group := group_of(next(iter(hashes), "")), hashes):
            self.outputs.copy_group(self.listed, group)
            return True
        if intact := not list(self._lacking(hashes)):
            self.outputs.update(hashes)
        return intact

    def _is_listed_group(self, group: str, hashes: Mapping[str, str]) -> bool:
        """Whether these are a whole group of the site, intact, and new to this build."""
        is_new = not (self.outputs.has_group(group) or self._staged.has_group(group))
        is_same = is_new and bool(hashes) and hashes == self.listed.group(group)
        return is_same and self._is_intact(group)

    def _lacking(self, hashes: Mapping[str, str]) -> Iterator[str]:
        """Those that are not there unchanged: in the site, or else staged."""
        for group, own in grouped(hashes):
            before, staged = self._staged.group(group), {}
            self._staged.discard(own if before else ())
            for name in self._not_in_site(group, own):
                may_wait = self._has_leftovers or name in before
                if may_wait and self._has(staged_name(name), own[name]) and self._is_free(name):
                    staged[name] = own[name]
                else:
                    yield name
            self._staged.update(staged)

    def _not_in_site(self, group: str, hashes: Mapping[str, str]) -> list[str]:
        if not self._is_intact(group):
            return [
                k for k, digest in hashes.items() if not (self._owns(k) and self._has(k, digest))
            ]
        listed = self.listed.group(group)
        return [name for name, digest in hashes.items() if listed.get(name) != digest]

    def _is_intact(self, group: str) -> bool:
        """Whether the site has just what its manifest lists for this group."""
        if group not in self._sizes:
            self._sizes[group] = self._size_if_intact(group, self.listed.group(group))
        return self._sizes[group] is not None and not self._journal

    def _size_if_intact(self, group: str, hashes: Mapping[str, str]) -> int | None:
        folders = {name.rpartition("/")[0]: name for name in hashes}
        if are_site_paths(hashes) and all(map(self._is_inside, folders.values())):
            return self._stamps.size_if_intact(group, hashes)
        return None

    def put_aside(self, name: str, content: bytes) -> None:
        """Write a working file, which is not part of the site."""
        self._write_working(f"{WORK}/{name}", [content])

    def listed_in(self, manifest: Manifest) -> Manifest:
        """The manifest, with the files of the site being built. Any parts of it are staged."""
        parts: list[str] = []
        for name, content in manifest_parts(self.outputs):
            parts += self.write({name: content})
        return manifest.model_copy(update={"parts": tuple(parts), "outputs": self.outputs})

    def finish(self, manifest: Manifest) -> Manifest:
        """Move the staged files in, remove what is no longer part of the site, and list it all."""
        manifest = self.listed_in(manifest)
        self._staged.discard([name for name in self._staged if name not in self.outputs])
        self._require_free(chain(self._staged, [MANIFEST]))
        self._write_working(staged_name(MANIFEST), manifest.pieces(), sync=True)
        kept, dropped = ([BASELINE], []) if self._has_baseline else ([], [BASELINE])
        move_in(self.path, chain(self._staged, kept), chain(self._gone(), dropped))
        self._take_stock()
        if sys.platform == "win32":
            self._note_long_paths()
        return manifest

    def _gone(self) -> Iterator[str]:
        """Our files that are no longer part of the site."""
        changed = (g for g in self.listed.groups() if self.listed.lines(g) != self.outputs.lines(g))
        for name in chain(
            sorted(self._journal), (k for g in changed for k in self.listed.group(g))
        ):
            is_gone = name not in self.outputs and name != MANIFEST
            if is_gone and self._owns(name) and self._is_inside(name):
                yield name

    def _take_stock(self) -> None:
        """Measure the groups that the move has changed, and stamp them for the next build."""
        groups = self.outputs.groups()
        self._stamps.begin(len(groups))
        for group in groups:
            if self._sizes.get(group) is None or self.listed.lines(group) != self.outputs.lines(
                group
            ):
                hashes = self.outputs.group(group)
                size = self._size_if_intact(group, hashes) if self._stamps.is_on else None
                self._sizes[group] = size or sum((self.path / k).stat().st_size for k in hashes)
        self._stamps.save()
        self._staged = FileHashes()

    def site_bytes(self) -> int:
        """The size of the finished site: what is published, without the working folder."""
        sizes = (self._sizes[group] or 0 for group in self.outputs.groups())
        return sum(sizes) + (self.path / MANIFEST).stat().st_size

    def _note_long_paths(self) -> None:
        name = max(self.outputs, key=len, default="")
        if (excess := len(without_prefix(self.path / name)) - LONGEST_ON_WINDOWS) > 0:
            self.notes.append(
                f"the path of {name} is {excess} characters too long for many Windows programs to "
                "open or copy; give -o a shorter path, or the series a shorter id"
            )

    def _has(self, name: str, digest: str) -> bool:
        try:
            return self._is_inside(name) and has_hash(self._full(name), digest)
        except OSError:
            return False

    def _is_free(self, name: str) -> bool:
        taken = os.path.lexists(self._full(name)) and (
            not self._owns(name) or (self.path / name).is_dir()
        )
        return not taken and self._is_inside(name)

    def _require_free(self, names: Iterable[str]) -> None:
        for name in names:
            if not self._is_free(name):
                raise SitegenError(
                    f"{name} in the output folder is a file or link that sitegen did not write; "
                    "move it away, and build again"
                )

    def _is_inside(self, name: str) -> bool:
        """False where a link would lead a write, or a removal, somewhere else."""
        return self._links.is_inside(name.rpartition("/")[0])

    def _full(self, name: str) -> str:
        """As text: making a Path takes longer than asking the system about it."""
        return f"{self.path}{os.sep}{native(name)}"

    def _working(self, name: str) -> Path:
        if not self._is_inside(name):
            raise SitegenError(f"{self._shown / WORK} holds a link; remove that folder")
        return self.path / name

    def _write_working(self, name: str, pieces: Iterable[bytes], sync: bool = False) -> None:
        with atomic_write(self._working(name), self.path / WORK / "partial", sync) as stream:
            stream.writelines(pieces)

    def _stage(self, name: str, content: bytes) -> None:
        """Without a temporary file: one that is cut short has another hash, and is written anew."""
        target = self._working(staged_name(name))
        try:
            with suppress(FileExistsError, FileNotFoundError), target.open("xb") as stream:
                stream.write(content)
                return
        except OSError as error:
            error.filename = str(target)
            raise
        self._write_working(staged_name(name), [content])

    def _stage_from(self, name: str, path: Path) -> None:
        target = self._working(staged_name(name))
        target.parent.mkdir(parents=True, exist_ok=True)
        retried(lambda: path.replace(target))
