"""The CSV files: a method's components, and the summary of a site."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from pydantic_core import to_json

from sitegen.core.arrays import Array
from sitegen.core.decomposition import COMPONENTS, Decomposition
from sitegen.core.period import period_labels
from sitegen.diagnostics.comparison.release_changes import CAUSES
from sitegen.diagnostics.latest_change import factors_ahead
from sitegen.diagnostics.registry import COLUMN_NAMES
from sitegen.diagnostics.stability.sliding_spans import SlidingSpans, SpanDifferences
from sitegen.review.alerts.of_site import VanishedSeries
from sitegen.review.releases.release_changes import ReleaseChanges
from sitegen.review.summary import Alert, Summary

CsvCell = str | float | None

# The powers of ten that a float holds exactly.
_TENS = np.array([float(10**k) for k in range(23)])
# Release 0.1.0 ended its diagnostics here. Later ones follow, so that no column moves.
_RELEASED = COLUMN_NAMES.index("revision_change") + 1
SUMMARY_COLUMNS = (
    *("series", "method", "status", "reason", "grade", "q", "m7"),
    *("spans_seasonal", "spans_change", "spans_annual", "grade_reasons"),
    *("start", "end", "mode", "transform", "arima", "calendar", "outliers", "extreme_values"),
    *("seasonal_filter", "trend_filter", *COLUMN_NAMES[:_RELEASED], "fingerprint", "signoff"),
    *COLUMN_NAMES[_RELEASED:],
    *("latest_period", "latest_value", "latest_change", "latest_change_unit", "latest_basis"),
    *("latest_gap", "latest_methods_disagree"),
    *("alerts", "alert_status", "alert_causes", "alert_remedies"),
)


def to_csv(rows: Iterable[Sequence[CsvCell]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(cell) for cell in row] for row in rows)
    return text.getvalue()


def data_columns(further: Iterable[str]) -> tuple[str, ...]:
    """`calendar_adjusted` is last, since 0.1.0 had its forced and raked columns after `mode`."""
    return ("period", *COMPONENTS, "mode", *further, "calendar_adjusted")


def data_lines(d: Decomposition, further: Iterable[Array], *keys: str) -> str:
    """The rows under `data_columns`, each after the `keys`."""
    columns = [_numbers(getattr(d, name)) for name in COMPONENTS]
    columns += [[d.mode] * len(d), *map(_numbers, (*further, d.calendar_adjusted))]
    lines = _lines(period_labels(d.start, len(d)), *columns)
    if not keys:
        return lines
    before = to_csv([keys]).removesuffix("\n")
    return "".join(f"{before},{line}" for line in lines.splitlines(keepends=True))


def data_csv(d: Decomposition, further: Mapping[str, Array]) -> bytes:
    return (to_csv([data_columns(further)]) + data_lines(d, further.values())).encode()


def factors_csv(d: Decomposition) -> bytes:
    """The CSV file of the projected factors."""
    columns = map(_numbers, (d.seasonal_ahead, d.calendar_ahead, factors_ahead(d)))
    count = len(d.seasonal_ahead)
    lines = _lines(period_labels(d.end + 1, count), *columns, [d.mode] * count)
    return (to_csv([("period", "seasonal", "calendar", "combined", "mode")]) + lines).encode()


def changes_csv(found: ReleaseChanges) -> bytes:
    """The CSV file of revisions since the previous release.

    Revisions of levels are in the data's units, and those of changes in `change_unit`.
    """
    columns = {"original_old": found.raw.old, "original_new": found.raw.new}
    for name, revised in (("level", found.levels), ("change", found.changes)):
        parts = (
            np.full((len(CAUSES), len(found)), np.nan) if revised.parts is None else revised.parts
        )
        own = {"old": revised.old, "new": revised.new, "revision": revised.revision}
        columns |= {
            f"{name}_{k}": v for k, v in (own | dict(zip(CAUSES, parts, strict=True))).items()
        }
    units = ["percent" if found.percent else "units"] * len(found)
    lines = _lines(period_labels(found.start, len(found)), *map(_numbers, columns.values()), units)
    return (to_csv([("period", *columns, "change_unit")]) + lines).encode()


def spans_csv(spans: SlidingSpans) -> bytes:
    """The CSV file of each span's factors and changes, their largest differences and the flags."""
    columns: dict[str, Sequence[CsvCell]] = {"period": period_labels(spans.start, len(spans))}
    for name in ("seasonal", "change", "annual"):
        measure: SpanDifferences = getattr(spans, name)
        *spanned, largest = map(_numbers, _short(np.vstack((measure.estimates, measure.values))))
        columns |= {f"{name}_{k}": cells for k, cells in enumerate(spanned, 1)}
        columns |= {f"{name}_max": largest, f"{name}_flag": measure.flags}
    columns["percent_of"] = [_cell(spans.percent.size)] * len(spans)
    return (to_csv([list(columns)]) + _lines(*columns.values())).encode()


def _lines(*columns: Sequence[CsvCell]) -> str:
    """Rows of cells that need no quotes: numbers, periods and the program's own words.

    They are made from JSON, since pydantic finds a number's digits five times as fast as repr.
    """
    if not (rows := list(zip(*columns, strict=True))):
        return ""
    cells = to_json(rows)[2:-2].replace(b"],[", b"\n").replace(b"NaN", b"")
    return cells.translate(None, b'"').decode() + "\n"


def _numbers(values: Array) -> list[CsvCell]:
    """A column for `_lines`. What JSON would write in another way than `_cell` becomes text."""
    cells, sizes = values.tolist(), np.abs(values)
    for place in ((sizes >= 1e15) | (sizes < 1e-4) & (sizes > 0)).nonzero()[0].tolist():
        cells[place] = _cell(cells[place])
    return list(cells)


def _short(values: Array) -> Array:
    """To 12 significant digits: the rest is rounding error, and a quarter of the file."""
    with np.errstate(all="ignore"):
        scales = _TENS.take((11 - np.floor(np.log10(np.abs(values)))).astype(int), mode="clip")
        scaled = values * scales
        digits = np.rint(scaled)
        # Too small or large for an exact power of ten, or too near a tie to tell which way it goes.
        unsure = (abs(scaled) < 1e11) | (abs(scaled) >= 1e12) | (abs(scaled - digits) > 0.499)
    short: Array = digits / scales
    unsure &= values != 0
    short[unsure] = [float(f"{value:.12g}") for value in values[unsure].tolist()]
    return short


def summary_lines(
    summaries: Sequence[Summary], vanished: Mapping[str, VanishedSeries] | None = None
) -> Iterator[bytes]:
    """The lines of summary.csv. `vanished` are the series that only the earlier release has."""
    columns = dict.fromkeys(SUMMARY_COLUMNS)
    for record in _summary_records(summaries, vanished or {}):
        if not record.keys() <= columns.keys():
            columns |= dict.fromkeys(record)
    yield to_csv([list(columns)]).encode()
    for record in _summary_records(summaries, vanished or {}):
        yield to_csv([list(map(record.get, columns))]).encode()


def _summary_records(
    summaries: Iterable[Summary], vanished: Mapping[str, VanishedSeries]
) -> Iterator[dict[str, CsvCell]]:
    yield from (
        {"series": s.id, "method": m.method, "status": m.status, "reason": m.reason}
        | {"grade": m.grade, **m.fields}
        | (_of_series(s) if m.method == s.primary else {})
        for s in summaries
        for m in s.methods
    )
    yield from (
        {"series": id_, "status": "vanished", "fingerprint": gone.fingerprint}
        | {"signoff": gone.signoff, **alert_cells([gone.alert])}
        for id_, gone in vanished.items()
    )


def _of_series(summary: Summary) -> dict[str, CsvCell]:
    """The columns that only the primary's row fills."""
    cells: dict[str, CsvCell] = {"fingerprint": summary.fingerprint, "signoff": summary.signoff}
    cells |= alert_cells(summary.alerts)
    if (latest := summary.latest) is None:
        return cells
    return cells | {
        "latest_period": latest.period,
        "latest_value": latest.adjusted,
        "latest_change": latest.change,
        "latest_change_unit": "percent" if latest.percent else "units",
        "latest_basis": "raw" if latest.raw else "adjusted",
        "latest_gap": latest.gap,
        "latest_methods_disagree": "yes" if latest.methods_disagree else "no",
    }


def alert_cells(alerts: Sequence[Alert]) -> dict[str, CsvCell]:
    if not alerts:
        return {}
    first = alerts[0]
    return {
        "alerts": "; ".join(alert.kind for alert in alerts),
        "alert_status": "accepted" if first.accepted else "fails" if first.fails else "warns",
        "alert_causes": " | ".join(alert.cause for alert in alerts),
        "alert_remedies": " | ".join(alert.remedy for alert in alerts),
    }


def _cell(cell: CsvCell) -> str:
    if isinstance(cell, str):
        # A spreadsheet would run text that starts like a formula.
        formula = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
        return f"'{cell}" if formula else cell
    if isinstance(cell, int):
        return str(cell)
    return "" if cell is None or math.isnan(cell) else repr(float(cell))
