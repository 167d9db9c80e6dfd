"""manifest.json: what a site was made from, and the hash of each of its files."""

import hashlib
import json
import os
import platform
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from itertools import groupby
from pathlib import Path
from typing import BinaryIO

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from sitegen.core.errors import SitegenError, UsageError
from sitegen.core.version import FORMAT, __version__, code_hash
from sitegen.inputs import limits
from sitegen.publish.storage.file_hashes import FileHashes

MANIFEST = "manifest.json"
WORK = ".sitegen"
# The plan of a move that is under way.
MOVE = f"{WORK}/move"
# Version 0.1.0 wrote straight into the site, and named each file here first.
JOURNAL = f"{WORK}/journal"
# The results of the release that the site is compared with.
BASELINE = f"{WORK}/previous.zip"

# A manifest with parts has a format of its own, or an earlier version would take it for whole.
_FORMAT_WITH_PARTS = 2
# The bytes that the list of files may take in manifest.json, in one part, and in all the parts.
_INLINE_BYTES = limits.FILE_BYTES * 7 // 8
_PART_BYTES = limits.FILE_BYTES // 16
_ALL_PARTS_BYTES = limits.FILE_BYTES * 16
# A line of the list, less the file's name: the hash, with quotes and spaces.
_LINE_BYTES = 74
# The list of files is last, and is written and read a piece at a time.
_LIST_BEGINS, _LIST_ENDS, _NO_LIST = b' "outputs": {\n', b"\n }\n}\n", b' "outputs": {}\n}\n'
_PIECE_BYTES = 2**18
_USUAL_NAME = re.compile(r"[a-z0-9][a-z0-9_.-]*(?:/[a-z0-9][a-z0-9_.-]*)*")
_HASHES = TypeAdapter(dict[str, str])

_LIBRARIES = (
    *("numpy", "scipy", "numba", "llvmlite", "holidays", "matplotlib", "jinja2", "markdown"),
    *("nh3", "pydantic", "python-calamine", "xlsxwriter"),
)


class BuildOrigin(BaseModel):
    """The inputs, versions and command line of a build."""

    model_config = ConfigDict(frozen=True)

    versions: dict[str, str] = {}
    overrides: tuple[str, ...] = ()
    methods: tuple[str, ...] | None = None
    inputs: dict[str, str] = {}

    @property
    def version(self) -> str:
        return self.versions.get("sitegen", __version__)

    @property
    def options(self) -> tuple[str, ...]:
        listed = (f"--methods {','.join(self.methods)}",) if self.methods else ()
        return *listed, *(f"--set {text}" for text in self.overrides)


@dataclass(frozen=True, slots=True)
class SeriesEntry:
    """A series in the manifest: its data file, and the hash of all that its pages depend on."""

    file: str
    key: str = ""


class ArchivedInputs(BaseModel):
    """An archive's inputs. They are the `whole` source as it was, or an extract of it."""

    source: str
    whole: bool
    files: dict[str, str]


class Manifest(BuildOrigin):
    """The content of manifest.json: a site's origin, its series, and its files' hashes.

    `carried` has the origin of each series that --only kept from a build with a different origin.
    `outputs` is always whole here. On disk, the series' files are in the `parts`, if there are any.
    """

    format: int = FORMAT
    generator: str = "sitegen"
    built: str = ""
    series: dict[str, SeriesEntry] = {}
    carried: dict[str, BuildOrigin] = {}
    archive: ArchivedInputs | None = None
    parts: tuple[str, ...] = ()
    outputs: Mapping[str, str]

    def packed(self) -> bytes:
        return b"".join(self.pieces())

    def pieces(self) -> Iterator[bytes]:
        fields = {"format": self.format, "generator": self.generator}
        fields |= self.model_dump(exclude={"outputs"})
        if self.parts:
            fields["format"] = _FORMAT_WITH_PARTS
        else:
            del fields["parts"]
        head, outputs = _json(fields | {"outputs": {}}), FileHashes.of(self.outputs)
        if not (own := [each for each in outputs.groups() if not (self.parts and _in_part(each))]):
            yield head
            return
        yield head.removesuffix(_NO_LIST) + _LIST_BEGINS
        for number, group in enumerate(own):
            yield (b",\n  " if number else b"  ") + outputs.lines(group)
        yield _LIST_ENDS


def manifest_parts(outputs: Mapping[str, str]) -> Iterator[tuple[str, bytes]]:
    """The files that list the series' files, if manifest.json would be too large to be read."""
    if (listed := FileHashes.of(outputs)).listed_bytes() <= _INLINE_BYTES:
        return
    size = 0

    def number_of(name: str) -> int:
        nonlocal size
        size += len(name) + _LINE_BYTES
        return size // _PART_BYTES + 1

    for number, names in groupby(filter(_in_part, listed), number_of):
        yield f"manifest/{number}.json", _json({name: listed[name] for name in names})


def _in_part(name: str) -> bool:
    return name.startswith("series/")


def _json(fields: Mapping[str, object]) -> bytes:
    return (json.dumps(fields, indent=1) + "\n").encode()


class NotASite(SitegenError):
    """A folder or archive has no valid sitegen manifest."""


def read_manifest(read: Callable[[str], bytes], where: object) -> Manifest:
    """The manifest with its parts. `read` gives a file of the site."""
    manifest = _parsed(read(MANIFEST), where)
    return _with_parts(manifest, dict(manifest.outputs), read, where)


def read_own_manifest(site: Path) -> Manifest:
    """As `read_manifest`, in flat memory unless another program has laid the file out anew."""
    with (site / MANIFEST).open("rb") as stream:
        manifest = _in_pieces(stream, site) or _parsed((site / MANIFEST).read_bytes(), site)
    outputs = FileHashes.of(manifest.outputs)
    return _with_parts(manifest, outputs, lambda name: (site / name).read_bytes(), site)


def _in_pieces(stream: BinaryIO, where: object) -> Manifest | None:
    head = bytearray()
    while (line := stream.readline()) and line != _LIST_BEGINS:
        head += line
    with suppress(NotASite, ValidationError):
        manifest, outputs = _parsed(bytes(head) + _NO_LIST, where), FileHashes()
        while (piece := _piece(stream)).endswith(b",\n"):
            outputs.update(_HASHES.validate_json(b"{%b}" % piece[:-2]))
        if piece.endswith(_LIST_ENDS):
            outputs.update(_HASHES.validate_json(b"{%b}" % piece.removesuffix(_LIST_ENDS)))
            return manifest.model_copy(update={"outputs": outputs})
    return None


def _piece(stream: BinaryIO) -> bytes:
    """Whole lines of the list of files. The last piece has the end of the manifest too."""
    piece = stream.read(_PIECE_BYTES) + stream.readline()
    return piece if piece.endswith(b",\n") else piece + stream.read()


def _with_parts(
    manifest: Manifest,
    outputs: dict[str, str] | FileHashes,
    read: Callable[[str], bytes],
    where: object,
) -> Manifest:
    size, digests = 0, {name: outputs.get(name) for name in manifest.parts}
    for name in manifest.parts:
        if not is_site_path(name) or digests[name] is None:
            raise NotASite(f"{where}: its {MANIFEST} is damaged, at parts")
        if (size := size + len(data := read(name))) > _ALL_PARTS_BYTES:
            raise NotASite(f"{where}: its manifest has over {_ALL_PARTS_BYTES // 2**20} MiB")
        if sha256(data) != digests[name]:
            raise NotASite(f"{where}: {name}, a part of its manifest, has changed")
        try:
            outputs.update(_HASHES.validate_json(data))
        except ValidationError:
            raise NotASite(f"{where}: {name}, a part of its manifest, is damaged") from None
    return manifest.model_copy(update={"format": FORMAT, "outputs": outputs})


def _parsed(data: bytes, where: object) -> Manifest:
    try:
        fields = json.loads(data)
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict) or fields.get("generator") != "sitegen":
        raise NotASite(f"{where}: its {MANIFEST} is damaged, or not sitegen's")
    if not (fields.get("parts") and fields.get("format") == _FORMAT_WITH_PARTS):
        require_format(fields.get("format"), f"{where}: its {MANIFEST}")
    try:
        return Manifest.model_validate(fields)
    except ValidationError as error:
        field = error.errors()[0]["loc"][0]
        raise NotASite(f"{where}: its {MANIFEST} is damaged, at {field}") from None


def require_format(found: object, what: str) -> None:
    if found != FORMAT:
        raise UsageError(
            f"{what} has format {found}, and sitegen {__version__} knows format {FORMAT}; "
            "upgrade sitegen to use it"
        )


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def is_plain_path(name: str) -> bool:
    """Whether a name from a stored list stays within its folder, on any system."""
    return not re.search(r"[\\\x00-\x1f]|^.:", name) and all(
        part.strip(". ") for part in name.split("/")
    )


def is_site_path(name: str) -> bool:
    """Whether sitegen could have written it: hidden files are never its own."""
    return is_plain_path(name) and not re.search(r":|(^|/)\.", name)


def are_site_paths(names: Collection[str]) -> bool:
    """As `is_site_path` of each, and quick for the names that sitegen gives."""
    return all(map(_USUAL_NAME.fullmatch, names)) or all(map(is_site_path, names))


def file_sha256(path: Path | str) -> str:
    digest = hashlib.sha256()
    with open(path, "rb", buffering=0) as stream:  # noqa: PTH123  A Path costs as much as the hash.
        while piece := stream.read(2**16):
            digest.update(piece)
    return digest.hexdigest()


@cache
def versions() -> dict[str, str]:
    found = {name: version(name) for name in _LIBRARIES}
    return {"sitegen": __version__, "python": platform.python_version(), **found}


@cache
def program() -> str:
    """The hash of the code and the versions."""
    return sha256((json.dumps(versions()) + code_hash()).encode())


def build_time() -> datetime:
    if not (stated := os.environ.get("SOURCE_DATE_EPOCH")):
        return datetime.now(UTC).replace(microsecond=0)
    try:
        return datetime.fromtimestamp(int(stated), UTC)
    except (ValueError, OverflowError, OSError):
        raise UsageError(
            f"SOURCE_DATE_EPOCH is {stated!r}; set it to whole seconds since 1970, or unset it"
        ) from None
