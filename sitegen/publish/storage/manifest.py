"""manifest.json: what a site was made from, and the hash of each of its files."""

import hashlib
import json
import os
import platform
import re
from collections.abc import Callable, Iterator, Mapping
from datetime import UTC, datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError

from sitegen.core.errors import SitegenError, UsageError
from sitegen.core.version import FORMAT, __version__, code_hash
from sitegen.inputs import limits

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


class SeriesEntry(BaseModel):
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
    outputs: dict[str, str]

    def packed(self) -> bytes:
        fields = {"format": self.format, "generator": self.generator} | self.model_dump()
        if self.parts:
            own = {name: digest for name, digest in self.outputs.items() if not _in_part(name)}
            fields |= {"format": _FORMAT_WITH_PARTS, "outputs": own}
        else:
            del fields["parts"]
        return _json(fields)


def manifest_parts(outputs: Mapping[str, str]) -> Iterator[tuple[str, bytes]]:
    """The files that list the series' files, if manifest.json would be too large to be read."""
    if sum(len(name) + _LINE_BYTES for name in outputs) <= _INLINE_BYTES:
        return
    size = 0
    parts: dict[int, dict[str, str]] = {}
    for name in sorted(filter(_in_part, outputs)):
        size += len(name) + _LINE_BYTES
        parts.setdefault(size // _PART_BYTES + 1, {})[name] = outputs[name]
    yield from ((f"manifest/{number}.json", _json(part)) for number, part in parts.items())


def _in_part(name: str) -> bool:
    return name.startswith("series/")


def _json(fields: Mapping[str, object]) -> bytes:
    return (json.dumps(fields, indent=1) + "\n").encode()


class NotASite(SitegenError):
    """A folder or archive has no valid sitegen manifest."""


def read_manifest(read: Callable[[str], bytes], where: object) -> Manifest:
    """The manifest with its parts. `read` gives a file of the site."""
    manifest = _parsed(read(MANIFEST), where)
    outputs, size = dict(manifest.outputs), 0
    for name in manifest.parts:
        if not is_site_path(name) or name not in manifest.outputs:
            raise NotASite(f"{where}: its {MANIFEST} is damaged, at parts")
        if (size := size + len(data := read(name))) > _ALL_PARTS_BYTES:
            raise NotASite(f"{where}: its manifest has over {_ALL_PARTS_BYTES // 2**20} MiB")
        if sha256(data) != manifest.outputs[name]:
            raise NotASite(f"{where}: {name}, a part of its manifest, has changed")
        try:
            outputs |= _HASHES.validate_json(data)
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


def file_sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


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
