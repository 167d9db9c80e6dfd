"""A site with its inputs, in one zip."""

import filecmp
import itertools
import os
import re
import shutil
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import BinaryIO

from sitegen.core.config.calendars import HolidaySet
from sitegen.core.errors import SitegenError, UsageError
from sitegen.core.system.long_paths import extended, without_prefix
from sitegen.inputs.calendars.kept import HOLIDAYS_FILE
from sitegen.inputs.config.calendars import holidays_used
from sitegen.inputs.config.frozen import holidays_text
from sitegen.inputs.config.layers import CONFIG_FILE
from sitegen.inputs.extract import extract
from sitegen.inputs.project import Project
from sitegen.publish.building.scope import Scope
from sitegen.publish.storage.atomic_write import atomic_write
from sitegen.publish.storage.manifest import (
    MANIFEST,
    ArchivedInputs,
    Manifest,
    NotASite,
    is_plain_path,
    sha256,
)
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.publish.storage.stored_site import open_stored

INPUTS = "inputs"


def check_target(target: Path, project: Project, folder: OutputFolder) -> None:
    place = target.resolve()
    if target.suffix.lower() != ".zip" or target.is_dir():
        raise UsageError(f"--archive {target}: name a file that ends in .zip")
    if place.parent == project.source.resolve() or extended(place).is_relative_to(folder.path):
        raise UsageError(f"--archive {target} lies in the source or the site; put it beside them")
    if target.exists():
        try:
            with open_stored(target):
                pass
        except NotASite:
            raise UsageError(
                f"--archive {target} exists, and is no archive of sitegen's; choose another name"
            ) from None


def check_scope(scope: Scope) -> None:
    if scope.outdated:
        raise UsageError(
            f"--only would keep {scope.outdated[0]} as a build from other inputs made it, so an "
            "archive could not reproduce it; build without --only, or add --prune"
        )


def earlier_release(
    previous: Path | None, target: Path | None, folder: OutputFolder
) -> Path | None:
    """--previous; or the output folder, where one archive is both flags and holds that very site.

    The archive may then be an earlier build of this release, which the folder can tell.
    """
    if previous is None or target is None or not _is_same_file(previous, target):
        return previous
    with open_stored(target) as stored:
        is_site = stored.manifest.outputs == folder.published.outputs and not folder.unfinished
    return Path(without_prefix(folder.path)) if is_site else previous


@contextmanager
def packed(
    target: Path | None,
    project: Project,
    folder: OutputFolder,
    manifest: Manifest,
    moment: datetime,
    previous: Path | None,
) -> Iterator[None]:
    """Pack the staged site, and name the archive `target` once the block has moved the site in.

    So an archive that cannot be made leaves the earlier site as it was.
    """
    if target is None:
        yield
        return
    manifest = folder.listed_in(manifest)
    with atomic_write(target) as stream:
        _pack(stream, project, folder, manifest, moment)
        stream.flush()
        yield
        if target.exists():
            is_previous = previous is not None and _is_same_file(previous, target)
            folder.notes.append(_make_way(target, manifest, is_previous))


def _is_same_file(first: Path, second: Path) -> bool:
    return first.exists() and second.exists() and first.samefile(second)


def _make_way(target: Path, new: Manifest, is_previous: bool) -> str:
    """Keep the archive that is there if it is another release; return what to tell the user."""
    with open_stored(target) as stored:
        old = stored.manifest
    if not is_previous and _data_of(old).items() <= _data_of(new).items():
        return f"{target} held the same data and figures, and is replaced"
    held = "the earlier release" if is_previous else "other data or figures"
    return f"{target} held {held}, so that archive is kept as {_keep_beside(target, old)}"


def _data_of(manifest: Manifest) -> dict[str, str]:
    """The hashes of the data files that a site read and wrote. Notes and sign-offs change none."""
    read = {entry.file for entry in manifest.series.values()} - {CONFIG_FILE}
    return {f"{INPUTS}/{k}": v for k, v in manifest.inputs.items() if k in read} | {
        k: v for k, v in manifest.outputs.items() if re.match("series/[^/]+/data/", k)
    }


def _keep_beside(target: Path, old: Manifest) -> Path:
    """Copy it to a free name with the time of its build. Unlike a rename, that leaves no gap."""
    stamp = re.sub("[^0-9T]", "", old.built)[:15].replace("T", "-") or "earlier"
    names = (f"{target.stem}.{stamp}{f'-{n}' * (n > 1)}" for n in itertools.count(1))
    kept = next(
        path
        for path in map(target.with_stem, names)
        if not os.path.lexists(path) or (path.is_file() and filecmp.cmp(path, target, False))
    )
    with target.open("rb") as source, atomic_write(kept) as copy:
        shutil.copyfileobj(source, copy)
    return kept


def _pack(
    stream: BinaryIO, project: Project, folder: OutputFolder, manifest: Manifest, moment: datetime
) -> None:
    selected = [entry for entry in project.entries if entry.series.id in manifest.series]
    whole = len(selected) == len(project.entries)
    inputs = _as_read(project) if whole else extract(project, selected).items()
    inputs = _with_holidays(inputs, holidays_used(selected, project.calendars))
    hashes, stamp = {}, max(moment.timetuple()[:6], (1980, 1, 1, 0, 0, 0))

    def add(name: str, content: bytes) -> None:
        member = zipfile.ZipInfo(name, stamp)
        member.create_system, member.external_attr = 3, 0o100644 << 16
        archive.writestr(member, content, zipfile.ZIP_DEFLATED)

    with zipfile.ZipFile(stream, "w") as archive:
        for name, digest in manifest.outputs.items():
            add(name, _unchanged(folder.path / name, folder.read(name), digest))
        for name, content in inputs:
            add(f"{INPUTS}/{name}", content)
            hashes[f"{INPUTS}/{name}"] = sha256(content)
        alone = whole and not project.source.is_dir()
        source = f"{INPUTS}/{project.source.name}" if alone else INPUTS
        listed = ArchivedInputs(source=source, whole=whole, files=hashes)
        add(MANIFEST, manifest.model_copy(update={"archive": listed}).packed())


def _with_holidays(
    inputs: Iterable[tuple[str, bytes]], used: Mapping[str, HolidaySet]
) -> Iterator[tuple[str, bytes]]:
    yield from (pair for pair in inputs if not (used and pair[0].lower() == HOLIDAYS_FILE))
    if used:
        yield HOLIDAYS_FILE, holidays_text(used).encode()


def _as_read(project: Project) -> Iterator[tuple[str, bytes]]:
    for name, digest in project.inputs.items():
        if not is_plain_path(name) or not name.isprintable():
            raise SitegenError(f"the name {name!r} cannot be stored in an archive; rename the file")
        path = project.folder / name
        yield name, _unchanged(path, path.read_bytes(), digest)


def _unchanged(path: Path, content: bytes, digest: str) -> bytes:
    if sha256(content) != digest:
        raise SitegenError(f"{path} changed during the build, so nothing was written; build again")
    return content
