"""Find a file that another file names, without leaving the source folder."""

from collections.abc import Sequence
from pathlib import Path

from sitegen.core.errors import InputError
from sitegen.inputs.characters import composed


class OutsideFolder(InputError):
    """A link leads out of the source folder."""


def path_within(folder: Path, parts: Sequence[str]) -> str:
    """The path as the folder's listings spell it, or "" if nothing is there."""
    found = folder
    for part in parts:
        if (entry := _entry(found, part)) is None:
            return ""
        if not (found := entry).resolve().is_relative_to(folder.resolve()):
            raise OutsideFolder("it lies outside the source folder; copy it there")
    return found.relative_to(folder).as_posix()


def _entry(folder: Path, name: str) -> Path | None:
    """Find a name in the folder's listing, so the result is the same if the system ignores case."""
    names = [path.name for path in folder.iterdir()] if folder.is_dir() else []
    folded = composed(name).casefold()
    alike = [name] if name in names else [n for n in names if composed(n).casefold() == folded]
    if len(alike) > 1:
        raise InputError(f"it may be {' or '.join(sorted(alike))}; write the name in its own case")
    return folder / alike[0] if alike else None
