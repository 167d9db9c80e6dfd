"""Put the values into the sheets that XlsxWriter has made, as text of the file's own format.

XlsxWriter takes 7 microseconds for a cell, and a large release has ten million of them.
"""

import re
import shutil
import zipfile
from collections.abc import Callable, Iterator, Mapping
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Array

_STYLED_COLUMNS = re.compile(rb'<col min="(\d+)" max="(\d+)"[^>]*? style="(\d+)"')
_ROW_END = b"</row>"
_LEVEL = 1  # Packing is most of the time even so.
_LONGEST_CELL = 64


class SheetValues(NamedTuple):
    """The values of a sheet: its rows below the heading, from the second column on."""

    rows: Callable[[], Iterator[Array]]
    cells: int


def fill(frame: Path, target: Path, sheets: Mapping[int, SheetValues]) -> None:
    """Copy the workbook `frame`, and fill these of its sheets, which are numbered from 1.

    Each has its heading, its first column, and a number format on each further column.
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
                target_zip.open(name, "w", force_zip64=is_large) as member,
            ):
                if own:
                    member.writelines(_filled(source.read(), own.rows()))
                else:
                    shutil.copyfileobj(source, member)


def _filled(sheet: bytes, rows: Iterator[Array]) -> Iterator[bytes]:
    heading, *periods, rest = sheet.split(_ROW_END)
    cells = _cell_patterns(heading)
    yield heading + _ROW_END
    for number, (period, values) in enumerate(zip(periods, rows, strict=True), 2):
        known = np.isfinite(values)
        pattern = b"".join(compress(cells, known.tolist())).replace(b"#", b"%d" % number)
        yield period + pattern % tuple(values[known].tolist()) + _ROW_END
    yield rest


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
