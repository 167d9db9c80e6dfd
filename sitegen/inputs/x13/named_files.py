"""The files that a spec names."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from sitegen.core.errors import InputError
from sitegen.inputs.characters import composed
from sitegen.inputs.formats.decoding import decode, read_bytes

_END_OF_FILE = b"\x1a"


@dataclass(frozen=True)
class SourceFolder:
    """The source folder, in which the files that a spec names are found and read.

    `encoding` gives the encoding that the settings state for a file, if any.
    """

    path: Path
    encoding: Callable[[str], str | None] = lambda name: None

    def locate(self, written: str) -> str:
        """The file's path from the folder. Specs made on Windows may differ in case and slashes."""
        path = PureWindowsPath(written)
        outside = InputError(
            f'it lies outside the source folder; copy it there, and write file = "{path.name}"'
        )
        if path.anchor or ".." in path.parts:
            raise outside
        found = self.path
        for part in path.parts:
            found = _entry(found, part)
            if not found.resolve().is_relative_to(self.path.resolve()):
                raise outside
        return found.relative_to(self.path).as_posix()

    def text(self, name: str) -> str:
        data = read_bytes(self.path / name)
        if data.rstrip().endswith(_END_OF_FILE):
            data = data.rstrip()
        return decode(data, self.encoding(name))[0]


def _entry(folder: Path, name: str) -> Path:
    """Find a name in the folder's listing, so the result is the same if the system ignores case."""
    names = [path.name for path in folder.iterdir()] if folder.is_dir() else []
    folded = composed(name).casefold()
    alike = [name] if name in names else [n for n in names if composed(n).casefold() == folded]
    if len(alike) > 1:
        raise InputError(f"it may be {' or '.join(sorted(alike))}; write the name in its own case")
    if not alike:
        raise InputError("there is no such file; put it beside the spec file, or correct its name")
    return folder / alike[0]
