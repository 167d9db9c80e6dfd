"""The adjusted series that the cruncher left in a workspace."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import zip_longest

import numpy as np

from sitegen.core.errors import InputError
from sitegen.core.overlap import cut
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.inputs import limits
from sitegen.inputs.formats.decoding import decode
from sitegen.inputs.ids import slug
from sitegen.inputs.jdemetra.saved.contents import ProcessingItem
from sitegen.inputs.jdemetra.saved.files import WorkspaceFiles
from sitegen.inputs.jdemetra.saved.values import day, number, period_of, plain_name, whole

# A series' cells, with the dates of its table; or without, after its frequency, start and length.
Cells = tuple[Sequence[str], tuple[str, ...]]

_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
# The cruncher writes six decimals.
_ROUNDING = 1e-6


class CruncherResults:
    """The files series_y.csv and series_sa.csv of one multi-processing, if it has them."""

    def __init__(self, files: WorkspaceFiles, processing: str, encoding: str | None) -> None:
        self._tables: dict[str, dict[str, list[Cells]]] = {}
        self._fault, self._taken = "", Counter[str]()
        try:
            for folder in (f"Output/{processing}", processing):
                if (adjusted := files.read(f"{folder}/series_sa.csv")) is not None:
                    if (raw := files.read(f"{folder}/series_y.csv")) is None:
                        raise InputError("there is no series_y.csv beside it, to check it by")
                    self._tables = {"y": _table(raw, encoding), "sa": _table(adjusted, encoding)}
                    break
        except InputError as error:
            self._fault = str(error)

    def adjusted(self, item: ProcessingItem, saved: Series, used: Series) -> Series | None:
        """The item's adjusted series. Raises InputError if it was made from other data.

        `saved` are the workspace's values, and `used` those with any newer ones. Items of one name
        must ask in their order.
        """
        if self._fault:
            raise InputError(self._fault)
        if not self._tables:
            return None
        key = next((key for key in map(slug, item.names) if key in self._tables["sa"]), "")
        place = self._taken[key]
        self._taken[key] += 1
        found = [table.get(key, [])[place : place + 1] for table in self._tables.values()]
        if not all(found):
            raise InputError("it or series_y.csv lacks this series")
        raw, adjusted = (_series(cells[0], saved) for cells in found)
        _require_same(raw, saved, used)
        return adjusted.window(raw.start, raw.end) or None


def _require_same(raw: Series, saved: Series, used: Series) -> None:
    if raw.start > saved.start or raw.end < saved.end:
        raise InputError(
            f"series_y.csv runs from {raw.start} to {raw.end}, and the data from {saved.start} to "
            f"{saved.end}"
        )
    own = cut(used.values, used.start, raw.start, raw.end)
    if len(other := np.flatnonzero(np.abs(raw.values - own) > _ROUNDING * (1 + 1e-3 * abs(own)))):
        raise InputError(f"series_y.csv differs from the data in {raw.start + int(other[0])}")
    if raw.end > used.end:
        raise InputError(f"series_y.csv runs to {raw.end}, and the data to {used.end}")


def _table(data: bytes, encoding: str | None) -> dict[str, list[Cells]]:
    limits.check_count(data.count(b";") + data.count(b","), limits.CELLS, "cells")
    text = decode(data, encoding)[0]
    separator = next((mark for mark in ";\t" if mark in text.partition("\n")[0]), ",")
    try:
        rows = [row for row in csv.reader(io.StringIO(text), delimiter=separator) if row]
    except csv.Error as error:
        raise InputError(f"it is no table ({error})") from None
    found: dict[str, list[Cells]] = {}
    for name, cells in _named_cells(rows):
        found.setdefault(slug(plain_name(name)), []).append(cells)
    return found


def _named_cells(rows: list[list[str]]) -> Iterator[tuple[str, Cells]]:
    """The cruncher has three layouts: periods down, periods across, and a list."""
    if rows[1:] and _DATE.fullmatch(rows[1][0]):
        limits.check_count(len(rows) * max(map(len, rows)), limits.CELLS, "cells")
        rows = [list(column) for column in zip_longest(*rows, fillvalue="")]
    has_dates = rows and rows[0][1:] and _DATE.fullmatch(rows[0][1])
    dates = tuple(rows[0][1:]) if has_dates else ()
    return ((row[0], (row[1:], dates)) for row in rows[bool(dates) :])


def _series(found: Cells, like: Series) -> Series:
    (cells, dates), frequency = found, like.frequency
    if dates:
        start, places = _places(dates, frequency)
    else:
        stated, year, season, _ = (whole(cell, "a cell") for cell in (*cells, *[""] * 4)[:4])
        if stated != frequency or not 1 <= season <= frequency:
            raise InputError("it has this series with another frequency")
        start, cells, places = Period(year, season, frequency), cells[4:], range(len(cells) - 4)
    limits.check_count(length := max(places, default=0) + 1, limits.PERIODS, "periods")
    values = np.full(length, math.nan)
    for place, cell in zip(places, cells, strict=False):
        if cell.strip() not in ("", "NaN"):
            values[place] = number(cell.replace(",", "."), "a value")
    series = Series("", like.name, start, values, like.file)
    if not len(series := series.window(series.start, series.end)):
        raise InputError("it has no values for this series")
    return series


@lru_cache(maxsize=4)
def _places(dates: tuple[str, ...], frequency: int) -> tuple[Period, Sequence[int]]:
    """The first period of a table's dates, and the place of each date from there."""
    periods = [period_of(day(when), frequency) for when in dates]
    start = min(periods)
    return start, [period - start for period in periods]
