"""A site with its inputs, in one zip."""

import zipfile
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from sitegen.core.errors import SitegenError, UsageError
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
    if place.parent == project.source.resolve() or place.is_relative_to(folder.path):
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


def pack(
    target: Path, project: Project, folder: OutputFolder, manifest: Manifest, moment: datetime
) -> None:
    selected = [entry for entry in project.entries if entry.series.id in manifest.series]
    whole = len(selected) == len(project.entries)
    inputs = _as_read(project) if whole else extract(project, selected).items()
    hashes, stamp = {}, max(moment.timetuple()[:6], (1980, 1, 1, 0, 0, 0))

    def add(name: str, content: bytes) -> None:
        member = zipfile.ZipInfo(name, stamp)
        member.create_system, member.external_attr = 3, 0o100644 << 16
        archive.writestr(member, content, zipfile.ZIP_DEFLATED)

    with atomic_write(target) as stream, zipfile.ZipFile(stream, "w") as archive:
        for name, digest in manifest.outputs.items():
            add(name, _unchanged(folder.path / name, digest))
        for name, content in inputs:
            add(f"{INPUTS}/{name}", content)
            hashes[f"{INPUTS}/{name}"] = sha256(content)
        alone = whole and not project.source.is_dir()
        source = f"{INPUTS}/{project.source.name}" if alone else INPUTS
        packed = ArchivedInputs(source=source, whole=whole, files=hashes)
        add(MANIFEST, manifest.model_copy(update={"archive": packed}).packed())


def _as_read(project: Project) -> Iterator[tuple[str, bytes]]:
    for name, digest in project.inputs.items():
        if not is_plain_path(name) or not name.isprintable():
            raise SitegenError(f"the name {name!r} cannot be stored in an archive; rename the file")
        yield name, _unchanged(project.folder / name, digest)


def _unchanged(path: Path, digest: str) -> bytes:
    if sha256(content := path.read_bytes()) != digest:
        raise SitegenError(f"{path} changed during the build, so no archive was made; build again")
    return content
