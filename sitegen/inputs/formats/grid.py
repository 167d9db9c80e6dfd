"""Split delimited text into rows of cells."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from sitegen.core.errors import InputError
from sitegen.inputs import limits
from sitegen.inputs.formats.cell_spans import find_cells
from sitegen.inputs.formats.rows import Batch, Rows, packed
from sitegen.inputs.formats.rows import GridRow as GridRow
from sitegen.inputs.parsing.dates import is_bare_number, is_date
from sitegen.inputs.parsing.numbers import is_number
from sitegen.inputs.refusals import NoTable

# The comma is last: it loses ties, because it also occurs within numbers and names.
_SEPARATORS = "\t;|,"
SPACES = " "
_DECLARED = re.compile(r'"?sep=(.)"?[,; ]*\n', re.IGNORECASE)
_NAMES = {";": "semicolons", "|": "bars", SPACES: "spaces"}
_LONG = 5000
# Few enough rows to be freed before the garbage collector would look at them.
_BATCH = 500
_CHUNK, _SPANNED = 2**16, 2**19
_SAMPLE = 200
_INVISIBLE = dict.fromkeys((0x200B, 0x200E, 0x200F, 0x2060))


@dataclass(frozen=True)
class Grid:
    """The non-blank rows of a text file or a sheet, with their cells trimmed.

    `separator` is empty for a sheet. `is_1904` says that its workbook counts days from 1904.
    """

    rows: Rows
    separator: str
    guesses: tuple[str, ...] = ()
    is_1904: bool = False


def trim(cell: str) -> str:
    text = (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip()
    # ="0123" is how an export keeps a spreadsheet from changing a text.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def _trimmed(cells: list[str]) -> list[str]:
    joined = "".join(cells)
    return [*map(str.strip if joined.isascii() and '"' not in joined else trim, cells)]


def split(text: str, stated: str | None = None) -> Grid:
    limits.check_count(text.count("\n"), limits.LINES, "lines")
    if declared := _DECLARED.match(text):
        stated, text = stated or declared[1], text[declared.end() - 1 :]
    separator = stated or _separator(text)
    limits.check_count(text.count(separator), limits.CELLS, "cells")
    rows: Rows = packed(_batches(text, separator), _trimmed)
    rows = rows if len(rows) > _LONG else list(rows)
    if not rows:
        raise NoTable("the file is empty; give it a column of periods and one of values")
    named = None if stated else _NAMES.get(separator)
    return Grid(rows, separator, (f"cells are separated by {named}",) if named else ())


def _separator(text: str) -> str:
    """Guess the separator: the one that puts the most dates in cells of their own."""
    sample = [line[:2000] for line in _outer_lines(text)]

    def score(separator: str) -> tuple[int, int, int]:
        lines = (line for line in sample if separator in line or "\t" in line)
        rows = [[*map(trim, cells)] for line in lines for cells in _split_line(line, separator)]
        # Split at its decimal comma, "May<tab>60,5" would give a date.
        rows = [[cell for cell in cells[:60] if "\t" not in cell] for cells in rows if cells[1:]]
        # Split at its spaces, "2008, 1603.7" would give one too.
        dates = [
            [x for x in cells if is_date(x) and (separator, x[-1]) != (SPACES, ",")]
            for cells in rows
        ]
        written = sum(not is_bare_number(date) for found in dates for date in found)
        return sum(map(bool, dates)) + written, len(dates), written

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    dated, parted, written = score(SPACES)
    # "2020-01-01 00:00,5" splits at its space too, so spaces must win clearly.
    is_clear = dated > 2 * scores[best][0] and parted > scores[best][1] / 2
    return SPACES if is_clear and (written or scores[best][2] < 3) else best


def _split_line(line: str, separator: str) -> list[list[str]]:
    if separator != SPACES and '"' not in line and "\r" not in line:
        return [line.split(separator)]
    return [cells for _, rows in _records(line, separator) for cells in rows]


def _outer_lines(text: str) -> list[str]:
    """The first lines and the last. Splitting them off a long text would copy it twice."""
    head, tail = text[:_SPANNED], text[max(len(text) - _SPANNED, _SPANNED) :]
    is_enough = min(head.count("\n"), tail.count("\n")) > _SAMPLE
    lines = (head + tail if is_enough else text).split("\n", _SAMPLE)
    return lines[:-1] + lines[-1].rsplit("\n", _SAMPLE)[-_SAMPLE:]


def _batches(text: str, separator: str) -> Iterator[Batch]:
    start = done = 0
    for chunk in () if separator == SPACES else _chunks(text, _SPANNED):
        if (found := find_cells(chunk, separator)) is None:
            break
        widths, cells = found
        yield range(done + 1, done + len(widths) + 1), widths, cells
        start, done = start + len(chunk), done + len(widths)
    yield from _flattened(text[start:], separator, done)


def _flattened(text: str, separator: str, done: int) -> Iterator[Batch]:
    for lines, rows in _records(text, separator, done):
        yield lines, np.fromiter(map(len, rows), np.int32), list(chain.from_iterable(rows))


def _records(
    text: str, separator: str, done: int = 0
) -> Iterator[tuple[Sequence[int], list[list[str]]]]:
    """The rows, some at a time, with their line numbers. `done` lines came before the text."""
    if separator == SPACES:
        text = re.sub(r"(?m)^ +|(?<! ) +$", "", text.replace("\t", " "))
    lines = chain.from_iterable(map(io.StringIO, _chunks(text, _CHUNK)))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    while True:
        first, rows = done + reader.line_num + 1, list[list[str]]()
        try:
            rows.extend(islice(reader, _BATCH))
        except csv.Error:
            raise _open_quote(_first_lines(rows, first, separator)[-1]) from None
        if not rows:
            return
        own = range(first, done + reader.line_num + 1)
        yield own if len(own) == len(rows) else _first_lines(rows, first, separator)[:-1], rows


def _chunks(text: str, size: int) -> Iterator[str]:
    """The text in pieces of whole lines, since StringIO needs four bytes a character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + size) + 1 or len(text)
        yield text[start:end]
        start = end


def _first_lines(rows: list[list[str]], first: int, separator: str) -> list[int]:
    """The line on which each row begins, and the next, where quoted cells hold line ends."""
    lines = [first]
    for cells in rows:
        if (ends := "".join(cells).count("\n")) and _swallows_rows(cells, separator):
            raise _open_quote(lines[-1])
        lines.append(lines[-1] + 1 + ends)
    return lines


def _swallows_rows(cells: list[str], separator: str) -> bool:
    later = (line for cell in cells for line in cell.split("\n")[1:] if separator in line)
    parts = ([part.strip(' "') for part in line.split(separator)] for line in later)
    return any(any(map(is_date, row)) and sum(map(is_number, row)) > 0 for row in parts)


def _open_quote(line: int) -> InputError:
    return InputError(f"line {line}: a quotation mark is not closed; close it or remove it")
