"""The files that a spec names."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath, PureWindowsPath

from sitegen.core.errors import InputError
from sitegen.inputs.characters import composed
from sitegen.inputs.formats.decoding import decode, read_bytes
from sitegen.inputs.formats.paths import OutsideFolder, path_within

_END_OF_FILE = b"\x1a"
_DEEPEST = 32
NOT_FOUND = _NO_FILE, _OUTSIDE = "there is no such file", "it lies outside the source folder"


@dataclass(frozen=True)
class SourceFolder:
    """The source folder, in which the files that a spec names are found and read.

    `encoding` gives the encoding that the settings state for a file, if any. `home` is the folder
    within it that holds the spec.
    """

    path: Path
    encoding: Callable[[str], str | None] = lambda name: None
    home: tuple[str, ...] = ()

    def for_spec(self, name: str) -> "SourceFolder":
        return replace(self, home=PurePosixPath(name).parts[:-1])

    def locate(self, written: str) -> str:
        """The file's path from the folder. Specs made on Windows may differ in case and slashes.

        A path from another machine loses its first folders, until it leads to a file here.
        """
        path = PureWindowsPath(written)
        parts = path.parts[bool(path.anchor) :][-_DEEPEST:]
        tails = (parts[at:] for at in range(len(parts)) if ".." not in parts[at:])
        for tail in tails:
            for home in dict.fromkeys(((), self.home) if tail == path.parts else (self.home, ())):
                if found := self._found((*home, *tail)):
                    return found
        if path.anchor or ".." in path.parts:
            raise _outside(path.name)
        raise InputError(f"{_NO_FILE}; put it beside the spec file, or correct its name")

    def _found(self, parts: tuple[str, ...]) -> str:
        try:
            return path_within(self.path, parts)
        except OutsideFolder:
            raise _outside(parts[-1]) from None

    def text(self, name: str) -> str:
        data = read_bytes(self.path / name)
        if data.rstrip().endswith(_END_OF_FILE):
            data = data.rstrip()
        return decode(data, self.encoding(name))[0]


def has_moved(written: str, found: str) -> bool:
    """Whether the file was found elsewhere than where its path leads."""
    own, ours = (PureWindowsPath(composed(each).casefold()).parts for each in (written, found))
    return ours[-len(own) :] != own


def _outside(name: str) -> InputError:
    return InputError(f"{_OUTSIDE}; copy {name} there, beside the spec")
