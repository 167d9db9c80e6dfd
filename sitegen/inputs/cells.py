"""Text to rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from sitegen.core.errors import InputError
from sitegen.inputs.dates import is_date

# The comma is last: it loses ties, because it also occurs within numbers and names.
_SEPARATORS = "\t;|,"
SPACES = " "
_DECLARED = re.compile(r'"?sep=(.)"?[,; ]*\n', re.IGNORECASE)
_SAMPLE = 200
_INVISIBLE = dict.fromkeys((0x200B, 0x200E, 0x200F, 0x2060))


class Row(NamedTuple):
    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank, with their cells trimmed."""

    rows: list[Row]
    separator: str


def split(text: str) -> Grid:
    text = text.translate(_INVISIBLE)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text)
    rows = [row for row in _rows(text, separator) if any(row.cells)]
    if not rows:
        raise InputError("the file is empty; give it a column of periods and one of values")
    return Grid(rows, separator)


def _separator(text: str) -> str:
    """The one that sets a date apart on most lines."""
    lines = text.split("\n")
    sample = [line[:2000] for line in (*lines[:_SAMPLE], *lines[_SAMPLE:][-_SAMPLE:])]

    def score(separator: str) -> tuple[int, int]:
        rows = [row.cells for line in sample for row in _rows(line, separator)]
        dated = sum(len(cells) > 1 and any(map(is_date, cells[:12])) for cells in rows)
        return dated, sum(len(cells) > 1 for cells in rows)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    spaces = score(SPACES)
    # "2020-01-01 00:00,5" splits at its space too, so spaces must win clearly.
    return SPACES if spaces[0] > 2 * scores[best][0] and spaces[1] > scores[best][1] / 2 else best


def _rows(text: str, separator: str) -> Iterator[Row]:
    if separator == SPACES:
        text = re.sub(r"(?m)^ +|(?<! ) +$", "", text.replace("\t", " "))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, separator):
                raise _open_quote(line)
            yield Row(line, [cell.strip() for cell in cells])
            line = reader.line_num + 1
    except csv.Error:
        raise _open_quote(line) from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    later = (line for cell in cells for line in cell.split("\n")[1:] if separator in line)
    return any(is_date(part.strip(' "')) for line in later for part in line.split(separator))


def _open_quote(line: int) -> InputError:
    return InputError(f"line {line}: a quotation mark is not closed; close it or remove it")
