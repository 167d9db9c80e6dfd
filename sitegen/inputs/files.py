"""Data files to Series: bytes, text, cells, layout, then periods and numbers."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sitegen.core.arrays import Array, Ints
from sitegen.core.errors import InputError, UsageError
from sitegen.core.period import MONTHLY, QUARTERLY, Period
from sitegen.core.series import Series
from sitegen.inputs.cells import split
from sitegen.inputs.conventions import FileSettings
from sitegen.inputs.ids import is_generic, slug
from sitegen.inputs.layout import RESHAPE, Layout, lay_out
from sitegen.inputs.numbers import Column, read_numbers
from sitegen.inputs.periods import ONLY_MONTHS, Periods, read_periods
from sitegen.inputs.text import decode, read_bytes
from sitegen.inputs.validation import shown

_TEXT = (".csv", ".tsv", ".tab", ".txt", ".dat")
# Files that hold data in a form that is not read. They are reported, never passed over.
_UNREAD = {
    "a spreadsheet": (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers"),
    "an archive": (".zip", ".gz", ".bz2", ".xz", ".7z"),
    "an X-13 spec file": (".spc",),
    "another program's data": (".json", ".xml", ".px", ".parquet", ".dta", ".sav", ".rds"),
}
_KIND_OF = {suffix: kind for kind, suffixes in _UNREAD.items() for suffix in suffixes}
_PROSE = ("readme.txt", "license.txt", "licence.txt", "notes.txt", "requirements.txt")
_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")


@dataclass(frozen=True)
class Reading:
    """`remarks` say what was guessed or left out."""

    series: list[Series]
    remarks: list[str]


def data_files(source: Path) -> list[Path]:
    """SOURCE itself, or the data files directly in it, by name."""
    if not source.exists():
        raise UsageError(f"{source} does not exist; name a folder of series, or one data file")
    paths = sorted(filter(_is_data, source.iterdir())) if source.is_dir() else [source]
    if not paths:
        raise UsageError(f"{source} holds no data file; put CSV files directly in it")
    return paths


def _is_data(path: Path) -> bool:
    # Hidden files, and the locks that Office leaves beside an open file.
    if path.name.startswith((".", "~$")) or path.name.lower() in _PROSE or path.is_dir():
        return False
    return path.suffix.lower() in (*_TEXT, *_KIND_OF)


def read_file(path: Path, stated: FileSettings | None = None) -> list[Series]:
    """Every series in one file. Raises InputError unless all of it is understood."""
    return examine(path, stated or FileSettings()).series


def examine(path: Path, stated: FileSettings) -> Reading:
    text, guesses = decode(_text_bytes(path), stated.encoding)
    grid = split(text)
    layout = lay_out(grid)
    periods = _periods(layout, stated)
    values, marks = read_numbers(layout.values, grid.separator, stated.decimal)
    series = [
        _series(column, numbers, periods, path)
        for column, numbers in zip(layout.values, values, strict=True)
    ]
    return Reading(series, [*guesses, *layout.remarks, *periods.guesses, *marks])


def _text_bytes(path: Path) -> bytes:
    kind = _KIND_OF.get(path.suffix.lower())
    if kind is None:
        data = read_bytes(path)
        if not data.startswith(_SIGNATURES):
            return data
    raise InputError(
        f"this is {kind or 'a spreadsheet or an archive'}, which this version cannot read; "
        "save the series as CSV, and move this file out of the folder"
    )


def _periods(layout: Layout, stated: FileSettings) -> Periods:
    first, *others = (read_periods(c.cells, c.lines, stated.date_order) for c in layout.dates)
    for column, other in zip(layout.dates[1:], others, strict=True):
        if not other.same_as(first):
            row = int(np.argmax(other.ordinals != first.ordinals))
            fault = f"is another period than {shown(layout.dates[0].cells[row])} on the same line"
            raise column.refusal(row, f"{fault}; keep one column of dates in a file")
    return first


def _series(column: Column, values: Array, periods: Periods, path: Path) -> Series:
    _check_repeats(column, values, periods)
    seen = ~np.isnan(values)
    ordinals, frequency = _own_frequency(column, periods.ordinals[seen], periods.frequency)
    filled = np.full(np.ptp(ordinals) + 1, np.nan)
    filled[ordinals - ordinals.min()] = values[seen]
    # A name that the file system could not decode must still be writable as UTF-8.
    file = path.name.encode(errors="replace").decode()
    name = Path(file).stem if is_generic(column.name) else column.name
    return Series(slug(name), name, Period(0, 1, frequency) + int(ordinals.min()), filled, file)


def _check_repeats(column: Column, values: Array, periods: Periods) -> None:
    _, firsts, inverse = np.unique(periods.ordinals, return_index=True, return_inverse=True)
    earlier = firsts[inverse]
    same = np.isclose(values, values[earlier], rtol=0, atol=0, equal_nan=True)
    if not same.all():
        row = int(same.argmin())
        period = Period(0, 1, periods.frequency) + int(periods.ordinals[row])
        other = f"{shown(column.cells[earlier[row]])} on line {column.lines[earlier[row]]}"
        is_long = 2 * len(firsts) <= len(values) > 2
        advice = f"if this is a long table of several series, {RESHAPE}" if is_long else "keep one"
        raise column.refusal(row, f"is a second value for {period}, after {other}; {advice}")


def _own_frequency(column: Column, ordinals: Ints, frequency: int) -> tuple[Ints, int]:
    """A quarterly or annual series may stand in a table of months, with the rest left empty."""
    steps = np.diff(np.unique(ordinals))
    stride = int(np.gcd.reduce(steps)) if len(steps) >= 3 else 1
    if stride == 1:
        return ordinals, frequency
    if stride == 3 and frequency == MONTHLY:
        return ordinals // 3, QUARTERLY
    raise InputError(
        f"column {shown(column.name)} has a value only every {stride * 12 // frequency} months; "
        f"{ONLY_MONTHS}, so remove it"
    )
