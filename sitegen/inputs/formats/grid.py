"""Split delimited text into rows of cells."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from sitegen.inputs.parsing.dates import is_bare_number, is_date
from sitegen.inputs.parsing.numbers import is_number
from sitegen.inputs.refusals import NoTable

# The comma is last: it loses ties, because it also occurs within numbers and names.
_SEPARATORS = "\t;|,"
SPACES = " "
_DECLARED = re.compile(r'"?sep=(.)"?[,; ]*\n', re.IGNORECASE)
_NAMES = {";": "semicolons", "|": "bars", SPACES: "spaces"}
_LINE = re.compile(r".*\n|.+")
_SAMPLE = 200
_INVISIBLE = dict.fromkeys((0x200B, 0x200E, 0x200F, 0x2060))


class GridRow(NamedTuple):
    """One row of cells, with its line number in the file."""

    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(" ".join(self.cells).split())


@dataclass(frozen=True)
class Grid:
    """The non-blank rows of a text file or a sheet, with their cells trimmed.

    `separator` is empty for a sheet.
    """

    rows: list[GridRow]
    separator: str
    guesses: tuple[str, ...] = ()


class _Trimmed(dict[str, str]):
    """A cache of trimmed cells, which saves memory where a long table repeats its keys."""

    def __missing__(self, cell: str) -> str:
        self[cell] = trimmed = trim(cell)
        return trimmed


def trim(cell: str) -> str:
    text = (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip()
    # ="0123" is how an export keeps a spreadsheet from changing a text.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def split(text: str, stated: str | None = None) -> Grid:
    limits.check_count(text.count("\n"), limits.LINES, "lines")
    if declared := _DECLARED.match(text):
        stated, text = stated or declared[1], text[declared.end() - 1 :]
    separator = stated or _separator(text)
    limits.check_count(text.count(separator), limits.CELLS, "cells")
    rows = [row for row in _rows(text, separator) if any(row.cells)]
    if not rows:
        raise NoTable("the file is empty; give it a column of periods and one of values")
    named = None if stated else _NAMES.get(separator)
    return Grid(rows, separator, (f"cells are separated by {named}",) if named else ())


def _separator(text: str) -> str:
    """Guess the separator: the one that puts the most dates in cells of their own."""
    lines = text.split("\n")
    sample = [line[:2000] for line in (*lines[:_SAMPLE], *lines[_SAMPLE:][-_SAMPLE:])]

    def score(separator: str) -> tuple[int, int, int]:
        rows = [row.cells for line in sample for row in _rows(line, separator)]
        # Split at its decimal comma, "May<tab>60,5" would give a date.
        rows = [[cell for cell in cells[:60] if "\t" not in cell] for cells in rows if cells[1:]]
        dates = [[*filter(is_date, cells)] for cells in rows]
        written = sum(not is_bare_number(date) for found in dates for date in found)
        return sum(map(bool, dates)) + written, len(dates), written

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    dated, parted, written = score(SPACES)
    # "2020-01-01 00:00,5" splits at its space too, so spaces must win clearly.
    is_clear = dated > 2 * scores[best][0] and parted > scores[best][1] / 2
    return SPACES if is_clear and (written or scores[best][2] < 3) else best


def _rows(text: str, separator: str) -> Iterator[GridRow]:
    if separator == SPACES:
        text = re.sub(r"(?m)^ +|(?<! ) +$", "", text.replace("\t", " "))
    lines = (match[0] for match in _LINE.finditer(text))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line, trimmed = 1, _Trimmed().__getitem__
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, separator):
                raise _open_quote(line)
            yield GridRow(line, [*map(trimmed, cells)])
            line = reader.line_num + 1
    except csv.Error:
        raise _open_quote(line) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    later = (line for cell in cells for line in cell.split("\n")[1:] if separator in line)
    parts = ([part.strip(' "') for part in line.split(separator)] for line in later)
    return any(any(map(is_date, row)) and sum(map(is_number, row)) > 0 for row in parts)


def _open_quote(line: int) -> InputError:
    return InputError(f"line {line}: a quotation mark is not closed; close it or remove it")
