"""The output folder. Only files that sitegen wrote are ever replaced or removed.

The manifest lists the files of a finished build. A journal lists those of a build under way,
each before it is written, so that a build that was cut short still knows its own.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path, PurePosixPath

from sitegen.core.errors import SitegenError, UsageError
from sitegen.core.version import FORMAT, __version__
from sitegen.publish.results import to_json

MANIFEST = "manifest.json"
_WORK = ".sitegen"
_JOURNAL = f"{_WORK}/journal"


class OutputFolder:
    def __init__(self, path: Path, source: Path) -> None:
        """Checks that the folder may be used, and writes nothing."""
        self.path = path.resolve()
        _refuse_overlap(path, source)
        if path.exists() and not path.is_dir():
            raise UsageError(f"{path} is a file; give -o a folder")
        published = _read_manifest(path)
        journal = _read_journal(path)
        if published is None and not journal:
            _refuse_foreign(path)
        self.published = published or {}
        self._owned = (
            set(self.published) | journal | ({MANIFEST} if published is not None else set())
        )
        self._outputs: dict[str, str] = {}

    def write(self, files: Mapping[str, bytes]) -> None:
        """Write all of the files, or none if something else stands in the place of one."""
        self._claim(files)
        for name, content in files.items():
            self._replace(name, content)
            self._outputs[name] = hashlib.sha256(content).hexdigest()

    def keep(self, prefix: str) -> None:
        """Carry over the published files under `prefix`."""
        self._outputs |= {k: v for k, v in self.published.items() if k.startswith(prefix)}

    def finish(self) -> None:
        """Remove what is no longer part of the site, and write the manifest."""
        for name in sorted(self._owned - set(self._outputs) - {MANIFEST}):
            self._remove(name)
        manifest = {
            "format": FORMAT,
            "generator": "sitegen",
            "versions": {"sitegen": __version__},
            "outputs": dict(sorted(self._outputs.items())),
        }
        self._claim([MANIFEST])
        self._replace(MANIFEST, to_json(manifest, indent=1))
        self._remove(_JOURNAL)

    def _claim(self, names: Iterable[str]) -> None:
        new = [name for name in names if name not in self._owned]
        for name in names:
            if not self._is_inside(name) or (name in new and os.path.lexists(self.path / name)):
                raise SitegenError(
                    f"{name} in the output folder is a file or link that sitegen did not write; "
                    "move it away, and build again"
                )
        (self.path / _WORK).mkdir(parents=True, exist_ok=True)
        with (self.path / _JOURNAL).open("a", encoding="utf-8") as journal:
            journal.write("".join(f"\n{name}" for name in new) + "\n")
        self._owned.update(new)

    def _is_inside(self, name: str) -> bool:
        """False where a link would lead a write, or a removal, somewhere else."""
        folder = (self.path / name).parent
        return folder.resolve() == folder

    def _replace(self, name: str, content: bytes) -> None:
        target, partial = self.path / name, self.path / _WORK / "partial"
        target.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(target)

    def _remove(self, name: str) -> None:
        target = self.path / name
        if not self._is_inside(name) or target.is_dir():
            return
        target.unlink(missing_ok=True)
        with suppress(OSError):  # The first folder that still holds something ends the loop.
            for parent in PurePosixPath(name).parents[:-1]:
                (self.path / parent).rmdir()


def is_site_path(name: object) -> bool:
    """Whether a name from a stored list is a plain path within a site."""
    return (
        isinstance(name, str)
        and not any(mark in name for mark in "\\:\0")
        and all(part and not part.startswith(".") for part in name.split("/"))
    )


def _refuse_overlap(out: Path, source: Path) -> None:
    first, second = out.resolve(), source.resolve()
    if first.is_relative_to(second) or second.is_relative_to(first):
        raise UsageError(
            f"the output folder {out} overlaps the source {source}; give -o a folder beside it"
        )


def _refuse_foreign(out: Path) -> None:
    names = sorted(item.name for item in out.iterdir()) if out.exists() else []
    if others := [name for name in names if not name.startswith(".")]:
        raise UsageError(
            f"the output folder {out} holds {others[0]}, and has no manifest that shows it to be "
            "a site of sitegen's; give -o a new or empty folder"
        )


def _read_manifest(out: Path) -> dict[str, str] | None:
    """The published files and their hashes, or None if there is no manifest of ours."""
    try:
        manifest = json.loads((out / MANIFEST).read_bytes())
    except (OSError, ValueError):
        return None
    if not isinstance(manifest, dict) or manifest.get("generator") != "sitegen":
        return None
    if manifest.get("format") != FORMAT:
        raise UsageError(
            f"{out / MANIFEST} has format {manifest.get('format')}, and this sitegen knows format "
            f"{FORMAT}; upgrade sitegen, or give -o another folder"
        )
    outputs = manifest.get("outputs")
    if not isinstance(outputs, dict):
        return None
    return {name: digest for name, digest in outputs.items() if is_site_path(name)}


def _read_journal(out: Path) -> set[str]:
    try:
        lines = (out / _JOURNAL).read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return set()
    return set(filter(is_site_path, lines))
