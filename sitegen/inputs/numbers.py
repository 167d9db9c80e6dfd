"""Columns of cells to numbers, under one decimal mark for each whole column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.errors import InputError
from sitegen.inputs.conventions import how_to_state
from sitegen.inputs.validation import shown

_MISSING = re.compile(r"|#?n/?a|n\.a\.?|\(na\)|<na>|nan|null|none|\.{1,3}|…|:|[-–—]+|x", re.I)
_MISSING_CODES = (-999.0, -9999.0, -99999.0)
# Not NFKC, which would turn a footnote's raised 1 into a digit.
_TO_ASCII = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {
    ord(odd): ord(usual) for odd, usual in zip("−–\xa0\u202f\u2009’", "--   '", strict=True)
}
_UNIT = re.compile(r"^([-+]?)[$€£¥] ?| ?[$€£¥%]$")


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{thousands} '])\d{{3}}(?:\1\d{{3}})*|[1-9]\d?(?:{thousands}\d\d)+"
    whole = rf"(?:\d+|{grouped}{thousands}\d{{3}})"
    return re.compile(rf"[-+]?(?:{whole}(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
_DIGITS = {
    ".": str.maketrans("", "", ", '"),
    ",": str.maketrans(",", ".", ". '"),
}


@dataclass(frozen=True)
class Column:
    """The cells of one series, and their lines in the file."""

    name: str
    cells: Sequence[str]
    lines: Sequence[int]

    def refusal(self, row: int, fault: str) -> InputError:
        where = f", column {shown(self.name)}" if self.name else ""
        return InputError(f"line {self.lines[row]}{where}: {shown(self.cells[row])} {fault}")


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    text = _bare(cell)
    return any(pattern.fullmatch(text) for pattern in _PATTERNS.values())


def _bare(cell: str) -> str:
    """Without a currency or per cent sign. A missing value is empty."""
    if is_missing(cell):
        return ""
    return _UNIT.sub(r"\1", cell if cell.isascii() else cell.translate(_TO_ASCII)) or cell


def read_numbers(
    columns: Sequence[Column], separator: str, decimal: str | None
) -> tuple[list[Array], list[str]]:
    """Each column's values, and what was guessed. One that fits both marks follows the others."""
    options = [_readings(column, decimal) for column in columns]
    proven = {mark for readings in options if len(readings) == 1 for mark in readings}
    marks = [
        _choose(column, readings, proven, separator)
        for column, readings in zip(columns, options, strict=True)
    ]
    values = [readings[mark] for readings, mark in zip(options, marks, strict=True)]
    for column, numbers in zip(columns, values, strict=True):
        _check_values(column, numbers)
    return values, ["the comma is the decimal mark"] if "," in marks and not decimal else []


def _readings(column: Column, decimal: str | None) -> dict[str, Array]:
    """The column's values under each decimal mark that fits all of it."""
    texts = [_bare(cell) for cell in column.cells]
    found, misfits = {}, []
    for mark in decimal or _PATTERNS:
        fits, digits = _PATTERNS[mark].fullmatch, _DIGITS[mark]
        misfit = next((row for row, text in enumerate(texts) if text and not fits(text)), None)
        if misfit is None:
            found[mark] = np.array([float(text.translate(digits) or "nan") for text in texts])
        else:
            misfits.append(misfit)
    if found:
        return found
    row = max(misfits)
    if not is_number(column.cells[row]):
        raise column.refusal(row, "is not a number; write a number, or leave the cell empty")
    rule = f'decimal = "{decimal}"' if decimal else "the numbers above it"
    raise column.refusal(row, f"does not agree with {rule} on the decimal mark; use one throughout")


def _choose(column: Column, readings: dict[str, Array], proven: set[str], separator: str) -> str:
    if len(readings) == 1:
        return next(iter(readings))
    differ = np.abs(readings["."]) != np.abs(readings[","])
    rows = np.flatnonzero(differ & ~np.isnan(readings["."]))
    if not len(rows):
        return "."
    larger, smaller = sorted(readings, key=lambda mark: -abs(readings[mark][rows[0]]))
    if separator == "," and smaller == ".":
        return "."
    if len(proven) == 1:
        return next(iter(proven))
    # Beside 950 and 987, 1,020 is a thousand and twenty.
    plain = np.abs(readings["."][~differ])
    if len(plain) and plain.min() >= 100 and np.abs(readings[smaller][rows]).min() < 2:
        return larger
    either = " or ".join(f"{readings[mark][rows[0]]:.12g}" for mark in (larger, smaller))
    advice = f"for the first, {how_to_state('decimal', larger)}; for the second, use {smaller!r}"
    raise column.refusal(int(rows[0]), f"can be {either}; {advice}".replace("'", '"'))


def _check_values(column: Column, values: Array) -> None:
    if len(rows := np.flatnonzero(np.isinf(values))):
        raise column.refusal(int(rows[0]), "is too large; correct it, or leave the cell empty")
    coded = np.isin(values, _MISSING_CODES)
    if coded.any() and not (values[~coded] < 0).any():
        fault = "looks like a code for a missing value; leave the cell empty"
        raise column.refusal(int(coded.argmax()), fault)
    per_cent = [cell.endswith("%") for cell in column.cells]
    if any(per_cent) and len(rows := np.flatnonzero(~np.isnan(values) & ~np.array(per_cent))):
        raise column.refusal(int(rows[0]), "stands among percentages; write them all in one way")
