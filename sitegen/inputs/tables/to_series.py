"""Parse a table's raw series into Series. A fault in one series does not affect the others."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from sitegen.core.arrays import Array, Ints, Mask
from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY, QUARTERLY, Period
from sitegen.core.series import Series
from sitegen.inputs import limits
from sitegen.inputs.file_settings import FileSettings, how_to_state
from sitegen.inputs.parsing.adjusted_labels import is_adjusted
from sitegen.inputs.parsing.cells import CodedCells, Codes, Texts, coded, distinct, identity, mapped
from sitegen.inputs.parsing.dates import DECIMAL_YEAR, is_other_period, readings, year_named
from sitegen.inputs.parsing.numbers import CellColumn, read_numbers
from sitegen.inputs.parsing.periods import (
    ONLY_MONTHS,
    WRITE_PERIODS,
    ParsedPeriods,
    conventions,
    read_periods,
)
from sitegen.inputs.refusals import OtherFrequency, UnnamedRates
from sitegen.inputs.tables.raw_table import RawSeries, RawTable
from sitegen.inputs.validation import shown

_OTHER, _QUARTER, _MONTH = range(3)
_PER_CENT = {"%", "percent", "per cent", "prozent"}


@dataclass(frozen=True)
class ParsedSeries:
    """A series whose id is still empty, or the code that is to give it."""

    series: Series
    is_adjusted: bool
    is_keyed: bool


@dataclass
class ParsedTable:
    """The series parsed from one table, with its remarks and faults."""

    found: list[ParsedSeries] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    faults: list[InputError] = field(default_factory=list)
    titles: Sequence[str] = ()


class _Calendar:
    """A parser of each series' periods, under the date conventions of their whole column."""

    def __init__(self, dates: CellColumn, stated: FileSettings) -> None:
        lines = _last_lines(dates)
        fractions = [c for c in lines if readings(c) and not year_named(c)]
        # Among decimal years, 1995 is January.
        is_decimal = bool(fractions) and all(DECIMAL_YEAR in readings(c) for c in fractions)
        self.kinds = {cell: _kind(cell, is_decimal) for cell in lines}
        cells = [cell for cell, kind in self.kinds.items() if kind != _OTHER]
        self._ways = conventions(cells, [lines[cell] for cell in cells], stated.date_order)
        self.frequency = stated.frequency
        self._known: dict[Hashable, ParsedPeriods] = {}
        self._kinds: dict[int, tuple[Texts, Codes]] = {}

    def kinds_of(self, cells: Sequence[str]) -> Codes:
        if not isinstance(cells, CodedCells) or cells.texts.dtype != object:
            return mapped(self.kinds.__getitem__, cells)
        if id(cells.texts) not in self._kinds:
            kinds = [self.kinds.get(text, _OTHER) for text in cells.texts]
            self._kinds[id(cells.texts)] = cells.texts, np.array(kinds, np.int32)
        return self._kinds[id(cells.texts)][1].take(cells.codes)

    def read(self, dates: CellColumn) -> ParsedPeriods:
        if (key := identity(dates.cells)) not in self._known:
            self._known[key] = read_periods(
                replace(dates, cells=list(dates.cells)), self._ways, self.frequency
            )
        return self._known[key]


def _last_lines(dates: CellColumn) -> dict[str, int]:
    """Each distinct cell, in the order of the table, with the last line that has it."""
    own, rows = coded(dates.cells), np.arange(len(dates.cells))
    firsts, lasts = np.full(len(own.texts), len(rows)), np.zeros(len(own.texts), int)
    np.minimum.at(firsts, own.codes, rows)
    np.maximum.at(lasts, own.codes, rows)
    return {own.texts[n]: dates.lines[lasts[n]] for n in np.argsort(firsts).tolist()}


def _kind(cell: str, is_decimal: bool) -> int:
    if not readings(cell) or (is_other_period(cell) and not is_decimal):
        return _OTHER
    return _QUARTER if all(stamp.is_quarter for stamp in readings(cell).values()) else _MONTH


def parse_table(
    table: RawTable, separator: str, titles: Sequence[str], stated: FileSettings
) -> ParsedTable:
    calendar = _Calendar(table.dates, stated)
    _check_other_dates(table, calendar, stated)
    numbers, marks = read_numbers([raw.values for raw in table.raw_series], separator, stated)
    result = ParsedTable(remarks=[*table.remarks, *marks], titles=table.titles)
    by_title = is_adjusted(table.titles, titles)
    for raw, values in zip(table.raw_series, numbers, strict=True):
        if isinstance(values, InputError):
            result.faults.append(values)
        elif not np.isnan(values).all():
            try:
                series = _series(raw, values, calendar, result.remarks)
            except InputError as error:
                name = shown(raw.values.name)
                is_named = len(table.raw_series) == 1 or name in str(error)
                result.faults.append(error if is_named else type(error)(f"{name}: {error}"))
                continue
            adjusted = is_adjusted(raw.labels, ["seasonally adjusted"] * by_title)
            result.found.append(ParsedSeries(series, adjusted, raw.values.kind == "series"))
    return result


def _check_other_dates(table: RawTable, calendar: _Calendar, stated: FileSettings) -> None:
    """Require every other column of dates to give the same months or quarters."""
    for other in table.other_dates:
        pairs = zip(table.dates.cells, other.cells, strict=True)
        for (cell, twin), row in {pair: row for row, pair in enumerate(pairs)}.items():
            if calendar.kinds[cell] != _OTHER and readings(twin) and not _overlap(cell, twin):
                advice = f"say which holds the periods: {how_to_state('period_column', 1)}"
                fault = f"is another period than {shown(cell)} on the same line; {advice}"
                raise other.refusal(row, fault)


def _overlap(cell: str, twin: str) -> bool:
    for one in readings(cell).values():
        for other in readings(twin).values():
            spans_quarter = one.month % 3 == 1 and other.month == one.month + 2
            length = 3 if one.is_quarter or other.is_quarter or spans_quarter else 1
            if len({(s.year % 100, (s.month - 1) // length) for s in (one, other)}) == 1:
                return True
    return False


def _series(raw: RawSeries, values: Array, calendar: _Calendar, remarks: list[str]) -> Series:
    dates = CellColumn("", raw.periods, raw.values.lines)
    seen = ~np.isnan(values)
    own = _own_rows(dates, seen, calendar, remarks)
    rows = own.nonzero()[0]
    if not (is_whole := len(rows) == len(own)):
        _check_lone_year(dates, own, seen)
    try:
        periods = calendar.read(dates if is_whole else dates.take(rows))
    except OtherFrequency:
        # Monthly values may stand in a table of days.
        if seen[rows].all() or seen[rows].sum() < MONTHLY:
            raise
        rows = np.flatnonzero(own & seen)
        periods = calendar.read(dates.take(rows.tolist()))
    remarks += periods.guesses
    kept = seen[rows]
    ordinals, rows = periods.ordinals[kept], rows[kept]
    _check_rates(raw, ordinals, values[rows])
    _check_repeats(raw.values, rows, values[rows], ParsedPeriods(periods.frequency, ordinals))
    for units in raw.unit_columns:
        _check_one_unit(units.take(rows))
    frequency = periods.frequency
    if not calendar.frequency:
        ordinals, frequency = _own_frequency(raw.values, ordinals, frequency)
    first = int(ordinals.min())
    start, length = Period(0, 1, frequency) + first, int(ordinals.max()) - first + 1
    span = f"periods from {start} to {start + (length - 1)}"
    limits.check_count(length, limits.PERIODS, span, "correct any mistyped year, or shorten it")
    filled = np.full(length, np.nan)
    filled[ordinals - first] = values[rows]
    return Series(raw.code, raw.values.name, start, filled, title=raw.title, units=raw.units)


def _own_rows(dates: CellColumn, seen: Mask, calendar: _Calendar, remarks: list[str]) -> Mask:
    """The rows with the shortest kind of period, where months, quarters and years are mixed."""
    kinds = calendar.kinds_of(dates.cells)
    others, quarters, months = np.bincount(kinds[seen], minlength=3)
    if not quarters and not months:
        fault = f"is no month or quarter, as in annual, half-yearly or weekly data; {ONLY_MONTHS}"
        raise OtherFrequency(str(dates.refusal(int(seen.argmax()), fault)))
    if others:
        remarks.append("values for whole years or half-years were left out")
    if quarters and months and not calendar.frequency:
        advice = how_to_state("frequency", "quarterly")
        if months < 3:
            fault = f"and other rows mix months and quarters; correct it, or {advice}"
            raise dates.refusal(int(np.argmax(seen & (kinds == _MONTH))), fault)
        remarks.append(f"the months were read, and the quarters left out; for those, {advice}")
    is_quarterly = quarters and (not months or calendar.frequency == "quarterly")
    own: Mask = kinds == (_QUARTER if is_quarterly else _MONTH)
    return own


def _check_lone_year(dates: CellColumn, own: Mask, seen: Mask) -> None:
    """Reject a single bare year between December and February: a January without its month."""
    if len(rows := np.flatnonzero(seen & ~own)) == 1 and 0 < (row := int(rows[0])) < len(own) - 1:
        beside = {s.month for r in (row - 1, row + 1) for s in readings(dates.cells[r]).values()}
        if year_named(dates.cells[row]) and beside >= {12, 2}:
            raise dates.refusal(row, f"stands in January's place; {WRITE_PERIODS}")


def _check_one_unit(units: CellColumn) -> None:
    if len(distinct(units.cells) - {""}) < 2:
        return
    first = next(filter(None, units.cells), "")
    for row, cell in enumerate(units.cells):
        if cell not in ("", first):
            advice = "give the series one unit, or to part it, name this column in the setting keys"
            raise units.refusal(row, f"follows {shown(first)}; {advice}")


def _check_rates(raw: RawSeries, ordinals: Ints, values: Array) -> None:
    """Set aside percentages with several rows in every period, as monthly and yearly changes."""
    if raw.values.kind == "series" and _PER_CENT & {label.lower() for label in raw.labels}:
        distinct = np.unique(np.column_stack([ordinals, values]), axis=0)
        counts = np.unique(distinct[:, 0], return_counts=True)[1]
        if len(counts) >= MONTHLY and np.median(counts) > 1:
            raise UnnamedRates(
                f"series {shown(raw.values.name)} has {counts.max()} percentages a period, and "
                "nothing tells them apart; to read them, download them one at a time"
            )


def _check_repeats(column: CellColumn, rows: Ints, values: Array, periods: ParsedPeriods) -> None:
    if _rises(periods.ordinals) or _rises(np.sort(periods.ordinals)):
        return
    _, firsts, inverse = np.unique(periods.ordinals, return_index=True, return_inverse=True)
    earlier = firsts[inverse]
    if len(differ := np.flatnonzero(values != values[earlier])):
        at = differ[0]
        period = Period(0, 1, periods.frequency) + int(periods.ordinals[at])
        first = rows[earlier[at]]
        other = f"{shown(column.cells[first])} on line {column.lines[first]}"
        advice = "keep one"
        if len(differ) > 1 and 2 * len(firsts) <= len(values) + max(24, len(firsts) // 2):
            advice += (
                ", or if a column tells several series apart, name it in the setting keys; "
                "if none does, download them one at a time"
            )
        raise column.refusal(rows[at], f"is a second value for {period}, after {other}; {advice}")


def _rises(ordinals: Ints) -> bool:
    return bool((ordinals[1:] > ordinals[:-1]).all())


def _own_frequency(column: CellColumn, ordinals: Ints, frequency: int) -> tuple[Ints, int]:
    """Detect a quarterly or annual series in a table of months whose other cells are empty."""
    if len(ordinals) > 1 and abs(ordinals[1] - ordinals[0]) == 1:
        return ordinals, frequency
    steps = np.diff(np.sort(ordinals))
    steps = steps[steps > 0]
    stride = int(np.gcd.reduce(steps)) if len(steps) >= 3 else 1
    if stride == 1:
        return ordinals, frequency
    if stride == 3 and frequency == MONTHLY:
        return ordinals // 3, QUARTERLY
    raise OtherFrequency(
        f"{column.kind} {shown(column.name)} has a value only every {stride * 12 // frequency} "
        f"months; {ONLY_MONTHS}"
    )
