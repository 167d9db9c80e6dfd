"""Parse a column of dates as months or quarters, under one convention for the whole column."""

import datetime
import re
import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from sitegen.core.arrays import Ints
from sitegen.core.errors import InputError
from sitegen.core.period import MONTHLY, QUARTERLY
from sitegen.inputs.file_settings import how_to_state
from sitegen.inputs.parsing.dates import PLAIN, is_shifted_midnight, readings, unflagged
from sitegen.inputs.parsing.numbers import CellColumn
from sitegen.inputs.refusals import OtherFrequency
from sitegen.inputs.validation import shown

WRITE_PERIODS = "write periods like 1979-08, 1979-Q3 or 1979-08-01"
ONLY_MONTHS = "only monthly and quarterly series can be adjusted"
_YEARS_AHEAD = 10
_STAMP = struct.Struct("5q")
_ORDERS = {"dmy", "mdy", "ymd"}


@dataclass(frozen=True, eq=False)
class ParsedPeriods:
    """A parsed column of dates: each row's `Period.ordinal`, and what was guessed."""

    frequency: int
    ordinals: Ints
    guesses: tuple[str, ...] = ()

    def same_as(self, other: "ParsedPeriods") -> bool:
        return self.frequency == other.frequency and np.array_equal(self.ordinals, other.ordinals)


class _Stamps(NamedTuple):
    """The fields of each row's `DateReading`, and whether it `is_shifted_midnight`."""

    years: Ints
    months: Ints
    days: Ints
    is_quarter: Ints
    is_shifted: Ints


def read_periods(dates: CellColumn, ways: Sequence[str], frequency: str | None) -> ParsedPeriods:
    """Read the dates under the one convention among `ways` that gives months or quarters."""
    cells, lines = dates.cells, dates.lines
    usable: list[ParsedPeriods] = []
    refusals: list[InputError] = []
    rivals = {way: _stamps(cells, way) for way in ways}
    for way, stamps in rivals.items():
        try:
            usable.append(_periods(stamps, dates, way, frequency))
        except InputError as refusal:
            refusals.append(refusal)
    if not usable:
        raise refusals[0]
    differ = any(not periods.same_as(usable[0]) for periods in usable)
    if differ or (not frequency and any(map(_is_run_of_days, rivals.values()))):
        raise InputError(
            f"line {lines[-1]}: dates like {shown(cells[-1])} can be read as "
            f"{' or '.join(rivals)}; {WRITE_PERIODS}, or {how_to_state('date_order', 'dmy')}"
        )
    _check_calendar_years(usable[0], dates)
    _check_stray(usable[0], dates)
    if not frequency:
        _check_whole_years(usable[0], dates)
    return usable[0]


def _check_calendar_years(periods: ParsedPeriods, dates: CellColumn) -> None:
    """Reject fiscal years, in which January follows the December of the same year."""
    steps = np.diff(periods.ordinals)
    back, forth = 1 - periods.frequency, 1 + periods.frequency
    if (steps == back).any() and set(steps.tolist()) == {1, back, forth}:
        fault = "follows the end of its own year, as in fiscal years; write calendar years"
        raise dates.refusal(int(np.argmax(steps == back)) + 1, fault)


def _check_stray(periods: ParsedPeriods, dates: CellColumn) -> None:
    """Reject a mistyped year: one far-off period in the only hole of an unbroken run."""
    steps = np.diff(periods.ordinals)
    odd = np.flatnonzero(np.abs(steps) != 1)
    if len(steps) > len(odd) == 2 and odd[1] == odd[0] + 1 and abs(steps[odd].sum()) == 2:
        row = int(odd[1])
        is_far = abs(steps[row]) >= periods.frequency - 1
        if is_far and (periods.ordinals == periods.ordinals[row]).sum() == 1:
            beside = f"{shown(dates.cells[row - 1])} and {shown(dates.cells[row + 1])}"
            raise dates.refusal(row, f"stands between {beside}; correct it, or move its row")


def _check_whole_years(periods: ParsedPeriods, dates: CellColumn) -> None:
    """Reject halves and thirds of a year numbered like quarters: I and II, or T1 to T3."""
    if periods.frequency != QUARTERLY:
        return
    distinct = np.unique(periods.ordinals)
    seasons = set((distinct % QUARTERLY).tolist())
    if seasons in ({0, 1}, {0, 1, 2}) and len(distinct) >= 2 * len(seasons):
        raise OtherFrequency(
            f"line {dates.lines[0]}: no year has a fourth quarter, as in half-yearly data; "
            f"{ONLY_MONTHS}, so if these are quarters, {how_to_state('frequency', 'quarterly')}"
        )


def conventions(cells: Sequence[str], lines: Sequence[int], order: str | None) -> list[str]:
    """The ways of reading a date that fit every cell."""
    common: set[str] | None = None
    for cell, line in zip(cells, lines, strict=True):
        ways = set(readings(cell))
        if PLAIN in ways:
            # A bare 1995 may be January among decimal years, but among dates it is a total.
            ways = {PLAIN, *_ORDERS, "compact", "month.year"}
        elif order is not None and ways & _ORDERS:
            ways &= {order}
        common = ways if common is None else common & ways
        if not common:
            like = f"as {order}" if order and not ways else "as the dates above it are"
            raise InputError(f"line {line}: {shown(cell)} cannot be read {like}; {WRITE_PERIODS}")
    return [PLAIN] if not common or PLAIN in common else sorted(common)


def _stamps(cells: Sequence[str], way: str) -> _Stamps:
    fields = np.frombuffer(b"".join(map(_packer(way), cells)), np.int64)
    return _Stamps(*fields.reshape(len(cells), len(_Stamps._fields)).T)


@cache
def _packer(way: str) -> Callable[[str], bytes]:
    # A cache is quickest when its key is one string.
    return lru_cache(maxsize=2**13)(partial(_packed_stamp, way))


def _packed_stamp(way: str, cell: str) -> bytes:
    stamp = readings(cell).get(PLAIN) or readings(cell)[way]
    return _STAMP.pack(*stamp, is_shifted_midnight(cell, stamp))


def _is_run_of_days(stamps: _Stamps) -> bool:
    """Whether the dates are consecutive days of one month, as 1/1 to 1/12 could be."""
    if np.ptp(stamps.years) or np.ptp(stamps.months):
        return False
    days = np.unique(stamps.days)
    return len(days) > 1 and int(np.ptp(days)) == len(days) - 1


def _periods(stamps: _Stamps, dates: CellColumn, way: str, frequency: str | None) -> ParsedPeriods:
    cells, lines = dates.cells, dates.lines
    _check_one_date_a_period(stamps, cells, lines)
    years, seasons = _with_centuries(stamps.years), stamps.months - 1
    guesses = [] if way == PLAIN else [f"dates were read as {way}"]
    if stamps.years.min() < 100:
        guesses.append(f"two-digit years were read as {years.min()} to {years.max()}")
    if stamps.is_quarter[0]:
        if frequency == "monthly":
            raise OtherFrequency(f'line {lines[0]}: found quarters, and frequency = "monthly"')
        return ParsedPeriods(QUARTERLY, years * 4 + seasons // 3, tuple(guesses))
    if frequency != "monthly" and _counts_quarters(stamps, cells, frequency):
        guesses.append("periods 1 to 4 of each year were read as quarters")
        return ParsedPeriods(QUARTERLY, years * 4 + seasons, tuple(guesses))
    months = years * 12 + seasons
    if frequency == "quarterly" and len(np.unique(months // 3)) < len(np.unique(months)):
        raise OtherFrequency(f'line {lines[0]}: found months, and frequency = "quarterly"')
    if frequency == "quarterly":
        return ParsedPeriods(QUARTERLY, months // 3, tuple(guesses))
    if frequency or _months_apart(months, cells, lines) == 1:
        return ParsedPeriods(MONTHLY, months, tuple(guesses))
    return ParsedPeriods(
        QUARTERLY, months // 3, (*guesses, "dates three months apart are quarters")
    )


def _counts_quarters(stamps: _Stamps, cells: Sequence[str], frequency: str | None) -> bool:
    """Whether years run from 1995-1 to 1995-4 and then start again."""
    if stamps.months.max() != QUARTERLY:
        return False
    counted = len(set(stamps.months)) == QUARTERLY and (
        frequency or len(set(zip(stamps.years, stamps.months, strict=True))) > QUARTERLY
    )
    return bool(counted) and all(
        re.fullmatch(r"\d{4}\W?0?\d|0?\d\W\d{4}", c) for c in map(unflagged, cells)
    )


def _check_one_date_a_period(stamps: _Stamps, cells: Sequence[str], lines: Sequence[int]) -> None:
    months = 12 * stamps.years + stamps.months
    firsts = np.zeros(len(months), np.int64)
    if np.ptp(stamps.days):
        order = np.argsort(months, kind="stable")
        firsts[:] = order[np.searchsorted(months[order], months)]
    is_mixed = stamps.is_quarter != stamps.is_quarter[0]
    is_daily = stamps.days != stamps.days[firsts]
    if not len(rows := np.flatnonzero(is_mixed | is_daily | stamps.is_shifted)):
        return
    row = int(rows[0])
    found = f"line {lines[row]}: {shown(cells[row])}"
    if is_mixed[row]:
        advice = "give each a file of its own"
        raise InputError(f"{found} and {shown(cells[0])} mix months and quarters; {advice}")
    if is_daily[row]:
        raise OtherFrequency(
            f"{found} and {shown(cells[firsts[row]])} fall in one month, as in daily or "
            f"weekly data; {ONLY_MONTHS}, so give one value a period"
        )
    raise InputError(f"{found} may be the next month's start in local time; {WRITE_PERIODS}")


def _with_centuries(years: Ints) -> Ints:
    """Give two-digit years their century.

    They are taken to start after the widest gap among them, and to end near today at the latest.
    """
    if years.min() >= 100:
        return years
    short = np.unique(years[years < 100])
    latest = datetime.date.today().year + _YEARS_AHEAD
    breaks = np.diff(short, append=short[0] + 100)
    last = int(short[breaks.argmax()]) if breaks.max() > 1 else (latest - _YEARS_AHEAD) % 100
    end = latest - (latest - last) % 100
    return np.where(years < 100, end - (last - years) % 100, years)


def _months_apart(months: Ints, cells: Sequence[str], lines: Sequence[int]) -> int:
    distinct, rows = np.unique(months, return_index=True)
    steps = np.diff(distinct)
    usual = int(np.bincount(steps).argmax()) if len(steps) else 1
    if usual not in (1, 3):
        row = rows[1:][steps == usual][0]
        apart = "a year apart, as in annual data" if usual == 12 else f"{usual} months apart"
        raise OtherFrequency(
            f"line {lines[row]}: dates like {shown(cells[row])} are {apart}; {ONLY_MONTHS}"
        )
    if len(odd := rows[1:][steps % usual > 0]):
        raise InputError(
            f"line {lines[odd[0]]}: most dates are a quarter apart, and {shown(cells[odd[0]])} "
            "is out of step; correct it, or " + how_to_state("frequency", "monthly")
        )
    return usual
