"""The release that a site is compared with, kept in its working folder.

With --previous set to the output folder, the site there is either the release before this one, or
an earlier build of this one. The last periods of the series tell which.
"""

import zipfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel

from sitegen.core.errors import SitegenError
from sitegen.core.period import MONTHLY, Period
from sitegen.publish.storage.manifest import BASELINE, MANIFEST
from sitegen.publish.storage.output_folder import OutputFolder
from sitegen.publish.storage.stored_site import BadFile, StoredSite, open_stored

_RECORD = "release.json"


class ReleaseRecord(BaseModel):
    """The inputs of a site, and the month in which each series ends there and `before` it."""

    inputs: dict[str, str]
    ends: dict[str, int]
    before: dict[str, int]

    def is_built_again(self, today: Mapping[str, int]) -> bool:
        """Whether data that end so belong to this release, corrected or completed."""
        before = self.ends | self.before
        new = {id_: end for id_, end in self.ends.items() if end > before[id_]}
        if new and all(today.get(id_, 0) < end for id_, end in new.items()):
            return False  # All that it added is gone, as when the next month's file is broken.
        newest = max(new.values(), default=0)
        return all(
            end < before[id_] or (id_ not in new and today[id_] <= newest)  # Repaired, or late.
            for id_, end in self.ends.items()
            if today.get(id_, 0) > end
        )


def last_months(ends: Mapping[str, Period]) -> dict[str, int]:
    return {id_: (end.ordinal + 1) * MONTHLY // end.frequency for id_, end in ends.items()}


def earlier_than_site(path: Path, folder: OutputFolder, today: Mapping[str, int]) -> Path:
    """What to compare with when `path` is the output folder: the site, or the release before it."""
    kept = folder.path / BASELINE
    record = _record(kept)
    if folder.unfinished:  # Version 0.1.0 kept a copy of the site, with no record, until it ended.
        return kept if record is None and kept.exists() else path
    if record is None or record.inputs != folder.published.inputs:
        if "changes.html" in folder.published.outputs:
            folder.notes.append(
                f"{path} has no copy of the release before it, so the changes are those since its "
                "last build; to build the same release again, give --previous the earlier archive"
            )
        return path
    if not record.is_built_again(today):
        return path
    folder.notes.append(
        f"the data go no further than the release in {path}, so the changes are still those since "
        f"the release before it; to compare with {path} itself, give --previous a copy of it"
    )
    return kept


def keep(
    stored: StoredSite, names: Collection[str], record: ReleaseRecord, folder: OutputFolder
) -> None:
    """Stage these files of the earlier release, as a small site of its own."""
    with folder.scratch() as place:
        with zipfile.ZipFile(place / "kept", "w") as archive:
            for name, content in _members(stored, names, record):
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, 1)
        folder.write_baseline(place / "kept")


def _members(
    stored: StoredSite, names: Collection[str], record: ReleaseRecord
) -> Iterator[tuple[str, bytes]]:
    outputs = {}
    for name in sorted(names):
        with suppress(BadFile):  # A build that needs it then says that it is missing.
            yield name, stored.read(name)
            outputs[name] = stored.listed[name]
    own = {"outputs": outputs, "parts": (), "archive": None}
    yield MANIFEST, stored.manifest.model_copy(update=own).packed()
    yield _RECORD, record.model_dump_json().encode()


def _record(kept: Path) -> ReleaseRecord | None:
    with suppress(SitegenError, ValueError), open_stored(kept) as stored:
        return ReleaseRecord.model_validate_json(stored.read_unchecked(_RECORD))
    return None
