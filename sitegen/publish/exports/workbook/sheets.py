"""The workbook: the sheet of quality, then a sheet for each measure and frequency."""

import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sitegen.core.period import Period, frequency_name
from sitegen.publish.exports.workbook.cells import Cells
from sitegen.publish.exports.workbook.primaries import (
    PROJECTED,
    PrimaryColumn,
    ReadFile,
    primary_columns,
)
from sitegen.publish.exports.workbook.quality import quality_rows, write_quality
from sitegen.publish.exports.workbook.spool import Spool, SpooledColumn
from sitegen.publish.exports.workbook.values import SheetValues, fill
from sitegen.review.alerts.of_site import VanishedSeries
from sitegen.review.summary import Summary

# A sheet has 16,384 columns, and the first holds the periods.
SERIES_A_SHEET = 16_383
# For so few series, XlsxWriter's temporary files would take longer than the cells.
MOST_IN_MEMORY = 100

_TITLES = {
    "adjusted": "Adjusted",
    "released": "Released",
    "forced": "Forced",
    "calendar_adjusted": "Calendar adjusted",
    "trend": "Trend",
    "seasonal": "Seasonal factors",
    "calendar": "Calendar factors",
    PROJECTED: "Projected factors",
}
_OPTIONAL = ("released", "forced")
_FREQUENCIES = {frequency_name(frequency): frequency for frequency in (12, 4)}
# The time of the build would keep the file from repeating.
_CREATED = datetime(2000, 1, 1)
_MOST_DIGITS = 15
_NARROWEST, _WIDEST = 11, 60


class _SheetColumn(NamedTuple):
    """A series on a sheet: its number format, its width, and where its values wait."""

    id: str
    code: str = "General"
    width: int = 0
    spooled: SpooledColumn = SpooledColumn()


def write_workbook(
    path: Path,
    summaries: Sequence[Summary],
    read: ReadFile,
    vanished: Mapping[str, VanishedSeries] | None = None,
) -> None:
    """Write it to `path`, whose folder also takes the temporary files."""
    frame = path.with_suffix(".frame")
    with path.with_suffix(".spool").open("w+b") as file:
        spool = Spool(file)
        sheets = _write_frame(frame, summaries, vanished or {}, spool, read)
        fill(frame, path, sheets)


def _write_frame(
    path: Path,
    summaries: Sequence[Summary],
    vanished: Mapping[str, VanishedSeries],
    spool: Spool,
    read: ReadFile,
) -> dict[int, SheetValues]:
    """Write all but the periods and values, and return those by the number of their sheet."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    mode = "in_memory" if len(summaries) + len(vanished) <= MOST_IN_MEMORY else "constant_memory"
    book = Workbook(path, {mode: True, "tmpdir": path.parent, "use_zip64": True})
    book.set_properties({"created": _CREATED})
    cells, values = Cells(book), {}
    write_quality(book.add_worksheet("Quality"), cells, quality_rows(summaries, vanished))
    sheets = _sheets(_spooled(summaries, read, spool))
    for number, (name, frequency, columns) in enumerate(sheets, 2):
        sheet, spooled = book.add_worksheet(name), [column.spooled for column in columns]
        _write_heading(sheet, cells, columns)
        ordinals = _ordinals(spooled)
        _write_period_formats(sheet, cells, frequency, ordinals)
        rows = partial(spool.rows, spooled, ordinals)
        values[number] = SheetValues(frequency, ordinals, len(columns), rows)
    try:
        book.close()
    except FileCreateError as error:
        raise error.args[0] from None  # The OSError, such as a full disk.
    return values


_ByMeasure = dict[tuple[str, str], list[_SheetColumn]]


def _spooled(summaries: Sequence[Summary], read: ReadFile, spool: Spool) -> _ByMeasure:
    """A series without a result keeps an empty column, so that its neighbours do not move."""
    found: _ByMeasure = defaultdict(list)
    for summary in summaries:
        own = {name: _SheetColumn(summary.id) for name in _TITLES if name not in _OPTIONAL}
        for column in primary_columns(summary, read, _TITLES) if summary.status == "ok" else ():
            spooled = spool.add(column.start.ordinal, column.values)
            own[column.name] = _SheetColumn(summary.id, *_shown(column), spooled)
        for name, each in own.items():
            found[summary.frequency, name].append(each)
    return found


def _shown(column: PrimaryColumn) -> tuple[str, int]:
    """The number format, and a width at which no value turns into ####."""
    largest = np.abs(column.values[np.isfinite(column.values)]).max(initial=0.0)
    if column.decimals is None or len(f"{largest:.{column.decimals}f}") > _MOST_DIGITS:
        return "General", 0
    code = sys.intern(f"#,##0.{'0' * column.decimals}".rstrip("."))
    return code, len(f"-{largest:,.{column.decimals}f}")


def _sheets(found: _ByMeasure) -> Iterator[tuple[str, int, list[_SheetColumn]]]:
    """Series that a sheet has no room for go on in one with a number after its name."""
    for word, frequency in _FREQUENCIES.items():
        for name, title in _TITLES.items():
            columns = found.get((word, name), [])
            for number, first in enumerate(range(0, len(columns), SERIES_A_SHEET), 1):
                label = f"{title} {word}" + f" {number}" * (number > 1)
                yield label, frequency, columns[first : first + SERIES_A_SHEET]


def _write_heading(sheet: Any, cells: Cells, columns: Sequence[_SheetColumn]) -> None:
    sheet.freeze_panes(1, 1)
    sheet.set_column(0, 0, _NARROWEST)
    cells.heading(sheet, 0, "period")
    for place, column in enumerate(columns, 1):
        width = max(_NARROWEST, column.width + 1, min(len(column.id) + 2, _WIDEST))
        sheet.set_column(place, place, width, cells.format(column.code))
        cells.heading(sheet, place, column.id, numbers=True)


def _ordinals(columns: Sequence[SpooledColumn]) -> range:
    """The periods from the first that any column fills to the last."""
    if not (filled := [each for each in columns if each.stop > each.first]):
        return range(0)
    return range(min(each.first for each in filled), max(each.stop for each in filled))


def _write_period_formats(sheet: Any, cells: Cells, frequency: int, ordinals: range) -> None:
    """Empty cells for the first year, from which `fill` learns each season's format."""
    for row, ordinal in enumerate(ordinals[:frequency], 1):
        sheet.write_blank(row, 0, None, cells.period_format(Period(0, 1, frequency) + ordinal))
