"""Find the grids in a file: the file itself, its sheets, or the files in an archive."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from pathlib import PurePosixPath

from sitegen.core.errors import InputError
from sitegen.core.system.stray_files import is_stray
from sitegen.inputs import limits
from sitegen.inputs.characters import composed
from sitegen.inputs.file_settings import FileSettings
from sitegen.inputs.formats.decoding import decode
from sitegen.inputs.formats.grid import Grid, split
from sitegen.inputs.formats.parquet import is_parquet, parquet_grid
from sitegen.inputs.formats.signatures import EXCHANGE, ExchangeFile, exchange_file
from sitegen.inputs.formats.workbooks import sheets
from sitegen.inputs.validation import shown, suggest

TEXT = (".csv", ".tsv", ".tab", ".txt", ".dat")
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
ARCHIVES = (".zip", ".gz")
# Data in a form that is not read. Such files are reported, never passed over.
UNREAD = (".numbers", ".bz2", ".xz", ".7z", ".spc", ".mta", ".dta", ".sav", ".rds")
_PROSE = ("readme.txt", "license.txt", "licence.txt", "notes.txt", "requirements.txt")
_ZIP, _GZIP, _OLD_EXCEL = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_SAVE = "save the series as CSV or as an Excel workbook"


@dataclass(frozen=True)
class ContainedGrid:
    """A grid within a file, not yet loaded, with the zip member and sheet that hold it.

    `load` is called once, so that only one grid at a time is in memory.
    """

    member: str
    sheet: str
    load: Callable[[], Grid | ExchangeFile]

    @property
    def where(self) -> str:
        places = (self.member, self.sheet and f"sheet {shown(self.sheet)}")
        return "".join(f"{place}: " for place in places if place)


def is_data(name: str) -> bool:
    if is_stray(name) or name.lower() in _PROSE:
        return False
    return name.lower().endswith((*TEXT, *WORKBOOKS, *EXCHANGE, ".parquet", *ARCHIVES, *UNREAD))


def parts(
    data: bytes, name: str, stated: FileSettings, member: str = ""
) -> Iterator[ContainedGrid]:
    """The grids in a file.

    The format is detected from the content, since publishers give text files workbook suffixes.
    """
    if name.lower().endswith(UNREAD):
        raise InputError(f"{PurePosixPath(name).suffix} files cannot be read here; {_SAVE}")
    archive = open_zip(data) if data.startswith((_ZIP, b"PK\x05\x06")) else None
    if data.startswith(_OLD_EXCEL) or (archive and _WORKBOOK_PARTS & set(archive.namelist())):
        for sheet, load in sheets(data, archive, stated.sheet):
            yield ContainedGrid(member, sheet, load)
    elif member and (archive or data.startswith(_GZIP)):
        raise InputError("this is an archive within an archive; unpack it")
    elif archive:
        yield from _members(archive, stated)
    else:
        text = _gunzip(data) if data.startswith(_GZIP) else data
        yield ContainedGrid(member, "", partial(_content, text, name, bool(member), stated))


def _content(data: bytes, name: str, is_member: bool, stated: FileSettings) -> Grid | ExchangeFile:
    if is_parquet(data, name):
        return parquet_grid(data)
    return exchange_file(data, name, is_member) or _text_grid(data, stated)


def _text_grid(data: bytes, stated: FileSettings) -> Grid:
    limits.check_count(max(data.count(b"\n"), data.count(b"\r") // 2), limits.LINES, "lines")
    text, guesses = decode(data, stated.encoding)
    if text[:200].lstrip().lower().startswith(("<!doctype", "<html", "<?xml", "<table")):
        raise InputError(f"this is a web page or XML; open it in a spreadsheet, and {_SAVE}")
    grid = split(text, stated.separator)
    return Grid(grid.rows, grid.separator, (*guesses, *grid.guesses))


def _damaged(error: Exception) -> InputError:
    return InputError(
        f"this spreadsheet or archive is damaged or needs a password ({error}); "
        "download it again, or unpack it"
    )


def open_zip(data: bytes) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except DAMAGE as error:
        raise _damaged(error) from None
    limits.check_count(len(archive.infolist()), limits.MEMBERS, "files in it")
    size = sum(info.file_size for info in archive.infolist())
    limits.check_bytes(size, limits.UNPACKED_BYTES, "unpacks to")
    return archive


def _gunzip(data: bytes) -> bytes:
    """Decompress gzip data, measuring it first because its stated size cannot be trusted."""
    try:
        size = 0
        with gzip.open(io.BytesIO(data)) as stream:
            while block := stream.read(2**20):
                size += len(block)
                limits.check_bytes(size, limits.FILE_BYTES, "unpacks to at least")
        return gzip.decompress(data)
    except DAMAGE as error:
        raise _damaged(error) from None


def _members(archive: zipfile.ZipFile, stated: FileSettings) -> Iterator[ContainedGrid]:
    names = sorted({name for name in archive.namelist() if is_data(PurePosixPath(name).name)})
    if not names:
        raise InputError(f"the zip holds no data file; {_SAVE}")
    glob = composed(stated.member or "*")
    chosen = [
        name
        for name, n in zip(names, map(composed, names), strict=True)
        if n == glob or fnmatchcase(n, glob) or n.endswith(f"/{glob}")
    ]
    if not chosen:
        raise InputError(f"member: there is no {shown(glob)}; {suggest(glob, names, 'files')}")
    for name in chosen:
        try:
            yield from parts(unpack(archive, name), name, stated, name)
        except InputError as error:
            yield ContainedGrid(name, "", partial(_refuse, error))


def unpack(archive: zipfile.ZipFile, name: str) -> bytes:
    size = archive.getinfo(name).file_size
    limits.check_bytes(size, limits.FILE_BYTES, "unpacks to")
    try:
        with archive.open(name) as stream:
            return stream.read(size + 1)
    except DAMAGE as error:
        raise _damaged(error) from None


def _refuse(error: InputError) -> Grid:
    raise error
