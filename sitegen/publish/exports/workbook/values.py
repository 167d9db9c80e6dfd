"""Put the values into the sheets that XlsxWriter has made, as text of the file's own format.

XlsxWriter takes 7 microseconds for a cell, and a large release has ten million of them.
"""

import io
import math
import re
import shutil
import zipfile
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import compress, cycle
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array
from sitegen.core.period import Period
from sitegen.publish.exports.workbook.cells import day_number

_STYLED_COLUMNS = re.compile(rb'<col min="(\d+)" max="(\d+)"[^>]*? style="(\d+)"')
_STYLE = re.compile(rb' s="\d+"')
_LAST_ROW = re.compile(rb'(<dimension ref="A1:[A-Z]+)\d+')
_ROW_END = b"</row>"
_LEVEL = 1  # Packing is most of the time even so.
_LONGEST_CELL = 64


class SheetValues(NamedTuple):
    """What a sheet has below its heading: a row for each period, with a value for each series."""

    frequency: int
    ordinals: range
    series: int
    rows: Callable[[], Iterator[Array]]

    @property
    def cells(self) -> int:
        return len(self.ordinals) * (self.series + 2)  # The period, and the row's own tags.


def fill(frame: Path, target: Path, sheets: Mapping[int, SheetValues]) -> None:
    """Copy the workbook `frame`, and fill these of its sheets, which are numbered from 1.

    Each has its heading, a year of empty cells with the formats of its periods, and a number format
    on each further column.
    """
    wanted = {f"xl/worksheets/sheet{number}.xml": own for number, own in sheets.items()}
    with (
        zipfile.ZipFile(frame) as frame_zip,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=_LEVEL) as target_zip,
    ):
        for name in frame_zip.namelist():
            own = wanted.get(name)
            most = frame_zip.getinfo(name).file_size + (own.cells * _LONGEST_CELL if own else 0)
            # Some programs refuse the zip format for large files, so it is used only for those.
            is_large = most > zipfile.ZIP64_LIMIT
            with (
                frame_zip.open(name) as source,
                target_zip.open(name, "w", force_zip64=is_large) as packed,
                io.BufferedWriter(packed) as member,
            ):
                if own:
                    member.writelines(_filled(source.read(), own))
                else:
                    shutil.copyfileobj(source, member)


def _filled(sheet: bytes, own: SheetValues) -> Iterator[bytes]:
    heading, *first_year, rest = sheet.split(_ROW_END)
    cells = _cell_patterns(heading)
    every = b"".join(cells)
    yield _LAST_ROW.sub(rb"\g<1>%d" % (len(own.ordinals) + 1), heading) + _ROW_END
    periods = _period_cells(own.frequency, own.ordinals, *_STYLE.findall(b"".join(first_year)))
    for number, (period, row) in enumerate(zip(periods, own.rows(), strict=True), 2):
        pattern, values = every, row.tolist()
        if not math.isfinite(sum(values)):
            known = np.isfinite(row)
            pattern, values = b"".join(compress(cells, known.tolist())), row[known].tolist()
        pattern = b'<row r="#">%b%b</row>' % (period, pattern)
        yield pattern.replace(b"#", b"%d" % number) % tuple(values)
    yield rest


@lru_cache(maxsize=1)
def _period_cells(frequency: int, ordinals: range, *styles: bytes) -> list[bytes]:
    """What `Cells.period` would write, with # for the row's number. Most sheets have the same."""
    cells = []
    for ordinal, style in zip(ordinals, cycle(styles)):
        if (day := day_number(ordinal, frequency)) is None:
            text = str(Period(0, 1, frequency) + ordinal).encode()
            cells.append(b'<c r="A#" t="inlineStr"><is><t>%b</t></is></c>' % text)
        else:
            cells.append(b'<c r="A#"%b><v>%d</v></c>' % (style, day))
    return cells


def _cell_patterns(heading: bytes) -> list[bytes]:
    """A cell of each column after the first, with # for the number of its row."""
    from xlsxwriter.utility import xl_col_to_name

    styles = {
        column: b' s="%b"' % style
        for first, last, style in _STYLED_COLUMNS.findall(heading)
        for column in range(int(first) - 1, int(last))
    }
    return [
        b'<c r="%b#"%b><v>%%.16G</v></c>' % (xl_col_to_name(at).encode(), styles.get(at, b""))
        for at in range(1, heading.count(b"<c "))
    ]
