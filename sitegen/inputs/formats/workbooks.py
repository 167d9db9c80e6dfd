"""The sheets of an Excel or OpenDocument workbook, as grids."""

import io
import re
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import TYPE_CHECKING
from xml.parsers import expat

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from sitegen.inputs.characters import composed
from sitegen.inputs.file_settings import Choice, listed
from sitegen.inputs.formats.grid import Grid, GridRow, trim
from sitegen.inputs.formats.lost_cells import (
    UNCALCULATED,
    UNSAVED,
    LostCells,
    WorkbookFacts,
    column_number,
    workbook_facts,
)
from sitegen.inputs.parsing.numbers import WorkbookNumber
from sitegen.inputs.refusals import NoTable
from sitegen.inputs.validation import shown, suggest

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_DIMENSION = re.compile(rb'<(?:\w+:)?dimension ref="[A-Z]+\d+:([A-Z]{1,3})(\d{1,8})"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]{1,3})(\d{1,8})"[^<>]*(?<!/)><(?!/)')
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
)
_CROWDED = "delete any stray cell far from the table, or save the table as CSV"


def sheets(
    data: bytes, archive: zipfile.ZipFile | None, wanted: Choice | None
) -> Iterator[tuple[str, Callable[[], Grid]]]:
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        if archive:
            _check_extents(archive)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except (CalamineError, *_DAMAGE) as error:
        raise _unreadable(error) from None
    hidden = {s.name for s in book.sheets_metadata if s.visible != SheetVisibleEnum.Visible}
    facts = cache(partial(workbook_facts, data, archive))
    for name in [_named(one, book.sheet_names) for one in listed(wanted)] or book.sheet_names:
        yield name, partial(_grid, book, facts, name, name in hidden and wanted is None)


def _unreadable(error: Exception) -> InputError:
    return InputError(
        f"this spreadsheet is damaged or needs a password ({error}); open it and save it again"
    )


def _named(wanted: str | int, names: list[str]) -> str:
    for name in names:
        if composed(name).strip().casefold() == composed(str(wanted)).strip().casefold():
            return name
    if isinstance(wanted, int) and wanted <= len(names):
        return names[wanted - 1]
    advice = suggest(str(wanted), names, "sheets")
    raise InputError(f"sheet: there is no sheet {shown(wanted)}; {advice}")


def _check_extents(archive: zipfile.ZipFile) -> None:
    """Reject sheets that are too large before they are loaded.

    A sheet is held as a full rectangle, so one stray cell can ask for gigabytes.
    """
    for name in archive.namelist():
        if name == "content.xml":
            _check_open_document(archive)
        elif re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            with archive.open(name) as stream:
                width = height = 0
                tail = b""
                while block := stream.read(2**20):
                    stated = None if tail else _DIMENSION.search(block)
                    if stated and column_number(stated[1]) * int(stated[2]) <= limits.SHEET_CELLS:
                        break
                    found = _FILLED_CELL.findall(tail + block)
                    width = max([width, *map(column_number, {letters for letters, _ in found})])
                    height = max([height, *(int(row) for _, row in found)])
                    _check_extent(height, width)
                    tail = block[-200:]


class _Extent:
    """An XML handler that measures an OpenDocument sheet, counting runs of blank cells."""

    def __init__(self) -> None:
        self.row = self.column = self.width = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in ("table:table-cell", "table:covered-table-cell"):
            self.column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                self.width = max(self.width, self.column)
                if self.row * self.width > limits.SHEET_CELLS:
                    _check_extent(self.row, self.width)
        elif tag == "table:table-row":
            self.row += int(attributes.get("table:number-rows-repeated", 1))
            self.column = 0
        elif tag == "table:table":
            self.row = self.width = 0


def _check_open_document(archive: zipfile.ZipFile) -> None:
    parser = expat.ParserCreate()
    parser.StartElementHandler = _Extent().start
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)


def _check_extent(height: int, width: int) -> None:
    things = f"cells in a sheet of {height:,} rows and {width:,} columns"
    limits.check_count(height * width, limits.SHEET_CELLS, things, _CROWDED)


def _grid(
    book: "CalamineWorkbook", facts: Callable[[], WorkbookFacts], name: str, is_hidden: bool
) -> Grid:
    from python_calamine import CalamineError

    if is_hidden:
        raise NoTable(f"it is hidden; to read it, set sheet = {shown(name)}")
    try:
        sheet = book.get_sheet_by_name(name)
    except CalamineError as error:
        raise _unreadable(error) from None
    _check_extent(*(last + 1 for last in sheet.end or (0, 0)))
    lines = enumerate(sheet.to_python(skip_empty_area=False), 1)
    rows = [GridRow(line, cells) for line, values in lines if any(cells := [*map(_text, values)])]
    if not rows:
        raise NoTable("it is empty")
    try:
        return Grid(rows, "", (*_notices(facts().lost(name), rows),), is_1904=facts().is_1904)
    except (*_DAMAGE, LookupError, struct.error) as error:
        return Grid(rows, "", (f"it could not be searched for error cells ({error})",))


def _notices(lost: LostCells, rows: list[GridRow]) -> Iterator[str]:
    """One message for each kind of lost cell."""
    kinds: dict[str, list[tuple[int, int]]] = {}
    for place, kind in sorted(lost.items()):
        kinds.setdefault(kind, []).append(place)
    calculate = "open the workbook in a spreadsheet, let it calculate, and save it"
    for kind, places in list(kinds.items())[:10]:
        cells = _cells(places, rows)
        if kind == UNSAVED:
            yield f"warning: a formula has no stored value in {cells}, read as a gap; {calculate}"
        elif kind == UNCALCULATED:
            yield f"warning: a formula was never calculated in {cells}, read as 0; {calculate}"
        elif kind == "#N/A":  # The usual way to mark a gap on purpose.
            yield f"the error value #N/A in {cells} was read as a gap"
        else:
            yield f"warning: the error value {kind} in {cells} was read as a gap; correct it"


def _cells(places: list[tuple[int, int]], rows: list[GridRow]) -> str:
    """The last few cells, which hold the latest periods, each with the text that heads it."""
    names = []
    for row, column in places[-3:]:
        above = (r.at(column) for r in rows[:60] if r.line <= row and sum(map(bool, r.cells)) > 1)
        heading = next((x for x in above if x and not isinstance(x, WorkbookNumber)), "")
        names.append(f"{_letters(column)}{row + 1}" + f" (under {shown(heading)})" * bool(heading))
    more = f" and {len(places) - 3:,} more" if len(places) > 3 else ""
    return f"cell{'s' * (len(places) > 1)} {', '.join(names)}{more}"


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _text(value: object) -> str:
    if isinstance(value, float | int) and not isinstance(value, bool):
        return WorkbookNumber(repr(value).removesuffix(".0"))
    return trim(str(value))
