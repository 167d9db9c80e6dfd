"""The sheet of quality: a row for each series, from its primary's row of summary.csv."""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from sitegen.core.period import Period
from sitegen.publish.exports.csv_files import alert_cells
from sitegen.publish.exports.workbook.cells import Cells
from sitegen.review.alerts.of_site import VanishedSeries
from sitegen.review.summary import Field, Summary

# Each column's width.
_WORDS = {
    **{"series": 22, "title": 36, "grade": 13, "alerts": 22, "alert_status": 15},
    **{"signoff": 13, "grade_reasons": 40, "alert_causes": 44},
    **{"group": 16, "units": 16, "frequency": 12, "start": 10, "end": 10, "method": 12},
    **{"status": 9, "reason": 24, "mode": 14, "transform": 12, "arima": 15, "calendar": 26},
    **{"outliers": 26, "seasonal_filter": 17, "fingerprint": 13},
}
# Each column's number format.
_NUMBERS = {
    **{"trend_filter": "0", "q": "0.00", "m7": "0.00"},
    **dict.fromkeys(("qs_adjusted_p", "residual_f_p", "trading_day_f_p"), "0.000"),
    **{"model_ljung_box_p": "0.000", "spans_seasonal": "0.0", "spans_change": "0.0"},
    **{"revision_level": "0.00", "revision_change": "0.00"},
}
_COLUMNS = (*_WORDS, *_NUMBERS)
_PERIODS = ("start", "end")


def _row(summary: Summary) -> dict[str, Field]:
    primary = next((m.fields for m in summary.methods if m.method == summary.primary), {})
    named = ("title", "grade", "signoff", "group", "units", "frequency", "status", "reason")
    return (
        {name: primary.get(name) for name in _COLUMNS}
        | {name: getattr(summary, name) for name in (*named, *_PERIODS, "fingerprint")}
        | {"series": summary.id, "method": summary.primary}
        | alert_cells(summary.alerts)
    )


def quality_rows(
    summaries: Iterable[Summary], vanished: Mapping[str, VanishedSeries]
) -> Iterator[dict[str, Field]]:
    """Those that only the earlier release has come last, so that their absence is explained."""
    yield from map(_row, summaries)
    for id_, gone in vanished.items():
        row: dict[str, Field] = {"series": id_, "title": gone.title, "status": "vanished"}
        yield row | {"signoff": gone.signoff, **alert_cells([gone.alert])}


def write_quality(sheet: Any, cells: Cells, rows: Iterable[Mapping[str, Field]]) -> None:
    for column, name in enumerate(_COLUMNS):
        sheet.set_column(column, column, _WORDS.get(name, max(len(name) + 4, 8)))
        cells.heading(sheet, column, name)
    row = 0
    for row, values in enumerate(rows, 1):
        for column, name in enumerate(_COLUMNS):
            value = values.get(name)
            if isinstance(value, str) and value and name in _PERIODS:
                cells.period(sheet, row, column, Period.parse(value))
            elif isinstance(value, str):
                cells.text(sheet, row, column, value)
            elif value is not None and math.isfinite(value):
                sheet.write_number(row, column, value, cells.format(_NUMBERS.get(name, "General")))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, row, len(_COLUMNS) - 1)
