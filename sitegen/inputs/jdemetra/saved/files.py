"""Tell a workspace from other files, and read the files of its folder, on disk or in a zip."""

import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from xml.etree.ElementTree import Element

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from sitegen.inputs.characters import composed
from sitegen.inputs.formats.containers import DAMAGE, is_data, open_zip, unpack
from sitegen.inputs.formats.decoding import read_bytes
from sitegen.inputs.formats.paths import path_within
from sitegen.inputs.formats.signatures import opening
from sitegen.inputs.formats.xml_tree import Consumer, parse_xml

_INDEX = re.compile(r"(<[?!][^>]*>[^<]*)*<(\w+:)?demetra(Generic)?Workspace[\s>/]")
_HEAD = 4096


@dataclass(frozen=True)
class WorkspaceFiles:
    """A workspace's index, and the folder of the same name beside it.

    `load` gives the bytes at a path from the index's own folder, or None if nothing is there.
    `strays` are the data files of its zip that belong to no workspace.
    """

    stem: str
    index: bytes
    load: Callable[[str], bytes | None]
    strays: tuple[str, ...] = ()

    def read(self, name: str) -> bytes | None:
        return self.load(f"{self.stem}/{name}")

    def xml(self, name: str, consume: Consumer | None = None) -> Element:
        if (data := self.read(name)) is None:
            raise InputError("there is no such file; copy the workspace's folder with its index")
        return parse_xml(data, consume)


def is_workspace(path: Path) -> bool:
    """Whether the file is an index, or a zip with one. Damage is left for a reader to report."""
    try:
        if not path.is_file() or path.suffix.lower() not in (".xml", ".zip"):
            return False
        with path.open("rb") as stream:
            if path.suffix.lower() == ".xml":
                return _is_index(stream.read(_HEAD))
            with zipfile.ZipFile(stream) as archive:
                return len(archive.infolist()) <= limits.MEMBERS and bool(_indexes(archive))
    except DAMAGE:
        return False


def workspaces_in(path: Path) -> list[WorkspaceFiles]:
    data = read_bytes(path)
    if path.suffix.lower() == ".xml":
        return [WorkspaceFiles(path.stem, data, partial(_from_disk, path.parent))]
    archive = open_zip(data)
    members = {_folded(name): name for name in archive.namelist()}

    def member(folder: PurePosixPath, name: str) -> bytes | None:
        found = members.get(_folded(str(folder / name)))
        return None if found is None else unpack(archive, found)

    places = {name: PurePosixPath(name.replace("\\", "/")) for name in _indexes(archive)}
    own = tuple(_folded(f"{place.with_suffix('')}/") for place in places.values())
    others = (
        name for key, name in members.items() if name not in places and not key.startswith(own)
    )
    strays = tuple(name for name in others if is_data(PurePosixPath(name).name))
    return [
        WorkspaceFiles(place.stem, unpack(archive, name), partial(member, place.parent), strays)
        for name, place in places.items()
    ]


def _folded(name: str) -> str:
    return composed(name).replace("\\", "/").casefold()


def _is_index(head: bytes) -> bool:
    return _INDEX.match(opening(head)) is not None


def _indexes(archive: zipfile.ZipFile) -> list[str]:
    found = []
    for name in sorted({name for name in archive.namelist() if name.lower().endswith(".xml")}):
        with archive.open(name) as stream:
            found += [name] * _is_index(stream.read(_HEAD))
    return found


def _from_disk(folder: Path, name: str) -> bytes | None:
    found = path_within(folder, name.split("/"))
    return read_bytes(folder / found) if found else None
