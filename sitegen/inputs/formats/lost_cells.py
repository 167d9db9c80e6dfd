"""What the workbook library does not tell: which blank cells are not blank, and the date system.

It returns an error value, and a formula with no stored result, as an empty cell.
"""

import io
import re
import struct
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath
from xml.parsers import expat

UNSAVED, UNCALCULATED = "no stored value", "zero"
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_MAY_BE_LOST = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ />]""")
# Types of record in an .xlsb file.
_ROW, _ERROR_CELLS, _PROPERTIES, _SHEET = 0, (3, 11), 153, 156
_MOST_LOST = 100_000

_Attributes = dict[str, str]
# By row and column from 0: an error value, UNSAVED or UNCALCULATED.
LostCells = dict[tuple[int, int], str]


@dataclass(frozen=True)
class WorkbookFacts:
    """Whether a workbook counts days from 1904, and a way to find a sheet's lost cells."""

    is_1904: bool
    lost: Callable[[str], LostCells]


def workbook_facts(data: bytes, archive: zipfile.ZipFile | None) -> WorkbookFacts:
    if archive is None:
        return _xls(data)
    if "xl/workbook.xml" in archive.namelist():
        return _xlsx(archive)
    return _xlsb(archive) if "xl/workbook.bin" in archive.namelist() else _ods(archive)


def _parse(
    xml: bytes,
    start: Callable[[str, _Attributes], None],
    text: Callable[[str], None] | None = None,
    end: Callable[[str], None] | None = None,
) -> None:
    """Call the handlers with tags that have lost their prefixes. No entity is expanded."""

    def refuse(*_: object) -> None:
        raise ValueError("it declares an XML entity")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = lambda tag, found: start(tag.rpartition(":")[2], found)
    parser.CharacterDataHandler = text
    if end:
        parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.Parse(xml, True)


def _elements(xml: bytes) -> dict[str, list[_Attributes]]:
    found: dict[str, list[_Attributes]] = {}

    def start(tag: str, attributes: _Attributes) -> None:
        plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        found.setdefault(tag, []).append(plain)

    _parse(xml, start)
    return found


def _part_paths(archive: zipfile.ZipFile, book: str) -> dict[str, str]:
    """The path in the zip of each part that the workbook refers to, by its relationship's id."""
    paths = {path.lower(): path for path in archive.namelist()}
    links = _elements(archive.read(paths[f"xl/_rels/{book}.rels"])).get("Relationship", [])
    targets = {x["Id"]: str(PurePosixPath("/xl", x["Target"]))[1:].lower() for x in links}
    return {id_: paths.get(path) or paths.get(path[3:], "") for id_, path in targets.items()}


def _xlsx(archive: zipfile.ZipFile) -> WorkbookFacts:
    book, paths = _elements(archive.read("xl/workbook.xml")), _part_paths(archive, "workbook.xml")
    parts = {sheet["name"]: paths.get(sheet.get("id", "")) for sheet in book.get("sheet", [])}

    def is_set(tag: str, key: str) -> bool:
        return any(element.get(key) in ("1", "true") for element in book.get(tag, []))

    def lost(name: str) -> LostCells:
        sheet = _ExcelSheet()
        if (path := parts.get(name)) and _MAY_BE_LOST.search(xml := archive.read(path)):
            _parse(xml, sheet.start, sheet.text, sheet.end)
        # Some libraries store 0 for every formula, and ask Excel to calculate on opening.
        is_pending = is_set("calcPr", "fullCalcOnLoad") and not sheet.has_result
        return sheet.lost | (sheet.zeros if is_pending else {})

    return WorkbookFacts(is_set("workbookPr", "date1904"), lost)


class _ExcelSheet:
    """XML handlers that collect the lost cells of an .xlsx sheet."""

    def __init__(self) -> None:
        self.lost: LostCells = {}
        self.zeros: LostCells = {}
        self.row = self.column = -1
        self.kind = self.value = self.tag = ""
        self.is_formula = self.has_value = self.has_result = False

    def start(self, tag: str, attributes: _Attributes) -> None:
        self.tag = tag
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")[:3].upper()
            self.column = column_number(letters.encode()) - 1 if letters else self.column + 1
            self.kind, self.value = attributes.get("t", "n"), ""
            self.is_formula = self.has_value = False
        self.is_formula |= tag == "f"
        self.has_value |= tag in ("v", "is")

    def text(self, text: str) -> None:
        if self.tag == "v":
            self.value = (self.value + text.strip())[:20]

    def end(self, tag: str) -> None:
        self.tag, place = "", (self.row, self.column)
        if tag == "c" and self.kind == "e":
            self.lost[place] = self.value or UNSAVED
        elif tag == "c" and self.is_formula:
            # An empty text is a result, as of =IF(B2="","",B2).
            if not self.value and (self.kind == "n" or not self.has_value):
                self.lost[place] = UNSAVED
            elif self.value == "0":
                self.zeros[place] = UNCALCULATED
            else:
                self.has_result = True


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _ods(archive: zipfile.ZipFile) -> WorkbookFacts:
    book = _OpenDocument()
    _parse(archive.read("content.xml"), book.start, book.text, book.end)
    return WorkbookFacts(book.is_1904, lambda name: book.sheets.get(name, {}))


class _OpenDocument:
    """XML handlers that collect the lost cells of every sheet of an .ods file."""

    def __init__(self) -> None:
        self.sheets: dict[str, LostCells] = {}
        self.lost: LostCells = {}
        self.cell: _Attributes = {}
        self.row = self.next_row = self.column = self.count = 0
        self.shown, self.is_1904, self.has_paragraph = "", False, False

    def start(self, tag: str, attributes: _Attributes) -> None:
        if tag == "null-date":
            self.is_1904 = attributes.get("table:date-value", "").startswith("1904")
        elif tag == "table":
            self.lost, self.next_row = {}, 0
            self.sheets[attributes.get("table:name", "")] = self.lost
        elif tag == "table-row":
            self.row, self.column = self.next_row, 0
            self.next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag.endswith("table-cell"):
            self.cell, self.shown, self.has_paragraph = attributes, "", False
        self.has_paragraph |= tag == "p"

    def text(self, text: str) -> None:
        self.shown = (self.shown + text.strip())[:20]

    def end(self, tag: str) -> None:
        if not tag.endswith("table-cell"):
            return
        cell, repeats = self.cell, int(self.cell.get("table:number-columns-repeated", 1))
        has_result = "office:value-type" in cell or self.has_paragraph
        if cell.get("calcext:value-type") == "error" or (
            "table:formula" in cell and not has_result
        ):
            for step in range(min(repeats, _MOST_LOST - self.count)):
                self.lost[self.row, self.column + step] = self.shown or UNSAVED
                self.count += 1
        self.column += repeats


def _xls(data: bytes) -> WorkbookFacts:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
    except Exception as error:  # xlrd has no common class for its errors.
        raise ValueError(error) from None

    def lost(name: str) -> LostCells:
        try:
            sheet = book.sheet_by_name(name)
        except Exception as error:
            raise ValueError(error) from None
        book.unload_sheet(name)
        return {
            (row, column): _ERRORS.get(sheet.cell_value(row, column), "#N/A")
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }

    return WorkbookFacts(book.datemode == 1, lost)


def _xlsb(archive: zipfile.ZipFile) -> WorkbookFacts:
    paths, parts, is_1904 = _part_paths(archive, "workbook.bin"), {}, False
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _PROPERTIES:
            is_1904 = bool(body[0] & 1)
        elif kind == _SHEET:
            id_, rest = _wide_string(body[8:])
            parts[_wide_string(rest)[0]] = paths.get(id_)

    def lost(name: str) -> LostCells:
        found, row = {}, 0
        for kind, body in _records(archive.read(path) if (path := parts.get(name)) else b""):
            if kind == _ROW:
                (row,) = struct.unpack_from("<I", body)
            elif kind in _ERROR_CELLS:
                column, _, code = struct.unpack_from("<IIB", body)
                found[row, column] = _ERRORS.get(code, "#N/A")
        return found

    return WorkbookFacts(is_1904, lost)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record's type and body. The type and the size are written seven bits a byte."""
    at = 0
    while at < len(data):
        numbers = [0, 0]
        for which, most in enumerate((2, 4)):
            for place in range(most):
                numbers[which] |= (data[at] & 0x7F) << 7 * place
                at += 1
                if data[at - 1] < 0x80:
                    break
        yield numbers[0], data[at : at + numbers[1]]
        at += numbers[1]


def _wide_string(body: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * max(struct.unpack_from("<i", body)[0], 0)
    return body[4:end].decode("utf-16-le", "replace"), body[end:]
